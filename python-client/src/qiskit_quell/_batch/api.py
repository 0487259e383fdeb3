"""`transpile_batch`. Its machinery is imported on first use, to keep Qiskit's start quick."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from typing import TYPE_CHECKING, Any

from qiskit import QuantumCircuit

from .. import _bars, _values
from .._errors import QuellError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from qiskit.providers import BackendV2
    from qiskit.transpiler import Target


def transpile_batch(
    circuits: Iterable[QuantumCircuit],
    backend: BackendV2 | Target | None = None,
    executor: Executor | None = None,
    return_exceptions: bool = False,
    *,
    concurrency: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> list[Any]:
    """Compiles many circuits for one device, and returns the results in their order.

    Each is what `generate_pass_manager(...).run(circuit)` gives.

    Args:
        circuits: What to compile.
        backend: The device; or pass `target` or `coupling_map`.
        executor: Any `concurrent.futures` executor, to compile in other processes or machines.
        return_exceptions: Put a failed circuit's exception in its place, and do not raise it.
        concurrency: Circuits under way at once in each process.
        progress: Whether to show a bar. By default, on a terminal and in a notebook.
        **options: Those of `generate_pass_manager`, such as `optimization_level` and `effort`.
    """
    from .runner import compile_all, portable

    if isinstance(circuits, QuantumCircuit) or not isinstance(circuits, Iterable):
        raise QuellError(f"circuits must be a list of circuits, got {type(circuits).__name__}")
    if concurrency is not None:
        _values.count("concurrency", concurrency, 1)
    results: list[Any] = list(circuits)
    options = portable(backend, options, travels=executor is not None)
    outcomes = compile_all(enumerate(results), len(results), options, executor, concurrency)
    with closing(outcomes), _bars.bar(progress, total=len(results), unit="circuit") as bar:
        for index, outcome in outcomes:
            if isinstance(outcome, Exception) and not return_exceptions:
                raise QuellError(f"circuit {index}: {outcome}") from outcome
            results[index] = outcome
            bar.update()
    return results
