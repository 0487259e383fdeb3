"""The report on a measured table."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from pathlib import Path

import numpy as np

from .._crosstalk.table import CrosstalkTable
from .._data.measurement import Experiment, Measurement
from .._report.crosstalk_map import ERR_MEANING, draw_crosstalk
from .._report.drawing import BLUE, RED, Drawing, Picture
from .._report.page import Page
from .analysis import correlation, paired_with_cxrb

_TITLES: dict[Experiment, str] = {
    "cxrb": "CXRB: a coupler's gates beside RB of one qubit",
    "cx-sq": "Simultaneous RB: a coupler onto a qubit",
    "sq-cx": "Simultaneous RB: all neighbouring qubits onto a coupler",
    "sq-sq": "Simultaneous RB: a qubit onto a qubit",
    "cx-cx": "Simultaneous RB: a coupler onto a coupler",
    "ramsey": "Ramsey: a qubit's frequency while a coupler is driven",
}
_TERMS = (
    ("Spectator", "a qubit that is watched while gates are driven nearby."),
    ("ERR", ERR_MEANING),
    ("Added error", "the error that each driven step adds to the spectator."),
    ("p", "the chance of so large a result if there were no crosstalk."),
    ("RB", "randomized benchmarking, which reads an error rate from how random gates decay."),
)
_MOST_LABELS = 80
_MOST_CURVES = 12


def write_report(path: Path, table: CrosstalkTable) -> None:
    device = table.device
    assert device is not None
    page = Page(f"Crosstalk of {device.name or 'an unnamed chip'}")
    page.paragraph(f"{'Simulated' if device.simulated else 'Measured'} on {table.date}.")
    page.figure(draw_crosstalk(table, device))
    page.definitions(_TERMS)
    for experiment, title in _TITLES.items():
        if family := [m for m in table.measurements if m.experiment == experiment]:
            page.heading(title)
            _section(page, table, family)
    page.save(path)


def _section(page: Page, table: CrosstalkTable, family: Sequence[Measurement]) -> None:
    experiment = family[0].experiment
    family = sorted(family, key=lambda m: -abs(m.shift_hz or 0) - (m.added_error or 0))
    notable = [m for m in family if m.status != "insignificant"]
    failed = sum(m.status == "failed" for m in family)
    page.paragraph(
        f"Pairs: {len(family)}. Significant: {len(notable) - failed}. Failed fits: {failed}. "
        "Error bars and ± are one standard deviation."
    )
    page.figure(Drawing(_overview(family), "Each fitted pair's result with its error bar"))
    header = ["Driven → spectator", "ERR", "Added error", "p", "Status"]
    if experiment == "ramsey":
        header[1:3] = "Alone (kHz)", "Shift (kHz)", "Ratio"
    if notable:
        page.table(header, map(_cells, notable))
    page.table(header, map(_cells, family), folded_as=f"All {len(family)} pairs")
    shown = (notable + [m for m in family if m.status == "insignificant"])[:_MOST_CURVES]
    decays = "The signal of the most disturbed spectators, alone and driven."
    page.figure(Drawing(_curves(shown), decays, decays))
    if summary := correlation(table, experiment):
        page.paragraph(f"{summary[0].upper()}{summary[1:]}.")
        figure = Picture(figsize=(4, 3.4))
        unit = "size of the shift (Hz)" if experiment == "ramsey" else "ERR by simultaneous RB"
        axes = figure.add_subplot(xlabel="ERR by CXRB", ylabel=unit)
        axes.plot(*zip(*paired_with_cxrb(table, experiment), strict=True), ".", color=BLUE)
        page.figure(Drawing(figure, "This experiment against CXRB"))


def _cells(m: Measurement) -> list[str]:
    def shown(value: float | None, std: float | None, scale: float, digits: int) -> str:
        spread = "" if std is None else f" ± {std * scale:.{digits}f}"
        return "" if value is None else f"{value * scale:.{digits}f}{spread}"

    figures = [shown(m.err, m.err_std, 1, 2), shown(m.added_error, m.added_error_std, 1, 5)]
    if m.experiment == "ramsey":
        ratio = abs(1 + (m.shift_hz or 0) / m.alone_hz) if m.alone_hz else None
        figures = [
            shown(m.alone_hz, None, 1e-3, 2),
            shown(m.shift_hz, m.shift_hz_std, 1e-3, 2),
            shown(ratio, None, 1, 1),
        ]
    p_value = "" if m.p_value is None else f"{m.p_value:.1g}"
    return [m.label, *figures, p_value, f"failed: {m.reason}" if m.reason else m.status]


def _overview(family: Sequence[Measurement]) -> Picture:
    is_ramsey = family[0].experiment == "ramsey"
    results = [
        (m.shift_hz, m.shift_hz_std, m) if is_ramsey else (m.err, m.err_std, m) for m in family
    ]
    ranked = sorted(((v, s, m) for v, s, m in results if v is not None), key=lambda r: -abs(r[0]))
    figure = Picture(figsize=(11, 3.4))
    axes = figure.add_subplot(
        ylabel="frequency shift (Hz)" if is_ramsey else "error rate ratio (ERR)"
    )
    axes.axhline(0 if is_ramsey else 1, color="black", linestyle="dashed", linewidth=0.8)
    for status, color in (("significant", RED), ("insignificant", "#777777")):
        points = [(x, v, s) for x, (v, s, m) in enumerate(ranked) if m.status == status]
        if not points:
            continue
        x, y, spread = np.array(points, dtype=float).reshape(-1, 3).T
        axes.errorbar(
            x,
            y,
            spread,
            fmt=".",
            markersize=4,
            capsize=2,
            color=color,
            elinewidth=0.8,
            label=status,
        )
    if ranked and not is_ramsey and ranked[0][0] > 10:
        axes.set_yscale("log", nonpositive="clip")
        axes.set_ylim(bottom=0.3)
    if len(ranked) <= _MOST_LABELS:
        axes.set_xticks(range(len(ranked)), [m.label for *_, m in ranked], rotation=90, size=7)
    else:
        axes.set_xlabel("pairs, in descending order")
    axes.margins(x=0.01)
    if ranked:
        axes.legend(frameon=False)
    return figure


def _curves(shown: Sequence[Measurement]) -> Picture:
    rows = ceil(len(shown) / 4)
    figure = Picture(figsize=(11, 2.3 * rows + 0.3), layout="constrained")
    for index, m in enumerate(shown):
        axes = figure.add_subplot(rows, 4, index + 1, xscale="log")
        axes.set_ylim(-1.05 if m.experiment == "ramsey" else -0.1, 1.05)
        axes.set_title(m.label + " (failed)" * (m.status == "failed"), size=10)
        for curve, label, color in ((m.alone, "alone", BLUE), (m.with_drive, "driven", RED)):
            if curve is None:
                continue
            axes.plot(m.lengths, curve.signal, ".", color=color, label=label)
            if curve.amplitude is not None and curve.decay is not None:
                steps = np.unique(np.geomspace(m.lengths[0], m.lengths[-1], 600).round())
                fitted = curve.amplitude * curve.decay**steps * np.cos((curve.turn or 0) * steps)
                axes.plot(steps, fitted, color=color, linewidth=0.8)
    figure.axes[0].legend(frameon=False, fontsize=8)
    figure.supxlabel("driven steps", size=10)
    figure.supylabel("signal", size=10)
    return figure
