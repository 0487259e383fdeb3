"""Draws a crosstalk table on its chip."""

from __future__ import annotations

from matplotlib.lines import Line2D

from .._data.crosstalk import CrosstalkData, CrosstalkRow
from .._data.measurement import ChipStamp
from .._errors import QuellError
from .._wording import joined
from .chip import View, lay_out
from .drawing import GREY, ORANGE, RED, Drawing

_SPACING = 0.5
ERR_MEANING = (
    "the error rate ratio: the spectator's error rate while the coupler is driven, over its "
    "rate alone. 1 means no crosstalk."
)


def draw_crosstalk(table: CrosstalkData, chip: ChipStamp | None) -> Drawing:
    """Without a chip, only the qubits that the table names."""
    failed = [m for m in table.measurements if m.experiment == "cxrb" and m.status == "failed"]
    pairs = [(row.coupler, row.spectator) for row in table.rows]
    pairs += [((m.driven[0], m.driven[1]), m.spectator[0]) for m in failed]
    if chip is not None:
        couplers, view = list(chip.couplers), View.of(chip.qubits, chip.couplers)
    elif pairs:
        couplers = [coupler for coupler, _ in pairs]
        view = View.of_links(couplers + [(end, qubit) for ends, qubit in pairs for end in ends])
    else:
        raise QuellError("the table has no rows to draw, and does not know its chip")
    for coupler, spectator in pairs:
        if not view.shows(*coupler, spectator):
            raise QuellError(
                f"the row for coupler {joined(coupler)} and spectator {spectator} does not fit a "
                f"chip of {len(view.points)} qubits"
            )
    keys = [Line2D([], [], color=RED, marker=">", label="crosstalk")] * bool(table.rows)
    keys += [Line2D([], [], color=ORANGE, marker=">", label="fit failed")] * bool(failed)
    figure, (panel,) = lay_out([view], keys, least_spacing=_SPACING)
    panel.couplers(couplers, 0.1, colors=GREY)
    panel.qubits(list(view.points), width=0.56)
    for row, strength in zip(table.rows, _strengths(table.rows), strict=True):
        panel.arrow(row.coupler, row.spectator, strength, RED)
    for m in failed:
        panel.arrow(m.driven, m.spectator[0], 0, ORANGE)
    sentences = [
        "Only the qubits that the table names are drawn." * (chip is None),
        "A red arrow runs from a driven coupler to the qubit that it disturbs, its spectator, "
        "and is thicker for a larger effect." * bool(table.rows),
        "An orange arrow is a pair whose measurement could not be fitted." * bool(failed),
        "The chip, on which the table has no crosstalk." * (not pairs),
    ]
    return Drawing(figure, "The chip and its crosstalk", " ".join(filter(None, sentences)))


def _strengths(rows: tuple[CrosstalkRow, ...]) -> list[float]:
    """From 0 to 1. A ratio becomes an error only on a device, so each kind has its own scale."""
    worst_error = max((row.added_error or 0 for row in rows), default=0) or 1
    worst_ratio = max((row.err or 0 for row in rows), default=0) or 1
    return [
        (row.err or 0) / worst_ratio if row.added_error is None else row.added_error / worst_error
        for row in rows
    ]
