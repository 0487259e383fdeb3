"""How results show in a notebook: a compact table and a picture."""

from __future__ import annotations

from collections.abc import Sequence

from .._data.crosstalk import CrosstalkData
from .._data.estimate import CAUSES, EstimateData
from .._data.schedule import ScheduleData
from .._data.zz import ZZData
from .._wording import counted, joined
from .causes import Results, titles, totals
from .crosstalk_map import ERR_MEANING, draw_crosstalk
from .page import Html
from .placement import draw_placements
from .route import add_ranking, basis_of
from .schedule import draw_schedule
from .signal import add_signal
from .zz import cells, draw_zz

_MOST_ROWS = 8
_MOST_COUPLERS = 6


def estimate_html(estimate: EstimateData) -> str:
    html = Html()
    html.table(titles(estimate), [totals(estimate)])
    causes = ", ".join(f"{cause} {estimate.parts[cause]:.3f}" for cause in CAUSES)
    html.paragraph(f"Loss by cause: {causes}. {basis_of(estimate._placement)}")
    for warning in estimate.warnings:
        html.warning(f"{warning}.")
    results = [(estimate._placement.chip_name, estimate)]
    if estimate.signal is None:
        html.figure(draw_placements(results, cropped=True))
    else:
        add_signal(html, results)
    return html.for_notebook()


def ranking_html(ranking: Results, left_out: Sequence[str]) -> str:
    html = Html()
    add_ranking(html, ranking, left_out)
    for name, estimate in ranking:
        for warning in estimate.warnings:
            html.warning(f"On {name}, {warning}.")
    return html.for_notebook()


def schedule_html(schedule: ScheduleData) -> str:
    html = Html()
    html.paragraph(f"{schedule._summary()}.")
    rows = [
        [number, len(batch), " ".join([*map(joined, batch[:_MOST_COUPLERS]), "…"][: len(batch)])]
        for number, batch in enumerate(schedule.batches, 1)
    ]
    if rows:
        _add_rows(html, ["Batch", "Couplers", "Which"], rows, "batch", "batches")
        html.figure(draw_schedule(schedule))
    return html.for_notebook()


def crosstalk_html(table: CrosstalkData) -> str:
    html = Html()
    worst_first = sorted(table.rows, key=lambda r: (r.added_error or 0, r.err or 0), reverse=True)
    has_errors = any(row.added_error is not None for row in table.rows)
    has_ratios = any(row.err is not None for row in table.rows)
    summary = f"{counted(len(table.rows), 'pair')} of coupler and spectator with crosstalk"
    if device := table.device:
        summary += f", {'simulated' if device.simulated else 'measured'}"
        summary += f" on {device.name or 'an unnamed chip'}"
    html.paragraph(summary + (f", {table.date[:10]}." if table.date else "."))
    rows = [
        [
            joined(row.coupler),
            row.spectator,
            *["" if row.added_error is None else f"{row.added_error:.2%}"] * has_errors,
            *["" if row.err is None else f"{row.err:.1f}"] * has_ratios,
        ]
        for row in worst_first
    ]
    if rows:
        header = ["Coupler", "Spectator", *["Added error"] * has_errors, *["ERR"] * has_ratios]
        _add_rows(html, header, rows, "pair", "pairs")
    if has_ratios:
        html.paragraph(f"ERR is {ERR_MEANING}")
    if rows or device:
        html.figure(draw_crosstalk(table, device))
    return html.for_notebook()


def zz_html(table: ZZData) -> str:
    html = Html()
    html.paragraph(f"Static ZZ of {table._summary()}.")
    if rows := cells(table._largest_first(2)):
        _add_rows(html, ["Coupler", "ZZ (kHz)"], rows, "coupler", "couplers")
    if table or table.device:
        html.figure(draw_zz(table))
    return html.for_notebook()


def _add_rows(
    html: Html, header: Sequence[str], rows: Sequence[Sequence[object]], one: str, many: str
) -> None:
    html.table(header, rows[:_MOST_ROWS])
    if rest := rows[_MOST_ROWS:]:
        html.table(header, rest, folded_as=counted(len(rest), f"more {one}", f"more {many}"))
