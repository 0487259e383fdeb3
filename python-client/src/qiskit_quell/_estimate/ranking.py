"""`rank_backends`."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar, overload

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target, TranspilerError

from .. import _bars
from .._crosstalk.table import CrosstalkTable, require_device
from .._data.estimate import best_first, caveat_on_zz
from .._data.measurement import ChipStamp
from .._data.zz import ZZData
from .._errors import DoesNotFitError, QuellError
from .._idle import ZZ, IdleErrors
from .._observables import Observables
from .._options import Options
from .._sites import reusable
from .._stages import generate_pass_manager
from .._wording import chance, counted, printable
from .api import chip_for, estimate_on
from .placement import Chip
from .result import Estimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure

T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class RankedBackend:
    """One place in a `Ranking`."""

    name: str
    """The backend's name, or "backend 2" for the third of those given if it has none."""
    backend: BackendV2 | Target
    """As it was given."""
    circuit: QuantumCircuit
    """Compiled for it, and ready to run."""
    estimate: Estimate
    """Of that circuit."""

    def __repr__(self) -> str:
        return f"RankedBackend({self.name!r}, {_figure(self.estimate, named=True)})"


def _figure(estimate: Estimate, named: bool = False) -> str:
    """The one that it is ranked by."""
    if estimate.signal is None:
        return f"{'success=' * named}{chance(estimate.success)}"
    return f"{'signal=' * named}{chance(estimate.signal)}"


class Ranking(Sequence[RankedBackend]):
    """A sequence of `RankedBackend`, the best first. `rank_backends` makes one.

    A notebook shows it as a table, with each backend's loss by cause.
    """

    def __init__(self, places: Iterable[RankedBackend], left_out: Iterable[str] = ()) -> None:
        self._places = sorted(places, key=lambda place: best_first(place.estimate))
        self._left_out = list(left_out)

    @overload
    def __getitem__(self, index: int) -> RankedBackend: ...
    @overload
    def __getitem__(self, index: slice) -> list[RankedBackend]: ...
    def __getitem__(self, index: int | slice) -> RankedBackend | list[RankedBackend]:
        return self._places[index]

    def __len__(self) -> int:
        return len(self._places)

    def plot(self) -> Figure:
        """Draws each backend's loss as a bar that is divided by cause."""
        from .._report.causes import draw_causes

        return draw_causes([(place.name, place.estimate) for place in self]).figure

    def __repr__(self) -> str:
        shown = [f"{printable(place.name)} {_figure(place.estimate)}" for place in self[:4]]
        more = [f"and {len(self) - 4} more"] if len(self) > 4 else []
        return f"Ranking({', '.join(shown + more)})"

    def _repr_html_(self) -> str:
        from .._report.notebook import ranking_html

        return ranking_html([(place.name, place.estimate) for place in self], self._left_out)


