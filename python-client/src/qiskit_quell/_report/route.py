"""The report on a routed circuit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from matplotlib import colormaps
from matplotlib.colors import ListedColormap, LogNorm
from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from .._crosstalk.table import CrosstalkTable
from .._targets import connectivity, coupler_error, error_of
from .._unrolling import unrolled
from .chip import BLUE, GREY, RED, ChipPicture
from .page import Page


def write_report(
    path: Path,
    title: str,
    routed: QuantumCircuit,
    target: Target,
    crosstalk: CrosstalkTable | None,
    scores: Sequence[Sequence[str]],
) -> None:
    page = Page(title)
    page.table(scores[0], scores[1:])
    page.paragraph(
        "Blue marks the qubits and couplers in use. Dotted couplers are dead. An arrow is "
        "crosstalk: red if the circuit drives its coupler and uses its spectator, and else grey."
    )
    steps = unrolled(routed, None)
    uses = Counter(tuple(sorted(on)) for name, on, _ in steps if name not in ("barrier", "delay"))
    qubits = sorted({qubit for qubits in uses for qubit in qubits})
    size, couplers = connectivity(target)
    errors = {coupler: coupler_error(target, *coupler) for coupler in couplers}
    picture = ChipPicture(size, couplers)
    picture.couplers([c for c in couplers if c in uses], 0.3, colors=BLUE)
    picture.couplers(
        [c for c in couplers if errors[c] >= 1], 0.05, colors="black", linestyles="dotted"
    )
    working = [coupler for coupler in couplers if errors[coupler] < 1]
    scale = {
        "cmap": ListedColormap(colormaps["YlOrRd"]([0.05 + step / 400 for step in range(256)])),
        "norm": LogNorm(1e-3, 1e-1, clip=True),
    }
    picture.couplers(working, 0.15, array=[max(errors[c], 1e-3) for c in working], **scale)
    readouts = [max(error_of(target, "measure", (qubit,)), 1e-3) for qubit in range(size)]
    marks = picture.qubits(readouts, qubits, **scale)
    for row in crosstalk.rows if crosstalk else ():
        felt = tuple(sorted(row.coupler)) in uses and row.spectator in qubits
        strength = min(1, 10 * row.added_error_on(target))
        picture.arrow(row.coupler, row.spectator, strength, RED if felt else GREY)
    bar = picture.axes.inset_axes(
        (0.25, -0.12 / picture.figure.get_figheight(), 0.5, 0.12 / picture.figure.get_figheight())
    )
    label = "error of a coupler's gate, or of a qubit's readout"
    picture.figure.colorbar(marks, cax=bar, orientation="horizontal", label=label)
    page.figure(picture.figure, "The qubits in use, over the chip's errors")
    used = [(f"{a}-{b}", uses[a, b], f"{errors[a, b]:.4f}") for a, b in couplers if (a, b) in uses]
    page.table(["Coupler", "Gates", "Error"], used, folded_as="Couplers in use")
    if (layout := routed.layout) is not None:
        starts, ends = (
            layout.initial_index_layout(filter_ancillas=True),
            layout.final_index_layout(),
        )
        places = zip(range(len(starts)), starts, ends, strict=True)
        page.table(["Circuit's qubit", "Starts on", "Ends on"], places, folded_as="Layout")
    page.save(path)
