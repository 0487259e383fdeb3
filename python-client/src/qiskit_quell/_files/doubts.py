"""Tells the user, in one warning for a file, what was left out of it or filled in."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Iterable, Sequence

_MOST_NAMED = 3


def warn_of(source: object, doubts: Iterable[str]) -> None:
    if text := "; ".join(doubts):
        warnings.warn(f"Quell: {source}: {text}", stacklevel=2)


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that this one may be a misspelling of."""
    by_plain = {title.lower(): title for title in known}
    close = difflib.get_close_matches(name.lower(), by_plain, 1)
    return by_plain[close[0]] if close else None


def ignoring(kind: str, name: str, known: Iterable[str]) -> str:
    meant = nearest(name, known)
    return f"ignoring the {kind} {name!r}" + (f", which may mean {meant!r}" if meant else "")


def some_of(items: Sequence[str], most: int = _MOST_NAMED) -> str:
    rest = len(items) - most
    return ", ".join(items[:most]) + (f" and {rest} more" if rest > 0 else "")
