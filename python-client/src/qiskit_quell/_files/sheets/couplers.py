"""The one or two columns of a sheet that name a coupler."""

from __future__ import annotations

import re
from collections.abc import Collection

from .sheet import QUBIT, Row

_COLUMNS = (
    *((name,) for name in ("coupler", "gate", "pair", "edge", "qubits")),
    ("control", "target"),
    ("first", "second"),
    *(
        (stem + first, stem + second)
        for stem in ("qubit ", "qubit", "q")
        for first, second in ("01", "12", "ab")
    ),
)
COUPLER_TITLES = ("coupler", "gate", "control", "target", "first", "second")
"""Those to suggest for a misspelt one."""


def coupler_columns(names: Collection[str]) -> tuple[str, ...]:
    """Empty if there are none."""
    return next((columns for columns in _COLUMNS if set(columns) <= set(names)), ())


def coupler_in(row: Row, columns: tuple[str, ...]) -> tuple[int, int]:
    if len(columns) == 2:
        return row.qubit(columns[0]), row.qubit(columns[1])
    pattern = rf"[(\[]? ?{QUBIT}(?: ?[-_,;\u2013] ?| ){QUBIT} ?[)\]]?"
    if not (match := re.fullmatch(pattern, row.text(columns[0]), re.ASCII)):
        raise row.error(
            columns[0], "is not two qubits such as 22_25, which no spreadsheet takes for a date"
        )
    return int(match[1]), int(match[2])
