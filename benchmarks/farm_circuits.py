"""A farm's mixture of circuits, which needs no data files."""

from __future__ import annotations

import random

import networkx as nx
from qiskit import QuantumCircuit
from qiskit.circuit.library import efficient_su2, quantum_volume
from qiskit.synthesis import synth_qft_full

from cases import Case, qaoa

KINDS = ("qaoa", "qft", "volume", "ansatz", "random", "dynamic")


def _random_gates(width: int, rng: random.Random) -> QuantumCircuit:
    circuit = QuantumCircuit(width)
    for _ in range(6 * width):
        a, b = rng.sample(range(width), 2)
        circuit.ry(rng.random(), a)
        circuit.cx(a, b)
    return circuit


def _dynamic(width: int, rng: random.Random) -> QuantumCircuit:
    circuit = QuantumCircuit(width, 1).compose(_random_gates(width, rng))
    circuit.measure(0, 0)
    with circuit.if_test((0, True)):
        for _ in range(3):
            circuit.cx(*rng.sample(range(width), 2))
    return circuit


def mixed(count: int, narrowest: int, widest: int) -> list[QuantumCircuit]:
    """QAOA, QFT, quantum volume, ansatz, random and dynamic circuits in turn, no two alike."""
    circuits = []
    for index in range(count):
        rng = random.Random(index)
        width, kind = rng.randint(narrowest, widest), index % len(KINDS)
        if kind == 0:
            circuit = qaoa(nx.gnm_random_graph(width, 2 * width, seed=index), rng.randint(1, 3))
        else:
            body = [
                lambda n, _: synth_qft_full(n),
                lambda n, r: quantum_volume(n, 4, seed=r.randrange(2**31)),
                lambda n, _: efficient_su2(n, entanglement="circular"),
                _random_gates,
                _dynamic,
            ][kind - 1](width, rng)
            circuit = body.copy_empty_like().compose(body, rng.sample(range(width), width))
            circuit.measure_all()
        circuit.name = f"circuit_{index}"
        circuits.append(circuit)
    return circuits


def farm_cases() -> list[Case]:
    """Six of each kind for Fez, none of which is among the 200 that the farm is judged on."""
    circuits = list(enumerate(mixed(236, 8, 40)))[200:]
    return [
        Case("farm", f"{KINDS[index % len(KINDS)]}_{index}", "fez", circuit.copy)
        for index, circuit in circuits
    ]
