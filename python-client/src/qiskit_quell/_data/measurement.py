"""What a characterization records: the chip, and each pair's result."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from qiskit.transpiler import CouplingMap, Target

from .._errors import QuellError
from .._targets import connectivity

Experiment = Literal["cxrb", "cx-sq", "sq-cx", "sq-sq", "cx-cx", "ramsey"]


@dataclass(frozen=True)
class ChipStamp:
    """Which chip was measured."""

    name: str
    qubits: int
    couplers: tuple[tuple[int, int], ...]
    simulated: bool = False

    @classmethod
    def of(cls, name: str, target: Target | CouplingMap, simulated: bool = False) -> ChipStamp:
        size, couplers = connectivity(target)
        return cls(name, size, tuple(couplers), simulated)

    def require_same(self, other: ChipStamp, table: str = "crosstalk table") -> None:
        """Couplers die and come back, so only most need to match. A name may be unknown."""
        ours, theirs = set(self.couplers), set(other.couplers)
        if self.name and other.name and plain_name(self.name) != plain_name(other.name):
            problem = f"not on {other.name}"
        elif self.qubits != other.qubits:
            problem = f"which has {self.qubits} qubits, but this device has {other.qubits}"
        elif 2 * len(ours & theirs) < min(len(ours), len(theirs)):
            problem = "whose couplers are not this device's"
        else:
            return
        where = self.name or "another device"
        raise QuellError(f"the {table} was measured on {where}, {problem}")


def plain_name(name: str) -> str:
    """One name for ibm_fez, FakeFez and aer_simulator_from(fake_fez)."""
    inner = re.sub(r"^aer_simulator(_from\((.*)\))?$", r"\2", name.lower())
    return re.sub(r"^(fake|ibmq_|ibm)|v2$", "", inner).replace("_", "")


@dataclass(frozen=True)
class Curve:
    """One arm of an experiment. Its fit at length m is amplitude * decay^m * cos(turn * m)."""

    signal: tuple[float, ...]
    """By length, the mean of the samples: 1 for a perfect qubit and 0 for a lost one."""
    amplitude: float | None = None
    decay: float | None = None
    turn: float | None = None


@dataclass(frozen=True)
class Measurement:
    """What driving some qubits did to a spectator, which is one qubit or a coupler's two.

    Each `_std` is one standard deviation. A failed fit has a `reason` and no figures.
    """

    experiment: Experiment
    driven: tuple[int, ...]
    spectator: tuple[int, ...]
    status: Literal["significant", "insignificant", "failed"]
    reason: str | None = None
    err: float | None = None
    err_std: float | None = None
    added_error: float | None = None
    added_error_std: float | None = None
    alone_hz: float | None = None
    shift_hz: float | None = None
    shift_hz_std: float | None = None
    p_value: float | None = None
    lengths: tuple[int, ...] = ()
    alone: Curve | None = None
    with_drive: Curve | None = None

    @property
    def label(self) -> str:
        return " → ".join("-".join(map(str, part)) for part in (self.driven, self.spectator))