def rank_backends(
    circuit: QuantumCircuit,
    backends: Iterable[BackendV2 | Target],
    optimization_level: int = 3,
    *,
    crosstalk: CrosstalkTable | Sequence[CrosstalkTable | None] | None = None,
    zz: ZZ | Sequence[ZZ | None] | None = None,
    detuning: float | Sequence[float | None] | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Ranking:
    """Compiles a circuit for each backend, and ranks them by its estimated loss there.

    With `observables`, it ranks them by the signal that is kept.

    A backend that the circuit does not fit, or that lacks one of its instructions, is left out
    with a warning. Static ZZ counts only where it is known, which flatters the other backends.
    There is a warning if that decides the first place.

    Args:
        circuit: What to compile.
        backends: The devices to choose from.
        optimization_level: Qiskit's level, from 0 to 3.
        crosstalk: A list with a table or None for each backend. Or one measured table, which counts
            on the backend where it was measured.
        zz: A list with a mapping or None for each backend, where None is what it publishes. Or
            one mapping, if there is one backend or it is a measured table. {} counts none on any.
        detuning: The spread in hertz for all backends, or a list with one or None for each.
        progress: Whether to show a bar. By default, on a terminal and in a notebook.
        **options: Those of `generate_pass_manager`, such as `effort` and `seed_transpiler`.

    Raises:
        QuellError: If the circuit fits none of them.
    """
    if not isinstance(circuit, QuantumCircuit):
        raise QuellError(f"circuit must be one QuantumCircuit, got {type(circuit).__name__}")
    if isinstance(backends, Target | str) or not isinstance(backends, Iterable):
        raise QuellError(f"backends must be a list of backends, got {type(backends).__name__}")
    if not (given := list(backends)):
        raise QuellError("backends: there are none")
    if clash := {"backend", "target"} & options.keys():
        raise QuellError(f"{clash.pop()} cannot be given, since backends names the devices")
    options = reusable(options)
    options = options | {"observables": Observables.of(options.get("observables"))}
    chips = with_tables([chip_for(backend, None) for backend in given], crosstalk)
    chips = with_idle_errors(chips, zz, detuning)
    names = [chip.name or f"backend {index}" for index, chip in enumerate(chips)]

    def compile_for(index: int) -> RankedBackend:
        backend, chip = given[index], chips[index]
        device = {"target" if isinstance(backend, Target) else "backend": backend}
        manager = generate_pass_manager(
            optimization_level,
            crosstalk=chip.crosstalk,
            **chip.idle.as_options(),
            **device,
            **options,
        )
        compiled = run_if_it_fits(manager.run, circuit)
        result = estimate_on(compiled, chip, options.get("server"), options["observables"])
        warn_of(result, compiled, f"on {names[index]}")
        return RankedBackend(names[index], backend, compiled, result)

    with _bars.bar(progress, desc="ranking", total=len(given), unit="backend", leave=False) as bar:

        def with_progress(index: int) -> RankedBackend:
            bar.set_postfix_str(printable(names[index]))
            try:
                return compile_for(index)
            finally:
                bar.update()

        ranking = Ranking(*on_each_that_fits(names, with_progress))
    _warn_if_unknown_zz_wins(ranking)
    return ranking


def _warn_if_unknown_zz_wins(ranking: Ranking) -> None:
    """Many chips publish no ZZ, so a warning for every such ranking would be noise."""
    best = ranking[0]
    rival = min(ranking, key=lambda place: place.estimate.loss - place.estimate.parts["drift"])
    if best.estimate.signal is not None:
        rival = max(ranking, key=lambda place: _signal_without_drift(place.estimate))
    if rival.estimate._placement.zz and not best.estimate._placement.zz:
        verb = "would" if best.estimate.signal is None else "might"
        caveat = caveat_on_zz([(place.name, place.estimate) for place in ranking])
        warnings.warn(
            printable(f"Quell: {caveat}; without drift, {rival.name} {verb} beat {best.name}"),
            stacklevel=3,
        )


def _signal_without_drift(estimate: Estimate) -> float:
    """If drift had the same share of the signal's fading as it has of the loss."""
    rest = 1 - estimate.parts["drift"] / estimate.loss if estimate.loss else 1
    return float((estimate.signal or 0) ** rest)


def run_if_it_fits(run: Callable[[QuantumCircuit], T], circuit: QuantumCircuit) -> T:
    """Qiskit's own passes fail where a device lacks an instruction, or is too small."""
    try:
        return run(circuit)
    except QuellError:
        raise
    except TranspilerError as error:
        raise DoesNotFitError(" ".join(error.message.split())) from error


def on_each_that_fits(names: Sequence[str], work: Callable[[int], T]) -> tuple[list[T], list[str]]:
    """The results, and a sentence on each device that was left out."""
    results, misfits = [], []
    for index, name in enumerate(names):
        try:
            results.append(work(index))
        except DoesNotFitError as error:
            if len(names) == 1:
                raise
            misfits.append((name, str(error)))
    if not results:
        reasons = "; ".join(f"{name}: {reason}" for name, reason in misfits)
        raise QuellError(f"the circuit fits none of the devices. {reasons}")
    left_out = [f"{name} is left out: {reason}" for name, reason in misfits]
    for sentence in left_out:
        warnings.warn(f"Quell: {printable(sentence)}", stacklevel=3)
    return results, left_out


def warn_of(result: Estimate, compiled: QuantumCircuit, whose: str) -> None:
    """Apart from what routing has said already."""
    said = (compiled.metadata or {}).get("quell", {}).get("warnings", ())
    for warning in result.warnings:
        if warning not in said:
            warnings.warn(f"Quell: {printable(whose)}, {warning}", stacklevel=2)


def with_tables(
    chips: Sequence[Chip], crosstalk: CrosstalkTable | Sequence[CrosstalkTable | None] | None
) -> list[Chip]:
    """Gives each chip its crosstalk table, if it has one."""
    if isinstance(crosstalk, CrosstalkTable):
        tables = _on_its_own_chip(chips, crosstalk, crosstalk.device, "crosstalk table")
    else:
        tables = _for_each(chips, crosstalk, "crosstalk table")
    for chip, table in zip(chips, tables, strict=True):
        Options(crosstalk=table)
        require_device(table, chip.name, chip.target)
    if any(tables) and not all(tables):
        warnings.warn(
            "Quell: crosstalk counts only on the devices with a table, which flatters the others",
            stacklevel=3,
        )
    return [replace(chip, crosstalk=table) for chip, table in zip(chips, tables, strict=True)]


def with_idle_errors(
    chips: Sequence[Chip],
    zz: ZZ | Sequence[ZZ | None] | None,
    detuning: float | Sequence[float | None] | None,
) -> list[Chip]:
    """Gives each chip its ZZ and detuning. One that gets no ZZ keeps what it publishes."""
    stamp = zz.device if isinstance(zz, ZZData) else None
    if isinstance(zz, Mapping) and (zz or stamp):
        tables = _on_its_own_chip(chips, zz, stamp, "ZZ table")
    else:
        tables = _for_each(chips, zz, "ZZ table")
    spreads = _for_each(chips, detuning, "detuning")
    result = []
    for index, (chip, table, spread) in enumerate(zip(chips, tables, spreads, strict=True)):
        table = chip.idle.as_options()["zz"] if table is None else table
        try:
            idle = IdleErrors.of(table, spread, chip.target, chip.name).on(chip.target)
        except QuellError as error:
            if len(chips) == 1:
                raise
            raise QuellError(f"on {chip.name or f'backend {index}'}, {error}") from error
        result.append(replace(chip, idle=idle))
    return result


def _for_each(chips: Sequence[Chip], given: object, what: str) -> list[Any]:
    if not isinstance(given, list | tuple):
        return [given] * len(chips)
    if len(given) != len(chips):
        raise QuellError(
            f"got {counted(len(given), what)} for {counted(len(chips), 'device')}; "
            "give one for each, in their order"
        )
    return list(given)


def _on_its_own_chip(
    chips: Sequence[Chip], table: T, stamp: ChipStamp | None, what: str
) -> list[T | None]:
    is_own = [len(chips) == 1 or _was_measured_on(stamp, chip) for chip in chips]
    if not any(is_own):
        raise QuellError(
            f"the {what} does not name any of these devices as its own; "
            "give one table for each, in their order"
        )
    return [table if each else None for each in is_own]


def _was_measured_on(stamp: ChipStamp | None, chip: Chip) -> bool:
    if stamp is None or not (stamp.name and chip.name):
        return False
    try:
        stamp.require_same(ChipStamp.of(chip.name, chip.target))
    except QuellError:
        return False
    return True
