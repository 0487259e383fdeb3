"""Checks of single values from users' arguments and files. `place` starts each message."""

from __future__ import annotations

import math
from numbers import Integral, Real
from typing import Any

from ._errors import QuellError


def qubit(place: str, field: str, value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 0 <= int(value) < 2**31:
        raise QuellError(f"{place}: {field} {value!r} is not a qubit's number")
    return int(value)


def qubit_pair(place: str, value: Any) -> tuple[int, int]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise QuellError(f"{place}: coupler {value!r} is not two qubits") from None
    pair = qubit(place, "coupler", first), qubit(place, "coupler", second)
    if first == second:
        raise QuellError(f"{place}: coupler {pair} joins a qubit to itself")
    return pair


def number(place: str, field: str, value: object, most: float = math.inf) -> float | None:
    """None, or a finite number from 0 to `most`."""
    if value is None:
        return None
    result = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not (0 <= result <= most and math.isfinite(result)):
        wanted = "a finite number of at least 0" if math.isinf(most) else f"a number in [0, {most}]"
        raise QuellError(f"{place}: {field} {value!r} is not {wanted}")
    return result


def count(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise QuellError(f"{name} must be a whole number of at least {least}, got {value!r}")
    return int(value)
