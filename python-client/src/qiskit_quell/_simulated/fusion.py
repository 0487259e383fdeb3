"""Plays a circuit in time, and multiplies each run of gates and noise into one channel.

An experiment has millions of gates, and handing them to Aer one by one would take far longer than
simulating them.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
from qiskit import QuantumCircuit

from .noise import ChipNoise, NoisyOperation

_IDENTITY = np.eye(4)
_EXCHANGE = [4 * (index % 4) + index // 4 for index in range(16)]
_SLICE_PICOSECONDS = 5_000_000
_MOST_SLICES = 8


@dataclass
class Channel:
    qubits: tuple[int, ...]
    matrix: np.ndarray


@dataclass(frozen=True)
class Readout:
    qubits: tuple[int, ...]
    position: int
    """In the circuit, which decides between two readouts into one bit."""


def fuse(circuit: QuantumCircuit, noise: ChipNoise) -> list[Channel | Readout]:
    """What matters for the readouts, in order."""
    operations = _operations(circuit, noise)
    starts = _latest_starts(operations, circuit.num_qubits)
    events = [i for i, one in enumerate(operations) if one.name not in ("barrier", "delay")]
    player = _Player(noise, {qubit for index in events for qubit in operations[index].qubits})
    for index in sorted(events, key=starts.__getitem__):
        player.play(operations[index], starts[index], index)
    return player.steps


def _operations(circuit: QuantumCircuit, noise: ChipNoise) -> list[NoisyOperation]:
    known: dict[object, NoisyOperation] = {}
    operations = []
    for item in circuit.data:
        name = item.name
        key = name, item.qubits, *item.params, name == "delay" and item.operation.unit
        if key not in known:
            known[key] = noise.operation(
                item, tuple(circuit.find_bit(q).index for q in item.qubits)
            )
        operations.append(known[key])
    return operations


def _latest_starts(operations: list[NoisyOperation], width: int) -> list[int]:
    """Picoseconds from the end of the circuit, so negative."""
    clock = [0] * width
    starts = []
    for operation in reversed(operations):
        start = min(map(clock.__getitem__, operation.qubits)) - operation.picoseconds
        for qubit in operation.qubits:
            clock[qubit] = start
        starts.append(start)
    return starts[::-1]


class _Player:
    def __init__(self, noise: ChipNoise, used: set[int]) -> None:
        self.steps: list[Channel | Readout] = []
        self._noise = noise
        self._idle = cache(noise.idle)
        self._pending = dict.fromkeys(used, _IDENTITY)
        self._free_at: dict[int, int] = {}
        self._latest: dict[int, Channel | Readout] = {}
        self._zz_couplers = defaultdict(list)
        self._zz_until: dict[tuple[int, int], int] = {}
        self._now: int | None = None
        for coupler in noise.zz_hz:
            for qubit in coupler if used.issuperset(coupler) else ():
                self._zz_couplers[qubit].append(coupler)

    def play(self, operation: NoisyOperation, start: int, position: int) -> None:
        pending, qubits = self._pending, operation.qubits
        if self._zz_until and self._now is not None:
            self._wait_in_slices(self._now, start)
        self._now = start
        for qubit in qubits:
            self._relax(qubit, start)
            self._free_at[qubit] = start + operation.picoseconds
        if self._zz_couplers and operation.name != "rz":
            self._catch_up_zz(operation, start)
        if operation.channel is None:
            self._add(Channel(qubits, self._take(qubits[0])))
            self._add(Readout(qubits, position))
        elif len(qubits) == 1:
            pending[qubits[0]] = operation.channel @ pending[qubits[0]]
        else:
            self._entangle(qubits, operation.channel)
            for spectator, channel in operation.leaks:
                if spectator in pending:
                    pending[spectator] = channel @ pending[spectator]

    def _wait_in_slices(self, since: int, until: int) -> None:
        """A qubit that relaxes during a long pause stops turning its neighbours then."""
        slices = min(_MOST_SLICES, (until - since) // _SLICE_PICOSECONDS)
        for index in range(slices):
            width = (until - since) // slices
            for coupler in self._zz_until:
                self._turn(coupler, since + index * width + width // 2)
            for qubit in self._free_at:
                self._relax(qubit, since + (index + 1) * width)

    def _relax(self, qubit: int, until: int) -> None:
        if (waited := until - self._free_at.get(qubit, until)) > 0:
            self._pending[qubit] = self._idle(qubit, waited) @ self._pending[qubit]
            self._free_at[qubit] = until

    def _turn(self, coupler: tuple[int, int], until: int) -> None:
        if until > (since := self._zz_until.setdefault(coupler, until)):
            self._entangle(coupler, self._noise.zz(coupler, until - since))
            self._zz_until[coupler] = until

    def _catch_up_zz(self, operation: NoisyOperation, start: int) -> None:
        """ZZ is always on, but a coupler's own gate is calibrated with it."""
        for qubit in operation.qubits:
            for coupler in self._zz_couplers[qubit]:
                self._turn(coupler, start)
                if set(coupler) == set(operation.qubits):
                    self._zz_until[coupler] = start + operation.picoseconds

    def _take(self, qubit: int) -> np.ndarray:
        channel, self._pending[qubit] = self._pending[qubit], _IDENTITY
        return channel

    def _entangle(self, qubits: tuple[int, ...], gate: np.ndarray) -> None:
        first, second = map(self._take, qubits)
        matrix = gate @ (second[:, None, :, None] * first[None, :, None, :]).reshape(16, 16)
        latest = self._latest.get(qubits[0])
        if isinstance(latest, Channel) and latest is self._latest.get(qubits[1]):
            if latest.qubits != qubits:
                matrix = matrix[np.ix_(_EXCHANGE, _EXCHANGE)]
            latest.matrix = matrix @ latest.matrix
        else:
            self._add(Channel(qubits, matrix))

    def _add(self, step: Channel | Readout) -> None:
        self.steps.append(step)
        self._latest |= dict.fromkeys(step.qubits, step)
