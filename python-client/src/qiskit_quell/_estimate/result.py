"""The estimate of a compiled circuit."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from .._data.estimate import EstimateData
from .._errors import QuellError
from .._wording import chance

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Estimate(EstimateData):
    """What a compiled circuit is expected to cost on a device. `estimate` makes one.

    A notebook shows it as a table, with the part of the chip that is in use or, with
    observables, the part where their signal is lost.
    """

    def plot(self) -> Figure:
        """Draws the qubits and couplers in use over the whole chip's errors."""
        from .._report.placement import draw_placements

        return draw_placements([(self._placement.chip_name, self)]).figure

    def plot_signal(self) -> Figure:
        """Draws where the signal is lost, by qubit and coupler."""
        from .._report.signal import draw_signal

        if self.signal is None:
            raise QuellError("this estimate has no signal; give estimate the observables")
        return draw_signal([(self._placement.chip_name, self)]).figure

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Writes one HTML file with the loss by cause, the chip and the layout."""
        from .._report.page import warn_unless_html
        from .._report.route import write_report

        warn_unless_html(Path(path))
        title = f"A circuit on {self._placement.chip_name or 'an unnamed chip'}"
        write_report(Path(path), title, [("This circuit", self)])

    def __repr__(self) -> str:
        warned = f", warnings={len(self.warnings)}" if self.warnings else ""
        signal = "" if self.signal is None else f"signal={chance(self.signal)}, "
        return (
            f"Estimate({signal}success={chance(self.success)}, loss={self.loss:.3f}, "
            f"two_qubit_gates={self.two_qubit_gates}{warned})"
        )

    def _repr_html_(self) -> str:
        from .._report.notebook import estimate_html

        return estimate_html(self)
