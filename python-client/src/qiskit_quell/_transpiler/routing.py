"""Routes a DAG through the server."""

from __future__ import annotations

import gc
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import CouplingMap, Target

from .._data.estimate import CAUSES
from .._errors import QuellError
from .._options import Options
from .._proto import routing_pb2, tap_pb2
from .._proto.circuit_pb2 import Circuit
from .._proto.device_pb2 import Device
from .._proto.routing_pb2 import RouteRequest, RouteResponse
from .._targets import has_any_rotation
from .._transport import client
from .avoided_gates import replace_avoided_gates
from .circuit_message import Listing, write_circuit, write_layers
from .device_message import device_message
from .rebuild import apply_plan

# Reading the answer takes about twice as long as writing the circuit did.
_FINISHING = 2

Transport = Callable[[RouteRequest, Callable[[], Device]], RouteResponse]

batch_transport: ContextVar[Transport | None] = ContextVar("batch_transport", default=None)
"""Set in the threads of a batch, which sends its device once and not with every circuit."""


@dataclass(frozen=True)
class Routed:
    """The server's answer, with the instructions that it refers to."""

    response: RouteResponse
    source: Listing
    options: Options

    @property
    def initial_sites(self) -> list[int]:
        return list(self.response.plan.initial_layout.sites)

    def written_like(self, empty: DAGCircuit) -> tuple[DAGCircuit, list[int]]:
        """The routed circuit on the wires of a physical DAG, and where each site's state ends."""
        with _without_garbage_collection():
            dag, ends = apply_plan(empty, self.response.plan, self.source)
        avoided = self.response.plan.avoided_gates
        replace_avoided_gates(dag, avoided, self.options.resynthesis, self.source.native)
        for warning in self.response.warnings:
            # An assumed number of turns is no fault of the circuit, so only the metadata has it.
            if warning.code != routing_pb2.WARNING_CODE_LOOP_TURNS_ASSUMED:
                warnings.warn(f"Quell: {warning.message}", stacklevel=2)
        dag.metadata = {**(dag.metadata or {}), "quell": self._summary()}
        return dag, ends

    def _summary(self) -> dict[str, Any]:
        response, estimate = self.response, self.response.estimate
        stop_reason = routing_pb2.StopReason.Name(response.stop_reason)
        summary = {
            "method": routing_pb2.Method.Name(response.method).removeprefix("METHOD_").lower(),
            "search": response.search,
            "swaps": estimate.swaps,
            "fused_swaps": estimate.fused_swaps,
            "two_qubit_gates": estimate.two_qubit_gates,
            "two_qubit_depth": estimate.two_qubit_depth,
            "duration_seconds": estimate.duration_seconds,
            "loss": estimate.loss.total,
            "loss_parts": {part: getattr(estimate.loss, part) for part in CAUSES},
            "stop_reason": stop_reason.removeprefix("STOP_REASON_").lower(),
            "proven_optimal": response.proven_optimal,
            "warnings": [warning.message for warning in response.warnings],
        }
        if response.HasField("simplification"):
            saved = response.simplification
            summary["removed"] = {
                each.stage: {"operations": each.operations, "two_qubit_gates": each.two_qubit_gates}
                for each in saved.removals
            }
            summary["spare_qubits"] = saved.spare_qubits
            summary["infidelity"] = saved.infidelity
            summary["infidelity_bound"] = saved.infidelity_bound
        if estimate.HasField("signal"):
            summary["signal"] = estimate.signal.whole.kept
        if response.HasField("allocation"):
            report = response.allocation
            summary["solver"] = response.solver
            summary["allocation"] = {
                f.name: getattr(report, f.name) for f in report.DESCRIPTOR.fields
            }
        return summary


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """An object for each gate would set off full collections, which then take half of the time."""
    if not gc.isenabled():  # By the user, or by another thread, which will enable it again.
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _options_message(target: Target | CouplingMap, options: Options) -> routing_pb2.RouteOptions:
    has_basis = isinstance(target, Target) and bool(target.operation_names)
    can_rotate = not has_basis or has_any_rotation(target)
    message = routing_pb2.RouteOptions(
        method=f"METHOD_{options.method.upper()}",
        effort=f"EFFORT_{(options.effort or 'default').upper()}",
        objective=f"OBJECTIVE_{options.objective.upper()}",
        seed=int(options.seed or 0) % 2**64,
        resynthesis=options.resynthesis,
        keep_order=options.keep_order,
        rewrite=bool(options.rewrite) and can_rotate,
        rewrite_bodies=True,
        packed_steps=True,
        allowed_sites=options.sites.allowed,
        decoupling=f"DECOUPLING_{(options.decoupling or 'unspecified').upper()}",
    )
    if options.is_relaxed and can_rotate:
        if options.preserve == "results":
            message.preserve = routing_pb2.PRESERVE_RESULTS
        message.infidelity_budget = float(options.infidelity_budget)
    elif options.is_relaxed:
        warnings.warn(
            "Quell: the circuit keeps its exact operator, because the basis lacks some rotations",
            stacklevel=2,
        )
    if (tap := options.tap) is not None:
        message.solver = tap.solver or ""
        message.tap.CopyFrom(
            tap_pb2.TapOptions(
                noise_weight=tap.noise_weight,
                crosstalk_rows=tap.crosstalk_rows,
                linearization=f"LINEARIZATION_{tap.linearization.upper()}",
                max_move=tap.max_move,
                plain=tap.plain,
            )
        )
    return message


