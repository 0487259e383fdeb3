"""One characterization, from its settings to its counts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2

from .. import _values
from .._data.measurement import ChipStamp
from .._errors import QuellError
from .._files.access import locked_folder
from .._simulated.chip import SimulatedChip
from .batches import make_batches
from .cost import Cost, ShotClock
from .jobs import JobRunner, Outcome
from .limits import Limits, job_ends, make_plan
from .plan import Kind, Plan, Settings
from .progress import Progress, warn
from .queued_jobs import QueuedJobRunner
from .run_folder import RunFolder
from .samplers import default_sampler, is_in_session, option, require_suitable, service_of
from .zz_batches import make_zz_batches

T = TypeVar("T")


def make_settings(
    backend: BackendV2,
    experiments: tuple[Kind, ...],
    couplers: Iterable[Sequence[int]] | None,
    lengths: tuple[int, ...],
    samples: int,
    shots: int,
    seed: int,
) -> Settings:
    pairs = [_values.qubit_pair("couplers", pair) for pair in couplers or ()]
    return Settings(
        experiments,
        lengths,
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
        self,
        backend: BackendV2,
        settings: Settings,
        run_dir: Path | None,
        server: str | None,
        progress: Progress,
        sampler: BaseSamplerV2 | None = None,
    ) -> None:
        if sampler is not None:
            require_suitable(sampler, backend)
        self._backend = backend
        self._settings = settings
        self._run_dir = run_dir
        self._server = server
        self._progress = progress
        self._sampler = sampler or default_sampler(backend)
        self._device = ChipStamp.of(backend.name, backend.target, service_of(backend) is None)
        self._clock = ShotClock(backend.target, backend, option(sampler, "execution.rep_delay"))

    def preview(self, snapshot: BackendV2 | None) -> tuple[Plan, Cost]:
        """The plan, and the cost of what is still to be sent. Writes nothing.

        A simulation is priced as the real chip's jobs would be, by the snapshot if there is one.
        """
        folder = RunFolder(self._run_dir)
        try:
            stored = folder.stored_plan(self._device, self._settings)
        except QuellError as obstacle:
            warn(f"a real run would stop here: {obstacle}")
            stored = None
        plan = stored or self._new_plan()
        runner = self._runner(plan, folder if stored else RunFolder(None))
        if isinstance(runner, QueuedJobRunner):
            runner.require_no_error()
            return plan, self._cost_at_ibm(plan, runner)
        clock = ShotClock(self._backend.target, snapshot, None)
        trials = [trial for job in runner.to_send() for trial in job]
        ends = job_ends(plan, trials, Limits.of(snapshot), clock)
        return plan, Cost.of(plan, [trials[a:b] for a, b in pairwise((0, *ends))], clock)

    def _new_plan(self) -> Plan:
        with self._progress.stage("Planning the experiments"):
            make = make_zz_batches if "zz" in self._settings.experiments else make_batches
            batches = make(self._backend.target, self._settings, self._server)
        limits = Limits.of(self._backend, option(self._sampler, "max_execution_time"))
        if self._device.simulated:
            limits = limits.in_small_jobs()
        return make_plan(self._device, self._settings, batches, limits, self._clock)

    def _runner(self, plan: Plan, folder: RunFolder) -> JobRunner:
        with self._progress.stage("Looking for jobs that were sent before"):
            kind = JobRunner if self._device.simulated else QueuedJobRunner
            return kind(plan, self._backend, self._sampler, folder, self._progress)

    def _cost_at_ibm(self, plan: Plan, runner: QueuedJobRunner) -> Cost:
        cost = Cost.of(plan, runner.to_send(), self._clock)
        if not cost.jobs:
            return cost
        service = runner.service
        payer = service.describe(service.paying_instance)
        if service.paying_instance != service.chosen_instance:
            warn(
                f"the backend is from {service.describe(service.chosen_instance)}, but IBM's "
                f"sampler will bill {payer}; choose with QiskitRuntimeService(instance=...)"
            )
        seconds, units = service.allowance()
        needs = f"the run needs about {cost.seconds:.0f} s, and your IBM instance has"
        if seconds is not None and seconds < cost.seconds:
            warn(f"{needs} {seconds:.0f} s left; jobs beyond that will wait until it has more")
        elif units == 0:
            warn(f"{needs} no resource units left; jobs will wait until it has more")
        if is_in_session(self._sampler):
            warn(
                "the sampler is in a Session, which IBM bills for as long as it is active, "
                f"pauses between jobs included; that may be far more than {cost.seconds:.0f} s, "
                "which a Batch would cost"
            )
        # Quell cannot turn seconds into resource units, so the user must compare the two.
        left = "" if units is None else f", which has {units:.4g} resource units left"
        return replace(cost, payer=payer + left)

    def require_mergeable(
        self, table: str, device: ChipStamp | None, qubits: Iterable[int]
    ) -> None:
        """Of an earlier table with this name, from this device, which names these qubits."""
        if device is not None:
            device.require_same(self._device, table)
            if device.simulated != self._device.simulated:
                raise QuellError(f"simulated and measured figures cannot share a {table}")
        if (highest := max(qubits, default=0)) >= self._device.qubits:
            raise QuellError(f"the previous table names qubit {highest}, which the chip lacks")

    def measure(self) -> tuple[Plan, list[Outcome]]:
        with locked_folder(self._run_dir):
            return self._measure(RunFolder(self._run_dir))

    def fitted(self, plan: Plan, pairs: Iterable[T]) -> list[T]:
        """Takes a result for each of the plan's pairs, and shows how far that is."""
        results = []
        with self._progress.bar("fitting", "pair", sum(b.pairs for b in plan.batches)) as bar:
            for pair in pairs:
                results.append(pair)
                bar.update()
        return results

    def _measure(self, folder: RunFolder) -> tuple[Plan, list[Outcome]]:
        plan = folder.stored_plan(self._device, self._settings)
        if plan is None:
            plan = self._new_plan()
            folder.save_plan(plan)
        elif all(folder.record(job).counts for job in range(len(plan.job_ends))):
            warn(f"{folder.path} holds a finished run of {plan.date}, so nothing is measured")
        runner = self._runner(plan, folder)
        if isinstance(runner, QueuedJobRunner) and (cost := self._cost_at_ibm(plan, runner)).jobs:
            self._progress.say(
                f"sending {cost.work} to {self._backend.name}; IBM will bill {cost.time}"
            )
            self._progress.say(f"billed instance: {cost.payer}")
        return plan, runner.run()
