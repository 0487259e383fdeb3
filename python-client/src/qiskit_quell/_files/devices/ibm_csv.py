"""The calibration CSV that IBM offers for download, in each of its dialects."""

from __future__ import annotations

import re
from pathlib import Path

from ..._errors import QuellError
from ..sheet import Row, read_sheet
from .calibration import MOST_QUBITS, Calibration

_TWO_QUBIT_COLUMNS = {"cz error": "cz", "ecr error": "ecr", "cnot error": "cx"}
_SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0}
_OPERATIONAL = {
    "": True,
    "true": True,
    "yes": True,
    "1": True,
    "false": False,
    "no": False,
    "0": False,
}
_LONGEST_TIME = 1e3

Pair = tuple[int, ...]


def read_ibm_csv(path: Path) -> Calibration:
    names, rows = read_sheet(
        path,
        lambda names: "qubit" in names and bool(_TWO_QUBIT_COLUMNS.keys() & names),
        "the columns Qubit, and CZ error, ECR error or CNOT error",
    )
    if not rows:
        raise QuellError(f"{path}: has no qubits")
    named = re.match(r"(ibmq?_[a-z0-9]+)_calibrations", path.name.lower())
    calibration = Calibration(named[1] if named else "")
    for row in rows:
        if missing := [name for name in names if name and name not in row.cells]:
            raise QuellError(f"{row.place}: ends before the column {missing[0]!r}")
        _read_qubit(calibration, row)
    _read_couplers(calibration, rows)
    return calibration


def _column(row: Row, pattern: str) -> str:
    return next((name for name in row.cells if re.search(pattern, name)), "")


def _error(row: Row, column: str, part: str | None = None) -> float | None:
    error = row.number(column, part)
    if error is not None and not 0 <= error <= 1:
        raise row.error(column, "is not an error rate from 0 to 1")
    return error


def _seconds(row: Row, column: str, part: str | None = None) -> float | None:
    if not (value := row.number(column, part)):
        return None
    unit = re.search(r"\((\w+)\)$", column)
    if unit is None or unit[1] not in _SECONDS:
        raise row.error(column, "has no unit; end the column's name with (ns) or (us)")
    if not 0 < value * _SECONDS[unit[1]] < _LONGEST_TIME:
        raise row.error(column, "is not a time that a qubit can have")
    return value * _SECONDS[unit[1]]


def _read_qubit(calibration: Calibration, row: Row) -> None:
    qubit = row.qubit("qubit")
    if qubit in calibration.lifetimes or qubit >= MOST_QUBITS:
        raise row.error("qubit", "has a row already" if qubit < MOST_QUBITS else "is too large")
    calibration.lifetimes[qubit] = (
        _seconds(row, _column(row, r"^t1\b")),
        _seconds(row, _column(row, r"^t2\b")),
    )
    operational = _OPERATIONAL.get(row.text("operational").lower())
    if operational is None:
        raise row.error("operational", "is neither true nor false")
    if not operational:
        calibration.out_of_service.add(qubit)
    pulse = _seconds(row, _column(row, "^single qubit gate length"))
    calibration.gates["sx"][qubit,] = pulse, _error(row, _column(row, r"\bsx\)? error$"))
    calibration.gates["x"][qubit,] = pulse, _error(row, _column(row, r"pauli x error$"))
    calibration.gates["measure"][qubit,] = (
        _seconds(row, _column(row, "^readout length")),
        _error(row, _column(row, "^readout (assignment )?error")),
    )


def _read_couplers(calibration: Calibration, rows: list[Row]) -> None:
    offered = [name for name in _TWO_QUBIT_COLUMNS if name in rows[0].cells]
    error_column = max(offered, key=lambda name: sum(bool(row.text(name)) for row in rows))
    time_column = _column(rows[0], r"^gate (length|time)\b")
    errors: dict[Pair, float | None] = {}
    times: dict[Pair, float | None] = {}
    for row in rows:
        rated = _entries(row, error_column, calibration)
        timed = _entries(row, time_column, calibration)
        if timed and not rated.keys() <= timed.keys():  # A spreadsheet turns 1:68 into 2:08.
            raise row.error(time_column, f"names other couplers than {error_column}")
        errors |= {pair: _error(row, error_column, text) for pair, text in rated.items()}
        times |= {pair: _seconds(row, time_column, text) for pair, text in timed.items()}
    # Newer files keep a dead coupler's time and leave out its error.
    dead = 1.0 if errors else None
    calibration.gates[_TWO_QUBIT_COLUMNS[error_column]] = {
        pair: (times.get(pair), errors.get(pair, errors.get(pair[::-1], dead)))
        for pair in times | errors
    }


def _entries(row: Row, column: str, calibration: Calibration) -> dict[Pair, str]:
    """Older cells name both qubits, as in 1_2:0.014;1_0:0.006, and newer ones the neighbour."""
    entries: dict[Pair, str] = {}
    for entry in filter(str.strip, row.text(column).split(";")):
        match = re.fullmatch(r"\s*(?:(\d{1,9})_)?(\d{1,9})\s*:\s*([^:]*?)\s*", entry, re.ASCII)
        if match is None:
            raise row.error(column, "is not a list of qubit:value")
        pair = (int(match[1]) if match[1] else row.qubit("qubit"), int(match[2]))
        if pair[0] == pair[1]:
            raise row.error(column, "couples a qubit to itself")
        if absent := set(pair) - calibration.lifetimes.keys():
            raise row.error(column, f"names qubit {min(absent)}, which has no row")
        entries[pair] = match[3]
    return entries
