"""What people run on today's chips, written as they write it, barriers included."""

from __future__ import annotations

import json
import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
from qiskit import QuantumCircuit, qasm3, qpy
from qiskit.circuit.library import PauliEvolutionGate, QFTGate, efficient_su2, qaoa_ansatz
from qiskit.quantum_info import SparsePauliOp
from qiskit.synthesis import LieTrotter

from cases import Case


def measured(circuit: QuantumCircuit) -> QuantumCircuit:
    circuit.measure_all()
    return circuit


def from_file(path: Path) -> QuantumCircuit:
    if path.suffix == ".qpy":
        with path.open("rb") as file:
            return qpy.load(file)[0]
    text = path.read_text()
    parse = qasm3.loads if "OPENQASM 3" in text else QuantumCircuit.from_qasm_str
    return measured(parse(text))


def evolution(hamiltonian: SparsePauliOp, steps: int = 1) -> QuantumCircuit:
    """First-order Trotter steps from a product state, with the terms in their given order."""
    circuit = QuantumCircuit(hamiltonian.num_qubits)
    circuit.x(circuit.qubits[::2])
    gate = PauliEvolutionGate(hamiltonian, 1.0, synthesis=LieTrotter(reps=steps))
    circuit.append(gate, circuit.qubits)
    return circuit


def hamlib_terms(path: Path) -> SparsePauliOp:
    """Coefficients are drawn, so that no term is small enough for a compiler to drop."""
    paulis, rng = json.loads(path.read_text())["paulis"], random.Random(0)
    return SparsePauliOp(paulis, [rng.uniform(0.05, 0.35) for _ in paulis])


def hamlib(path: Path, measure: bool = True) -> QuantumCircuit:
    circuit = evolution(hamlib_terms(path))
    return measured(circuit) if measure else circuit


def spins(graph: nx.Graph[Any], couplings: list[str], field: str, steps: int) -> QuantumCircuit:
    graph = nx.convert_node_labels_to_integers(graph)
    colour = nx.greedy_color(nx.line_graph(graph))
    edges = sorted(colour, key=colour.__getitem__)
    terms = [(p, list(e), 0.3 + 0.1 * i) for e in edges for i, p in enumerate(couplings)]
    terms += [(field, [q], 0.7) for q in graph]
    return evolution(SparsePauliOp.from_sparse_list(terms, len(graph)), steps)


def hubo_terms(width: int, count: int, seed: int) -> list[list[int]]:
    rng = random.Random(seed)
    return [rng.sample(range(width), rng.choice((2, 3, 3, 4))) for _ in range(count)]


def hubo(width: int, count: int, seed: int) -> QuantumCircuit:
    """QAOA on terms of two to four qubits, with symbolic angles as an optimiser compiles it."""
    terms, weights = hubo_terms(width, count, seed), random.Random(0)
    cost = [("Z" * len(term), term, weights.uniform(0.2, 1)) for term in terms]
    return measured(qaoa_ansatz(SparsePauliOp.from_sparse_list(cost, width)))


def qft(width: int, inverse: bool = False) -> QuantumCircuit:
    circuit = QuantumCircuit(width)
    circuit.ry(0.7, circuit.qubits)
    circuit.append(QFTGate(width).inverse() if inverse else QFTGate(width), circuit.qubits)
    return measured(circuit)


def qpe(counting: int) -> QuantumCircuit:
    circuit = QuantumCircuit(counting + 1)
    circuit.x(counting)
    circuit.h(range(counting))
    for q in range(counting):
        circuit.cp(0.61 * 2**q, q, counting)
    circuit.append(QFTGate(counting).inverse(), range(counting))
    return measured(circuit)


def ghz(width: int) -> QuantumCircuit:
    circuit = QuantumCircuit(width)
    circuit.h(0)
    circuit.cx(range(width - 1), range(1, width))
    return circuit


def files(folder: Path, pattern: str) -> list[Path]:
    return sorted(folder.glob(pattern))


def workload_cases(data: Path) -> list[Case]:
    """A circuit that measures nothing is for an Estimator, which will read all its qubits."""
    families: dict[str, dict[str, Callable[[], QuantumCircuit]]] = {
        "pauli": {
            **{path.stem: partial(hamlib, path) for path in files(data / "hamlib", "*.json")},
            "uccsd_unmeasured": partial(hamlib, data / "hamlib/uccsd_lih_jw10.json", False),
            "hubo20": partial(hubo, 20, 60, 1),
        },
        "toffoli": {
            path.stem: partial(from_file, path) for path in files(data / "feynman", "*.qasm")
        },
        "fourier": {
            **{f"qft{n}": partial(qft, n) for n in (12, 18, 32)},
            "qpe14": partial(qpe, 14),
        },
        "native": {
            **{path.stem: partial(from_file, path) for path in files(data / "chemistry", "*.q*")},
            "heisenberg60": partial(spins, nx.path_graph(60), ["XX", "YY", "ZZ"], "Z", 6),
            "ising6x6": partial(spins, nx.grid_2d_graph(6, 6), ["ZZ"], "X", 4),
            "su2_ring100": partial(efficient_su2, 100, reps=3, entanglement="circular"),
            "su2_line12": partial(efficient_su2, 12, reps=2),
            "ghz6": partial(ghz, 6),
            "ghz80": lambda: measured(ghz(80)),
        },
    }
    return [
        Case(family, name, chip, build)
        for chip in ("fez", "miami")
        for family, circuits in families.items()
        for name, build in circuits.items()
    ]
