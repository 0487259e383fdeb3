"""What turns a device's phases while its qubits wait: `zz` and `detuning`."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from qiskit.transpiler import CouplingMap, Target

from . import _values
from ._data.measurement import ChipStamp
from ._data.zz import ZZData
from ._errors import QuellError
from ._targets import connectivity, properties_of

Coupler = tuple[int, int]
ZZ = Mapping[Coupler, float]

MOST_HERTZ = 1e9
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}


class PublishedZZ(dict[Coupler, float]):
    """A maker's figures, in which a coupler that is left out was not measured."""


@dataclass(frozen=True)
class IdleErrors:
    """Checked when made, but for whether a device has the couplers."""

    zz: tuple[tuple[Coupler, float], ...] | None = None
    """In hertz; None if it is not known."""
    detuning: float | None = None
    """None leaves it to the server."""
    is_published: bool = False
    unlisted: frozenset[Coupler] | None = None
    """The couplers of `zz` that the target leaves out; None until it is checked against one."""

    @classmethod
    def of(
        cls, zz: ZZ | None, detuning: float | None, device: object, name: str = ""
    ) -> IdleErrors:
        """Without `zz`, a backend's published figures count."""
        detuning = _values.number("detuning", "the spread in hertz", detuning, MOST_HERTZ)
        target = getattr(device, "target", device)
        if zz is None:
            zz = published_zz(device)
        if isinstance(zz, ZZData):
            detuning = zz.detuning_spread if detuning is None else detuning
            if zz.device is not None and isinstance(target, Target | CouplingMap):
                stamp = ChipStamp.of(name or str(getattr(device, "name", "") or ""), target)
                zz.device.require_same(stamp, "table of ZZ")
        return cls(None if zz is None else _rows(zz), detuning, isinstance(zz, PublishedZZ))

    @property
    def is_given(self) -> bool:
        """Whether the caller asked for any of it to count."""
        return bool(self.detuning or (self.zz and not self.is_published))

    def as_options(self) -> dict[str, Any]:
        """The `zz` and `detuning` that give the same again, without a backend."""
        kind = PublishedZZ if self.is_published else dict
        return {"zz": None if self.zz is None else kind(self.zz), "detuning": self.detuning}

    def on(self, target: Target | CouplingMap) -> IdleErrors:
        """Refuses a pair that cannot be one of the chip's couplers."""
        if not self.zz or self.unlisted is not None:
            return self
        size, couplers = connectivity(target)
        named = [pair for pair, _ in self.zz]
        unlisted = frozenset(named) - frozenset(couplers)
        if self.is_published:
            kept = tuple(row for row in self.zz if row[0][1] < size)
            return replace(self, zz=kept or None, unlisted=unlisted)
        is_for_whole_chip = 2 * (len(named) - len(unlisted)) > max(len(couplers), len(named))
        for pair in sorted(unlisted):
            if not (is_for_whole_chip and pair[1] < size and _fits_a_gap(pair, couplers)):
                raise QuellError(f"zz: {pair} is no coupler of the device")
        return replace(self, unlisted=unlisted)


def _fits_a_gap(pair: Coupler, couplers: Sequence[Coupler]) -> bool:
    """Whether it may be a dead coupler that was taken out of the target, whose ZZ still acts.

    Each end must have a neighbour to spare, and they must be no further apart by number than a
    coupler's ends are, nor share a neighbour.
    """
    degrees = Counter(qubit for coupler in couplers for qubit in coupler)
    first, second = ({a + b - end for a, b in couplers if end in (a, b)} for end in pair)
    return (
        max(len(first), len(second)) < max(degrees.values())
        and pair[1] - pair[0] <= max(b - a for a, b in couplers)
        and not first & second
    )


def _rows(zz: ZZ) -> tuple[tuple[Coupler, float], ...]:
    if not isinstance(zz, Mapping):
        raise QuellError(
            f"zz must map couplers to hertz, as {{(0, 1): 52e3}} does, got {type(zz).__name__}"
        )
    rows: dict[Coupler, float] = {}
    for key, value in zz.items():
        low, high = sorted(pair := _values.qubit_pair("zz", key))
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not is_number or not abs(value) <= MOST_HERTZ:
            raise QuellError(
                f"zz: {value!r} for {pair} is not a finite number of hertz, of at most 1e9"
            )
        if rows.setdefault((low, high), float(value)) != value:
            raise QuellError(f"zz: {pair} has {value:g} Hz, but {rows[low, high]:g} Hz in reverse")
    return tuple(sorted(rows.items()))


def published_zz(backend: object) -> PublishedZZ | None:
    """From a backend that has IBM's properties; None if it has no figure."""
    general = getattr(properties_of(backend), "general", None) or ()
    figures = [(each.name, each.value, each.unit) for each in general if each.name[:3] == "zz_"]
    target = getattr(backend, "target", None)
    return zz_by_name(figures, connectivity(target)[1]) if figures and target else None


def zz_by_name(
    figures: Iterable[tuple[str, object, str]], couplers: Iterable[Coupler]
) -> PublishedZZ | None:
    """From IBM's names, values and units.

    A name such as zz_6272 joins two numbers, so only the couplers tell where to split it. One that
    fits two couplers is left out, and so is 0, which means that it was not measured.
    """
    named = [(f"zz_{x}{y}", (a, b)) for a, b in couplers for x, y in ((a, b), (b, a))]
    meanings = Counter(name for name, _ in set(named))
    coupler_of = {name: pair for name, pair in named if meanings[name] == 1}
    found = PublishedZZ()
    for name, value, unit in figures:
        scale = _HERTZ.get((unit or "GHz").lower(), math.nan)
        hertz = scale * float(value) if isinstance(value, Real) else math.nan
        if name in coupler_of and 0 < abs(hertz) <= MOST_HERTZ:
            found[coupler_of[name]] = hertz
    return found or None
