"""Writes a circuit's schedule, with a delay or a fill for each wait."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Clbit, Delay
from qiskit.circuit.library import XGate
from qiskit.transpiler import Target

from .._proto.decoupling_pb2 import Fill
from .._targets import seconds_of
from .compiled_message import Listed
from .qiskit_internals import extend


class Padding:
    """As late as possible, as Qiskit's own stage has it, in one walk where that takes three.

    The walk runs from the end, so the lists are backwards and times are in ticks before the end.
    """

    def __init__(self, circuit: QuantumCircuit, listed: Listed, target: Target) -> None:
        self._circuit, self._listed = circuit, listed
        self._instructions: list[CircuitInstruction] = []
        self._starts: list[int] = []
        self._waits: dict[tuple[int, int, bool], int] = {}
        """By the place that a fill would name, where the delay is among the instructions."""
        self._length = 0
        self._ticks = cache(lambda name, on: target.seconds_to_dt(seconds_of(target, name, on)))
        self._on = [(qubit,) for qubit in circuit.qubits]
        self._x = cache(lambda site: CircuitInstruction(XGate(), self._on[site]))
        self._delay_anywhere = cache(lambda ticks: CircuitInstruction(Delay(ticks)))
        places = target.qargs_for_operation_name("delay")
        self._can_delay = [places is None or (site,) in places for site in range(len(self._on))]

    def _delay(self, site: int, ticks: int) -> CircuitInstruction:
        return self._delay_anywhere(ticks).replace(qubits=self._on[site])

    def schedule(self) -> None:
        """It needs no fills, so it can run while the server chooses them."""
        clock, ticks = [0] * self._circuit.num_qubits, self._ticks
        instructions, starts = self._instructions, self._starts
        written_at: dict[Clbit, int] = {}
        for index in reversed(range(len(self._listed))):
            item, name, on = self._listed[index]
            end = clock[on[0]] if len(on) == 1 else max(map(clock.__getitem__, on), default=0)
            for clbit in (clbits := item.clbits):
                end = max(end, written_at.get(clbit, 0))
            start = end + (item.params[0] if name == "delay" else ticks(name, on))
            for site in on:
                if clock[site] < end:
                    self._wait(site, index + 1, end, end - clock[site])
                clock[site] = start
            for clbit in clbits:
                written_at[clbit] = start
            if name == "delay":
                self._waits[on[0], index, True] = len(instructions)
            instructions.append(item)
            starts.append(start)
        self._length = max(clock, default=0)
        for site, time in enumerate(clock):
            self._wait(site, 0, self._length, self._length - time)

    def _wait(self, site: int, position: int, start: int, ticks: int) -> None:
        if ticks and self._can_delay[site]:
            self._waits[site, position, False] = len(self._instructions)
            self._instructions.append(self._delay(site, ticks))
            self._starts.append(start)

    def filled(self, fills: Sequence[Fill]) -> tuple[QuantumCircuit, list[int], int]:
        """The circuit, when each of its instructions starts, and how many pulses it has got."""
        places = ((self._waits.get((f.site, f.position, f.replaces_delay)), f) for f in fills)
        instructions: list[CircuitInstruction] = []
        starts: list[int] = []
        done = pulses = 0
        for index, fill in sorted((i, f) for i, f in places if i is not None):
            if timed := self._timed(fill, self._starts[index], self._instructions[index].params[0]):
                instructions += [*self._instructions[done:index], *(item for item, _ in timed)]
                starts += [*self._starts[done:index], *(start for _, start in timed)]
                done, pulses = index + 1, pulses + len(fill.delay_ticks) - 1
        result = self._circuit.copy_empty_like()
        extend(result, [*instructions, *self._instructions[done:]][::-1])
        times = [self._length - start for start in reversed(starts + self._starts[done:])]
        return result, times, pulses

    def _timed(self, fill: Fill, start: int, ticks: int) -> list[tuple[CircuitInstruction, int]]:
        """Backwards; none if it does not fit.

        The server does not order two measurements into one bit, so it may have seen another length.
        """
        site, delays = fill.site, fill.delay_ticks[:]
        width = self._ticks("x", (site,))
        if (spare := ticks - sum(delays) - width * (len(delays) - 1)) < 0:
            return []
        delays[-1] += spare
        timed = []
        for index, delay in enumerate(delays):
            if index:
                timed.append((self._x(site), start))
                start -= width
            if delay:
                timed.append((self._delay(site, delay), start))
                start -= delay
        return timed[::-1]
