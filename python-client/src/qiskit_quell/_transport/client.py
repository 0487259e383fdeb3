"""One call to a server."""

from __future__ import annotations

import time
from collections.abc import Callable

import grpc
from google.protobuf.message import Message

from .._proto.routing_pb2 import RouteRequest, RouteResponse
from .._proto.scheduling_pb2 import ScheduleExperimentsRequest, ScheduleExperimentsResponse
from . import channels, embedded
from .connection import Endpoint, advised_wait

LONGEST_OVERLOAD_SECONDS = 600


def route(request: RouteRequest, server: str | None) -> RouteResponse:
    return RouteResponse.FromString(call("RoutingService/Route", request, server))


def schedule(
    request: ScheduleExperimentsRequest, server: str | None
) -> ScheduleExperimentsResponse:
    answer = call("SchedulingService/ScheduleExperiments", request, server)
    return ScheduleExperimentsResponse.FromString(answer)


def call(
    method: str, request: Message, server: str | None, meanwhile: Callable[[], object] | None = None
) -> bytes:
    """gRPC itself retries a server that is unavailable, but gives up too soon on a busy one.

    `meanwhile` runs once, while the server works.
    """
    patience: float = LONGEST_OVERLOAD_SECONDS
    restarted = False
    while True:
        endpoint = Endpoint.of(server)
        try:
            with channels.lent(endpoint) as channel:
                method_call: grpc.UnaryUnaryMultiCallable[bytes, bytes] = channel.unary_unary(
                    f"/quell.v1.{method}"
                )
                encoded = request.SerializeToString()
                if meanwhile is None:
                    answer = method_call(encoded, metadata=endpoint.metadata)
                else:
                    pending = method_call.future(encoded, metadata=endpoint.metadata)
                    work, meanwhile = meanwhile, None
                    work()
                    answer = pending.result()
            if endpoint.embedded:
                endpoint.embedded.prepare_next_start()
            return answer
        except grpc.RpcError as error:
            if endpoint.embedded and error.code() == grpc.StatusCode.UNAVAILABLE and not restarted:
                embedded.discard(endpoint.embedded)
                restarted = True
            elif (wait := advised_wait(error)) is not None and patience > 0:
                patience -= wait
                time.sleep(wait)
            else:
                raise endpoint.explain(error.code(), error.details()) from None
