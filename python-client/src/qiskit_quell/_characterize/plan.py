"""What a characterization will run. The plan is stored, and gives saved counts their meaning."""

from __future__ import annotations

import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timezone
from itertools import product
from math import ceil
from typing import NamedTuple

from qiskit.providers import BackendV2

from .._crosstalk.measurement import ChipStamp, Experiment
from .._targets import seconds_of

# IBM's limit on a job's shots, and a number of instructions that keeps its upload to tens of MB.
_SHOTS_PER_JOB = 10_000_000
_INSTRUCTIONS_PER_JOB = 400_000
_TYPICAL_REP_DELAY = 250e-6


@dataclass(frozen=True)
class Settings:
    """What was asked for. A stored run is resumed only for the same."""

    experiments: tuple[Experiment, ...]
    lengths: tuple[int, ...]
    samples: int
    shots: int
    seed: int
    couplers: tuple[tuple[int, int], ...] | None = None
    simulation: str | None = None
    """Tells one simulated chip from another."""


@dataclass(frozen=True)
class Lane:
    """One drive and its spectators, which barriers keep in step."""

    driven: tuple[int, ...]
    spectators: tuple[tuple[int, ...], ...]
    step_seconds: float


@dataclass(frozen=True)
class Batch:
    experiment: Experiment
    lengths: tuple[int, ...]
    lanes: tuple[Lane, ...]

    @property
    def measured(self) -> list[int]:
        """The qubit that each classical bit reads."""
        return [qubit for lane in self.lanes for qubits in lane.spectators for qubit in qubits]


class Trial(NamedTuple):
    """One circuit."""

    batch: int
    sample: int
    length: int
    repeat: int
    driven: bool


@dataclass(frozen=True)
class Plan:
    run_id: str
    date: str
    device: ChipStamp
    settings: Settings
    batches: tuple[Batch, ...]
    repeats: int
    """How often each circuit is sent, where the backend allows fewer shots than were asked for."""
    job_ends: tuple[int, ...] = ()
    """One past each job's last trial."""

    @property
    def shots(self) -> int:
        return ceil(self.settings.shots / self.repeats)

    def trials(self) -> Iterator[Trial]:
        """A driven circuit follows its reference at once, so that drift affects both alike."""
        for index, batch in enumerate(self.batches):
            samples, repeats = range(self.settings.samples), range(self.repeats)
            for rest in product(samples, batch.lengths, repeats, (False, True)):
                yield Trial(index, *rest)

    def jobs(self) -> list[list[Trial]]:
        trials = list(self.trials())
        return [trials[a:b] for a, b in zip((0, *self.job_ends), self.job_ends, strict=False)]


def make_plan(
    backend: BackendV2, device: ChipStamp, settings: Settings, batches: Sequence[Batch]
) -> Plan:
    configuration = backend.configuration() if hasattr(backend, "configuration") else None
    most_shots = getattr(configuration, "max_shots", None) or getattr(backend, "max_shots", None)
    repeats = ceil(settings.shots / min(most_shots or settings.shots, _SHOTS_PER_JOB))
    date = datetime.now(timezone.utc).isoformat(timespec="seconds")
    plan = Plan(secrets.token_hex(6), date, device, settings, tuple(batches), repeats)
    most_circuits = min(backend.max_circuits or _SHOTS_PER_JOB, _SHOTS_PER_JOB // plan.shots)
    return replace(plan, job_ends=_split(plan, most_circuits))


def _split(plan: Plan, most_circuits: int) -> tuple[int, ...]:
    ends, circuits, instructions = [], 0, 0
    trials = list(plan.trials())
    for index, trial in enumerate(trials):
        batch = plan.batches[trial.batch]
        per_step = 2 * len(batch.measured) + 3 * len(batch.lanes)
        size = trial.length * per_step * (1 if batch.experiment in ("cxrb", "ramsey") else 5)
        is_full = circuits + 2 > most_circuits or instructions + 2 * size > _INSTRUCTIONS_PER_JOB
        if circuits == most_circuits or (circuits and is_full and not trial.driven):
            ends.append(index)
            circuits = instructions = 0
        circuits += 1
        instructions += size
    return (*ends, len(trials))


def estimated_seconds(plan: Plan, backend: BackendV2, trials: Sequence[Trial]) -> float:
    """Gates, readout and the wait between shots; not queueing, nor loading the circuits."""
    wait = getattr(backend, "default_rep_delay", None) or _TYPICAL_REP_DELAY
    steps = [max(lane.step_seconds for lane in batch.lanes) for batch in plan.batches]
    readouts = [
        max(seconds_of(backend.target, "measure", (qubit,)) for qubit in batch.measured)
        for batch in plan.batches
    ]
    return plan.shots * sum(t.length * steps[t.batch] + readouts[t.batch] + wait for t in trials)