def route(
    forms: Sequence[DAGCircuit],
    target: Target | CouplingMap,
    options: Options,
    initial_sites: Sequence[int] | None,
    own_qubits: Sequence[int],
    began: float,
    ends: Sequence[Sequence[int]],
) -> Routed:
    """Routes whichever form of a circuit the server finds best.

    `own_qubits` are those that are no ancillas; none, if that is not known. `began` is when the
    time limit started to run. `ends` has, for each form, the wire on which each of the source's
    qubits ends; it is needed only with observables.
    """
    request = RouteRequest(options=_options_message(target, options))
    messages = [request.circuit, *(request.alternatives.add() for _ in forms[1:])]
    writing_began = time.monotonic()
    with _without_garbage_collection():
        sources = [write_circuit(*each, target) for each in zip(messages, forms, strict=True)]
    for message in messages:
        message.own_qubits.extend(own_qubits)
        if options.tap is not None and options.tap.layers:
            write_layers(message, options.tap.layers)
    for message, wires in zip(messages, ends, strict=False):
        options.observables.write(message, wires)
    for qubit, site in options.sites.pins:
        request.pins.add(qubit=qubit, site=site)
    if initial_sites is not None:
        request.initial_layout.SetInParent()
        request.initial_layout.sites.extend(initial_sites)
    if (limit := options.time_limit) is not None:
        now = time.monotonic()
        left = limit - (now - began) - _FINISHING * (now - writing_began) / len(forms)
        request.options.time_limit_seconds = max(left, limit / 100)
    response = _send(request, target, options)
    return Routed(response, sources[response.form], options)


def _send(request: RouteRequest, target: Target | CouplingMap, options: Options) -> RouteResponse:
    describe = partial(device_message, target, options.crosstalk, options.idle)
    if (transport := batch_transport.get()) is not None:
        response = transport(request, describe)
    else:
        request.device.CopyFrom(describe())
        response = client.route(request, options.server)
    if not response.HasField("form") and (
        options.sites or options.idle.is_given or _has_definitions(request.circuit)
    ):
        raise QuellError(
            "this server is too old for qubits, pinned, zz, detuning or a device's own gates; "
            "upgrade it"
        )
    if options.observables and not response.estimate.HasField("signal"):
        raise QuellError("this server is too old for observables; upgrade it")
    return response


def _has_definitions(circuit: Circuit) -> bool:
    lists = [circuit.operations, *(body.operations for body in circuit.bodies)]
    return any(each.opaque.HasField("definition_length") for listed in lists for each in listed)
