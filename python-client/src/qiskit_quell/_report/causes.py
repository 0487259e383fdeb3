"""Estimates side by side: as a table, and as bars of loss by cause."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._data.estimate import CAUSES, EstimateData
from .._wording import chance, duration, factor
from .drawing import Drawing, Picture, as_label

Results = Sequence[tuple[str, EstimateData]]

_COLOURS = dict(zip(CAUSES, ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00"), strict=True))
_TOTALS = ("Success", "Loss", "Two-qubit gates", "Two-qubit depth", "Duration")


def titles(estimate: EstimateData) -> list[str]:
    """Of its `totals`."""
    return [*["Signal", "Shots"] * (estimate.signal is not None), *_TOTALS]


def totals(estimate: EstimateData) -> list[object]:
    signal = estimate.signal
    return [
        *([] if signal is None else [chance(signal), factor(estimate.shots_factor or 1)]),
        chance(estimate.success),
        f"{estimate.loss:.3f}",
        estimate.two_qubit_gates,
        estimate.two_qubit_depth,
        duration(estimate.duration_seconds),
    ]


def draw_causes(results: Results) -> Drawing:
    figure = Picture(figsize=(7, 1.05 + 0.34 * len(results)), layout="constrained")
    axes = figure.add_subplot(xlabel="loss (lower is better)")
    rows, left = range(len(results)), np.zeros(len(results))
    for cause, colour in _COLOURS.items():
        if any(losses := [estimate.parts[cause] for _, estimate in results]):
            axes.barh(rows, losses, 0.65, left, color=colour, label=cause)
            left = left + losses
    for row, (_, estimate) in enumerate(results):
        name, share = (
            ("signal", estimate.signal) if estimate.signal else ("success", estimate.success)
        )
        text = f"{name} {chance(share)}"
        axes.annotate(
            text, (left[row], row), (5, 0), textcoords="offset points", va="center", size=9
        )
    axes.set_yticks(rows, [as_label(name) for name, _ in results])
    axes.set(xlim=(0, 1.3 * left.max() or 1), ylim=(len(results) - 0.5, -0.5))
    axes.locator_params("x", nbins=6)
    axes.spines[["top", "right"]].set_visible(False)
    if left.any():
        figure.legend(loc="outside upper center", ncols=len(CAUSES), frameon=False)
    return Drawing(figure, "The loss as a bar, divided by cause")
