"""A chip's static ZZ and detunings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from statistics import fmean, median

from .._wording import counted, joined
from .measurement import ChipStamp


@dataclass(frozen=True)
class Frequency:
    """A coupler's ZZ or a qubit's detuning. Without a figure it has a `reason`."""

    qubits: tuple[int, ...]
    hz: float | None = None
    hz_std: float | None = None
    """One standard deviation."""
    reason: str | None = None

    @property
    def label(self) -> str:
        return f"{'qubit' if len(self.qubits) == 1 else 'coupler'} {joined(self.qubits)}"

    @property
    def in_kilohertz(self) -> str:
        if self.hz is None:
            return self.reason or "not known"
        spread = "" if self.hz_std is None else f" ± {self.hz_std / 1e3:.2f}"
        return f"{self.hz / 1e3:.2f}{spread}"


@dataclass(frozen=True, eq=False)
class ZZData(Mapping[tuple[int, int], float]):
    rows: tuple[Frequency, ...]
    """Each coupler's and each qubit's `qubits`, `hz` and `hz_std`, or the `reason` for none."""
    device: ChipStamp | None = None
    """The chip that was measured, if one was."""
    date: str | None = None
    """When the measurement began, in UTC."""

    @property
    def detunings(self) -> dict[int, float]:
        """By qubit, in hertz, while its neighbours are in |0>."""
        return {row.qubits[0]: row.hz for row in self._of(1) if row.hz is not None}

    @property
    def detuning_spread(self) -> float | None:
        """The detunings' root mean square less their uncertainty's; None if there are none."""
        squares = [r.hz**2 - (r.hz_std or 0) ** 2 for r in self._of(1) if r.hz is not None]
        return sqrt(max(0.0, fmean(squares))) if squares else None

    def _summary(self) -> str:
        facts = [counted(len(self), "coupler")]
        if self:
            facts.append(f"median size {median(map(abs, self.values())) / 1e3:.2f} kHz")
        if (spread := self.detuning_spread) is not None:
            facts.append(f"detuning spread {spread / 1e3:.2f} kHz")
        if self.device is not None:
            how = "simulated" if self.device.simulated else "measured"
            facts.append(f"{how} on {self.device.name or 'an unnamed chip'}")
        return ", ".join([*facts, self.date[:10]] if self.date else facts)

    def _largest_first(self, qubits: int) -> list[Frequency]:
        return sorted(self._of(qubits), key=lambda row: (row.hz is None, -abs(row.hz or 0)))

    def _of(self, qubits: int) -> list[Frequency]:
        return [row for row in self.rows if len(row.qubits) == qubits]

    @cached_property
    def _hertz(self) -> dict[tuple[int, int], float]:
        return {(min(r.qubits), max(r.qubits)): r.hz for r in self._of(2) if r.hz is not None}

    def __getitem__(self, pair: tuple[int, int]) -> float:
        """In either order."""
        is_reversed = isinstance(pair, tuple) and pair[::-1] in self._hertz
        return self._hertz[pair[::-1] if is_reversed else pair]

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return iter(self._hertz)

    def __len__(self) -> int:
        return len(self._hertz)
