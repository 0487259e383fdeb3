"""Circuits that rewriting suits, and how the tests route them."""

import random
from itertools import pairwise

from qiskit import QuantumCircuit
from qiskit.transpiler import PassManager

import qiskit_quell as quell


def search(routed):
    return routed.metadata["quell"]["search"]


def rewritten(circuit, device, **options):
    """Routed with measurements, which lower the margin, and returned without them."""
    router = quell.QuellLayout(device, rewrite=True, **options)
    routed = PassManager(router).run(circuit.measure_all(inplace=False))
    routed.data = [item for item in routed.data if item.name not in ("measure", "barrier")]
    return routed


def add_term(circuit, qubits, axes, angle):
    """As a ladder of cx, which is how files have it."""
    basis = circuit.copy_empty_like()
    for qubit, axis in zip(qubits, axes, strict=True):
        if axis != "Z":
            (basis.h if axis == "X" else basis.sx)(qubit)
    for a, b in pairwise(qubits):
        basis.cx(a, b)
    circuit.compose(basis, inplace=True)
    circuit.rz(angle, qubits[-1])
    circuit.compose(basis.inverse(), inplace=True)


def hamiltonian(width, terms, seed=0, angle=lambda rng: rng.uniform(0.1, 1), span=None):
    rng, circuit = random.Random(seed), QuantumCircuit(width)
    for term in range(terms):
        first = term * (width - span) // max(1, terms - 1) if span else 0
        qubits = rng.sample(range(first, first + (span or width)), rng.randint(3, span or width))
        add_term(circuit, qubits, rng.choices("XYZ", k=len(qubits)), angle(rng))
    return circuit
