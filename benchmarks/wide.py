"""Circuits on 30 to 120 qubits from IBM's Benchpress, which judges a compiler by its gates."""

from __future__ import annotations

import json
from functools import partial
from pathlib import Path

from qiskit import QuantumCircuit
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import SparsePauliOp

from cases import Case
from workloads import files, from_file, measured


def trotter_step(path: Path) -> QuantumCircuit:
    """As Benchpress builds it, but for a time that makes no term a Clifford, and then a mixer."""
    terms = json.loads(path.read_text())
    hamiltonian = SparsePauliOp(terms["paulis"], terms["coeffs"])
    circuit = QuantumCircuit(hamiltonian.num_qubits)
    circuit.h(circuit.qubits)
    circuit.append(PauliEvolutionGate(hamiltonian, 0.37), circuit.qubits)
    circuit.rx(0.3, circuit.qubits)
    return measured(circuit)


def wide_cases(data: Path) -> list[Case]:
    """Miami has too few working qubits in one piece for the widest."""
    return [
        Case("wide", path.stem, chip, partial(build, path))
        for chip in ("fez", "miami")
        for pattern, build in (("*.json", trotter_step), ("*.qasm", from_file))
        for path in files(data / "benchpress", pattern)
        if (path.stem, chip) != ("bose_hubbard120", "miami")
    ]
