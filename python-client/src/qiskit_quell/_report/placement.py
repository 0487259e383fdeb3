"""Draws where circuits run, over a chip's errors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.lines import Line2D

from .._data.estimate import Coupler, EstimateData, Placement
from .._wording import chance, counted
from .chip import Panel, View, lay_out
from .drawing import BLUE, RED, Drawing, as_label

_LEAST_ERROR, _MOST_ERROR = 1e-3, 1e-1
_QUIET_CROSSTALK = "#888888"
_STRONG_KILOHERTZ = 100
_ZZ_FACE, _ZZ_RIM = "#e2c8f5", "#6a1b9a"


@dataclass(frozen=True)
class _Marks:
    """What one view shows of one placement."""

    placement: Placement
    view: View

    def couplers(self, *, used: bool, dead: bool) -> list[Coupler]:
        return [
            coupler
            for coupler, error in self.placement.coupler_errors.items()
            if self.view.shows(*coupler)
            and (coupler in self.placement.gates, error >= 1) == (used, dead)
        ]

    def strong_zz(self) -> list[Coupler]:
        return [
            coupler
            for coupler, hertz in (self.placement.zz or {}).items()
            if self.view.shows(*coupler) and abs(hertz) >= 1e3 * _STRONG_KILOHERTZ
        ]

    def arrows(self, *, felt: bool) -> list[tuple[Coupler, int, float]]:
        return [
            (coupler, spectator, error)
            for coupler, spectator, error in self.placement.crosstalk
            if self.view.shows(*coupler, spectator)
            and (coupler in self.placement.gates and spectator in self.placement.qubits) == felt
        ]


def draw_placements(results: Sequence[tuple[str, EstimateData]], cropped: bool = False) -> Drawing:
    """Side by side, each under its name. `cropped` leaves out what is far from the circuit."""
    shown = []
    for name, estimate in results:
        placement = estimate._placement
        gates = counted(estimate.two_qubit_gates, "two-qubit gate")
        title = f"{as_label(name)}\n{gates}, success {chance(estimate.success)}".strip()
        view = View.of(len(placement.readout_errors), list(placement.coupler_errors), title)
        shown.append(_Marks(placement, view.around(placement.qubits) if cropped else view))
    # Black labels stay legible on this part of the colour map.
    shades = ListedColormap(colormaps["YlOrRd"](np.linspace(0.02, 0.6, 256)))
    scale = ScalarMappable(LogNorm(_LEAST_ERROR, _MOST_ERROR, clip=True), shades)
    is_calibrated = any(
        any(m.placement.readout_errors) or any(m.placement.coupler_errors.values()) for m in shown
    )
    keys = _keys(shown)
    counts = [m.placement.gates[c] for m in shown for c in m.couplers(used=True, dead=False)]
    fewest, most_gates = min(counts, default=1), max(counts, default=1)
    examples = sorted({fewest, (fewest + most_gates) // 2, most_gates}) if counts else []
    figure, panels = lay_out(
        [marks.view for marks in shown],
        [key for key, _ in keys],
        (scale, "error of a coupler's gate, or of a qubit's readout") if is_calibrated else None,
        widths=[(_width(count, most_gates), counted(count, "gate")) for count in examples],
    )
    for panel, marks in zip(panels, shown, strict=True):
        _draw(panel, marks, scale, most_gates)
    is_part = any(len(m.view.points) < len(m.placement.readout_errors) for m in shown)
    sentences = [
        "The part of the chip around the circuit." * is_part,
        *(sentence for _, sentence in keys),
        "Redder means a higher error." * is_calibrated,
    ]
    return Drawing(figure, "The qubits in use on the chip", " ".join(filter(None, sentences)))


def _keys(shown: Sequence[_Marks]) -> list[tuple[Line2D, str]]:
    """A legend's entry and a caption's sentence for each kind of mark that is drawn."""
    kinds = [
        (
            any(m.placement.qubits for m in shown),
            Line2D(
                [], [], ls="", marker="o", ms=10, mfc="white", mec=BLUE, mew=2, label="qubit in use"
            ),
            "Qubits in use have a blue ring.",
        ),
        (
            any(m.couplers(used=True, dead=False) for m in shown),
            Line2D([], [], color=BLUE, linewidth=5, label="coupler in use"),
            "Couplers in use have a blue edge, which is wider for more gates.",
        ),
        (
            any(m.couplers(used=False, dead=True) for m in shown),
            Line2D([], [], color="black", ls="", marker="x", mew=1.8, label="dead coupler"),
            "A cross marks a dead coupler, whose gates always fail.",
        ),
        (
            any(m.couplers(used=True, dead=True) for m in shown),
            Line2D([], [], color="black", linewidth=5, label="dead coupler in use"),
            "A solid black coupler is dead, yet the circuit has gates on it.",
        ),
        (
            any(m.strong_zz() for m in shown),
            Line2D([], [], ls="", marker="D", mfc=_ZZ_FACE, mec=_ZZ_RIM, label="strong ZZ"),
            f"A diamond marks static ZZ of {_STRONG_KILOHERTZ} kHz or more.",
        ),
        (
            any(m.arrows(felt=True) for m in shown),
            Line2D([], [], color=RED, marker=">", label="crosstalk felt"),
            "A red arrow is crosstalk from a coupler in use onto a qubit in use.",
        ),
        (
            any(m.arrows(felt=False) for m in shown),
            Line2D([], [], color=_QUIET_CROSSTALK, marker=">", label="crosstalk avoided"),
            "A grey arrow is crosstalk that the circuit avoids.",
        ),
    ]
    return [(key, sentence) for is_drawn, key, sentence in kinds if is_drawn]


def _width(gates: int, most_gates: int) -> float:
    return 0.2 + 0.26 * gates / most_gates


def _draw(panel: Panel, marks: _Marks, scale: ScalarMappable, most_gates: int) -> None:
    placement = marks.placement

    def shades(errors: Sequence[float]) -> np.ndarray:
        return np.asarray(scale.to_rgba(np.clip(errors, _LEAST_ERROR, _MOST_ERROR)))

    idle, busy = marks.couplers(used=False, dead=False), marks.couplers(used=True, dead=False)
    panel.couplers(idle, 0.16, colors="#d5d5d5")
    panel.couplers(idle, 0.11, colors=shades([placement.coupler_errors[c] for c in idle]))
    panel.crosses(marks.couplers(used=False, dead=True), "black")
    for coupler in busy:
        panel.couplers([coupler], _width(placement.gates[coupler], most_gates), colors=BLUE)
    panel.couplers(busy, 0.11, colors=shades([placement.coupler_errors[c] for c in busy]))
    panel.couplers(marks.couplers(used=True, dead=True), 0.5, colors="black")
    panel.diamonds(marks.strong_zz(), _ZZ_FACE, _ZZ_RIM)
    spare = [qubit for qubit in marks.view.points if qubit not in placement.qubits]
    used = sorted(placement.qubits)
    panel.qubits(
        spare, shades([placement.readout_errors[q] for q in spare]), "#c4c4c4", ink="#333333"
    )
    panel.qubits(used, shades([placement.readout_errors[q] for q in used]), BLUE, 0.075, width=0.69)
    for felt, colour in ((False, _QUIET_CROSSTALK), (True, RED)):
        for coupler, spectator, error in marks.arrows(felt=felt):
            panel.arrow(coupler, spectator, min(1, error / _MOST_ERROR), colour)
