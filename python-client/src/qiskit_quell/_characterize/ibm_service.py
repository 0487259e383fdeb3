"""IBM's service: sending jobs no faster than it allows, and finding them again."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

from qiskit import QuantumCircuit
from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2
from qiskit_ibm_runtime.exceptions import RuntimeJobNotFound

from .samplers import backend_of, looks_up_its_backend, service_of

T = TypeVar("T")

_JOBS_PER_MINUTE = 5
# With a second to spare, since the service counts by its own clock.
_MINUTE = 61.0
_FORBIDDEN = 403
_TOO_MANY_REQUESTS = 429
_MOST_REFUSALS = 10


class Allowance(NamedTuple):
    """What an instance has left, if it has a limit and IBM says so."""

    seconds: float | None = None
    resource_units: float | None = None


class IbmService:
    """An account has instances, each with its own jobs and allowance.

    The runtime's `job`, `jobs` and `usage` ask whichever instance was used last, for any backend.
    """

    def __init__(
        self, backend: BackendV2, sampler: BaseSamplerV2, say: Callable[[str], None]
    ) -> None:
        self._backend = backend
        self._sampler = sampler
        self._chosen = backend_of(sampler) or backend
        """The user's sampler may reach the same chip through another instance or account."""
        self._service = service_of(self._chosen)
        self._say = say
        self._sent_at: deque[float] = deque(maxlen=_JOBS_PER_MINUTE)

    def patiently(self, call: Callable[[], T]) -> T:
        """The runtime repeats a call after a server's error, but not after "too many requests"."""
        for _ in range(_MOST_REFUSALS):
            try:
                return call()
            except Exception as error:
                if (seconds := _advised_wait(error)) is None:
                    raise
            self._say(f"IBM has had too many requests from this account; waiting {seconds:.0f} s")
            time.sleep(seconds)
        return call()

    def await_turn(self) -> None:
        if len(self._sent_at) == _JOBS_PER_MINUTE:
            time.sleep(max(0.0, self._sent_at[0] + _MINUTE - time.monotonic()))

    def refresh_calibration(self) -> None:
        """The runtime keeps a backend's first calibration for as long as the object lives."""
        self.patiently(getattr(self._backend, "refresh", lambda: None))

    @property
    def chosen_instance(self) -> str:
        return self._instance_of(self._chosen)

    @cached_property
    def paying_instance(self) -> str:
        with suppress(Exception):  # Then sending fails too, and says why.
            if looks_up_its_backend(self._sampler) and len(self._service.instances()) > 1:
                return self._instance_of(self._service.backend(self._chosen.name))
        return self.chosen_instance

    def _instance_of(self, backend: BackendV2) -> str:
        """Its CRN, for which the runtime has no public name."""
        return str(getattr(backend, "_instance", None) or self._service.active_instance())

    def describe(self, instance: str) -> str:
        with suppress(Exception):  # The CRN says it too.
            about = next(one for one in self._service.instances() if one["crn"] == instance)
            return f"{about['name'] or instance} ({about['plan']} plan)"
        return instance

    def allowance(self) -> Allowance:
        with suppress(Exception), self._asking(self.paying_instance):  # It is only advice.
            usage = self._service.usage()
            left = usage.get("usage_remaining_seconds"), usage.get("usage_remaining_ru")
            return Allowance(*(None if amount is None else float(amount) for amount in left))
        return Allowance()

    def find(self, job_id: str | None, tag: str) -> Any:
        """None if the job never arrived. Any instance may have been paying when it was sent."""
        others = [one["crn"] for one in self._service.instances()]
        found: list[Any] = []
        missing = None
        for instance in dict.fromkeys([self.paying_instance, *others]):
            try:
                found += self.patiently(partial(self._jobs_in, instance, job_id, tag))
            except RuntimeJobNotFound as error:
                missing = error
            except Exception as error:
                # An account may list an instance that this user is not allowed to use.
                if instance == self.paying_instance or _status_code(error) != _FORBIDDEN:
                    raise
            if found and (job_id or not all(map(self.has_failed, found))):
                break
        if missing is not None and not found:
            raise missing
        return min(found, key=self.has_failed, default=None)

    def _jobs_in(self, instance: str, job_id: str | None, tag: str) -> list[Any]:
        with self._asking(instance):
            return [self._service.job(job_id)] if job_id else self._service.jobs(job_tags=[tag])

    @contextmanager
    def _asking(self, instance: str) -> Iterator[None]:
        """Makes the instance active for a while. The user's program shares the service."""
        before = self._service.active_instance()
        try:
            self._activate(instance)
            yield
        finally:
            with suppress(Exception):
                self._activate(before)

    def _activate(self, instance: str) -> None:
        if self._service.active_instance() != instance:
            self._service.jobs(limit=1, instance=instance)  # It has no method just for this.

    def send(self, circuits: Sequence[QuantumCircuit], shots: int, tag: str) -> Any:
        def attempt() -> Any:
            try:
                return _run_tagged(self._sampler, circuits, shots, tag)
            except Exception:
                with suppress(Exception):  # Perhaps only the answer was lost.
                    if (arrived := self.find(None, tag)) is not None:
                        return arrived
                raise

        job = self.patiently(attempt)
        self._sent_at.append(time.monotonic())
        return job

    def cancel_copies(self, job: Any, tag: str) -> None:
        """The runtime sends a job again after a gateway's error, though it may have arrived."""
        with suppress(Exception):  # A copy only costs time, and one that has run cannot be undone.
            for other in self._service.jobs(job_tags=[tag]):  # Sending made its instance active.
                if other.job_id() != job.job_id():
                    other.cancel()

    def has_ended(self, job: Any) -> bool:
        return self._status(job) in ("DONE", "ERROR", "CANCELLED")

    def has_failed(self, job: Any) -> bool:
        return self._status(job) in ("ERROR", "CANCELLED")

    def _status(self, job: Any) -> str | None:
        """If the service cannot be asked, the job may yet succeed, and must not be sent again."""
        with suppress(Exception):
            status = self.patiently(job.status)
            return str(getattr(status, "name", status))
        return None


def _run_tagged(
    sampler: BaseSamplerV2, circuits: Sequence[QuantumCircuit], shots: int, tag: str
) -> Any:
    environment = sampler.options.environment
    own_tags = environment.job_tags
    environment.job_tags = [*(own_tags or ()), tag]
    try:
        return sampler.run(circuits, shots=shots)
    finally:
        environment.job_tags = own_tags


def _response(error: Exception) -> Any:
    """The runtime's own error keeps only the text, but was raised while handling the response."""
    responses = (getattr(cause, "response", None) for cause in _causes(error))
    return next((one for one in responses if one is not None), None)


def _status_code(error: Exception) -> int | None:
    return getattr(_response(error), "status_code", None)


def _advised_wait(error: Exception) -> float | None:
    if _status_code(error) != _TOO_MANY_REQUESTS:
        return None
    advice = _response(error).headers.get("Retry-After", "")
    return min(int(advice) + 1, 10 * _MINUTE) if advice.isdecimal() else _MINUTE


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__context__
