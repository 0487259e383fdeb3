"""The crosstalk table and its file."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from ._errors import QuellError
from ._files import read_text, write_atomically

_FORMAT = "quell-crosstalk"
_VERSION = 1

Triples = Iterable[tuple[Sequence[int], int, float]]


@dataclass(frozen=True)
class CrosstalkRow:
    """What driving one coupler does to one other qubit."""

    coupler: tuple[int, int]
    spectator: int
    added_error: float | None = None
    """The spectator's average infidelity per native gate on the coupler."""
    err: float | None = None
    """The spectator's error rate while the coupler is driven, over its rate alone."""


@dataclass(frozen=True)
class CrosstalkTable:
    """A device's crosstalk: how much driving a coupler disturbs a spectator qubit."""

    rows: tuple[CrosstalkRow, ...] = ()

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
        return cls(tuple(checked))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> CrosstalkTable:
        """Reads a file written by `save`."""
        path = Path(path)
        try:
            document = json.loads(read_text(path))
        except json.JSONDecodeError as error:
            raise QuellError(f"{path}, line {error.lineno}: not JSON: {error.msg}") from error
        if not isinstance(document, dict) or document.get("format") != _FORMAT:
            raise QuellError(f'{path}: not a crosstalk table, which has "format": "{_FORMAT}"')
        if document.get("version") != _VERSION:
            raise QuellError(
                f"{path}: has version {document.get('version')!r}, "
                f"but this release of Quell reads version {_VERSION}"
            )
        rows = document.get("rows")
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise QuellError(f'{path}: "rows" must be a list of objects')
        return cls(tuple(_row(f"{path}, rows[{index}]", row) for index, row in enumerate(rows)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the table as versioned JSON. A failure leaves an existing file untouched."""
        rows = [{k: v for k, v in asdict(row).items() if v is not None} for row in self.rows]
        document = {"format": _FORMAT, "version": _VERSION, "rows": rows}
        write_atomically(Path(path), (json.dumps(document, indent=2) + "\n").encode())


def _row(place: str, fields: dict[str, Any]) -> CrosstalkRow:
    try:
        first, second = fields.get("coupler", ())
    except (TypeError, ValueError):
        raise QuellError(f"{place}: coupler {fields.get('coupler')!r} is not two qubits") from None
    coupler = (_qubit(place, "coupler", first), _qubit(place, "coupler", second))
    spectator = _qubit(place, "spectator", fields.get("spectator"))
    if len({*coupler, spectator}) < 3:
        raise QuellError(f"{place}: coupler {coupler} and spectator {spectator} must be 3 qubits")
    added_error = _number(place, "added_error", fields.get("added_error"), 1)
    err = _number(place, "err", fields.get("err"), math.inf)
    if added_error is None and err is None:
        raise QuellError(f"{place}: has neither added_error nor err")
    return CrosstalkRow(coupler, spectator, added_error, err)


def _qubit(place: str, field: str, value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 0 <= int(value) < 2**31:
        raise QuellError(f"{place}: {field} {value!r} is not a qubit's number")
    return int(value)


def _number(place: str, field: str, value: object, most: float) -> float | None:
    if value is None:
        return None
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not (0 <= number <= most and math.isfinite(number)):
        wanted = "a finite number of at least 0" if math.isinf(most) else f"a number in [0, {most}]"
        raise QuellError(f"{place}: {field} {value!r} is not {wanted}")
    return number
