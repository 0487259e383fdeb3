"""The time that IBM bills, by the formula of its guide "Workload usage".

Each shot takes a reset, the circuit and the delay between shots. Each job adds about two
seconds, or that for each sub-job if IBM splits it, which a client cannot foresee.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from .._targets import seconds_of
from .._wording import counted
from .plan import Batch, Plan, Trial

_SECONDS_PER_JOB = 2
_USUAL_DELAY = 250e-6


class ShotClock:
    def __init__(self, target: Target, backend: BackendV2 | None, delay: float | None) -> None:
        """Without a `delay` between shots, the backend's own applies, or else IBM's usual one."""
        default = getattr(backend, "default_rep_delay", None) or _USUAL_DELAY
        self.delay: float = default if delay is None else delay
        # All qubits are reset, and a sequence has a pulse before its steps and one after them.
        self._around = (
            _longest(target, "reset") + 2 * _longest(target, "sx") + _longest(target, "measure")
        )

    def seconds(self, batch: Batch, length: int) -> float:
        return self.delay + self._around + length * max(lane.step_seconds for lane in batch.lanes)


def _longest(target: Target, name: str) -> float:
    return max(seconds_of(target, name, (qubit,)) for qubit in range(target.num_qubits or 1))


@dataclass(frozen=True)
class Cost:
    jobs: int
    circuits: int
    shots_each: int
    delay: float
    seconds: float
    payer: str | None = None
    """The IBM instance, in words."""

    @classmethod
    def of(cls, plan: Plan, jobs: Sequence[Sequence[Trial]], clock: ShotClock) -> Cost:
        trials = [trial for job in jobs for trial in job]
        running = plan.shots * sum(clock.seconds(plan.batches[t.batch], t.length) for t in trials)
        seconds = running + _SECONDS_PER_JOB * len(jobs)
        return cls(len(jobs), len(trials), plan.shots, clock.delay, seconds)

    @property
    def work(self) -> str:
        return (
            f"{counted(self.circuits, 'circuit')} of {counted(self.shots_each, 'shot')} "
            f"({self.circuits * self.shots_each} in all) in {counted(self.jobs, 'job')}"
        )

    @property
    def time(self) -> str:
        return (
            f"about {self.seconds:.0f} s, with {1e3 * self.delay:g} ms between shots "
            f"and {_SECONDS_PER_JOB} s for each job, or for each part if IBM splits one"
        )
