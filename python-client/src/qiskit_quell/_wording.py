"""Words and figures as people read them, the same on a terminal, in a page and in a picture."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable

_SMALLEST_PERCENTAGE = 1e-3


def printable(text: object) -> str:
    """With control characters spelled out, so that a name cannot act on what shows it."""
    return "".join(
        ascii(character)[1:-1] if _is_control(character) else character for character in str(text)
    )


def _is_control(character: str) -> bool:
    return unicodedata.category(character) in ("Cc", "Cs", "Cn", "Zl", "Zp")


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count} {singular if count == 1 else plural or singular + 's'}"


def chance(probability: float) -> str:
    return f"{probability:.1%}" if probability >= _SMALLEST_PERCENTAGE else f"{probability:.0e}"


def factor(times: float) -> str:
    return f"{times:.3g}x" if times < 999.5 else f"{times:.0e}x"


def duration(seconds: float) -> str:
    for unit, scale in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= scale:
            return f"{seconds / scale:.1f} {unit}"
    return f"{seconds / 1e-9:.0f} ns"


def joined(qubits: Iterable[int]) -> str:
    """A coupler as the command takes it: 22-25."""
    return "-".join(map(str, qubits))
