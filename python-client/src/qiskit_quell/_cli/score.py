"""The loss of a circuit that is already in a device's native gates, whoever compiled it."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from .._crosstalk.table import CrosstalkTable
from .._targets import error_of, lifetimes, seconds_of
from .._unrolling import unrolled


@dataclass(frozen=True)
class Score:
    gates: int
    depth: int
    loss: float


def score(circuit: QuantumCircuit, target: Target, crosstalk: CrosstalkTable | None) -> Score:
    """Follows `Loss` in routing.proto, with every pulse counted and not estimated."""
    clock = [0.0] * circuit.num_qubits  # Time runs backwards, so all is as late as possible.
    busy = [0.0] * circuit.num_qubits
    depth = [0] * circuit.num_qubits
    in_use: dict[int, tuple[float, float]] = {}
    drives: dict[frozenset[int], list[float]] = defaultdict(list)
    loss = 0.0
    for name, qubits, delay in reversed(_as_run(circuit, target)):
        start = max((clock[qubit] for qubit in qubits), default=0.0)
        seconds = delay or seconds_of(target, name, qubits)
        for qubit in qubits:
            clock[qubit] = start + seconds
        deepest = max((depth[qubit] for qubit in qubits), default=0)
        for qubit in qubits:
            depth[qubit] = deepest + (len(qubits) == 2 and name != "barrier")
        if name == "barrier":
            continue
        if name == "delay":  # Idle time, which counts as waiting once the qubit is in use.
            continue
        loss += _loss(error_of(target, name, qubits))
        for qubit in qubits:
            busy[qubit] += seconds
            in_use[qubit] = (in_use.get(qubit, (start,))[0], start + seconds)
        if len(qubits) == 2:
            drives[frozenset(qubits)].append(start + seconds / 2)
    for qubit, (begin, end) in in_use.items():
        loss += (end - begin - busy[qubit]) * _relaxation_rate(target, qubit)
    for row in crosstalk.rows if crosstalk else ():
        if row.spectator in in_use:
            hits = sum(time >= in_use[row.spectator][0] for time in drives[frozenset(row.coupler)])
            loss += hits * _loss(row.added_error_on(target))
    return Score(sum(map(len, drives.values())), max(depth, default=0), loss)


def _as_run(circuit: QuantumCircuit, target: Target) -> list[tuple[str, tuple[int, ...], float]]:
    """With the readout that an Estimator adds to a circuit that measures nothing."""
    items = list(unrolled(circuit, target.dt))
    if any(name.startswith("measure") for name, _, _ in items):
        return items
    used = {qubit for name, on, _ in items if name not in ("barrier", "delay") for qubit in on}
    own = circuit.layout.final_index_layout() if circuit.layout else used
    return items + [("measure", (qubit,), 0.0) for qubit in own]


def _loss(error: float) -> float:
    return -math.log1p(-min(error, 0.75))


def _relaxation_rate(target: Target, qubit: int) -> float:
    t1, t2 = (lifetime or 100e-6 for lifetime in lifetimes(target)[qubit])
    return float(1 / (6 * t1) + 1 / (3 * t2))
