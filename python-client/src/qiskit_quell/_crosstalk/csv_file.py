"""A crosstalk table as typed in a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._files.sheet import Row, read_sheet

_COUPLER_COLUMNS = (("coupler",), ("gate",), ("control", "target"), ("first", "second"))
_WANTED = "the columns coupler (or control and target), spectator, and added_error or err"


def crosstalk_rows(path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row's place in the file, and its fields."""
    names, rows = read_sheet(path, _is_header, _WANTED)
    columns = _coupler_columns(names)
    for row in rows:
        yield (
            row.place,
            {
                "coupler": _pair(row, *columns) if len(columns) == 1 else map(row.qubit, columns),
                "spectator": row.qubit("spectator"),
                "added_error": row.number("added error"),
                "err": row.number("err"),
            },
        )


def _coupler_columns(names: list[str]) -> tuple[str, ...]:
    return next((columns for columns in _COUPLER_COLUMNS if set(columns) <= set(names)), ())


def _is_header(names: list[str]) -> bool:
    return "spectator" in names and bool(
        _coupler_columns(names) and {"added error", "err"} & {*names}
    )


def _pair(row: Row, column: str) -> tuple[int, int]:
    pattern = r"[(\[]? ?(\d{1,9})(?: ?[-_,;\u2013] ?| )(\d{1,9}) ?[)\]]?"
    if not (match := re.fullmatch(pattern, row.text(column), re.ASCII)):
        raise row.error(
            column, "is not two qubits such as 22_25, which no spreadsheet takes for a date"
        )
    return int(match[1]), int(match[2])
