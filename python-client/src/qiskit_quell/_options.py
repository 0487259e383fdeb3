"""The choices that every way of calling Quell shares."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral, Real

from ._crosstalk import CrosstalkTable
from ._errors import QuellError

EFFORTS = ("fast", "default", "thorough")
OBJECTIVES = ("loss", "gates", "swaps")
METHODS = ("search",)


@dataclass(frozen=True)
class Options:
    """Checked when made, so that a mistake shows where it was written."""

    crosstalk: CrosstalkTable | None = None
    effort: str = "default"
    objective: str = "loss"
    method: str = "search"
    time_limit: float | None = None
    server: str | None = None
    seed: int | None = None
    resynthesis: bool = False

    def __post_init__(self) -> None:
        for name, choices in (("effort", EFFORTS), ("objective", OBJECTIVES), ("method", METHODS)):
            self._require(name, getattr(self, name) in choices, f"one of {', '.join(choices)}")
        table, limit, server = self.crosstalk, self.time_limit, self.server
        self._require("crosstalk", isinstance(table, CrosstalkTable | None), "a CrosstalkTable")
        positive = limit is None or (isinstance(limit, Real) and limit > 0)
        self._require("time_limit", positive, "a positive number of seconds")
        self._require("server", isinstance(server, str | None) and server != "", '"host:port"')
        self._require("seed", isinstance(self.seed, Integral | None), "an integer")

    def _require(self, name: str, valid: bool, wanted: str) -> None:
        if not valid:
            raise QuellError(f"{name} must be {wanted}, got {getattr(self, name)!r}")
