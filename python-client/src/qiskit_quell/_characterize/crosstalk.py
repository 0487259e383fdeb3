"""A characterization of crosstalk, from its arguments to its table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, get_args

from qiskit.providers import BackendV2

from .. import _values
from .._crosstalk.table import CrosstalkTable
from .._data.measurement import Experiment, Measurement
from .._errors import QuellError
from .._wording import counted
from .analysis import is_unmeasured, make_table, measure_pairs
from .plan import Settings
from .progress import warn
from .session import Session, make_settings

_LONGEST = 10_000


def crosstalk_settings(
    backend: BackendV2,
    also: Iterable[Any],
    couplers: Iterable[Sequence[int]] | None,
    lengths: Iterable[int],
    samples: int,
    shots: int,
    seed: int,
) -> Settings:
    known = get_args(Experiment)
    wanted = {"cxrb", *([also] if isinstance(also, str) else also)}
    if unknown := wanted - set(known):
        raise QuellError(f"there is no experiment {unknown.pop()!r}; try {', '.join(known[1:])}")
    steps = tuple(sorted({_values.count("each length", length, 1) for length in lengths}))
    if len(steps) < 3 or steps[-1] > _LONGEST:
        raise QuellError(f"lengths must be three or more numbers up to {_LONGEST}, got {steps}")
    experiments = tuple(name for name in known if name in wanted)
    return make_settings(backend, experiments, couplers, steps, samples, shots, seed)


def measure_crosstalk(
    session: Session, significance: str, previous: CrosstalkTable | None
) -> CrosstalkTable:
    if significance not in ("fdr", "paper"):
        raise QuellError(f"significance must be fdr or paper, got {significance!r}")
    if previous is not None:
        qubits = (qubit for row in previous.rows for qubit in (*row.coupler, row.spectator))
        session.require_mergeable("crosstalk table", previous.device, qubits)
    plan, outcomes = session.measure()
    pairs = session.fitted(plan, measure_pairs(plan, outcomes))
    table = make_table(plan, pairs, significance, previous)
    if lost := [m for m in pairs if is_unmeasured(m)]:
        warn(f"{counted(len(lost), 'pair')} left out, such as {_example(lost)}")
    if failed := [m for m in table.measurements if m.reason and not is_unmeasured(m)]:
        warn(f"{len(failed)} fits failed, such as {_example(failed)}")
    return table


def _example(measurements: Sequence[Measurement]) -> str:
    return f"{measurements[0].label}: {measurements[0].reason}"
