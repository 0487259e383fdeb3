"""The forecast of a signal: in words, and as a picture of where it is lost."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.lines import Line2D

from .._data.estimate import EstimateData
from .._wording import chance, factor, joined
from .causes import Results
from .chip import Panel, View, lay_out
from .drawing import Drawing, as_label
from .page import Html

MEANING = (
    "Signal is the share of the observables' expectation values that is forecast to survive the "
    "noise. Error mitigation pays for the rest with about 1/signal² times the shots."
)
_LEAST, _MOST = 1e-3, 1e-1
_IN_USE, _UNUSED, _RIM = "#909090", "#e2e2e2", "#3f2a70"
_PLACES_NAMED = 5


def add_signal(html: Html, results: Results) -> None:
    """For estimates that have one."""
    html.figure(draw_signal(results))
    for name, estimate in results:
        whose = f"{name}: " if len(results) > 1 else ""
        if worst := _worst_places(estimate):
            html.paragraph(f"{whose}Of all that is lost, {worst}.")
        if len(estimate.signals) > 1:
            each = zip(estimate.signals, estimate.signal_errors, strict=True)
            html.table(
                ["Observable", "Signal", "Sampling error", "Shots"],
                (
                    (index, chance(kept), f"{error:.1%}", factor(kept**-2))
                    for index, (kept, error) in enumerate(each)
                ),
                folded_as=f"{whose}Each observable",
            )


def _worst_places(estimate: EstimateData) -> str:
    losses = estimate.signal_losses or {}
    total = sum(losses.values())
    return ", ".join(
        f"{'coupler' if len(on) == 2 else 'qubit'} {joined(on)} takes {losses[on] / total:.0%}"
        for on in sorted(losses, key=lambda on: -losses[on])[:_PLACES_NAMED]
    )


def draw_signal(results: Results) -> Drawing:
    """Side by side, each cropped to where its signal is lost."""
    views = [_view(name, estimate) for name, estimate in results]
    # Black labels stay legible on this part of the colour map.
    shades = ListedColormap(colormaps["RdPu"](np.linspace(0.08, 0.62, 256)))
    scale = ScalarMappable(LogNorm(_LEAST, _MOST, clip=True), shades)
    keys = [
        Line2D([], [], color=_RIM, marker="o", ms=9, mfc=shades(0.6), lw=4, label="loses signal"),
        Line2D(
            [], [], color=_IN_USE, marker="o", ms=9, mfc="white", lw=2, label="in use, harmless"
        ),
    ]
    figure, panels = lay_out(views, keys, (scale, "share of the signal that is lost here"))
    for panel, view, (_, estimate) in zip(panels, views, results, strict=True):
        _draw(panel, view, estimate, scale)
    caption = (
        "Where the signal is lost: on a coupler by its gates, and on a qubit by its pulses, "
        "waiting, crosstalk, drift and readout. Darker means more, and so does a wider coupler."
    )
    return Drawing(figure, "Where on the chip the signal is lost", caption)


def _view(name: str, estimate: EstimateData) -> View:
    placement = estimate._placement
    title = f"{as_label(name)}\nsignal {chance(estimate.signal or 0)}".strip()
    view = View.of(len(placement.readout_errors), list(placement.coupler_errors), title)
    return view.around({q for on in estimate.signal_losses or () for q in on} or placement.qubits)


def _draw(panel: Panel, view: View, estimate: EstimateData, scale: ScalarMappable) -> None:
    placement, losses = estimate._placement, estimate.signal_losses or {}

    def shades(places: Sequence[tuple[int, ...]]) -> np.ndarray:
        lost = -np.expm1([-losses[on] for on in places])
        return np.asarray(scale.to_rgba(np.clip(lost, _LEAST, _MOST)))

    couplers = [each for each in placement.coupler_errors if view.shows(*each)]
    panel.couplers([c for c in couplers if c not in placement.gates], 0.06, colors=_UNUSED)
    panel.couplers([c for c in couplers if c in placement.gates], 0.06, colors=_IN_USE)
    losing = [each for each in couplers if each in losses]
    for coupler in losing:
        width = 0.1 + 0.3 * losses[coupler] / max(losses[each] for each in losing)
        panel.couplers([coupler], width + 0.06, colors=_RIM)
        panel.couplers([coupler], width, colors=shades([coupler]))
    harmless = [qubit for qubit in view.points if (qubit,) not in losses]
    panel.qubits([q for q in harmless if q not in placement.qubits], rim=_UNUSED, ink="#777777")
    panel.qubits([q for q in harmless if q in placement.qubits], rim=_IN_USE, rim_width=0.04)
    hit = [qubit for qubit in view.points if (qubit,) in losses]
    panel.qubits(hit, shades([(qubit,) for qubit in hit]), _RIM, 0.04)
