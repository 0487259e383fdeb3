"""How much of an expectation value survives noise, with rewriting and without.

The loss counts runs without any error. A network spreads an error over more qubits, which only an
expectation value sees. Here each two-qubit gate depolarises at its calibrated rate, in Aer.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Pauli, Statevector
from qiskit.transpiler import PassManager, Target
from qiskit.transpiler.passes import Optimize1qGatesDecomposition
from qiskit_aer import AerSimulator
from qiskit_aer.noise import depolarizing_error

import qiskit_quell as quell
from cases import device, qasm
from workloads import from_file, hamlib, hubo, hubo_terms, qpe

Terms = Sequence[Sequence[int]]
MOST_FOR_A_MATRIX = 13
"""On more qubits, noisy runs are sampled."""


def with_noise(routed: QuantumCircuit, target: Target) -> tuple[QuantumCircuit, list[int]]:
    """On the qubits in use, and where each of the circuit's own ends."""
    gates = [item for item in routed.data if item.name not in ("measure", "barrier")]
    ends = routed.layout.final_index_layout()
    sites = sorted({routed.find_bit(q).index for item in gates for q in item.qubits} | set(ends))
    noisy = QuantumCircuit(len(sites))
    for item in gates:
        on = tuple(routed.find_bit(qubit).index for qubit in item.qubits)
        wires = [sites.index(site) for site in on]
        noisy.append(item.operation, wires)
        if len(on) == 2:
            # The channel's infidelity is 3/4 of its parameter.
            noisy.append(depolarizing_error(target[item.name][on].error * 4 / 3, 2), wires)
    merged = PassManager(Optimize1qGatesDecomposition(basis=["u"])).run(noisy)
    return merged, [sites.index(site) for site in ends]


def kept(source: QuantumCircuit, routed: QuantumCircuit, target: Target, terms: Terms) -> float:
    """ideal·noisy / ideal·ideal, over the products of Z on each term's qubits."""
    # Gate by gate, since the matrix of an evolution is the exact one and not its Trotter steps.
    gates = transpile(
        source.remove_final_measurements(inplace=False),
        basis_gates=["u", "cx"],
        optimization_level=0,
    )
    state = Statevector(gates)
    ideal = np.array([state.expectation_value(Pauli("Z" * len(t)), list(t)).real for t in terms])
    noisy, ends = with_noise(routed, target)
    for number, term in enumerate(terms):
        noisy.save_expectation_value(
            Pauli("Z" * len(term)), [ends[q] for q in term], label=str(number)
        )
    exact = noisy.num_qubits <= MOST_FOR_A_MATRIX
    method, shots = ("density_matrix", 1) if exact else ("statevector", 400)
    simulator = AerSimulator(method=method, precision="single", seed_simulator=0)
    data = simulator.run(noisy, shots=shots).result().data()
    return float(ideal @ [data[str(number)] for number in range(len(terms))] / (ideal @ ideal))


def circuits(data: Path) -> dict[str, tuple[QuantumCircuit, Terms | None]]:
    """Without terms, each qubit's Z is one."""
    higher = hubo(8, 24, 1)
    higher.assign_parameters([-0.3, 0.25], inplace=True)
    wide = hubo(16, 48, 1)
    wide.assign_parameters([-0.3, 0.25], inplace=True)
    toffolis = ("vbe_adder_3", "grover_5")
    return {
        **{n: (hamlib(data / "hamlib" / f"{n}.json"), None) for n in ("h2_jw8", "uccsd_lih_jw10")},
        **{n: (qasm(data, "qasmbench", n), None) for n in ("adder_n10", "sat_n7", "qpe_n9")},
        **{n: (from_file(data / "feynman" / f"{n}.qasm"), None) for n in toffolis},
        "qpe8": (qpe(8), None),
        "hubo8": (higher, [term for size in (2, 3) for term in combinations(range(8), size)]),
        "hubo16": (wide, hubo_terms(16, 48, 1)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="see docs/performance.md")
    parser.add_argument("--chip", default="fez")
    parser.add_argument("--only", default="", help="circuits whose names contain this")
    args = parser.parse_args()
    target = device(args.data, args.chip)
    for name, (circuit, terms) in circuits(args.data).items():
        if args.only not in name:
            continue
        cells = []
        for rewrite in (False, True):
            routed = quell.generate_pass_manager(3, target=target, rewrite=rewrite).run(circuit)
            share = kept(circuit, routed, target, terms or [[q] for q in range(circuit.num_qubits)])
            search = routed.metadata["quell"]["search"]
            cells.append(f"{search:14}{routed.count_ops()['cz']:5} gates, kept {share:.3f}")
        print(f"{name:18}", "    ".join(cells), flush=True)


if __name__ == "__main__":
    main()
