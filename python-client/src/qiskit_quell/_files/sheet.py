"""Reads CSV files as spreadsheets and people write them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._errors import QuellError
from .access import read_text

_DELIMITERS = ",;\t|"
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_BLANKS = ("", "-", "n/a", "na", "nan", "none", "null", "#n/a")


@dataclass(frozen=True)
class Row:
    place: str
    cells: dict[str, str]
    """By column name, in lower case and without dashes. A short row lacks the last ones."""
    decimal_comma: bool

    def text(self, column: str) -> str:
        text = self.cells.get(column, "")
        return "" if text.lower() in _BLANKS else text

    def error(self, column: str, problem: str) -> QuellError:
        return QuellError(f"{self.place}, {column}: {self.cells.get(column, '')[:80]!r} {problem}")

    def number(self, column: str, part: str | None = None) -> float | None:
        """The number in the cell, or in the given part of it; None if it is empty."""
        text = re.sub(
            r"(?<=\d)[ '](?=\d{3}\b)| (?=%)", "", self.text(column) if part is None else part
        )
        if not text:
            return None
        digits = text.removesuffix("%")
        thousands = "." if self.decimal_comma else ","
        if re.fullmatch(rf"[1-9]\d{{0,2}}[{thousands}]\d{{3}}", digits):
            raise self.error(
                column, "may have a decimal mark or a thousands mark; write it without"
            )
        if grouped := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*(?!\1)[.,]\d+", digits):
            digits = digits.replace(grouped[1], "")
        if not _NUMBER.fullmatch(digits := digits.replace(",", ".")):
            raise self.error(column, "is not a number")
        return float(digits) / (100 if text.endswith("%") else 1)

    def qubit(self, column: str) -> int:
        if not (match := re.fullmatch(r"[qQ]?(\d{1,9})([.,]0{1,2})?", self.text(column), re.ASCII)):
            raise self.error(column, "is not a qubit's number")
        return int(match[1])


def read_sheet(
    path: Path, is_header: Callable[[list[str]], bool], wanted: str
) -> tuple[list[str], list[Row]]:
    """The column names, and the rows below them. The header itself shows the delimiter."""
    text = read_text(path, only_ascii_matters=True).rstrip("\x1a")
    lines = text.split("\n")
    for start, line in enumerate(lines):
        for delimiter in _DELIMITERS:
            names = [_name(cell) for cells in _cells(line[:9999], delimiter) for cell in cells]
            if is_header(names):
                return names, list(_rows(path, names, lines, start + 1, delimiter))
    raise QuellError(f"{path}: found no header row with {wanted}")


def _cells(text: str, delimiter: str) -> Any:
    stream = io.StringIO(text.replace("\0", ""))
    return csv.reader(stream, delimiter=delimiter, skipinitialspace=True)


def _name(cell: str) -> str:
    plain = re.sub("[\u00b5\u03bc\ufffd]", "u", cell).lower()
    return " ".join(re.sub("[-_\u2010-\u2013]", " ", plain).split())


def _rows(
    path: Path, names: list[str], lines: list[str], first: int, delimiter: str
) -> Iterator[Row]:
    if repeated := [name for name in names if name and names.count(name) > 1]:
        raise QuellError(f"{path}, line {first}: there are two columns called {repeated[0]!r}")
    body = "\n".join(lines[first:])
    decimal_comma = delimiter != "," and bool(re.search(r"\d,\d", body))
    width = max(index for index, name in enumerate(names) if name) + 1
    reader = _cells(body, delimiter)
    try:
        for raw in reader:
            place = f"{path}, line {first + reader.line_num}"
            cells = [" ".join(cell.split()) for cell in raw]
            if not any(cells) or cells[0].startswith("#") or list(map(_name, cells)) == names:
                continue
            if any(cells[width:]):
                raise QuellError(
                    f"{place}: has more cells than the header; quote any with a {delimiter!r}"
                )
            if any(line.count(delimiter) for cell in raw for line in cell.split("\n")[1:]):
                raise QuellError(f"{place}: a quote that was opened above is not closed on its row")
            named = {name: cell for name, cell in zip(names, cells, strict=False) if name}
            yield Row(place, named, decimal_comma)
    except csv.Error as error:
        raise QuellError(f"{path}, line {first + reader.line_num}: {error}") from error
