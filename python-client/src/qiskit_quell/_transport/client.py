"""One call to a server."""

from __future__ import annotations

import time

import grpc
from google.protobuf.message import Message

from .._proto.routing_pb2 import RouteRequest, RouteResponse
from .._proto.scheduling_pb2 import ScheduleExperimentsRequest, ScheduleExperimentsResponse
from . import embedded
from .connection import Endpoint, advised_wait

LONGEST_OVERLOAD_SECONDS = 600


def route(request: RouteRequest, server: str | None) -> RouteResponse:
    return RouteResponse.FromString(_ask("RoutingService/Route", request, server))


def schedule(
    request: ScheduleExperimentsRequest, server: str | None
) -> ScheduleExperimentsResponse:
    answer = _ask("SchedulingService/ScheduleExperiments", request, server)
    return ScheduleExperimentsResponse.FromString(answer)


def _ask(method: str, request: Message, server: str | None) -> bytes:
    """gRPC itself retries a server that is unavailable, but gives up too soon on a busy one."""
    patience: float = LONGEST_OVERLOAD_SECONDS
    restarted = False
    while True:
        endpoint = Endpoint.of(server)
        try:
            # The channel lives for one call: an open one would hang the workers that Qiskit forks.
            with endpoint.channel(for_many_calls=False) as channel:
                call: grpc.UnaryUnaryMultiCallable[bytes, bytes] = channel.unary_unary(
                    f"/quell.v1.{method}"
                )
                return call(request.SerializeToString(), metadata=endpoint.metadata)
        except grpc.RpcError as error:
            if endpoint.embedded and error.code() == grpc.StatusCode.UNAVAILABLE and not restarted:
                embedded.discard(endpoint.embedded)
                restarted = True
            elif (wait := advised_wait(error)) is not None and patience > 0:
                patience -= wait
                time.sleep(wait)
            else:
                raise endpoint.explain(error.code(), error.details()) from None
