"""The table of static ZZ and detunings."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from .._data.zz import ZZData
from .._files.zz import read_zz_data, write_zz
from .._wording import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class ZZTable(ZZData):
    """A mapping from each coupler, in either order, to its static ZZ in hertz.

    `characterize_zz` makes one, which has the qubits' detunings too. A coupler without a figure is
    no key. A notebook shows the strongest couplers, with the chip.
    """

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> ZZTable:
        """Reads a file written by `save`, or a CSV or workbook with a row for each coupler."""
        data = read_zz_data(Path(path))
        return cls(data.rows, data.device, data.date)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the table as versioned JSON. A failure leaves an existing file untouched."""
        write_zz(Path(path), self)

    def plot(self) -> Figure:
        """Draws the chip, with each coupler's ZZ."""
        from .._report.zz import draw_zz

        return draw_zz(self).figure

    def __repr__(self) -> str:
        return printable(f"ZZTable({self._summary()})")

    def _repr_html_(self) -> str:
        from .._report.notebook import zz_html

        return zz_html(self)
