"""The qubits and couplers of a plan that the chip no longer has, and the plan without them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from .plan import Batch, Lane, Plan, Trial
from .sequences import NativeGates

NOT_MEASURED = "not measured"

Part = tuple[int, ...]
"""A qubit, or a coupler with its lower qubit first."""


@dataclass(frozen=True)
class Outage:
    parts: frozenset[Part] = frozenset()

    @classmethod
    def find(cls, plan: Plan, trials: Iterable[Trial], gates: NativeGates) -> Outage:
        """Among the parts that these trials need."""
        needed = {
            part
            for batch in (plan.batches[index] for index in {trial.batch for trial in trials})
            for lane in batch.lanes
            for spectator in lane.spectators
            for part in _parts(batch, lane, spectator)
        }
        return cls(frozenset(part for part in needed if not gates.works(part)))

    def __or__(self, other: Outage) -> Outage:
        return Outage(self.parts | other.parts)

    def spoiling(self, batch: Batch, lane: Lane, spectator: Part) -> str | None:
        """Why this pair cannot be measured, if it cannot."""
        lost = (part for part in _parts(batch, lane, spectator) if part in self.parts)
        return next((f"{NOT_MEASURED}: {_name(part)} went out of service" for part in lost), None)

    def without(self, batch: Batch) -> Batch:
        lanes = []
        for lane in batch.lanes:
            if left := tuple(s for s in lane.spectators if not self.spoiling(batch, lane, s)):
                lanes.append(replace(lane, spectators=left))
        return replace(batch, lanes=tuple(lanes))

    def remainder(self, plan: Plan, trials: Iterable[Trial]) -> tuple[Plan, list[Trial]]:
        """The plan without these parts, and the trials that still measure anything."""
        batches = tuple(map(self.without, plan.batches))
        return replace(plan, batches=batches), [t for t in trials if batches[t.batch].lanes]


def _parts(batch: Batch, lane: Lane, spectator: Part) -> Iterator[Part]:
    yield from ((qubit,) for qubit in (*lane.driven, *spectator))
    if len(lane.driven) == 2 and not batch.experiment.startswith("sq"):
        yield tuple(sorted(lane.driven))
    if len(spectator) == 2:
        yield tuple(sorted(spectator))


def _name(part: Part) -> str:
    return f"{'qubit' if len(part) == 1 else 'coupler'} {'-'.join(map(str, part))}"
