"""The share of an observable's signal that a noisy run keeps, by simulation and by forecast.

The signal is the vector of the terms' expectation values, each times its coefficient. The share
kept is ideal·noisy / ideal·ideal. Gates depolarise at their calibrated error, waiting qubits
relax (as a Pauli channel), and readout flips. Only each term's light cone is simulated.
"""

from __future__ import annotations

import argparse
import math
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import networkx as nx
import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import CircuitInstruction
from qiskit.circuit.library import efficient_su2
from qiskit.quantum_info import Pauli, SparsePauliOp
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import QuantumError, depolarizing_error, pauli_error

import qiskit_quell as quell
from cases import device
from judge import delay_seconds
from workloads import evolution, ghz, hamlib, hamlib_terms, spins

MAX_QUBITS = 12
Experiment = tuple[str, QuantumCircuit, SparsePauliOp]
Event = tuple[float, float, CircuitInstruction, tuple[int, ...]]


def timed(circuit: QuantumCircuit, target: Target) -> list[Event]:
    """Start, end, instruction and qubits of all but barriers and delays, as late as possible."""
    clock: dict[int, float] = defaultdict(float)
    events = []
    for item in reversed(circuit.data):
        qubits = tuple(circuit.find_bit(q).index for q in item.qubits)
        end = start = min(clock[q] for q in qubits)
        if item.name == "delay":
            start -= delay_seconds(item.operation, target)
        elif item.name != "barrier":
            start -= target[item.name][qubits].duration or 0.0
            events.append((start, end, item, qubits))
        clock.update(dict.fromkeys(qubits, start))
    return events[::-1]


def relaxation(target: Target, qubit: int, seconds: float) -> QuantumError:
    properties = target.qubit_properties[qubit]
    t1, t2 = properties.t1 or 100e-6, properties.t2 or 100e-6
    flip = -math.expm1(-seconds / t1) / 4
    phase = max(0.0, -math.expm1(-seconds / t2) / 2 - flip)
    return pauli_error([("X", flip), ("Y", flip), ("Z", phase), ("I", 1 - 2 * flip - phase)])


def light_cone(events: list[Event], qubits: frozenset[int]) -> tuple[frozenset[int], list[Event]]:
    reached, inside = set(qubits), []
    for event in reversed(events):
        if reached & set(event[3]):
            reached |= set(event[3])
            inside.append(event)
    return frozenset(reached), inside[::-1]


def expectations(
    events: list[Event], target: Target, terms: list[Pauli], noisy: bool
) -> np.ndarray:
    wire = {q: i for i, q in enumerate(sorted({q for *_, qubits in events for q in qubits}))}
    if len(wire) > MAX_QUBITS:
        raise ValueError(f"{len(wire)} qubits are too many to simulate")
    circuit = QuantumCircuit(len(wire))
    free: dict[int, float] = {}
    for start, end, item, qubits in events:
        wires, size = [wire[q] for q in qubits], 2 ** len(qubits)
        for q in qubits:
            if noisy and start - free.get(q, start) > 1e-12:
                circuit.append(relaxation(target, q, start - free[q]), [wire[q]])
            free[q] = end
        circuit.append(item.operation, wires)
        if noisy and (error := target[item.name][qubits].error):
            strength = min(1.0, error * size / (size - 1))
            circuit.append(depolarizing_error(strength, len(qubits)), wires)
    for index, term in enumerate(terms):
        circuit.save_expectation_value(term[list(wire)], range(len(wire)), label=str(index))
    method = "density_matrix" if noisy else "statevector"
    saved = AerSimulator(method=method).run(circuit).result().data()
    return np.array([saved[str(index)] for index in range(len(terms))])


def kept(compiled: QuantumCircuit, target: Target, observable: SparsePauliOp) -> float:
    """The observable is on the source circuit's qubits."""
    placed, events = observable.apply_layout(compiled.layout), timed(compiled, target)
    groups: dict[frozenset[int], list[tuple[Pauli, float, frozenset[int]]]] = {}
    for term, weight in zip(placed.paulis, placed.coeffs.real, strict=True):
        if support := frozenset(map(int, np.flatnonzero(term.x | term.z))):
            groups.setdefault(light_cone(events, support)[0], []).append((term, weight, support))
    overlap = norm = 0.0
    for group in groups.values():
        terms, weights, supports = zip(*group, strict=True)
        inside = light_cone(events, frozenset().union(*supports))[1]
        ideal, noisy = (expectations(inside, target, list(terms), n) for n in (False, True))
        read = [math.prod(1 - 2 * target["measure"][q,].error for q in s) for s in supports]
        overlap += (np.square(weights) * ideal * noisy * read).sum()
        norm += (np.square(weights) * ideal**2).sum()
    return float(overlap / norm)


