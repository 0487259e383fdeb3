"""Circuits that run as they are, from zero; and circuits with many-controlled gates.

No input here is classical, so a compiler cannot gain by working out the answer.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial, reduce
from itertools import combinations
from pathlib import Path

import networkx as nx
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterVector
from qiskit.circuit.library import PauliEvolutionGate, ZGate, grover_operator
from qiskit.quantum_info import SparsePauliOp

from cases import Case, qaoa
from workloads import from_file, ghz, measured, spins


def hamiltonian_of(data: Path, name: str) -> SparsePauliOp:
    terms = json.loads((data / "molecules" / f"{name}.json").read_text())
    return SparsePauliOp(terms["paulis"], terms["coeffs"])


def trotter_step(hamiltonian: SparsePauliOp) -> QuantumCircuit:
    """Unmeasured, from the basis state of least energy."""
    diagonal = hamiltonian[~hamiltonian.paulis.x.any(axis=1)]
    lowest = int(diagonal.to_matrix(sparse=True).diagonal().real.argmin())
    circuit = QuantumCircuit(hamiltonian.num_qubits)
    circuit.x([q for q in range(circuit.num_qubits) if lowest >> q & 1])
    circuit.append(PauliEvolutionGate(hamiltonian, 1.0), circuit.qubits)
    return circuit


def uccsd(orbitals: int, filled: int) -> QuantumCircuit:
    """Symbolic and unmeasured, from the Hartree-Fock state, as VQE compiles it."""
    width = 2 * orbitals
    full = [q for q in range(width) if q % orbitals < filled]
    empty = [q for q in range(width) if q not in full]
    excitations = [
        (start, end)
        for order in (1, 2)
        for start in combinations(full, order)
        for end in combinations(empty, order)
        if sum(q // orbitals for q in start) == sum(q // orbitals for q in end)
    ]

    def lower(q: int) -> SparsePauliOp:
        halves = [("Z" * q + axis, range(q + 1), k) for axis, k in (("X", 0.5), ("Y", 0.5j))]
        return SparsePauliOp.from_sparse_list(halves, width)

    circuit = QuantumCircuit(width)
    circuit.x(full)
    for (start, end), angle in zip(
        excitations, ParameterVector("t", len(excitations)), strict=True
    ):
        hop = reduce(SparsePauliOp.dot, [*(lower(q).adjoint() for q in end), *map(lower, start)])
        generator = (1j * (hop - hop.adjoint())).simplify()
        circuit.append(PauliEvolutionGate(generator, angle), circuit.qubits)
    return circuit


def graph_state(graph: nx.Graph[int]) -> QuantumCircuit:
    circuit = QuantumCircuit(len(graph))
    circuit.h(circuit.qubits)
    for edge in graph.edges:
        circuit.cz(*edge)
    return circuit


def grover(width: int, rounds: int) -> QuantumCircuit:
    oracle = QuantumCircuit(width)
    oracle.x(1)
    oracle.append(ZGate().control(width - 1, annotated=False), oracle.qubits)
    oracle.x(1)
    circuit = QuantumCircuit(width)
    circuit.h(circuit.qubits)
    for _ in range(rounds):
        circuit.compose(grover_operator(oracle), inplace=True)
    return measured(circuit)


def walk(bits: int, steps: int) -> QuantumCircuit:
    """A coined walk on a ring, which counts up or down with many-controlled gates."""
    circuit = QuantumCircuit(bits + 1)
    circuit.ry(0.6, circuit.qubits)
    for _ in range(steps):
        circuit.h(bits)
        for _ in ("up", "down"):
            for target in reversed(range(bits)):
                circuit.mcx([bits, *range(target)], target)
            circuit.x(circuit.qubits)
    return measured(circuit)


def molecule(data: Path, name: str) -> QuantumCircuit:
    return measured(trotter_step(hamiltonian_of(data, name)))


MOLECULES = ("h2_jw8", "bh_jw10", "hf_parity10", "oh_jw12", "li2_jw14")


def experiment_cases(data: Path) -> list[Case]:
    families: dict[str, dict[str, Callable[[], QuantumCircuit]]] = {
        "molecules": {name: partial(molecule, data, name) for name in MOLECULES},
        "states": {
            "uccsd4": partial(uccsd, 2, 1),
            "uccsd8": partial(uccsd, 4, 2),
            "anderson64": partial(from_file, data / "chemistry/anderson64.qasm"),
            "heisenberg16": lambda: measured(spins(nx.path_graph(16), ["XX", "YY", "ZZ"], "Z", 3)),
            "regular16_p1": partial(qaoa, nx.random_regular_graph(3, 16, seed=2)),
            "graph_state18": partial(graph_state, nx.gnp_random_graph(18, 0.4, seed=3)),
            "ghz20": partial(ghz, 20),
            "ghz80": lambda: measured(ghz(80)),
        },
        "oracles": {
            **{f"grover{n}": partial(grover, n, k) for n, k in ((4, 3), (5, 2), (6, 2), (8, 1))},
            **{f"walk{n}": partial(walk, n, 2) for n in (4, 6)},
        },
    }
    return [
        Case(family, name, chip, build)
        for chip in ("fez", "miami")
        for family, circuits in families.items()
        for name, build in circuits.items()
    ]
