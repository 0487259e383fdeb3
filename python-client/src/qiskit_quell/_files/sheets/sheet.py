"""A table with a header, and the numbers in its cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ..._errors import QuellError

QUBIT = r"[qQ]?(\d{1,9})(?:\.0{1,2})?"
"""Such as 22, Q22 or 22.0. Three zeros could be thousands."""

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_BLANKS = ("", "-", "n/a", "na", "nan", "none", "null", "#n/a")
# A spreadsheet's own errors, such as #REF! and #N/A, begin as comments do.
_COMMENT = re.compile(r"#(?!N/A$|[A-Z/0]+[!?]$)")

HeaderTest = Callable[[list[str]], bool]
"""Whether a row, given as its cells, is the header."""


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
        digits = text.removesuffix("%").replace("\u2212", "-")
        thousands = "." if self.decimal_comma else ","
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{thousands}]\d{{3}}", digits):
            raise self.error(
                column, "may have a decimal mark or a thousands mark; write it without"
            )
        if grouped := re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*(?!\1)[.,]\d+", digits):
            digits = digits.replace(grouped[1], "")
        if not _NUMBER.fullmatch(digits := digits.replace(",", ".")):
            raise self.error(column, "is not a number")
        return float(digits) / (100 if text.endswith("%") else 1)

    def qubit(self, column: str) -> int:
        if not (match := re.fullmatch(rf"{QUBIT}(?:,0{{1,2}})?", self.text(column), re.ASCII)):
            raise self.error(column, "is not a qubit's number")
        return int(match[1])


@dataclass(frozen=True)
class Sheet:
    titles: dict[str, str]
    """By column name, the header's cell as it was written."""
    rows: list[Row]
    doubts: list[str]


def column_name(title: str) -> str:
    plain = re.sub("[\u00b5\u03bc\ufffd]", "u", title).lower()
    return " ".join(re.sub("[-_\u2010-\u2013]", " ", plain).split())


def sheet_of(
    place: str, header: list[str], body: Iterable[tuple[str, list[str]]], decimal_comma: bool
) -> Sheet:
    """`place` is the header's, and each row of the body comes with its own."""
    names = [column_name(title) for title in header]
    if repeated := [name for name in names if name and names.count(name) > 1]:
        raise QuellError(f"{place}: there are two columns called {repeated[0]!r}")
    rows = []
    untitled: set[int] = set()
    for row_place, raw in body:
        cells = [" ".join(cell.split()) for cell in raw]
        if is_blank_or_comment(cells) or list(map(column_name, cells)) == names:
            continue
        named = {name: cell for name, cell in zip(names, cells, strict=False) if name}
        rows.append(Row(row_place, named, decimal_comma))
        untitled.update(i for i, cell in enumerate(cells) if cell and not any(names[i : i + 1]))
    return Sheet(
        {name: title.strip() for name, title in zip(names, header, strict=True) if name},
        rows,
        # pandas writes its index as a first column without a title.
        [f"ignoring column {i + 1}, which has no title" for i in sorted(untitled - {0})],
    )


def is_blank_or_comment(cells: list[str]) -> bool:
    return not any(map(str.strip, cells)) or bool(_COMMENT.match(cells[0].strip()))
