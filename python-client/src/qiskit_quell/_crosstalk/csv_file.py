"""A crosstalk table as typed in a spreadsheet."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._files.doubts import ignoring, warn_of
from .._files.sheets.couplers import COUPLER_TITLES, coupler_columns, coupler_in
from .._files.sheets.reading import read_sheet
from .doubts import EMPTY, idle_rows

_TITLES = ("spectator", "added_error", "err", *COUPLER_TITLES)
_WANTED = "the columns coupler (or control and target), spectator, and added_error or err"


def crosstalk_rows(path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row's place in the file, and its fields. Warns once the last has been taken."""
    sheet = read_sheet(path, _is_header, _WANTED, _TITLES)
    columns = coupler_columns(sheet.titles)
    rows = [
        (
            row.place,
            {
                "coupler": coupler_in(row, columns),
                "spectator": row.qubit("spectator"),
                "added_error": row.number("added error"),
                "err": row.number("err"),
            },
        )
        for row in sheet.rows
    ]
    yield from rows
    unused = [
        ignoring("column", title, set(_TITLES) - {name})
        for name, title in sheet.titles.items()
        if name not in (*columns, "spectator", "added error", "err")
    ]
    idle = idle_rows((place.removeprefix(f"{path}, "), fields) for place, fields in rows)
    warn_of(path, [*sheet.doubts, *unused, *(idle if rows else [EMPTY])])


def _is_header(names: set[str]) -> bool:
    return "spectator" in names and bool(coupler_columns(names) and {"added error", "err"} & names)
