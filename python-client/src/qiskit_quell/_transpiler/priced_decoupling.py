"""`decoupling="auto"`: the server chooses the pulses, and this writes them into the circuit."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from math import lcm

from qiskit import QuantumCircuit
from qiskit.circuit import Qubit
from qiskit.circuit.classical import expr
from qiskit.transpiler import Target

from .._proto.decoupling_pb2 import Fill, Timing
from .._proto.routing_pb2 import DecoupleRequest, DecoupleResponse
from .._transport import client
from .compiled_message import CompiledMessage
from .qiskit_internals import extend

_NO_BODY = -1


def ask_for_pulses(
    message: CompiledMessage,
    target: Target,
    server: str | None,
    meanwhile: Callable[[], object] | None = None,
) -> DecoupleResponse:
    timing = Timing(
        tick_seconds=target.dt,
        alignment=lcm(target.pulse_alignment, target.granularity),
        shortest_delay=target.min_length,
    )
    request = DecoupleRequest(device=message.device, circuit=message.circuit, timing=timing)
    answer = client.call("RoutingService/Decouple", request, server, meanwhile)
    response = DecoupleResponse.FromString(answer)
    for warning in response.warnings:
        warnings.warn(f"Quell: {warning.message}; give zz to do better", stacklevel=2)
    return response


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
