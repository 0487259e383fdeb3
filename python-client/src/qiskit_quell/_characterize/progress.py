"""What a run tells whoever waits for it."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

from tqdm import tqdm

from .._bars import bar
from .._wording import printable


@dataclass(frozen=True)
class Progress:
    shows_bars: bool | None = None
    """By default, on a terminal and in a notebook."""
    stage: Callable[[str], AbstractContextManager[object]] = nullcontext
    """Wraps a stage whose length is not known."""

    def bar(self, doing: str, unit: str, total: int, done: int = 0) -> Any:
        return bar(self.shows_bars, desc=doing, unit=unit, total=total, initial=done, leave=False)

    def say(self, text: str) -> None:
        """Whether or not there are bars: it is about money, or a long wait."""
        tqdm.write(printable(text), file=sys.stderr)


def warn(message: str) -> None:
    warnings.warn(f"Quell: {message}", stacklevel=4)
