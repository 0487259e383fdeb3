"""Shows static ZZ and detunings."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.lines import Line2D

from .._data.zz import Frequency, ZZData
from .._errors import QuellError
from .._wording import joined
from .chip import View, lay_out
from .drawing import BLUE, Drawing, Picture
from .page import Html, Page

_UNKNOWN = "#888888"
# Inches between neighbours that leave room for a figure on each coupler.
_SPACING = 0.72
_MOST_LABELS = 80
_MOST_ROWS = 8
# Each from a size in kilohertz. They are pale, for black digits.
_BANDS = (
    (0, "#c6dbef", "below 10 kHz"),
    (10, "#fee391", "10 to 30 kHz"),
    (30, "#fdae6b", "30 to 100 kHz"),
    (100, "#fb7a6a", "100 kHz or more"),
)
_TERMS = (
    ("Static ZZ", "how much faster a qubit's phase turns while its neighbour is in |1⟩."),
    ("Detuning", "how fast a qubit's phase turns while all its neighbours are in |0⟩."),
    ("±", "one standard deviation, as are the error bars."),
)


def draw_zz(table: ZZData) -> Drawing:
    if (chip := table.device) is not None:
        view, unknown = View.of(chip.qubits, chip.couplers), sorted({*chip.couplers} - {*table})
    elif table:
        view, unknown = View.of_links(list(table)), []
    else:
        raise QuellError("the table has no couplers to draw, and does not know its chip")
    if outside := [coupler for coupler in table if not view.shows(*coupler)]:
        raise QuellError(f"coupler {joined(outside[0])} is not on the table's chip")
    colours = {
        coupler: next(colour for least, colour, _ in _BANDS[::-1] if abs(hertz) >= 1e3 * least)
        for coupler, hertz in table.items()
    }
    keys = [
        Line2D([], [], color=colour, linewidth=5, label=label)
        for _, colour, label in _BANDS
        if colour in colours.values()
    ]
    keys += [Line2D([], [], color=_UNKNOWN, linestyle="dotted", label="not known")] * bool(unknown)
    figure, (panel,) = lay_out([view], keys, least_spacing=_SPACING)
    panel.couplers(unknown, 0.04, colors=_UNKNOWN, linestyles="dotted")
    panel.couplers(list(colours), 0.1, colors=list(colours.values()))
    for coupler, colour in colours.items():
        kilohertz = table[coupler] / 1e3
        panel.tag(coupler, f"{kilohertz:.{int(abs(kilohertz) < 9.95)}f}", colour)
    panel.qubits(list(view.points), ink="#444444", width=0.38)
    caption = "Circles are qubits. The figure on a coupler is its ZZ in kilohertz."
    return Drawing(figure, "The chip, with each coupler's ZZ", caption)


def cells(rows: Sequence[Frequency]) -> list[tuple[str, str]]:
    return [(joined(row.qubits), row.in_kilohertz) for row in rows]


def write_zz_report(path: Path, table: ZZData) -> None:
    name = table.device.name if table.device else ""
    page = Page(f"Static ZZ and detuning of {name or 'an unnamed chip'}")
    page.paragraph(f"{table._summary()}.")
    page.figure(draw_zz(table))
    page.definitions(_TERMS)
    _section(page, "Static ZZ", "coupler", table._largest_first(2))
    _section(page, "Detuning", "qubit", table._largest_first(1))
    page.save(path)


def _section(page: Html, title: str, part: str, rows: Sequence[Frequency]) -> None:
    page.heading(title)
    header = [part.title(), f"{title} (kHz)"]
    if known := [row for row in rows if row.hz is not None]:
        page.figure(Drawing(_error_bars(known, header[1], part), f"Each {part}'s figure"))
    page.table(header, cells([*known[:_MOST_ROWS], *rows[len(known) :]]))
    if len(known) > _MOST_ROWS:
        in_order = sorted(rows, key=lambda row: row.qubits)
        page.table(header, cells(in_order), folded_as=f"All {len(rows)} {part}s")


def _error_bars(rows: Sequence[Frequency], quantity: str, part: str) -> Picture:
    ranked = sorted(rows, key=lambda row: -(row.hz or 0))
    values, stds = np.array([(row.hz, row.hz_std or 0) for row in ranked], dtype=float).T / 1e3
    figure = Picture(figsize=(min(11, 3 + 0.25 * len(rows)), 3.2))
    axes = figure.add_subplot(ylabel=quantity, xlabel=f"{part}s, in descending order")
    axes.axhline(0, color="black", linestyle="dashed", linewidth=0.8)
    axes.errorbar(range(len(rows)), values, stds, fmt=".", capsize=2, color=BLUE, elinewidth=0.8)
    if np.abs(values).max() > 20 * max(1, np.median(np.abs(values))):  # A few dwarf the rest.
        axes.set_yscale("symlog", linthresh=10)
        axes.yaxis.set_major_formatter("{x:g}")
    labels = [joined(row.qubits) for row in ranked if len(rows) <= _MOST_LABELS]
    axes.set_xticks(range(len(labels)), labels, rotation=90, size=7)
    return figure
