"""What a crosstalk table holds."""

from __future__ import annotations

from dataclasses import dataclass, field

from qiskit.transpiler import Target

from .._targets import error_of, pulse_error
from .measurement import ChipStamp, Measurement


@dataclass(frozen=True)
class CrosstalkRow:
    """What driving one coupler does to one other qubit."""

    coupler: tuple[int, int]
    spectator: int
    added_error: float | None = None
    """The spectator's average infidelity per native gate on the coupler."""
    err: float | None = None
    """The spectator's error rate while the coupler is driven, over its rate alone."""

    def added_error_on(self, target: Target) -> float:
        if self.added_error is not None:
            return self.added_error
        errors = pulse_error(target, self.spectator), error_of(target, "measure", (self.spectator,))
        return max(0.0, ((self.err or 0.0) - 1) * sum(errors) / 2)


@dataclass(frozen=True)
class CrosstalkData:
    """The values of a `CrosstalkTable`."""

    rows: tuple[CrosstalkRow, ...] = ()
    """What Quell routes around: each has a `coupler`, a `spectator`, and an `added_error` or an
    error rate ratio `err`. In a measured table, the significant pairs."""
    device: ChipStamp | None = None
    """Where it was measured. It is refused for any other device."""
    date: str | None = None
    """When it was measured, in ISO 8601."""
    measurements: tuple[Measurement, ...] = field(default=(), repr=False, hash=False)
    """Every pair that was measured, whatever the outcome."""
