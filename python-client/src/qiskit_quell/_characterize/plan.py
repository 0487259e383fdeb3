"""What a characterization will run. The plan is stored, and gives saved counts their meaning."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import ceil
from typing import Literal, NamedTuple

from .._data.measurement import ChipStamp, Experiment

Kind = Literal[Experiment, "zz"]
"""In "zz" the drive is one qubit that waits in |1>, and is read too."""


@dataclass(frozen=True)
class Settings:
    """What was asked for. A stored run is resumed only for the same."""

    experiments: tuple[Kind, ...]
    lengths: tuple[int, ...]
    """Empty where the plan chooses them."""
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
    experiment: Kind
    lengths: tuple[int, ...]
    lanes: tuple[Lane, ...]

    @property
    def pairs(self) -> int:
        return sum(len(lane.spectators) for lane in self.lanes)

    @property
    def measured(self) -> list[int]:
        """The qubit that each classical bit reads."""
        watched = [qubit for lane in self.lanes for qubits in lane.spectators for qubit in qubits]
        return watched + [lane.driven[0] for lane in self.lanes if self.experiment == "zz"]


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
