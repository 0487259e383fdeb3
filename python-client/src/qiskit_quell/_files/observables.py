"""Observables in a file: JSON, or text with a term on each line."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from .._errors import QuellError
from .._observables import Observables
from .access import is_json, read_json, read_text

Sum = dict[str, complex]
_Placed = tuple[str, object, object]
"""Where a term is, its label and its coefficient."""

_LABEL = re.compile(r"[+-]?[IXYZ]+", re.IGNORECASE)
_SHAPES = '{"IZZ": 0.5}, [["IZZ", 0.5]] or {"paulis": ["IZZ"], "coeffs": [0.5]}'


def read_observables(path: Path) -> list[Sum]:
    """Only JSON can hold several. Labels are Qiskit's, with qubit 0 at the right."""
    if not is_json(path):
        sums = [_sum(str(path), _lines(path))]
    elif isinstance(content := read_json(path), list) and not _are_pairs(content):
        places = [f"{path}, entry {number}" for number in range(1, len(content) + 1)]
        sums = [_sum(at, _terms(at, each)) for at, each in zip(places, content, strict=True)]
    else:
        sums = [_sum(str(path), _terms(str(path), content))]
    try:
        Observables.of(sums if len(sums) > 1 else sums[0])
    except QuellError as error:
        raise QuellError(f"{path}: {error}") from error
    return sums


def _are_pairs(content: object) -> bool:
    return isinstance(content, list) and all(
        isinstance(each, list) and len(each) == 2 and isinstance(each[0], str) for each in content
    )


def _terms(place: str, content: object) -> Iterator[_Placed]:
    pairs: Iterable[tuple[object, object]]
    if isinstance(content, str):
        pairs = [(content, 1)]
    elif isinstance(content, dict) and "paulis" in content:
        labels, factors = content["paulis"], content.get("coeffs")
        if not (isinstance(labels, list) and isinstance(factors, list)):
            raise QuellError(f"{place}: paulis and coeffs must both be lists")
        if len(labels) != len(factors):
            raise QuellError(f"{place}: has {len(labels)} paulis, but {len(factors)} coeffs")
        pairs = zip(labels, factors, strict=True)
    elif isinstance(content, dict):
        pairs = content.items()
    elif isinstance(content, list) and _are_pairs(content):
        pairs = content
    else:
        raise QuellError(f"{place}: is not an observable, as {_SHAPES} are")
    for number, (label, factor) in enumerate(pairs, 1):
        yield f"{place}, term {number}", label, factor


def _lines(path: Path) -> Iterator[_Placed]:
    """A label and its coefficient in either order. Titles above the first term have neither."""
    has_begun = False
    for number, line in enumerate(read_text(path, True).rstrip("\x1a").split("\n"), 1):
        text = re.sub(r"^\s*([+-])\s+", r"\1", line.partition("#")[0].replace("\u2212", "-"))
        cells = re.findall(r"""[^\s,;|*"']+""", text)
        labels = [cell for cell in cells if _LABEL.fullmatch(cell)]
        others = [cell for cell in cells if not _LABEL.fullmatch(cell)]
        last_column = re.split(r"[,;|\t]", text)[1:][-1:]
        is_title = not labels and not any(
            map(_is_number, cells if len(cells) <= 2 else last_column)
        )
        if not cells or (is_title and not has_begun):
            continue
        place, has_begun = f"{path}, line {number}", True
        if len(labels) != 1 or len(others) > 1:
            raise QuellError(
                f"{place}: {line.strip()[:60]!r} is not a label and a coefficient, as IZZ 0.5 is"
            )
        if not others and re.search(r"[,;|]\s*$", text):
            raise QuellError(f"{place}: {line.strip()[:60]!r} lacks its coefficient")
        if others and re.fullmatch(r"\([^j]*\)", others[0]):
            raise QuellError(f"{place}: {others[0]} may mean a minus; write it without brackets")
        yield place, labels[0], others[0] if others else 1


def _is_number(value: object) -> bool:
    with suppress(ValueError, OverflowError):
        if isinstance(value, str | int | float) and not isinstance(value, bool):
            complex(value)
            return True
    return False


def _sum(place: str, terms: Iterable[_Placed]) -> Sum:
    total: Sum = defaultdict(complex)
    for at, label, factor in terms:
        if not (isinstance(label, str) and _LABEL.fullmatch(label := label.strip().upper())):
            raise QuellError(f"{at}: {str(label)[:60]!r} is not a label of I, X, Y and Z")
        if not _is_number(factor):
            raise QuellError(f"{at}: the coefficient {str(factor)[:60]!r} is not a number")
        letters = label.lstrip("+-")
        if total and len(letters) != len(first := next(iter(total))):
            raise QuellError(f"{at}: has {len(letters)} letters, but the first term {len(first)}")
        total[letters] += complex(str(factor)) * (-1 if label[0] == "-" else 1)
    if not total:
        raise QuellError(f"{place}: has no term, such as IZZ 0.5")
    return dict(total)