def on_each(label: str, places: list[Any], width: int) -> SparsePauliOp:
    return SparsePauliOp.from_sparse_list([(label, list(p), 1.0) for p in places], width)


def each_z(width: int) -> SparsePauliOp:
    return on_each("Z", [[q] for q in range(width)], width)


def kicked_ising(width: int, steps: int, kick: float) -> QuantumCircuit:
    circuit = QuantumCircuit(width)
    for _ in range(steps):
        circuit.rx(kick, circuit.qubits)
        for first in (0, 1):
            for q in range(first, width - 1, 2):
                circuit.rzz(-0.9, q, q + 1)
    return circuit


def maxcut(graph: nx.Graph[int]) -> tuple[QuantumCircuit, SparsePauliOp]:
    circuit = QuantumCircuit(len(graph))
    circuit.h(circuit.qubits)
    for edge in graph.edges:
        circuit.rzz(0.6, *edge)
    circuit.rx(-0.75, circuit.qubits)
    return circuit, on_each("ZZ", list(graph.edges), len(graph))


def ansatz(width: int, reps: int) -> QuantumCircuit:
    circuit = efficient_su2(width, reps=reps, entanglement="pairwise")
    return circuit.assign_parameters(np.random.default_rng(0).uniform(0, 1, circuit.num_parameters))


def experiments(data: Path) -> Iterator[Experiment]:
    hydrogen = hamlib_terms(data / "hamlib" / "h2_jw8.json")
    yield "ising8", kicked_ising(8, 8, 0.3), each_z(8)
    yield "ising8_hot", kicked_ising(8, 5, 0.9), each_z(8)
    yield "heisenberg8", spins(nx.path_graph(8), ["XX", "YY", "ZZ"], "Z", 3), each_z(8)
    yield "regular8", *maxcut(nx.random_regular_graph(3, 8, seed=1))
    yield "ghz8_parity", ghz(8), SparsePauliOp("X" * 8)
    yield "ansatz8", ansatz(8, 4), on_each("ZZ", list(nx.path_graph(8).edges), 8)
    yield "h2_jw8_energy", evolution(hydrogen), hydrogen
    yield "h2_jw8_z", hamlib(data / "hamlib" / "h2_jw8.json", False), each_z(8)
    yield "ising60_middle", kicked_ising(60, 2, 0.3), on_each("Z", [[30]], 60)
    yield "ising90_edge", kicked_ising(90, 4, 0.3), on_each("ZZ", [[0, 1]], 90)
    yield "ansatz70_pair", ansatz(70, 2), on_each("ZZ", [[20, 21]], 70)


def compilations(
    circuit: QuantumCircuit, target: Target, observable: SparsePauliOp
) -> dict[str, QuantumCircuit]:
    return {
        "qiskit": transpile(circuit, target=target, optimization_level=3, seed_transpiler=0),
        "quell": quell.generate_pass_manager(3, target=target).run(circuit),
        "for it": quell.generate_pass_manager(3, target=target, observables=observable).run(
            circuit
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description="Prints -ln(share kept): simulated (forecast).")
    parser.add_argument("--data", type=Path, required=True, help="see docs/performance.md")
    parser.add_argument("--chips", nargs="+", default=("fez", "miami"))
    parser.add_argument("--only", default="", help="experiments whose names contain this")
    args = parser.parse_args()
    warnings.filterwarnings("ignore", "Quell: the signal is unsure")
    fades: dict[str, list[float]] = defaultdict(list)
    ratios = []
    for chip in args.chips:
        target = device(args.data, chip)
        for name, circuit, observable in experiments(args.data):
            if args.only not in name:
                continue
            cells = []
            for compiler, compiled in compilations(circuit, target, observable).items():
                fade = -math.log(kept(compiled, target, observable))
                estimate = quell.estimate(compiled, target, observables=observable)
                forecast = -math.log(estimate.signal or 0)
                fades[compiler].append(fade)
                ratios.append(forecast / fade)
                cells.append(f"{compiler} {fade:.3f} ({forecast:.3f})")
            print(f"{name:16}{chip:8}", *cells, sep="  ", flush=True)
    print(*(f"{compiler} {geometric_mean(found):.3f}" for compiler, found in fades.items()))
    close = sum(abs(ratio - 1) <= 0.2 for ratio in ratios)
    print(f"{close} of {len(ratios)} forecasts are within 20%; all are from", end=" ")
    print(f"{min(ratios):.2f} to {max(ratios):.2f} of the simulated figure")


if __name__ == "__main__":
    main()
