"""What a schedule of experiments holds."""

from __future__ import annotations

from dataclasses import dataclass, field

from .._wording import counted
from .measurement import ChipStamp


@dataclass(frozen=True)
class ScheduleData:
    """The values of an `ExperimentSchedule`."""

    batches: list[list[tuple[int, int]]]
    """The couplers that each batch drives."""
    spectators: dict[tuple[int, int], tuple[int, ...]]
    """The qubits next to each coupler, which are watched while it is driven."""
    lower_bound: int
    """No schedule has fewer batches."""
    proven_optimal: bool
    """Whether it has that many."""
    _chip: ChipStamp | None = field(default=None, compare=False)

    def _summary(self) -> str:
        batches = counted(len(self.batches), "batch", "batches")
        pairs = counted(sum(map(len, self.spectators.values())), "pair")
        proof = (
            "proven optimal" if self.proven_optimal else f"at least {self.lower_bound} are needed"
        )
        return f"{batches} for {pairs} of coupler and spectator: {proof}"
