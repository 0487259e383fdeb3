"""Runs a plan's jobs at IBM, and never sends one that may already be there."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2

from .._errors import QuellError
from .ibm_service import IbmService
from .jobs import JobRunner, counts_of, left_out, record_for
from .outage import Outage
from .plan import Plan, Trial
from .progress import Progress
from .run_folder import JobRecord, RunFolder, file_name


class QueuedJobRunner(JobRunner):
    """After an error it sends no more, but saves all that has been paid for."""

    def __init__(
        self,
        plan: Plan,
        backend: BackendV2,
        sampler: BaseSamplerV2,
        folder: RunFolder,
        progress: Progress,
    ) -> None:
        """Asks the service for the jobs that were sent before. Writes nothing."""
        super().__init__(plan, backend, sampler, folder, progress)
        self.service = IbmService(backend, sampler, progress.say)
        self._queued: dict[int, Any] = {}
        self._failed: set[int] = set()
        self._errors: list[QuellError] = []
        for index in self._unsent:
            self._look_up(index)
        self._unsent = [index for index in self._unsent if index not in self._queued]

    def _look_up(self, index: int) -> None:
        record = self._folder.record(index)
        if record.tag is None:
            return
        try:
            job = self.service.find(record.job_id, record.tag)
        except Exception as error:
            name = record.job_id or f"the job tagged {record.tag}"
            gone = f"; if {name} is gone, delete {file_name(index)}"
            self._errors.append(self._failure(f"cannot find job {index}", error, gone))
            return
        if job is not None and self.service.has_failed(job):
            self._failed.add(index)
        elif job is not None:
            self._queued[index] = job

    def to_send(self) -> list[list[Trial]]:
        return [] if self._errors else super().to_send()

    def require_no_error(self) -> None:
        if self._errors:
            raise self._errors[0]

    def _run(self, bar: Any) -> None:
        while self._queued or (self._unsent and not self._errors):
            bar.set_postfix_str(f"jobs: {len(self._queued)} queued, {len(self._unsent)} to send")
            if self._errors or not self._unsent:
                self._collect(next(iter(self._queued)), bar)
                continue
            self.service.await_turn()
            self._collect_ended(bar)
            if not self._errors:
                self._send(self._unsent.pop(0))
        self.require_no_error()

    def _collect_ended(self, bar: Any) -> None:
        """The oldest jobs run first, and the newest is the first to show a failed validation."""
        for end in (0, -1):
            while self._queued:
                index = list(self._queued)[end]
                if not self.service.has_ended(self._queued[index]):
                    break
                self._collect(index, bar)

    def _send(self, index: int) -> None:
        attempt = self._folder.record(index).attempt + (index in self._failed)
        self._failed.discard(index)
        tag = f"quell-{self._plan.run_id}-{index}-{attempt}"
        try:
            self.service.refresh_calibration()
            outage = self._outage_of(self._jobs[index])
            if not (circuits := self._circuits(index, outage)):
                return
            record = replace(record_for(outage), attempt=attempt, tag=tag)
            self._folder.save_record(index, record)
            job = self.service.send(circuits, self._plan.shots, tag)
        except Exception as error:
            self._errors.append(self._failure(f"cannot start job {index}", error))
            return
        self._folder.save_record(index, replace(record, job_id=job.job_id()))
        self._queued[index] = job
        self.service.cancel_copies(job, tag)

    def _collect(self, index: int, bar: Any) -> None:
        job, record = self._queued.pop(index), self._folder.record(index)
        try:
            counts = counts_of(self.service.patiently(job.result))
        except Exception as error:
            if self.service.has_failed(job):
                self._folder.save_record(index, JobRecord(record.attempt + 1))
                if self._has_lost_a_part(index, left_out(record)):
                    self._unsent.append(index)
                    return
            self._errors.append(self._failure(f"job {job.job_id()} gave no result", error))
            return
        self._folder.save_record(index, replace(record, job_id=job.job_id(), counts=counts))
        bar.update(len(self._jobs[index]))

    def _has_lost_a_part(self, index: int, known: Outage) -> bool:
        """Whether the job used something that went out of service while it was queued."""
        try:
            self.service.refresh_calibration()
        except Exception:
            return False
        trials = self._jobs[index]
        now = self._outage_of(trials) | known
        before, after = (outage.remainder(self._plan, trials)[0] for outage in (known, now))
        return any(before.batches[t.batch] != after.batches[t.batch] for t in trials)
