"""The RouteBatch streams of one batch.

Each thread that compiles has a stream of its own, with one circuit on it at a time. A stream stays
on one server, and gRPC does not retry it once it has answered. So whatever breaks a stream, its one
unanswered circuit is sent again on a new one.
"""

from __future__ import annotations

import random
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

import grpc

from .._errors import QuellError
from .._proto.device_pb2 import Device
from .._proto.routing_pb2 import RouteBatchRequest, RouteBatchResponse, RouteRequest, RouteResponse
from .._transport import embedded
from .._transport.client import LONGEST_OVERLOAD_SECONDS
from .._transport.connection import Endpoint, advised_wait

# After either, a stream is opened anew, so that a server that is new or back gets its share.
_CIRCUITS_PER_STREAM = 50
_SECONDS_PER_STREAM = 5
_TRIES_AT_FIRST = 2
_TRIES = 10
_CODES = {code.value[0]: code for code in grpc.StatusCode}
# A proxy reports the death of its server as any of these.
_BROKEN = {grpc.StatusCode[name] for name in ("UNAVAILABLE", "CANCELLED", "INTERNAL", "UNKNOWN")}


class _Stream:
    def __init__(self, channel: grpc.Channel, endpoint: Endpoint, device: Device) -> None:
        self.endpoint = endpoint
        self._sent = 0
        self._ends_at = time.monotonic() + _SECONDS_PER_STREAM
        self._requests: SimpleQueue[RouteBatchRequest | None] = SimpleQueue()
        self._requests.put(RouteBatchRequest(device=device))
        call = channel.stream_stream(
            "/quell.v1.RoutingService/RouteBatch",
            RouteBatchRequest.SerializeToString,
            RouteBatchResponse.FromString,
        )
        self._responses: Any = call(iter(self._requests.get, None), metadata=endpoint.metadata)

    def ask(self, request: RouteRequest) -> RouteBatchResponse | None:
        self._sent += 1
        item = RouteBatchRequest(
            id=str(self._sent),
            circuit=request.circuit,
            options=request.options,
            pins=request.pins,
            alternatives=request.alternatives,
        )
        if request.HasField("initial_layout"):
            item.initial_layout.CopyFrom(request.initial_layout)
        self._requests.put(item)
        response: RouteBatchResponse | None = next(self._responses, None)
        return response

    @property
    def takes_more(self) -> bool:
        return self._sent < _CIRCUITS_PER_STREAM and time.monotonic() < self._ends_at

    def retire(self) -> None:
        self._sent = _CIRCUITS_PER_STREAM

    def end(self) -> None:
        self._requests.put(None)


class Streams:
    def __init__(self, server: str | None) -> None:
        self._server = server
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._channels: dict[Endpoint, grpc.Channel] = {}
        self._streams: dict[int, _Stream] = {}
        self._device: Device | None = None
        self._answers = 0
        self.failure: QuellError | None = None
        """What went wrong for every circuit, so that the rest need not try."""

    def route(self, request: RouteRequest, device: Callable[[], Device]) -> RouteResponse:
        patience: float = LONGEST_OVERLOAD_SECONDS
        breaks, answers_before = 0, self._answers
        while True:
            stream = self._own_stream(device)
            try:
                response = stream.ask(request)
            except grpc.RpcError as error:
                response, code, details, wait = (
                    None,
                    error.code(),
                    error.details(),
                    advised_wait(error),
                )
            else:
                code, details, wait = grpc.StatusCode.UNAVAILABLE, "the stream ended early", None
            if response is None:
                stream.retire()
            elif response.HasField("result"):
                self._answers += 1
                return response.result
            else:
                self._answers += 1
                code, details = _CODES.get(response.error.code, code), response.error.message
                wait = response.error.retry_after_seconds or None
            if wait is not None and patience > 0:
                patience -= wait
                stream.retire()  # Another server may be less busy.
            elif response is None and code in _BROKEN and breaks < self._tries(stream.endpoint):
                if stream.endpoint.embedded and not self._closed.is_set():
                    embedded.discard(stream.endpoint.embedded)
                wait = min(5, 0.1 * 2**breaks) * random.uniform(0.5, 1.5)
                breaks += 1
            else:
                failure = stream.endpoint.explain(code, details)
                is_own_fault = response is not None or code == grpc.StatusCode.RESOURCE_EXHAUSTED
                # An embedded server is started anew for the next circuit, which may do better.
                if (
                    not (is_own_fault or stream.endpoint.embedded)
                    and self._answers == answers_before
                ):
                    self.failure = failure
                raise failure
            self._closed.wait(wait)

    def _tries(self, endpoint: Endpoint) -> int:
        """A wrong address is to fail within seconds, and a server that worked may be restarting."""
        return _TRIES if self._answers and not endpoint.embedded else _TRIES_AT_FIRST

    def _own_stream(self, device: Callable[[], Device]) -> _Stream:
        thread = threading.get_ident()
        with self._lock:
            if self.failure is not None or self._closed.is_set():
                raise QuellError(str(self.failure or "the batch was stopped"))
            stream = self._streams.get(thread)
            if stream is not None and stream.takes_more:
                return stream
            if stream is not None:
                stream.end()
            endpoint = self._current_endpoint()
            if endpoint not in self._channels:
                self._channels[endpoint] = endpoint.channel(for_many_calls=True)
            self._device = self._device or device()
            self._streams[thread] = _Stream(self._channels[endpoint], endpoint, self._device)
            return self._streams[thread]

    def _current_endpoint(self) -> Endpoint:
        try:
            return Endpoint.of(self._server)
        except QuellError:
            # Servers go on working while their names do not resolve.
            if known := [endpoint for endpoint in self._channels if endpoint.resolved]:
                return known[-1]
            raise

    def close(self) -> None:
        """Cancels whatever is still under way."""
        with self._lock:
            self._closed.set()
            for stream in self._streams.values():
                stream.end()
            for channel in self._channels.values():
                channel.close()
