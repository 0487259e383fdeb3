"""The choices that every way of calling Quell shares."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real

from ._crosstalk.table import CrosstalkTable
from ._errors import QuellError
from ._idle import IdleErrors
from ._observables import Observables
from ._sites import SiteChoice

EFFORTS = ("fast", "default", "thorough")
OBJECTIVES = ("loss", "gates", "swaps")
METHODS = ("search", "tap")
DECOUPLINGS = ("auto", "uniform", "staggered")
PRESERVED = ("operator", "results")
SOLVERS = ("gurobi", "highs")
LINEARIZATIONS = ("convex_hull", "mccormick")


def _require(options: object, name: str, valid: bool, wanted: str) -> None:
    if not valid:
        raise QuellError(f"{name} must be {wanted}, got {getattr(options, name)!r}")


def _require_choice(options: object, name: str, choices: tuple[str, ...]) -> None:
    _require(options, name, getattr(options, name) in choices, f"one of {', '.join(choices)}")


@dataclass(frozen=True, kw_only=True)
class TapOptions:
    """How `method="tap"` builds and solves its allocation model."""

    noise_weight: float | None = None
    """The paper's λ, from 0 (only movement) to 1 (only noise). None is 0.5 for the loss, else 0."""
    crosstalk_rows: int = 10
    """How many of the largest crosstalk rows the model has."""
    linearization: str = "convex_hull"
    """Or "mccormick"."""
    max_move: int = 3
    """The most couplers that a qubit may travel between two layers."""
    layers: Sequence[Sequence[Sequence[int]]] | None = field(default=None, hash=False)
    """Each layer's gates as pairs of qubit indices. None has them derived, with commutation."""
    solver: str | None = None
    """Either "gurobi" or "highs". None is Gurobi if it has a licence, and otherwise HiGHS."""
    plain: bool = False
    """Solve as the paper does, with no starting solution, fixed variables or windows."""

    def __post_init__(self) -> None:
        weight = self.noise_weight
        valid = weight is None or (isinstance(weight, Real) and 0 <= float(weight) <= 1)
        _require(self, "noise_weight", valid, "a number in [0, 1]")
        for name in ("crosstalk_rows", "max_move"):
            count = getattr(self, name)
            _require(self, name, isinstance(count, Integral) and 0 <= int(count) < 2**31, "a count")
        _require_choice(self, "linearization", LINEARIZATIONS)
        if self.solver is not None:
            _require_choice(self, "solver", SOLVERS)
        try:
            pairs = all(len({*pair}) == 2 for layer in self.layers or () for pair in layer)
        except TypeError:
            pairs = False
        _require(self, "layers", pairs, "lists of pairs of qubit indices")


@dataclass(frozen=True)
class Options:
    """Checked when made, so that a mistake shows where it was written."""

    crosstalk: CrosstalkTable | None = None
    effort: str | None = None
    objective: str = "loss"
    method: str = "search"
    time_limit: float | None = None
    server: str | None = None
    seed: int | None = None
    resynthesis: bool = False
    tap: TapOptions | None = None
    keep_order: bool = False
    rewrite: bool | None = None
    sites: SiteChoice = field(default_factory=SiteChoice)
    idle: IdleErrors = field(default_factory=IdleErrors)
    decoupling: str | None = None
    observables: Observables = field(default_factory=Observables)
    preserve: str = "operator"
    infidelity_budget: float = 0.0

    @property
    def is_relaxed(self) -> bool:
        """Whether less than the exact operator is to be kept."""
        return self.preserve == "results" or self.infidelity_budget > 0

    def __post_init__(self) -> None:
        _require_choice(self, "preserve", PRESERVED)
        budget = self.infidelity_budget
        is_share = isinstance(budget, Real) and 0 <= float(budget) < 1
        _require(self, "infidelity_budget", is_share, "a number in [0, 1)")
        if self.effort is not None:
            _require_choice(self, "effort", EFFORTS)
        if self.decoupling is not None:
            _require_choice(self, "decoupling", DECOUPLINGS)
        _require_choice(self, "objective", OBJECTIVES)
        _require_choice(self, "method", METHODS)
        table, limit, server = self.crosstalk, self.time_limit, self.server
        _require(self, "crosstalk", isinstance(table, CrosstalkTable | None), "a CrosstalkTable")
        positive = limit is None or (isinstance(limit, Real) and limit > 0)
        _require(self, "time_limit", positive, "a positive number of seconds")
        _require(self, "server", isinstance(server, str | None) and server != "", '"host:port"')
        _require(self, "seed", isinstance(self.seed, Integral | None), "an integer")
        _require(self, "rewrite", isinstance(self.rewrite, bool | None), "True, False or None")
        _require(self, "tap", isinstance(self.tap, TapOptions | None), "a TapOptions")
        uses_tap = self.tap is None or self.method == "tap"
        _require(
            self, "method", uses_tap, '"tap" to use tap options, such as a noise weight or a solver'
        )
