"""Runs a plan's jobs through a SamplerV2, and saves their counts as they come."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2

from .._errors import QuellError
from .circuits import REGISTER, circuits_for
from .outage import Outage
from .plan import Plan, Trial
from .progress import Progress
from .run_folder import Counts, JobRecord, RunFolder
from .sequences import NativeGates


class Outcome(NamedTuple):
    trial: Trial
    outage: Outage
    """What its circuit left out."""
    counts: Counts
    """Empty if that was everything."""


class JobRunner:
    """For a simulator, whose jobs end with the process that runs them."""

    def __init__(
        self,
        plan: Plan,
        backend: BackendV2,
        sampler: BaseSamplerV2,
        folder: RunFolder,
        progress: Progress,
    ) -> None:
        self._sampler = sampler
        self._plan = plan
        self._jobs = plan.jobs()
        self._backend = backend
        self._folder = folder
        self._progress = progress
        self._unsent = [i for i in range(len(self._jobs)) if folder.record(i).counts is None]
        self._outage = Outage()
        """It only grows, so a qubit that comes and goes cannot keep a run going."""

    def to_send(self) -> list[list[Trial]]:
        """The jobs that `run` would send now."""
        jobs = (self._jobs[index] for index in self._unsent)
        left = (self._outage_of(job).remainder(self._plan, job)[1] for job in jobs)
        return [trials for trials in left if trials]

    def run(self) -> list[Outcome]:
        """One for each trial, in order."""
        indices = range(len(self._jobs))
        done = sum(len(self._jobs[i]) for i in indices if self._folder.record(i).counts is not None)
        with self._progress.bar("measuring", "circuit", self._plan.job_ends[-1], done) as bar:
            self._run(bar)
        return [outcome for index in indices for outcome in self._outcomes(index)]

    def _run(self, bar: Any) -> None:
        for index in self._unsent:
            outage = self._outage_of(self._jobs[index])
            if circuits := self._circuits(index, outage):
                try:
                    counts = counts_of(self._sampler.run(circuits, shots=self._plan.shots).result())
                except QuellError:
                    raise
                except Exception as error:
                    raise self._failure(f"job {index} gave no result", error) from error
                self._folder.save_record(index, replace(record_for(outage), counts=counts))
            bar.update(len(self._jobs[index]))

    def _outage_of(self, trials: list[Trial]) -> Outage:
        self._outage |= Outage.find(self._plan, trials, NativeGates(self._backend.target))
        return self._outage

    def _circuits(self, index: int, outage: Outage) -> list[Any]:
        plan, trials = outage.remainder(self._plan, self._jobs[index])
        return list(circuits_for(plan, NativeGates(self._backend.target), trials))

    def _outcomes(self, index: int) -> Iterator[Outcome]:
        record = self._folder.record(index)
        # A job that had nothing left to measure is not recorded, so a later resume tries it again.
        outage = self._outage if record.counts is None else left_out(record)
        plan, trials = outage.remainder(self._plan, self._jobs[index])
        widths = [{len(plan.batches[trial.batch].measured)} for trial in trials]
        if [set(map(len, counts)) for counts in record.counts or ()] != widths:
            raise QuellError(f"{self._folder.path}: the counts of job {index} do not fit the plan")
        measured = dict(zip(trials, record.counts or (), strict=True))
        return (Outcome(trial, outage, measured.get(trial, {})) for trial in self._jobs[index])

    def _failure(self, what: str, error: Exception, more: str = "") -> QuellError:
        cause = getattr(error, "message", None) or error
        advice = f"; run again to resume from {self._folder.path}" if self._folder.path else ""
        failure = QuellError(f"{what}: {cause}{advice}{more}")
        failure.__cause__ = error
        return failure


def counts_of(results: Any) -> tuple[Counts, ...]:
    return tuple(result.data[REGISTER].get_counts() for result in results)


def bits_of(counts: Counts) -> np.ndarray:
    """A row for each outcome, with classical bit 0 first."""
    digits = np.frombuffer("".join(counts).encode(), np.uint8).reshape(len(counts), -1)
    return np.asarray(digits[:, ::-1] == ord("1"))


def record_for(outage: Outage) -> JobRecord:
    return JobRecord(out_of_service=tuple(sorted(outage.parts)) or None)


def left_out(record: JobRecord) -> Outage:
    return Outage(frozenset(record.out_of_service or ()))
