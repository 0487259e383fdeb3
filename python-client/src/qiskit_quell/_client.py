"""One call to a server."""

from __future__ import annotations

import os

import grpc
from google.protobuf.message import Message

from . import _embedded
from ._errors import QuellError
from ._proto.routing_pb2 import RouteRequest, RouteResponse
from ._proto.scheduling_pb2 import ScheduleExperimentsRequest, ScheduleExperimentsResponse

_CHANNEL_OPTIONS = [
    ("grpc.max_receive_message_length", -1),
    # Despite its name, this is how long to wait for a server that does not answer a connection.
    ("grpc.min_reconnect_backoff_ms", 5000),
    # A shared connection would carry one call's failure, or a parent process's state, to the next.
    ("grpc.use_local_subchannel_pool", 1),
]


def route(request: RouteRequest, server: str | None) -> RouteResponse:
    return RouteResponse.FromString(_ask("RoutingService/Route", request, server))


def schedule(
    request: ScheduleExperimentsRequest, server: str | None
) -> ScheduleExperimentsResponse:
    answer = _ask("SchedulingService/ScheduleExperiments", request, server)
    return ScheduleExperimentsResponse.FromString(answer)


def _ask(method: str, request: Message, server: str | None) -> bytes:
    """Calls `server`, else the one in QUELL_SERVER, else the embedded one."""
    if address := _embedded.chosen_instead(server):
        try:
            return _call(method, request, address, os.environ.get("QUELL_TOKEN"), proxy=True)
        except grpc.RpcError as error:
            raise _explain(error, f"the Quell server at {address}") from None
    for last_try in (False, True):
        embedded = _embedded.running()
        try:
            return _call(method, request, embedded.address, embedded.token, proxy=False)
        except grpc.RpcError as error:
            if last_try or error.code() != grpc.StatusCode.UNAVAILABLE:
                raise _explain(error, f"the embedded server at {embedded.address}") from None
            _embedded.discard(embedded)
    raise AssertionError


def _call(method: str, request: Message, address: str, token: str | None, *, proxy: bool) -> bytes:
    # The channel lives for one call: one left open would hang the workers that Qiskit forks.
    options = [*_CHANNEL_OPTIONS, ("grpc.enable_http_proxy", int(proxy))]
    with grpc.insecure_channel(address, options) as channel:
        call: grpc.UnaryUnaryMultiCallable[bytes, bytes] = channel.unary_unary(
            f"/quell.v1.{method}"
        )
        metadata = (("authorization", f"Bearer {token}"),) if token else ()
        return call(request.SerializeToString(), metadata=metadata)


def _explain(error: grpc.RpcError, server: str) -> QuellError:
    code = error.code()
    if code in (grpc.StatusCode.INVALID_ARGUMENT, grpc.StatusCode.FAILED_PRECONDITION):
        return QuellError(f"{code.name}: {error.details()}")
    if code == grpc.StatusCode.UNAVAILABLE:
        return QuellError(f"cannot reach {server}: {error.details()}")
    hint = "; set QUELL_TOKEN" if code == grpc.StatusCode.UNAUTHENTICATED else ""
    return QuellError(f"{server} answered {code.name}: {error.details()}{hint}")
