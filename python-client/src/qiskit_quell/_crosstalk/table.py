"""The crosstalk table and its file."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qiskit.providers import BackendV2
from qiskit.transpiler import CouplingMap, Target

from .. import _values
from .._data.crosstalk import CrosstalkData, CrosstalkRow
from .._data.measurement import ChipStamp, Measurement
from .._errors import QuellError
from .._files.access import is_json
from .._files.stored import parse, read_document, write_document
from .._wording import counted, printable
from .csv_file import crosstalk_rows
from .doubts import warn_of_document, warn_of_ratios

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMAT = "quell-crosstalk"
_VERSION = 1
_LEAST_STAND_IN = 0.01

Triples = Iterable[tuple[Sequence[int], int, float]]


@dataclass(frozen=True, repr=False)
class CrosstalkTable(CrosstalkData):
    """A device's crosstalk: how much a coupler's gates disturb another qubit, its spectator.

    A notebook shows it as a table of the worst pairs, with the chip.
    """

    @classmethod
    def from_added_errors(cls, rows: Triples) -> CrosstalkTable:
        """From rows of (coupler, spectator, infidelity added per native two-qubit gate)."""
        return cls._from_triples(rows, "added_error")

    @classmethod
    def from_err(cls, rows: Triples) -> CrosstalkTable:
        """From rows of (coupler, spectator, error rate ratio).

        A ratio r adds max(0, (r - 1) * E), where E is the mean of the spectator's one-qubit and
        readout errors on the device being routed for.
        """
        return cls._from_triples(rows, "err")

    @classmethod
    def _from_triples(cls, rows: Triples, column: str) -> CrosstalkTable:
        checked = []
        for index, row in enumerate(rows):
            place = f"crosstalk row {index}"
            try:
                coupler, spectator, value = row
            except (TypeError, ValueError):
                raise QuellError(
                    f"{place}: {row!r} is not (coupler, spectator, {column})"
                ) from None
            checked.append(_row(place, {"coupler": coupler, "spectator": spectator, column: value}))
        warn_of_ratios(checked)
        return cls(tuple(checked))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> CrosstalkTable:
        """Reads a file written by `save`, or a CSV or workbook with a row for each pair."""
        path = Path(path)
        if not is_json(path):
            return cls(tuple(_row(place, fields) for place, fields in crosstalk_rows(path)))
        document = read_document(path, _FORMAT, _VERSION, "a crosstalk table")
        rows = document.get("rows")
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise QuellError(f'{path}: "rows" must be a list of objects')
        device, date = document.get("device"), document.get("date")
        measurements = document.get("measurements", ())
        table = cls(
            tuple(_row(f"{path}, rows[{index}]", row) for index, row in enumerate(rows)),
            None if device is None else parse(ChipStamp, device, f"{path}, device"),
            None if date is None else parse(str, date, f"{path}, date"),
            parse(tuple[Measurement, ...], measurements, f"{path}, measurements"),
        )
        warn_of_document(path, document)
        return table

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the table as versioned JSON. A failure leaves an existing file untouched."""
        write_document(
            Path(path),
            _FORMAT,
            _VERSION,
            device=self.device,
            date=self.date,
            rows=self.rows,
            measurements=self.measurements or None,
        )

    def plot(self, backend: BackendV2 | Target | CouplingMap | None = None) -> Figure:
        """Draws an arrow from each coupler to the qubit that it disturbs.

        Args:
            backend: The chip to draw on. A measured table knows its own. Without either, only the
                qubits that the table names are drawn.
        """
        from .._report.crosstalk_map import draw_crosstalk

        if backend is None:
            return draw_crosstalk(self, self.device).figure
        if not isinstance(backend, BackendV2 | Target | CouplingMap):
            raise QuellError(
                f"backend must be a BackendV2 or a Target, got {type(backend).__name__}"
            )
        name, target = (
            (backend.name, backend.target) if isinstance(backend, BackendV2) else ("", backend)
        )
        require_device(self, name, target)
        return draw_crosstalk(self, ChipStamp.of(name, target)).figure

    def __repr__(self) -> str:
        facts = [counted(len(self.rows), "row")]
        if self.device is not None:
            how = "simulated" if self.device.simulated else "measured"
            facts.append(f"{how} on {self.device.name or 'an unnamed chip'}")
        return printable(f"CrosstalkTable({', '.join(filter(None, [*facts, self.date]))})")

    def _repr_html_(self) -> str:
        from .._report.notebook import crosstalk_html

        return crosstalk_html(self)


def require_device(table: CrosstalkTable | None, name: str, target: Target | CouplingMap) -> None:
    if isinstance(table, CrosstalkTable) and table.device is not None:
        table.device.require_same(ChipStamp.of(name, target))
        if table.device.simulated and name.startswith("ibm") and table.device.name != name:
            warnings.warn(
                f"Quell: the crosstalk table is simulated, not measured on {name}", stacklevel=2
            )


def rows_to_avoid(table: CrosstalkTable) -> list[CrosstalkRow]:
    """A pair whose fit failed is unknown, not quiet, so it counts as the worst that was found."""
    failed = [m for m in table.measurements if m.experiment == "cxrb" and m.status == "failed"]
    worst = max([_LEAST_STAND_IN, *(row.added_error or 0.0 for row in table.rows)])
    if failed:
        warnings.warn(
            f"Quell: {len(failed)} pairs of the crosstalk table could not be fitted, such as "
            f"{failed[0].label}; without a row, each is taken to add an error of {worst:.3g}",
            stacklevel=2,
        )
    place = "a failed measurement"
    known = {(frozenset(row.coupler), row.spectator) for row in table.rows}
    stand_ins = [
        _row(place, {"coupler": m.driven, "spectator": qubit, "added_error": worst})
        for m in failed
        for qubit in m.spectator
        if (frozenset(m.driven), qubit) not in known
    ]
    return [*table.rows, *stand_ins]


def _row(place: str, fields: dict[str, Any]) -> CrosstalkRow:
    coupler = _values.qubit_pair(place, fields.get("coupler"))
    spectator = _values.qubit(place, "spectator", fields.get("spectator"))
    if spectator in coupler:
        raise QuellError(f"{place}: coupler {coupler} and spectator {spectator} must be 3 qubits")
    added_error = _values.number(place, "added_error", fields.get("added_error"), 1)
    err = _values.number(place, "err", fields.get("err"))
    if added_error is None and err is None:
        raise QuellError(f"{place}: has neither added_error nor err")
    return CrosstalkRow(coupler, spectator, added_error, err)
