"""How much one job may hold, and a plan's cut into jobs.

IBM's figures are from its guides "Job limits" and "Maximum execution time".
"""

from __future__ import annotations

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timezone
from math import ceil, inf

from qiskit.providers import BackendV2

from .._data.measurement import ChipStamp
from .cost import ShotClock
from .plan import Batch, Plan, Settings, Trial

_SHOTS_PER_JOB = 10_000_000
# IBM allows three hours.
_SECONDS_PER_JOB = 3600.0
# IBM allows 26.8 million steps of its control system on each qubit, and a gate takes up to five.
# Such a job is about 4 MB to send, and the runtime needs over a gigabyte to encode it.
_INSTRUCTIONS_PER_JOB = 3_500_000
# IBM fails a job whose results are too large, but publishes no figure. This is 25 MB.
_BITS_PER_JOB = 200_000_000
# A simulator charges nothing for a job, and small ones save their counts often.
_INSTRUCTIONS_PER_LOCAL_JOB = 400_000
_MARGIN_OF_A_TIME_LIMIT = 0.7


@dataclass(frozen=True)
class Limits:
    circuits: float = inf
    shots_per_circuit: int = _SHOTS_PER_JOB
    instructions: int = _INSTRUCTIONS_PER_JOB
    seconds: float = _SECONDS_PER_JOB

    @classmethod
    def of(cls, backend: BackendV2 | None, max_execution_time: float | None = None) -> Limits:
        """IBM no longer promises to enforce its configuration's limits, but they are safe."""
        stated = backend.configuration() if backend and hasattr(backend, "configuration") else None
        circuits = getattr(backend, "max_circuits", None) or getattr(stated, "max_experiments", 0)
        shots = getattr(stated, "max_shots", None) or getattr(backend, "max_shots", None)
        return cls(
            circuits or inf,
            min(shots or _SHOTS_PER_JOB, _SHOTS_PER_JOB),
            seconds=min(_SECONDS_PER_JOB, _MARGIN_OF_A_TIME_LIMIT * (max_execution_time or inf)),
        )

    def in_small_jobs(self) -> Limits:
        return replace(self, instructions=_INSTRUCTIONS_PER_LOCAL_JOB)


def make_plan(
    device: ChipStamp,
    settings: Settings,
    batches: Sequence[Batch],
    limits: Limits,
    clock: ShotClock,
) -> Plan:
    repeats = ceil(settings.shots / limits.shots_per_circuit)
    date = datetime.now(timezone.utc).isoformat(timespec="seconds")
    plan = Plan(secrets.token_hex(6), date, device, settings, tuple(batches), repeats)
    return replace(plan, job_ends=job_ends(plan, list(plan.trials()), limits, clock))


def job_ends(
    plan: Plan, trials: Sequence[Trial], limits: Limits, clock: ShotClock
) -> tuple[int, ...]:
    """One past each job's last trial. A reference stays with its driven circuit if both fit."""
    most = limits.circuits, _SHOTS_PER_JOB, _BITS_PER_JOB, limits.instructions, limits.seconds
    ends: list[int] = []
    used: Sequence[float] = [0] * len(most)
    for index, trial in enumerate(trials):
        batch = plan.batches[trial.batch]
        needs = (
            1,
            plan.shots,
            plan.shots * len(batch.measured),
            _instructions(batch, trial.length),
            plan.shots * clock.seconds(batch, trial.length),
        )
        together = 1 if trial.driven else 2
        if used[0] and any(u + together * n > m for u, n, m in zip(used, needs, most, strict=True)):
            ends.append(index)
            used = [0] * len(most)
        used = [u + n for u, n in zip(used, needs, strict=True)]
    return (*ends, len(trials)) if trials else ()


def _instructions(batch: Batch, length: int) -> int:
    """A little more than a circuit has on average."""
    per_step = 2 * len(batch.measured) + 3 * len(batch.lanes)
    if batch.experiment == "zz":  # A wait is one instruction, however long.
        return 3 * per_step
    return (length + 2) * per_step * (1 if batch.experiment in ("cxrb", "ramsey") else 5)
