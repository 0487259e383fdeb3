"""What an estimate holds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

Coupler = tuple[int, int]

CAUSES = ("gates", "readout", "waiting", "crosstalk", "drift")


@dataclass(frozen=True)
class Placement:
    """Where a circuit runs. A later change to the target or the circuit leaves it as it was."""

    chip_name: str
    calibrated: str | None
    coupler_errors: dict[Coupler, float]
    readout_errors: list[float]
    crosstalk: list[tuple[Coupler, int, float]]
    """Rows of coupler, spectator and added error."""
    gates: dict[Coupler, int]
    qubits: frozenset[int]
    layout: list[tuple[int, int]]
    """Where each of the circuit's own qubits starts and ends; empty if that is not known."""
    has_control_flow: bool
    zz: dict[Coupler, float] | None = None
    """The static ZZ that was counted, in hertz, as far as it was measured."""
    has_drift: bool = False
    """Whether ZZ or detuning was counted."""

    def gates_on_dead_couplers(self) -> dict[Coupler, int]:
        return {c: count for c, count in self.gates.items() if self.coupler_errors[c] >= 1}


@dataclass(frozen=True)
class EstimateData:
    """The values of an `Estimate`."""

    loss: float
    """The estimated -ln(probability of a run without error). Lower is better, and losses add up."""
    parts: dict[str, float]
    """The loss by cause: "gates", "readout", "waiting", "crosstalk" and "drift"."""
    two_qubit_gates: int
    """How many two-qubit gates the device runs."""
    two_qubit_depth: int
    """In how many layers it runs them."""
    duration_seconds: float
    """Of one shot, from the first instruction to the last."""
    warnings: list[str]
    """What to know before trusting it, such as gates on dead couplers."""
    _placement: Placement = field(compare=False)
    signal: float | None = None
    """The share of the observables' signal that is expected to be kept; None without any."""
    signal_error: float | None = None
    """Its standard error from sampling. The model's own error is usually larger."""
    signals: tuple[float, ...] = ()
    """The share for each observable, in their order."""
    signal_errors: tuple[float, ...] = ()
    """The standard error of each."""
    signal_losses: dict[tuple[int, ...], float] | None = None
    """-ln(signal) by where it is lost: on a coupler as in `(3, 4)`, or on a qubit as in `(3,)`."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        """One that an earlier release pickled lacks the causes that were added since."""
        vars(self).update(state, parts=dict.fromkeys(CAUSES, 0.0) | state["parts"])

    @property
    def success(self) -> float:
        """The estimated probability of a run without any error: `exp(-loss)`."""
        return math.exp(-self.loss)

    @property
    def shots_factor(self) -> float | None:
        """About by how much error mitigation multiplies the shots: `1 / signal**2`."""
        return None if self.signal is None else self.signal**-2


def best_first(estimate: EstimateData) -> tuple[float, float]:
    """A key to sort by: the signal, if there is one, and then the loss."""
    return -(estimate.signal or 0), estimate.loss


def caveat_on_zz(ranking: Sequence[tuple[str, EstimateData]]) -> str | None:
    """For devices by name, if ZZ was counted on only some of them."""
    counted = [name for name, estimate in ranking if estimate._placement.zz]
    others = [name for name, estimate in ranking if not estimate._placement.zz]
    if not (counted and others):
        return None
    return f"ZZ counts only on {', '.join(counted)}, which flatters {', '.join(others)}"
