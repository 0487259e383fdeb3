"""The report on a compiled circuit."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from statistics import median

from .._data.estimate import CAUSES, Placement, caveat_on_zz
from .._wording import counted, joined
from .causes import Results, draw_causes, titles, totals
from .page import Html, Page
from .placement import draw_placements
from .signal import MEANING, add_signal

_LOSS = (
    "Success is the estimated chance that one run has no error at all. Loss is -ln(success): 0 is "
    "perfect, 0.7 is an even chance, and each further 2.3 makes success ten times rarer. It is an "
    "estimate from the chip's calibration, not a measurement. A run with an error may still give "
    "the right answer, so a circuit of low success can be useful."
)
_MEANINGS = {
    "gates": "the calibrated error of each gate, and of each other instruction but measurements.",
    "readout": "the error of each measurement. A circuit that has none is read at its end.",
    "waiting": "the decay of qubits that sit idle between their first instruction and their last.",
    "crosstalk": "what gates do to other qubits nearby. It counts only if a table of it was given.",
    "drift": "static ZZ and detuning, which turn the phases of qubits while they wait.",
}


def write_report(
    path: Path,
    title: str,
    results: Results,
    ranking: Results = (),
    left_out: Sequence[str] = (),
    notes: Sequence[str] = (),
) -> None:
    """`results` are for one device. `ranking` has the devices that it was chosen from."""
    page = Page(title)
    placement = results[0][1]._placement
    page.paragraph(basis_of(placement))
    page.table(
        ["", *titles(results[0][1])], ([name, *totals(estimate)] for name, estimate in results)
    )
    for name, estimate in results:
        for warning in estimate.warnings:
            page.warning(f"{name}: {warning}.")
    for text in (*notes, _LOSS):
        page.paragraph(text)
    if len(ranking) + len(left_out) > 1:
        page.heading("Devices, the best first")
        add_ranking(page, ranking, left_out)
    if results[0][1].signal is not None:
        page.heading("Where the signal is lost")
        page.paragraph(MEANING)
        add_signal(page, results)
    page.heading("Loss by cause")
    page.table(
        ["", *map(str.capitalize, CAUSES)],
        ([name, *(f"{each.parts[cause]:.3f}" for cause in CAUSES)] for name, each in results),
    )
    page.figure(draw_causes(results))
    page.definitions((cause.capitalize(), _MEANINGS[cause]) for cause in CAUSES)
    if placement.has_control_flow:
        page.paragraph("A loop counts for every turn, and each branch once.")
    page.heading("Placement")
    page.figure(draw_placements(results))
    for name, estimate in results:
        _add_details(page, name, estimate._placement)
    page.save(path)


def basis_of(placement: Placement) -> str:
    """What an estimate rests on."""
    return f"{_calibration_sentence(placement)} {_zz_sentence(placement)}"


def _zz_sentence(placement: Placement) -> str:
    if placement.zz:
        typical = median(map(abs, placement.zz.values())) / 1e3
        known = counted(len(placement.zz), "coupler")
        return f"Static ZZ is counted, from figures for {known} of median size {typical:.1f} kHz."
    if placement.has_drift:
        return "Static ZZ is not counted, so drift is from detuning alone."
    return "Static ZZ is not counted, so drift is left out."


def _calibration_sentence(placement: Placement) -> str:
    chip = placement.chip_name or "the chip"
    if placement.calibrated is None:
        return f"The date of the calibration of {chip} is not known."
    return f"From the calibration of {chip} on {placement.calibrated}."


def add_ranking(html: Html, ranking: Results, left_out: Sequence[str]) -> None:
    html.table(
        ["Device", *titles(ranking[0][1]), "Calibrated", "With ZZ"],
        (
            [
                name,
                *totals(each),
                each._placement.calibrated or "unknown",
                "yes" if each._placement.zz else "no",
            ]
            for name, each in ranking
        ),
    )
    if caveat := caveat_on_zz(ranking):
        html.paragraph(f"{caveat}.")
    for sentence in left_out:
        html.warning(f"{sentence.rstrip('.')}.")
    html.figure(draw_causes(ranking))


def _add_details(page: Page, name: str, placement: Placement) -> None:
    if placement.gates:
        errors = placement.coupler_errors
        page.table(
            ["Coupler", "Gates", "Error of each"],
            (
                (joined(coupler), count, f"{errors[coupler]:.2%}" if errors[coupler] else "unknown")
                for coupler, count in placement.gates.items()
            ),
            folded_as=f"{name}: couplers in use",
        )
    if placement.layout:
        page.table(
            ["Circuit's qubit", "Starts on", "Ends on"],
            ((qubit, *sites) for qubit, sites in enumerate(placement.layout)),
            folded_as=f"{name}: layout",
        )
