"""Sums of symbolic angles, in shapes that Qiskit adds and binds quickly.

Qiskit looks for cancellation whenever it adds two sums, or two multiples, by multiplying both out.
For products of sums that takes exponential time, and it happens again for each parameter that is
bound. So two sums are never added here, and neither are two long products.
"""

from __future__ import annotations

from collections.abc import Hashable
from math import tau
from typing import TypeAlias
from zlib import crc32

from qiskit.circuit import ParameterExpression

Value: TypeAlias = float | ParameterExpression

# An expression with n signs multiplies out to at most 2**n terms.
_FEW_SIGNS = 3
# Within rounding error, but Qiskit keeps it as a factor, so a sum is added as a product.
_ALMOST_ONE = 1 + 4e-15


class AngleSum:
    """A constant plus multiples of expressions, of which equal ones are collected."""

    def __init__(self) -> None:
        self._constant = 0.0
        self._multiples: dict[Hashable, tuple[float, ParameterExpression]] = {}

    def add(self, value: Value, factor: float = 1.0) -> None:
        if (number := _number(value)) is not None:
            self._constant += factor * number
        else:
            key = _fingerprint(value)
            earlier, _ = self._multiples.get(key, (0.0, value))
            self._multiples[key] = earlier + factor, value

    def parts(self) -> list[Value]:
        """The angles of successive rotations about one axis: one for each distinct expression."""
        first, *rest = [f * value for f, value in self._multiples.values() if f] or [0.0]
        return [first + self._constant, *rest]

    def added_to_phase(self, phase: Value) -> Value:
        """Right up to whole turns. The result is a chain, to which one product is added at a time.

        A number after a long product hides it from the next. Short ones do without, since QPY
        holds only 64 kB of a global phase.
        """
        products = [
            value * (f * _ALMOST_ONE if abs(f) == 1 and not value.is_symbol() else f)
            for f, value in self._multiples.values()
            if f
        ]
        previous = phase
        for product in products:
            if _is_long(previous) or _is_long(product):
                phase = phase + tau
            phase, previous = phase + product, product
        # This one is for what Qiskit's later passes add.
        return phase + (self._constant + tau * bool(products))


def _is_long(value: Value) -> bool:
    text = str(value)
    return text.count(" + ") + text.count(" - ") > _FEW_SIGNS


def _fingerprint(value: ParameterExpression) -> Hashable:
    """Its text and its value at one point, since comparing expressions multiplies them out too.

    The text alone is ambiguous: Qiskit prints both a / (-b * c) and (a / -b) * c as a/-b*c.
    """
    point = {each: 1 + crc32(each.name.encode()) / 2**32 for each in value.parameters}
    try:
        return str(value), value.bind_all(point)
    except (ArithmeticError, RuntimeError):
        return object()


def _number(value: Value) -> float | None:
    """Also for `0 * t`, which still lists `t`, and which Qiskit cannot always copy."""
    if not isinstance(value, ParameterExpression):
        return float(value)
    try:
        return float(value.numeric(strict=False))
    except (TypeError, RuntimeError):
        return None
