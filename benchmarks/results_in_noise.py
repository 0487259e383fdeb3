"""Whether keeping only the results improves what a noisy chip returns, by simulation in Aer.

Neither Quell's loss nor the judge has a part in it. Fidelities have the noise of aer_fidelity.py,
and energies that of signal_kept.py. The last table has no noise: it is what the budget really cost.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import SparsePauliOp, Statevector, state_fidelity
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator

from aer_fidelity import fidelity
from cases import device
from contenders import CONTENDERS
from experiments import MOLECULES, grover, hamiltonian_of, trotter_step, uccsd
from signal_kept import with_noise
from workloads import measured

COMPILERS = ("qiskit", "quell", "quell_results", "quell_rough")


def final_state(circuit: QuantumCircuit, qubits: list[int] | None = None) -> Statevector:
    """Gate by gate, since the matrix of an evolution is the exact one and not its Trotter steps.

    Of a compiled circuit, `qubits` has the sites to list first. Those at rest are left out.
    """
    flat = transpile(circuit, basis_gates=["u", "cx", "cz"], optimization_level=0)
    first = flat.qubits if qubits is None else [flat.qubits[site] for site in qubits]
    used = dict.fromkeys([*first, *(qubit for item in flat.data for qubit in item.qubits)])
    narrow = QuantumCircuit(list(used))
    for item in flat.data:
        narrow.append(item)
    narrow.save_statevector()
    state = AerSimulator(method="statevector").run(narrow).result().get_statevector()
    return Statevector(state.data[: 2 ** len(first)])


def noisy_energy(compiled: QuantumCircuit, hamiltonian: SparsePauliOp, chip: Target) -> float:
    noisy, ends = with_noise(compiled, chip)
    noisy.save_expectation_value(hamiltonian, ends)
    simulator = AerSimulator(method="density_matrix", precision="single")
    return float(simulator.run(noisy, shots=1).result().data()["expectation_value"])


def bound_uccsd(orbitals: int, filled: int) -> QuantumCircuit:
    ansatz = uccsd(orbitals, filled)
    angles = np.random.default_rng(0).uniform(-0.3, 0.3, ansatz.num_parameters)
    return ansatz.assign_parameters(angles)


def fidelities(data: Path, chip: Target) -> None:
    print("Hellinger fidelity:", *COMPILERS)
    for name, source in {
        "h2_jw8": trotter_step(hamiltonian_of(data, "h2_jw8")),
        "uccsd4": bound_uccsd(2, 1),
        "uccsd6": bound_uccsd(3, 1),
        "grover5": grover(5, 2).remove_final_measurements(inplace=False),
    }.items():
        ideal = final_state(source).probabilities_dict()
        read = measured(source.copy())
        found = (fidelity(ideal, CONTENDERS[each](read, chip, [], 0), chip) for each in COMPILERS)
        print(f"{name:12}", *(f"{each:.3f}" for each in found), flush=True)


def energies(data: Path, chip: Target) -> None:
    print("Error of the energy after a Trotter step, in hartrees:", *COMPILERS)
    hamiltonian = hamiltonian_of(data, "h2_jw8")
    source = trotter_step(hamiltonian)
    ideal = final_state(source).expectation_value(hamiltonian).real
    compiled = (CONTENDERS[each](source, chip, [], 0) for each in COMPILERS)
    errors = (noisy_energy(each, hamiltonian, chip) - ideal for each in compiled)
    print(f"{'h2_jw8':12}", *(f"{error:.3f}" for error in errors), flush=True)


def infidelities(data: Path, chip: Target) -> None:
    print("Infidelity of the state with a budget: estimated, true, bound")
    for name in MOLECULES:
        source = trotter_step(hamiltonian_of(data, name))
        compiled = CONTENDERS["quell_rough"](source, chip, [], 0)
        made = final_state(compiled, compiled.layout.final_index_layout())
        true = 1 - state_fidelity(final_state(source), made, validate=False)
        told = compiled.metadata["quell"]
        print(f"{name:12} {told['infidelity']:.4f} {true:.4f} {told['infidelity_bound']:.4f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="see docs/performance.md")
    parser.add_argument("--chip", default="fez")
    args = parser.parse_args()
    chip = device(args.data, args.chip)
    for table in (fidelities, energies, infidelities):
        table(args.data, chip)


if __name__ == "__main__":
    main()
