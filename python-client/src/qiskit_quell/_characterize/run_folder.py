"""A run's folder: its plan, and each job's id and raw counts as they come."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from pathlib import Path

from .._data.measurement import ChipStamp
from .._errors import QuellError
from .._files.stored import parse, read_document, write_document
from .plan import Plan, Settings

_VERSION = 1

Counts = dict[str, int]


@dataclass(frozen=True)
class JobRecord:
    attempt: int = 0
    """How many times the job has failed."""
    tag: str | None = None
    """Written before the job is sent, to find it again if its id never is."""
    job_id: str | None = None
    counts: tuple[Counts, ...] | None = None
    out_of_service: tuple[tuple[int, ...], ...] | None = None
    """The qubits and couplers whose pairs the job leaves out. Its counts have no bits for them."""


class RunFolder:
    """With no path, it keeps everything in memory."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self._records: dict[int, JobRecord] = {}

    def stored_plan(self, device: ChipStamp, settings: Settings) -> Plan | None:
        if self.path is None or not (file := self.path / "plan.json").exists():
            return None
        plan = parse(Plan, read_document(file, "quell-run", _VERSION, "a run's plan"), f"{file}: ")
        stored = {"device": plan.device.name, "qubits": plan.device.qubits, **asdict(plan.settings)}
        asked = {"device": device.name, "qubits": device.qubits, **asdict(settings)}
        if changed := [key for key in asked if asked[key] != stored[key]]:
            raise QuellError(
                f"{self.path} holds a run that differs in its {', '.join(changed)}; "
                "name another folder with --run-dir or run_dir, or move that one away"
            )
        return plan

    def save_plan(self, plan: Plan) -> None:
        if self.path is not None:
            write_document(self.path / "plan.json", "quell-run", _VERSION, **vars(plan))

    def record(self, job: int) -> JobRecord:
        if job not in self._records and self.path and (file := self.path / file_name(job)).exists():
            document = read_document(file, "quell-run-job", _VERSION, "a run's job")
            self._records[job] = parse(JobRecord, document, f"{file}: ")
        return self._records.get(job, JobRecord())

    def save_record(self, job: int, record: JobRecord) -> None:
        self._records[job] = record
        if self.path is not None:
            write_document(self.path / file_name(job), "quell-run-job", _VERSION, **vars(record))


def file_name(job: int) -> str:
    return f"job-{job:04}.json"
