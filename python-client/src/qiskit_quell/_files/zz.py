"""Static ZZ in a file: a sheet, or what `quell characterize` measured."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import fields, replace
from pathlib import Path
from statistics import median

from .. import _values
from .._data.measurement import ChipStamp
from .._data.zz import Frequency, ZZData
from .._errors import QuellError
from .access import is_json
from .doubts import ignoring, some_of, warn_of
from .sheets.couplers import COUPLER_TITLES, coupler_columns, coupler_in
from .sheets.reading import read_sheet
from .sheets.sheet import Row
from .stored import parse, read_document, write_document

_FORMAT = "quell-zz"
_VERSION = 1
_KEYS = ("format", "version", "device", "date", "rows")
_ROW_KEYS = [field.name for field in fields(Frequency)]
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_ZZ_COLUMN = re.compile(
    r"(?:static )?zz(?: (?:rate|shift|strength|coupling))?(?: in| ?/)? ?[(\[]?([kmg]?hz)?[)\]]?"
)
_TITLES = ("ZZ (kHz)", *COUPLER_TITLES)
_WANTED = "the columns coupler (or first and second) and ZZ with its unit, such as ZZ (kHz)"
_PLAUSIBLE_HERTZ = (10.0, 1e7)

Placed = Iterable[tuple[str, Frequency]]


def read_zz(path: str | os.PathLike[str]) -> dict[tuple[int, int], float]:
    """In hertz, by coupler with its lower qubit first."""
    return dict(read_zz_data(Path(path)))


def read_zz_data(path: Path) -> ZZData:
    data, doubts = (_read_document if is_json(path) else _read_sheet)(path)
    if missing := [row.label for row in data._of(2) if row.hz is None]:
        doubts.append(f"no ZZ for {some_of(missing)}, so none is counted there")
    elif not data:
        doubts.append("it has no couplers, so no ZZ is counted")
    if sizes := [abs(hertz) for hertz in data.values() if hertz]:
        least, most = _PLAUSIBLE_HERTZ
        if not least <= (typical := median(sizes)) <= most:
            doubts.append(f"the median ZZ is {typical:.3g} Hz, so its unit may be wrong")
    warn_of(path, doubts)
    return data


def write_zz(path: Path, data: ZZData) -> None:
    write_document(path, _FORMAT, _VERSION, device=data.device, date=data.date, rows=data.rows)


def _read_document(path: Path) -> tuple[ZZData, list[str]]:
    document = read_document(path, _FORMAT, _VERSION, "a table of ZZ")
    rows = parse(list[dict[str, object]], document.get("rows"), f"{path}, rows")
    placed = [(f"{path}, rows[{index}]", row) for index, row in enumerate(rows)]
    data = ZZData(
        _distinct((place, _stored_row(place, row)) for place, row in placed),
        parse(ChipStamp, document["device"], f"{path}, device") if document.get("device") else None,
        parse(str, document["date"], f"{path}, date") if document.get("date") else None,
    )
    unknown = [ignoring("key", key, _KEYS) for key in document if key not in _KEYS]
    in_rows = sorted({key for row in rows for key in row} - {*_ROW_KEYS})
    return data, unknown + [ignoring("key", key, _ROW_KEYS) for key in in_rows]


def _stored_row(place: str, row: dict[str, object]) -> Frequency:
    qubits = row.get("qubits")
    if not isinstance(qubits, list) or len(qubits) not in (1, 2):
        raise QuellError(f"{place}: qubits {qubits!r} is not a list of one or two qubits")
    if isinstance(hertz := row.get("hz"), bool | str):
        raise QuellError(f"{place}: hz {hertz!r} is not a number")
    for qubit in qubits:
        _values.qubit(place, "qubit", qubit)
    _values.number(place, "hz_std", row.get("hz_std"))
    return parse(Frequency, row, place)


def _read_sheet(path: Path) -> tuple[ZZData, list[str]]:
    sheet = read_sheet(path, _is_header, _WANTED, _TITLES)
    columns = coupler_columns(sheet.titles)
    (column, unit), *others = _zz_columns(sheet.titles)
    title = sheet.titles[column]
    if others:
        raise QuellError(f"{path}: both {title!r} and {sheet.titles[others[0][0]]!r} give the ZZ")
    if unit is None:
        raise QuellError(f"{path}: the column {title!r} needs its unit, as in 'ZZ (kHz)'")
    rows = _distinct((row.place, _sheet_row(row, columns, column, unit)) for row in sheet.rows)
    unused = [title for name, title in sheet.titles.items() if name not in (*columns, column)]
    return ZZData(rows), [*sheet.doubts, *(ignoring("column", title, ()) for title in unused)]


def _zz_columns(names: Collection[str]) -> Iterator[tuple[str, str | None]]:
    """Each with its unit."""
    return ((name, match[1]) for name in names if (match := _ZZ_COLUMN.fullmatch(name)))


def _is_header(names: set[str]) -> bool:
    return bool(coupler_columns(names)) and any(_zz_columns(names))


def _sheet_row(row: Row, coupler: tuple[str, ...], column: str, unit: str) -> Frequency:
    pair, text = coupler_in(row, coupler), row.cells.get(column, "").lower()
    if text.lstrip("+-") in ("nan", "inf", "infinity") or text.endswith("%"):
        raise row.error(column, f"is no finite frequency for {Frequency(pair).label}")
    if (value := row.number(column)) is None:
        return Frequency(pair, reason="its cell is empty")
    return Frequency(pair, float(f"{value * _HERTZ[unit]:.15g}"))


def _distinct(rows: Placed) -> tuple[Frequency, ...]:
    """A coupler is often listed in both directions, which must then agree."""
    known: dict[tuple[int, ...], Frequency] = {}
    for place, given in rows:
        if len(given.qubits) == 2:
            _values.qubit_pair(place, given.qubits)
        row = replace(given, qubits=tuple(sorted(given.qubits)))
        if not math.isfinite(row.hz or 0):
            raise QuellError(f"{place}: {row.hz} is no finite frequency for {row.label}")
        earlier = known.setdefault(row.qubits, row)
        if earlier.hz is None:
            known[row.qubits] = row
        elif row.hz not in (None, earlier.hz):
            raise QuellError(
                f"{place}: {row.label} has {row.hz:.15g} Hz here, but {earlier.hz:.15g} Hz above"
            )
    return tuple(known.values())
