"""`decoupling="auto"`: the server chooses the pulses, and this writes them into the circuit."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from math import lcm

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Clbit, Delay, Qubit
from qiskit.circuit.classical import expr
from qiskit.circuit.library import XGate
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target

from .._options import Options
from .._proto.decoupling_pb2 import Fill, Timing
from .._proto.routing_pb2 import DecoupleRequest, DecoupleResponse
from .._targets import seconds_of
from .._transport import client
from .compiled_message import CompiledMessage
from .qiskit_internals import extend

_NO_BODY = -1


def ask_for_pulses(
    circuit: QuantumCircuit, target: Target, options: Options, own_qubits: Sequence[int]
) -> tuple[CompiledMessage, DecoupleResponse]:
    message = CompiledMessage(circuit, target, None, options.idle, for_pulses=True)
    message.circuit.own_qubits.extend(own_qubits)
    timing = Timing(
        tick_seconds=target.dt,
        alignment=lcm(target.pulse_alignment, target.granularity),
        shortest_delay=target.min_length,
    )
    request = DecoupleRequest(device=message.device, circuit=message.circuit, timing=timing)
    answer = client.call("RoutingService/Decouple", request, options.server)
    response = DecoupleResponse.FromString(answer)
    for warning in response.warnings:
        warnings.warn(f"Quell: {warning.message}; give zz to do better", stacklevel=2)
    return message, response


def with_pulses(circuit: QuantumCircuit, fills: Sequence[Fill]) -> QuantumCircuit:
    """For a circuit that has no schedule, since only the device will know some of its times."""
    by_place = defaultdict(list)
    for fill in fills:
        by_place[fill.body if fill.HasField("body") else _NO_BODY, fill.position].append(fill)
    bodies, names = count(), (f"quell_wait_{number}" for number in count())

    def filled(source: QuantumCircuit, body: int, sites: Sequence[int]) -> QuantumCircuit:
        result = source.copy_empty_like()
        site_of = dict(zip(source.qubits, sites, strict=True))
        qubit_on = dict(zip(sites, source.qubits, strict=True))
        for position, item in enumerate([*source.data, None]):
            here = by_place.get((body, position), ())
            for fill in here:
                _append(result, fill, qubit_on[fill.site], names)
            if item is None or any(fill.replaces_delay for fill in here):
                continue
            if item.is_control_flow():
                on = [site_of[qubit] for qubit in item.qubits]
                blocks = [filled(block, next(bodies), on) for block in item.operation.blocks]
                extend(result, [item.replace(operation=item.operation.replace_blocks(blocks))])
            else:
                extend(result, [item])
        return result

    return filled(circuit, _NO_BODY, range(circuit.num_qubits))


def _append(circuit: QuantumCircuit, fill: Fill, qubit: Qubit, names: Iterator[str]) -> None:
    if fill.stretches:
        stretch = circuit.add_stretch(next(n for n in names if not circuit.has_identifier(n)))
    for index, ticks in enumerate(fill.delay_ticks):
        if index:
            circuit.x(qubit)
        if ticks:
            circuit.delay(ticks, qubit)
        if fill.stretches and (times := fill.stretches[index]):
            circuit.delay(stretch if times == 1 else expr.mul(stretch, times), qubit)


class ScheduleWriter:
    """Pads a circuit as late as possible, as Qiskit's own stage does, with pulses in some waits.

    One walk does both, where Qiskit's passes would take three. It runs from the end, so each time
    is in ticks before that.
    """

    def __init__(self, circuit: QuantumCircuit, target: Target) -> None:
        self._circuit, self._target = circuit, target
        self._instructions: list[CircuitInstruction] = []
        self._times: list[int] = []
        self._clock = [0] * circuit.num_qubits
        self._ticks = cache(lambda name, on: target.seconds_to_dt(seconds_of(target, name, on)))
        on = [(qubit,) for qubit in circuit.qubits]
        self._x = cache(lambda site: CircuitInstruction(XGate(), on[site]))
        delay = cache(lambda ticks: CircuitInstruction(Delay(ticks)))
        self._delay = cache(lambda site, ticks: delay(ticks).replace(qubits=on[site]))
        self._can_delay = cache(lambda site: target.instruction_supported("delay", (site,)))

    def write(
        self, message: CompiledMessage, fills: Sequence[Fill]
    ) -> tuple[DAGCircuit, list[int]]:
        """The padded circuit, and when each of its nodes starts, in the order of `op_nodes`."""
        instead = {fill.position: fill for fill in fills if fill.replaces_delay}
        after = {(fill.position - 1, fill.site): fill for fill in fills if not fill.replaces_delay}
        clock, ticks = self._clock, self._ticks
        add_instruction, add_time = self._instructions.append, self._times.append
        written_at: dict[Clbit, int] = {}
        for index in reversed(range(len(message.listed))):
            item, name, on = message.listed[index]
            if name == "delay":
                self._wait(on[0], clock[on[0]] + item.params[0], instead.get(index))
                continue
            end = clock[on[0]] if len(on) == 1 else max(map(clock.__getitem__, on), default=0)
            for clbit in (clbits := item.clbits):
                end = max(end, written_at.get(clbit, 0))
            start = end + ticks(name, on)
            for site in on:
                if clock[site] < end:
                    self._wait(site, end, after.get((index, site)))
                clock[site] = start
            for clbit in clbits:
                written_at[clbit] = start
            add_instruction(item)
            add_time(start)
        length = max(clock, default=0)
        for site in range(len(clock)):
            self._wait(site, length, None)
        padded = self._circuit.copy_empty_like()
        extend(padded, self._instructions[::-1])
        starts = [length - time for time in reversed(self._times)]
        return circuit_to_dag(padded, copy_operations=False), starts

    def _wait(self, site: int, until: int, fill: Fill | None) -> None:
        time, self._clock[site] = self._clock[site], until
        if fill is not None:
            delays, width = fill.delay_ticks[:], self._ticks("x", (site,))
            # The server does not order two measurements into one bit, so it may see a longer wait.
            if time + sum(delays) + width * (len(delays) - 1) <= until:
                for delay in delays[:0:-1]:
                    self._add_delay(site, time + delay, delay)
                    time += delay + width
                    self._instructions.append(self._x(site))
                    self._times.append(time)
        self._add_delay(site, until, until - time)

    def _add_delay(self, site: int, start: int, ticks: int) -> None:
        if ticks and self._can_delay(site):
            self._instructions.append(self._delay(site, ticks))
            self._times.append(start)
