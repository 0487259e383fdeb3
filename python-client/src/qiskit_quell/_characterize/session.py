"""One characterization, from its arguments to its table."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, get_args

from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2

from .. import _values
from .._crosstalk.measurement import ChipStamp, Experiment
from .._crosstalk.table import CrosstalkTable
from .._errors import QuellError
from .._files.access import locked_folder
from .._simulated.chip import SimulatedChip
from .analysis import analyse
from .batches import make_batches
from .jobs import JobRunner, default_sampler, service_of
from .plan import Plan, Settings, Trial, make_plan
from .run_folder import RunFolder

_LONGEST = 10_000


def settings_for(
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
    pairs = [_values.qubit_pair("couplers", pair) for pair in couplers or ()]
    return Settings(
        tuple(name for name in known if name in wanted),
        steps,
        _values.count("samples", samples, 4),
        _values.count("shots", shots, 1),
        _values.count("seed", seed, 0),
        None if couplers is None else tuple(sorted({(min(p), max(p)) for p in pairs})),
        backend.fingerprint if isinstance(backend, SimulatedChip) else None,
    )


def runnable(backend: BackendV2) -> BackendV2:
    """A snapshot's own `run` gives Aer the whole chip, which only a small one survives."""
    from qiskit_ibm_runtime.fake_provider.fake_backend import FakeBackendV2

    if not isinstance(backend, BackendV2):
        raise QuellError(
            f"backend must be a Qiskit backend, got {type(backend).__name__}; "
            "SimulatedChip makes one from a target"
        )
    is_snapshot = getattr(backend.run, "__func__", None) is FakeBackendV2.run
    return SimulatedChip(backend) if is_snapshot else backend


class Session:
    def __init__(
        self, backend: BackendV2, settings: Settings, run_dir: Path | None, server: str | None
    ) -> None:
        self.backend = backend
        self._settings = settings
        self._server = server
        self._run_dir = run_dir
        self._device = ChipStamp.of(backend.name, backend.target, service_of(backend) is None)

    def preview(self) -> tuple[Plan, list[list[Trial]]]:
        """The plan and the jobs that are still to be sent. Writes nothing."""
        folder = RunFolder(self._run_dir)
        plan = folder.stored_plan(self._device, self._settings) or self._new_plan()
        records = map(folder.record, range(len(plan.job_ends)))
        is_remote = service_of(self.backend) is not None
        sent = [r.counts is not None or (is_remote and r.job_id is not None) for r in records]
        return plan, [job for job, done in zip(plan.jobs(), sent, strict=True) if not done]

    def _new_plan(self) -> Plan:
        batches = make_batches(self.backend.target, self._settings, self._server)
        return make_plan(self.backend, self._device, self._settings, batches)

    def _require_mergeable(self, previous: CrosstalkTable) -> None:
        if previous.device is not None:
            previous.device.require_same(self._device)
            if previous.device.simulated != self._device.simulated:
                raise QuellError("simulated and measured crosstalk cannot share a table")
        for row in previous.rows:
            if (highest := max(*row.coupler, row.spectator)) >= self._device.qubits:
                raise QuellError(f"the previous table names qubit {highest}, which the chip lacks")

    def run(
        self,
        sampler: BaseSamplerV2 | None,
        significance: str,
        previous: CrosstalkTable | None,
        progress: bool | None,
    ) -> CrosstalkTable:
        if significance not in ("fdr", "paper"):
            raise QuellError(f"significance must be fdr or paper, got {significance!r}")
        if previous is not None:
            self._require_mergeable(previous)
        with locked_folder(self._run_dir):
            folder = RunFolder(self._run_dir)
            plan = folder.stored_plan(self._device, self._settings)
            if plan is None:
                plan = self._new_plan()
                folder.save_plan(plan)
            elif all(folder.record(job).counts for job in range(len(plan.job_ends))):
                _warn(f"{folder.path} holds a finished run of {plan.date}, so nothing is measured")
            runner = JobRunner(plan, self.backend, sampler or default_sampler(self.backend), folder)
            table = analyse(plan, runner.run(progress), significance, previous)
        if failed := [m for m in table.measurements if m.status == "failed"]:
            _warn(f"{len(failed)} fits failed, such as {failed[0].label}: {failed[0].reason}")
        return table


def _warn(message: str) -> None:
    warnings.warn(f"Quell: {message}", stacklevel=4)
