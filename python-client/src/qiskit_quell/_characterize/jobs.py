"""Runs a plan's jobs through a SamplerV2, and never sends one that may already be there."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qiskit.primitives import BackendSamplerV2, BaseSamplerV2
from qiskit.providers import BackendV2
from tqdm.auto import tqdm

from .._errors import QuellError
from .circuits import REGISTER, circuits_for
from .plan import Plan
from .run_folder import Counts, JobRecord, RunFolder, file_name
from .sequences import NativeGates


def service_of(backend: BackendV2) -> Any:
    """IBM's service, where jobs outlive this process. None for a simulator."""
    return getattr(backend, "service", None)


def default_sampler(backend: BackendV2) -> BaseSamplerV2:
    if service_of(backend) is None:
        # The runtime's local mode would go round the backend's `run`, and so round its noise.
        return BackendSamplerV2(backend=backend)
    from qiskit_ibm_runtime import SamplerV2

    return SamplerV2(mode=backend)


class JobRunner:
    def __init__(
        self, plan: Plan, backend: BackendV2, sampler: BaseSamplerV2, folder: RunFolder
    ) -> None:
        self._plan = plan
        self._jobs = plan.jobs()
        self._gates = NativeGates(backend.target)
        self._service = service_of(backend)
        self._sampler = sampler
        self._folder = folder

    def run(self, progress: bool | None) -> list[Counts]:
        """Every trial's counts, in order."""
        indices = range(len(self._jobs))
        waiting = [index for index in indices if self._folder.record(index).counts is None]
        total = self._plan.job_ends[-1]
        done = total - sum(len(self._jobs[index]) for index in waiting)
        hidden = None if progress is None else not progress
        with tqdm(
            total=total, initial=done, unit="circuit", desc="measuring", disable=hidden
        ) as bar:
            if self._service is None:
                for index in waiting:
                    self._collect(index, self._start(index))
                    bar.update(len(self._jobs[index]))
            else:
                self._run_queued(waiting, bar)
        return [counts for index in indices for counts in self._stored_counts(index)]

    def _run_queued(self, waiting: list[int], bar: Any) -> None:
        """All jobs queue together, and whatever has been paid for is saved before any error."""
        queued, errors = {}, []
        for index in waiting:
            try:
                queued[index] = self._start(index)
            except QuellError as error:
                errors.append(error)
        for index, job in queued.items():
            try:
                self._collect(index, job)
                bar.update(len(self._jobs[index]))
            except QuellError as error:
                errors.append(error)
        if errors:
            raise errors[0]

    def _stored_counts(self, index: int) -> tuple[Counts, ...]:
        counts, trials = self._folder.record(index).counts or (), self._jobs[index]
        widths = [{len(self._plan.batches[trial.batch].measured)} for trial in trials]
        if [set(map(len, outcomes)) for outcomes in counts] != widths:
            raise QuellError(f"{self._folder.path}: the counts of job {index} do not fit the plan")
        return counts

    def _start(self, index: int) -> Any:
        record = self._folder.record(index)
        try:
            job = self._sent_earlier(record)
            if job is not None and _has_failed(job):
                job, record = None, JobRecord(record.attempt + 1)
            if job is None:
                circuits = list(circuits_for(self._plan, self._gates, self._jobs[index]))
                record = replace(record, tag=f"quell-{self._plan.run_id}-{index}-{record.attempt}")
                self._folder.save_record(index, record)
                job = self._submit(circuits, record.tag)
        except QuellError:
            raise
        except Exception as error:
            gone = (
                f"; if {record.job_id} is gone, delete {file_name(index)}" if record.job_id else ""
            )
            raise QuellError(f"cannot start job {index}: {error}{self._advice}{gone}") from error
        self._folder.save_record(index, replace(record, job_id=job.job_id()))
        return job

    def _sent_earlier(self, record: JobRecord) -> Any:
        """A simulator's unfinished job ended with the process that ran it."""
        if self._service is None or record.tag is None:
            return None
        if record.job_id is not None:
            return self._service.job(record.job_id)
        return next(iter(self._service.jobs(job_tags=[record.tag])), None)

    def _submit(self, circuits: list[Any], tag: str | None) -> Any:
        if self._service is None:
            return self._sampler.run(circuits, shots=self._plan.shots)
        environment = self._sampler.options.environment
        own_tags = environment.job_tags
        environment.job_tags = [*(own_tags or ()), tag]
        try:
            return self._sampler.run(circuits, shots=self._plan.shots)
        finally:
            environment.job_tags = own_tags

    def _collect(self, index: int, job: Any) -> None:
        record = self._folder.record(index)
        try:
            counts = tuple(result.data[REGISTER].get_counts() for result in job.result())
        except Exception as error:
            if _has_failed(job):
                self._folder.save_record(index, JobRecord(record.attempt + 1))
            raise QuellError(
                f"job {record.job_id} gave no result: {error}{self._advice}"
            ) from error
        self._folder.save_record(index, replace(record, counts=counts))

    @property
    def _advice(self) -> str:
        return f"; run again to resume from {self._folder.path}" if self._folder.path else ""


def _has_failed(job: Any) -> bool:
    """If the service cannot be asked, the job may yet succeed, and must not be sent again."""
    try:
        status = job.status()
    except Exception:
        return False
    return getattr(status, "name", status) in ("ERROR", "CANCELLED")
