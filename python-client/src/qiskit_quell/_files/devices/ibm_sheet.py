"""The calibration CSV that IBM offers for download, in each of its dialects, or its workbook."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..._errors import QuellError
from ..doubts import ignoring, nearest, some_of
from ..sheets.reading import read_sheet
from ..sheets.sheet import QUBIT, Row, Sheet, column_name
from .calibration import (
    LIFETIMES,
    MOST_QUBITS,
    SECONDS,
    Calibration,
    Qubits,
    date_in,
    numbered,
)

_TWO_QUBIT_COLUMNS = {"CZ error": "cz", "ECR error": "ecr", "CNOT error": "cx"}
# By its newest title, the names that a column has had.
_COLUMNS = {
    "T1 (us)": r"^t1\b",
    "T2 (us)": r"^t2\b",
    "Readout assignment error": "^readout (assignment )?error",
    "Prob meas0 prep1": "^prob meas0 prep1$",
    "Prob meas1 prep0": "^prob meas1 prep0$",
    "MEASURE error": "^measure error$",
    "Readout length (ns)": "^readout length",
    "Single-qubit gate length (ns)": "^single qubit gate length",
    "sx error": r"\bsx\)? error$",
    "Pauli-X error": "pauli x error$",
    "Gate length (ns)": r"^gate (length|time)\b",
    "Operational": "^operational$",
}
_NOT_NEEDED = r"(id|rx|rzz|init|xslow|measure \d|.*\(rz\)) error"
_NOT_FINITE = re.compile(r"[+-]?(?:inf|infinity|∞|nan)", re.ASCII | re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(?:DIV/0|NUM|VALUE|REF)!")
_OPERATIONAL = {
    "": True,
    "true": True,
    "yes": True,
    "1": True,
    "false": False,
    "no": False,
    "0": False,
}


def read_ibm_sheet(path: Path) -> Calibration:
    sheet = read_sheet(
        path,
        lambda names: "qubit" in names and any(t.lower() in names for t in _TWO_QUBIT_COLUMNS),
        "the columns Qubit, and CZ error, ECR error or CNOT error",
        ("Qubit", *_TWO_QUBIT_COLUMNS),
    )
    if not sheet.rows:
        raise QuellError(f"{path}: has no qubits")
    columns = {
        title: next((name for name in sheet.titles if re.search(pattern, name)), "")
        for title, pattern in _COLUMNS.items()
    }
    named = re.match(r"(ibmq?_[a-z0-9]+)_calibrations", path.name.lower())
    calibration = Calibration(named[1] if named else "", date_in(path.name))
    calibration.doubts = [*sheet.doubts, *_slips(sheet, columns)]
    calibration.titles = {
        LIFETIMES: ("T1", "T2"),
        "sx": ("Single-qubit gate length", "sx error"),
        "measure": ("Readout length", "Readout assignment error"),
    }
    for row in sheet.rows:
        if missing := [name for name in sheet.titles if name not in row.cells]:
            raise QuellError(f"{row.place}: ends before the column {missing[0]!r}")
        _read_qubit(calibration, row, columns)
    _read_couplers(calibration, sheet.rows, columns["Gate length (ns)"])
    lines: dict[Qubits, str] = {(row.qubit("qubit"),): f" ({_line(row)})" for row in sheet.rows}
    calibration.describe = lambda qubits: numbered(qubits) + lines.get(qubits, "")
    if blank := [(row.qubit("qubit"),) for row in sheet.rows if not row.text("operational")]:
        where = f" for {some_of(list(map(calibration.describe, blank)))}"
        calibration.doubts.append(
            f"no Operational{where * (len(blank) < len(sheet.rows))}, so using true"
        )
    return calibration


def _slips(sheet: Sheet, columns: dict[str, str]) -> list[str]:
    """IBM often adds a column, so one that is unknown is named only if it is like an absent one."""
    absent = [title for title, name in columns.items() if not name]
    known = {"qubit", *columns.values(), *map(column_name, _TWO_QUBIT_COLUMNS)}
    return [
        ignoring("column", title, absent)
        for name, title in sheet.titles.items()
        if name not in known and not re.fullmatch(_NOT_NEEDED, name) and nearest(title, absent)
    ]


def _error(
    calibration: Calibration, row: Row, column: str, part: str | None = None
) -> float | None:
    return calibration.error(_cell(row, column), _number(row, column, part))


def _seconds(
    calibration: Calibration, row: Row, column: str, part: str | None = None
) -> float | None:
    if not (value := _number(row, column, part)):
        return None
    unit = re.search(r"\((\w+)\)$", column)
    if unit is None or unit[1] not in SECONDS:
        raise row.error(column, "has no unit; end the column's name with (ns) or (us)")
    return calibration.time(_cell(row, column), value, SECONDS[unit[1]])


def _number(row: Row, column: str, part: str | None) -> float | None:
    """A failed calculation is one bad figure, whereas other text may mean that columns slipped."""
    text = row.text(column) if part is None else part
    if _NOT_FINITE.fullmatch(text):
        return float(text.replace("∞", "inf"))
    return math.nan if _SPREADSHEET_ERROR.fullmatch(text) else row.number(column, part)


def _cell(row: Row, column: str) -> str:
    return f"the {column} in {_line(row)}"


def _line(row: Row) -> str:
    return row.place.rpartition(", ")[2]


def _read_qubit(calibration: Calibration, row: Row, columns: dict[str, str]) -> None:
    qubit = row.qubit("qubit")
    if qubit in calibration.lifetimes or qubit >= MOST_QUBITS:
        raise row.error("qubit", "has a row already" if qubit < MOST_QUBITS else "is too large")
    error, seconds = partial(_error, calibration, row), partial(_seconds, calibration, row)
    calibration.lifetimes[qubit] = seconds(columns["T1 (us)"]), seconds(columns["T2 (us)"])
    operational = _OPERATIONAL.get(row.text("operational").lower().removesuffix(".0"))
    if operational is None:
        raise row.error("operational", "is neither true nor false")
    if not operational:
        calibration.out_of_service.add(qubit)
    pulse = seconds(columns["Single-qubit gate length (ns)"])
    sx, x = error(columns["sx error"]), error(columns["Pauli-X error"])
    # IBM benchmarks one pulse, and gives its error for both.
    calibration.gates["sx"][qubit,] = pulse, x if sx is None else sx
    calibration.gates["x"][qubit,] = pulse, sx if x is None else x
    calibration.gates["measure"][qubit,] = (
        seconds(columns["Readout length (ns)"]),
        _readout_error(error, columns),
    )


def _readout_error(error: Callable[[str], float | None], columns: dict[str, str]) -> float | None:
    """IBM defines it as the mean of the two chances of reading the wrong bit."""
    if (stated := error(columns["Readout assignment error"])) is not None:
        return stated
    down, up = error(columns["Prob meas0 prep1"]), error(columns["Prob meas1 prep0"])
    return error(columns["MEASURE error"]) if down is None or up is None else (down + up) / 2


def _read_couplers(calibration: Calibration, rows: list[Row], time_column: str) -> None:
    filled = {
        title: sum(bool(row.text(title.lower())) for row in rows)
        for title in _TWO_QUBIT_COLUMNS
        if title.lower() in rows[0].cells
    }
    title = max(filled, key=filled.__getitem__)
    calibration.doubts += [
        f"using the column {title!r} and not {other!r}"
        for other, cells in filled.items()
        if cells and other != title
    ]
    error_column = title.lower()
    errors: dict[Qubits, float | None] = {}
    times: dict[Qubits, float | None] = {}
    for row in rows:
        rated = _entries(row, error_column, calibration)
        timed = _entries(row, time_column, calibration)
        if timed and not rated.keys() <= timed.keys():  # A spreadsheet turns 1:68 into 2:08.
            raise row.error(time_column, f"names other couplers than {error_column}")
        errors |= {
            pair: _error(calibration, row, error_column, text) for pair, text in rated.items()
        }
        times |= {
            pair: _seconds(calibration, row, time_column, text) for pair, text in timed.items()
        }
    # Newer files keep a dead coupler's time and leave out its error.
    dead = 1.0 if errors else None
    calibration.titles[_TWO_QUBIT_COLUMNS[title]] = "Gate length", title
    calibration.gates[_TWO_QUBIT_COLUMNS[title]] = {
        pair: (times.get(pair), errors.get(pair, errors.get(pair[::-1], dead)))
        for pair in times | errors
    }


def _entries(row: Row, column: str, calibration: Calibration) -> dict[Qubits, str]:
    """Older cells name both qubits, as in 1_2:0.014;1_0:0.006, and newer ones the neighbour."""
    entries: dict[Qubits, str] = {}
    for entry in filter(str.strip, row.text(column).split(";")):
        match = re.fullmatch(rf"\s*(?:{QUBIT}[-_])?{QUBIT}\s*:\s*([^:]*?)\s*", entry, re.ASCII)
        # A spreadsheet takes 1:0.007 for minutes and seconds, and saves 01:00.0.
        if match is None or re.match(r"0\d", match[3]):
            raise row.error(
                column, "is not a list of qubit:value; a spreadsheet must import it as text"
            )
        pair = (int(match[1]) if match[1] else row.qubit("qubit"), int(match[2]))
        if pair[0] == pair[1]:
            raise row.error(column, "couples a qubit to itself")
        if absent := set(pair) - calibration.lifetimes.keys():
            raise row.error(column, f"names qubit {min(absent)}, which has no row")
        if entries.setdefault(pair, match[3]) != match[3]:
            raise row.error(column, f"gives {numbered(pair)} two values")
    return entries
