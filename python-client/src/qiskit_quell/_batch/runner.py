"""Compiles a stream of circuits, in this process or on an executor."""

from __future__ import annotations

import os
import secrets
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from .._errors import QuellError
from .._idle import IdleErrors
from .._proto.device_pb2 import Device
from .._proto.routing_pb2 import RouteRequest, RouteResponse
from .._sites import reusable
from .._stages import generate_pass_manager
from .._transpiler.routing import batch_transport
from .._transport import embedded
from .streams import Streams

K = TypeVar("K")
T = TypeVar("T")
Outcome: TypeAlias = QuantumCircuit | Exception
_Work: TypeAlias = tuple[K, tuple[Any, ...]]
"""A key, and a task's arguments."""

_STREAMS_TO_SHARED_SERVERS = 8
_LARGEST_CHUNK = 16
_CHUNKS_AHEAD = 256
# Qiskit's translator borrows one global library exclusively, and fails if another thread has it. So
# threads take turns in Qiskit, and overlap only while they wait for a server.
_turn_in_qiskit = threading.Lock()


class _CancelledError(QuellError):
    """Somebody stopped the task, so it is not tried again."""


def portable(
    backend: BackendV2 | Target | None, options: dict[str, Any], travels: bool
) -> dict[str, Any]:
    """The arguments of `generate_pass_manager`, checked, and with a target for the backend.

    A backend may hold an account's credentials, which must not travel to an executor's workers.
    """
    options = reusable(options)
    if isinstance(backend, Target):
        backend, options = None, {"target": backend} | options
    generate_pass_manager(backend=backend, **options)
    idle = IdleErrors.of(options.get("zz"), options.get("detuning"), backend)
    options = options | idle.as_options()
    if backend is None:
        return options
    if any(options.get(name) is not None for name in ("coupling_map", "basis_gates", "dt")):
        if travels:
            raise QuellError("with an executor, put coupling_map, basis_gates and dt in a target")
        return {"backend": backend} | options
    stages = {
        f"{stage}_method": getattr(backend, f"get_{stage}_stage_plugin", lambda: None)()
        for stage in ("translation", "scheduling")
        if stage != "scheduling" or not options.get("decoupling")
    }
    return {"target": backend.target} | stages | options


def compile_all(
    circuits: Iterable[tuple[K, QuantumCircuit]],
    count: int,
    options: dict[str, Any],
    executor: Executor | None,
    concurrency: int | None,
) -> Generator[tuple[K, Outcome], None, None]:
    """Each circuit's outcome under its key, as it comes. Only a few circuits are read ahead."""
    if executor is None:
        yield from _on_threads(circuits, options, concurrency)
        return
    # A chunk carries the device and builds pass managers, but small ones share the work out evenly.
    size = max(1, min(_LARGEST_CHUNK, count // 16))
    remaining = iter(circuits)
    suspects: deque[tuple[K, QuantumCircuit]] = deque()

    def next_chunk() -> _Work[list[tuple[K, QuantumCircuit]]] | None:
        chunk = [suspects.popleft()] if suspects else list(islice(remaining, size))
        arguments = [circuit for _, circuit in chunk], options, concurrency, secrets.token_hex()
        return (chunk, arguments) if chunk else None

    for chunk, outcomes in _as_completed(executor, _compile_chunk, next_chunk, _CHUNKS_AHEAD):
        if not isinstance(outcomes, Exception):
            yield from zip((key for key, _ in chunk), outcomes, strict=True)
        elif len(chunk) > 1 and not isinstance(outcomes, _CancelledError):
            # One circuit that kills its worker, or cannot be pickled, fails its whole chunk.
            suspects.extend(chunk)
        else:
            yield from ((key, outcomes) for key, _ in chunk)


def _compile_chunk(
    circuits: list[QuantumCircuit], options: dict[str, Any], concurrency: int | None, _nonce: str
) -> list[Outcome]:
    """Dask merges tasks with equal arguments, and would wait for ever on one that it had refused.

    An executor has its own workers, so one more thread is enough to keep a server busy.
    """
    outcomes = dict(_on_threads(enumerate(circuits), options, concurrency or 2))
    return [outcomes[index] for index in range(len(circuits))]


def _on_threads(
    circuits: Iterable[tuple[K, QuantumCircuit]], options: dict[str, Any], concurrency: int | None
) -> Iterator[tuple[K, Outcome]]:
    server = options.get("server")
    if concurrency is None:
        is_shared = embedded.chosen_instead(server) is not None
        concurrency = (
            _STREAMS_TO_SHARED_SERVERS if is_shared else min(16, (os.cpu_count() or 1) + 1)
        )
    streams = Streams(server)
    own = threading.local()

    def route_out_of_turn(request: RouteRequest, device: Callable[[], Device]) -> RouteResponse:
        _turn_in_qiskit.release()
        try:
            return streams.route(request, device)
        finally:
            _turn_in_qiskit.acquire()

    def compile_one(circuit: QuantumCircuit) -> QuantumCircuit:
        if streams.failure is not None:
            raise QuellError(str(streams.failure))
        if not isinstance(circuit, QuantumCircuit):
            raise QuellError(f"expected a QuantumCircuit, got {type(circuit).__name__}")
        with _turn_in_qiskit:
            if not hasattr(own, "manager"):  # Passes keep state, so threads cannot share them.
                own.manager = generate_pass_manager(**options)
                batch_transport.set(route_out_of_turn)
            return own.manager.run(circuit)

    with ThreadPoolExecutor(concurrency, "quell-batch") as threads:
        try:
            work = ((key, (circuit,)) for key, circuit in circuits)
            yield from _as_completed(
                threads, compile_one, lambda: next(work, None), 2 * concurrency
            )
        finally:
            streams.close()


def _as_completed(
    executor: Executor,
    task: Callable[..., T],
    next_work: Callable[[], _Work[K] | None],
    ahead: int,
) -> Iterator[tuple[K, T | Exception]]:
    """`next_work` is asked again after each outcome, even if it had none before."""
    pending: dict[Future[T], K] = {}
    try:
        while True:
            while len(pending) < ahead and (work := next_work()):
                key, arguments = work
                try:
                    pending[executor.submit(task, *arguments)] = key
                except Exception as refusal:  # Each kind of executor has errors of its own.
                    yield key, refusal
            if not pending:
                return
            for future in wait(pending, return_when=FIRST_COMPLETED).done:
                yield pending.pop(future), _outcome(future)
    finally:
        for future in pending:
            future.cancel()


def _outcome(future: Future[T]) -> T | Exception:
    if future.cancelled():
        return _CancelledError("the executor cancelled it")
    error = future.exception()
    if error is None:
        return future.result()
    # A panic in Qiskit's Rust is no Exception, but is still only one circuit's failure.
    return error if isinstance(error, Exception) else QuellError(repr(error))
