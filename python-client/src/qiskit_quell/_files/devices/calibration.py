"""What a device file says, and the target that it makes."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import median

from qiskit.circuit import (
    BoxOp,
    BreakLoopOp,
    ContinueLoopOp,
    ForLoopOp,
    IfElseOp,
    SwitchCaseOp,
    WhileLoopOp,
)
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import InstructionProperties, QubitProperties, Target

from ..._errors import QuellError
from ..._idle import PublishedZZ
from ..doubts import some_of

MOST_QUBITS = 65_536
LIFETIMES = "lifetimes"
SECONDS = {"ns": 1e-9, "us": 1e-6, "\u00b5s": 1e-6, "\u03bcs": 1e-6, "ms": 1e-3, "s": 1.0}

_CONTROL_FLOW = {
    "if_else": IfElseOp,
    "switch_case": SwitchCaseOp,
    "for_loop": ForLoopOp,
    "while_loop": WhileLoopOp,
    "break_loop": BreakLoopOp,
    "continue_loop": ContinueLoopOp,
    "box": BoxOp,
}
# As in device.proto: (seconds, error), or T1 and T2.
_TYPICAL = {
    "rz": (0, 0),
    "sx": (32e-9, 3e-4),
    "x": (32e-9, 3e-4),
    "r": (32e-9, 3e-4),
    "measure": (1e-6, 0.01),
    "reset": (1e-6, 0),
    LIFETIMES: (100e-6, 100e-6),
}
_TYPICAL_COUPLER = (100e-9, 0.005)
_LONGEST_SECONDS = 1e3

Figures = tuple[float | None, float | None]
Qubits = tuple[int, ...]


def numbered(qubits: Qubits) -> str:
    return ("qubit " if len(qubits) == 1 else "coupler ") + "-".join(map(str, qubits))


@dataclass
class Calibration:
    name: str = ""
    date: str | None = None
    lifetimes: dict[int, Figures] = field(default_factory=dict)
    """T1 and T2 of every qubit that exists."""
    out_of_service: set[int] = field(default_factory=set)
    gates: dict[str, dict[Qubits, Figures]] = field(default_factory=lambda: defaultdict(dict))
    """Seconds and error, by gate and qubits."""
    one_qubit_gates: tuple[str, ...] = ("rz", "sx", "x")
    control_flow: tuple[str, ...] = tuple(_CONTROL_FLOW)
    titles: dict[str, tuple[str | None, str | None]] = field(default_factory=dict)
    """By gate, and for `LIFETIMES`, what the file calls each figure that it ought to give."""
    describe: Callable[[Qubits], str] = numbered
    """How the user finds these qubits in the file."""
    zz: PublishedZZ | None = None
    doubts: list[str] = field(default_factory=list)
    _impossible: list[str] = field(default_factory=list)

    def error(self, what: str, value: float | None) -> float | None:
        """The value, or None and a doubt if no error can have it."""
        if value is None or 0 <= value <= 1:
            return value
        self._impossible.append(f"{what} ({value:g})")
        return None

    def time(self, what: str, value: float | None, unit_seconds: float) -> float | None:
        """In seconds, or None and a doubt if no qubit has such a time. A 0 marks a gap."""
        if not value:
            return None
        if 0 < value * unit_seconds < _LONGEST_SECONDS:
            return value * unit_seconds
        self._impossible.append(f"{what} ({value:g})")
        return None

    def target(self) -> Target:
        """Gaps get the median of the rest, so that every router and the score see one device.

        Each is added to the doubts.
        """
        if self._impossible:
            self.doubts.append(f"ignoring {some_of(self._impossible)}, which cannot be true")
        size = max(self.lifetimes) + 1
        working = self.lifetimes.keys() - self.out_of_service
        filled = self._filled(
            LIFETIMES, {(q,): self.lifetimes.get(q, (None, None)) for q in range(size)}
        )
        target = Target(
            num_qubits=size, qubit_properties=[QubitProperties(*pair) for pair in filled.values()]
        )
        standard = get_standard_gate_name_mapping()
        for name in dict.fromkeys([*self.one_qubit_gates, "measure", "reset", *self.gates]):
            entries = self.gates[name]
            if name in _TYPICAL:
                entries = {(q,): entries.get((q,), (None, None)) for q in sorted(working)}
            elif name == "cz":
                entries = {pair[::-1]: figures for pair, figures in entries.items()} | entries
            usable = {on: figures for on, figures in entries.items() if working.issuperset(on)}
            target.add_instruction(
                standard[name],
                {on: InstructionProperties(*f) for on, f in self._filled(name, usable).items()},
            )
        target.add_instruction(standard["delay"], {(qubit,): None for qubit in sorted(working)})
        for name in self.control_flow:
            target.add_instruction(_CONTROL_FLOW[name], name=name)
        if size > 1 and not any(len(on) == 2 for on in target.qargs if on):
            self.doubts.append("has no coupler with a gate that Quell knows")
        return target

    def _filled(self, name: str, entries: dict[Qubits, Figures]) -> dict[Qubits, tuple[float, ...]]:
        stand_ins = [self._stand_in(name, entries, index) for index in (0, 1)]
        return {
            on: tuple(stand_ins[i] if figure is None else figure for i, figure in enumerate(pair))
            for on, pair in entries.items()
        }

    def _stand_in(self, name: str, entries: dict[Qubits, Figures], index: int) -> float:
        known = [f for pair in entries.values() if (f := pair[index]) is not None and f != 1]
        value = median(known or [_TYPICAL.get(name, _TYPICAL_COUPLER)[index]])
        working = self.lifetimes.keys() - self.out_of_service
        gaps = {
            tuple(sorted(on))
            for on, pair in entries.items()
            if pair[index] is None and pair[1] != 1 and working.issuperset(on)
        }
        if gaps and (title := self.titles.get(name, (None, None))[index]):
            where = f" for {some_of([self.describe(on) for on in sorted(gaps)])}"
            shown = _duration(value) if name == LIFETIMES or index == 0 else f"{value:.3g}"
            self.doubts.append(
                f"no {title}{where}, so using the median, {shown}"
                if known
                else f"no {title}, so using the typical {shown}"
            )
        return value


def _duration(seconds: float) -> str:
    return f"{seconds * 1e9:.4g} ns" if seconds < 1e-6 else f"{seconds * 1e6:.4g} us"


def seconds_in(place: str, unit: str) -> float:
    if unit.strip().lower() not in SECONDS:
        raise QuellError(f"{place} is in {unit!r}, which is no unit of time")
    return SECONDS[unit.strip().lower()]


def seconds(place: str, value: float, unit: str) -> float:
    if not 0 < (result := value * seconds_in(place, unit)) < _LONGEST_SECONDS:
        raise QuellError(f"{place} is not a time that a qubit can have")
    return result


def date_in(text: object) -> str | None:
    """The first date in ISO 8601."""
    match = re.search(r"\d{4}-[01]\d-[0-3]\d", str(text), re.ASCII)
    return match[0] if match else None
