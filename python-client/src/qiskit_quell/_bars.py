"""Progress bars that suit a terminal or a notebook."""

from __future__ import annotations

import sys
import warnings
from typing import Any


def bar(shown: bool | None, **options: Any) -> Any:
    """A tqdm bar. If `shown` is None, it shows only where somebody watches."""
    from tqdm import TqdmWarning

    with warnings.catch_warnings():
        # In a notebook without ipywidgets, tqdm complains and then draws in text, which is fine.
        warnings.simplefilter("ignore", TqdmWarning)
        from tqdm.auto import tqdm

    return tqdm(disable=not (_is_watched() if shown is None else shown), **options)


def _is_watched() -> bool:
    """On a terminal, or in a Jupyter kernel, whose standard error is no terminal."""
    get_shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)
    return hasattr(get_shell(), "kernel") or getattr(sys.stderr, "isatty", lambda: False)()
