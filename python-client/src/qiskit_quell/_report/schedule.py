"""Draws a schedule of experiments."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps
from matplotlib.lines import Line2D

from .._data.schedule import ScheduleData
from .._errors import QuellError
from .chip import View, lay_out
from .drawing import Drawing

_UNDRIVEN = "#888888"
# Inches between neighbours that leave room for a number on each coupler.
_SPACING = 0.58


def draw_schedule(schedule: ScheduleData) -> Drawing:
    driven = [coupler for batch in schedule.batches for coupler in batch]
    if (chip := schedule._chip) is not None:
        view, spare = View.of(chip.qubits, chip.couplers), sorted({*chip.couplers} - {*driven})
    elif driven:
        view, spare = View.of_links(driven), []
    else:
        raise QuellError("the schedule has no couplers to draw")
    keys = [Line2D([], [], color=_UNDRIVEN, linestyle="dotted", label="not driven")] * bool(spare)
    figure, (panel,) = lay_out([view], keys, least_spacing=_SPACING)
    panel.couplers(spare, 0.04, colors=_UNDRIVEN, linestyles="dotted")
    for index, batch in enumerate(schedule.batches):
        # Paled, for black digits. Colours repeat, and only help the eye to find a number.
        colour = 0.45 + 0.55 * np.array(colormaps["tab10"](index % 10))
        panel.couplers(batch, 0.1, colors=[colour])
        for coupler in batch:
            panel.tag(coupler, str(index + 1), colour)
    panel.qubits(list(view.points), ink="#444444", width=0.47)
    sentences = [
        "Circles are qubits.",
        "The number on a coupler is the batch in which it is driven." * bool(driven),
        "Dotted couplers are in no batch." * bool(spare),
    ]
    return Drawing(figure, "The chip, with each coupler's batch", " ".join(filter(None, sentences)))
