"""What a device file says, and the target that it makes."""

from __future__ import annotations

from collections import defaultdict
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

MOST_QUBITS = 65_536

_CONTROL_FLOW = {
    "if_else": IfElseOp,
    "switch_case": SwitchCaseOp,
    "for_loop": ForLoopOp,
    "while_loop": WhileLoopOp,
    "break_loop": BreakLoopOp,
    "continue_loop": ContinueLoopOp,
    "box": BoxOp,
}
# As in device.proto: (seconds, error).
_TYPICAL = {
    "rz": (0, 0),
    "sx": (32e-9, 3e-4),
    "x": (32e-9, 3e-4),
    "measure": (1e-6, 0.01),
    "reset": (1e-6, 0),
}
_TYPICAL_COUPLER = (100e-9, 0.005)
_TYPICAL_LIFETIME = 100e-6

Figures = tuple[float | None, float | None]


@dataclass
class Calibration:
    name: str = ""
    lifetimes: dict[int, Figures] = field(default_factory=dict)
    """T1 and T2 of every qubit that exists."""
    out_of_service: set[int] = field(default_factory=set)
    gates: dict[str, dict[tuple[int, ...], Figures]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    """Seconds and error, by gate and qubits."""

    def target(self) -> Target:
        """Gaps get the median of the rest, so that every router and the score see one device."""
        size = max(self.lifetimes) + 1
        working = self.lifetimes.keys() - self.out_of_service
        lifetimes: dict[tuple[int, ...], Figures] = {
            (q,): self.lifetimes.get(q, (None, None)) for q in range(size)
        }
        filled = _filled(lifetimes, (_TYPICAL_LIFETIME, _TYPICAL_LIFETIME))
        target = Target(
            num_qubits=size, qubit_properties=[QubitProperties(*pair) for pair in filled.values()]
        )
        standard = get_standard_gate_name_mapping()
        for name in dict.fromkeys([*_TYPICAL, *self.gates]):
            entries = self.gates[name]
            if name in _TYPICAL:
                entries = {(q,): entries.get((q,), (None, None)) for q in sorted(working)}
            elif name == "cz":
                entries = {pair[::-1]: figures for pair, figures in entries.items()} | entries
            usable = {on: figures for on, figures in entries.items() if working.issuperset(on)}
            figures = _filled(usable, _TYPICAL.get(name, _TYPICAL_COUPLER))
            target.add_instruction(
                standard[name], {on: InstructionProperties(*f) for on, f in figures.items()}
            )
        target.add_instruction(standard["delay"], {(qubit,): None for qubit in sorted(working)})
        for name, kind in _CONTROL_FLOW.items():
            target.add_instruction(kind, name=name)
        return target


def _filled(
    entries: dict[tuple[int, ...], Figures], typical: tuple[float, float]
) -> dict[tuple[int, ...], tuple[float, ...]]:
    stand_ins = [
        median(
            [f for figures in entries.values() if (f := figures[i]) is not None and f != 1]
            or [typical[i]]
        )
        for i in (0, 1)
    ]
    return {
        on: tuple(stand_ins[i] if figure is None else figure for i, figure in enumerate(figures))
        for on, figures in entries.items()
    }
