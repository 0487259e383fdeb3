"""What `quell route` found: as a table, as JSON and as a report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit

from .._data.estimate import CAUSES, caveat_on_zz
from .._estimate.result import Estimate
from .._wording import chance, counted, factor, joined, printable
from .terminal import as_json

_HEADER = (
    "2q gates",
    "2q depth",
    "loss",
    "success",
    "seconds",
    "with ZZ",
    "gate loss",
    *CAUSES[1:],
)


@dataclass(frozen=True)
class Compilation:
    router: str
    device: str
    """As the user named it."""
    circuit: QuantumCircuit
    estimate: Estimate
    seconds: float

    def cells(self) -> list[str]:
        estimate = self.estimate
        signal = estimate.signal
        return [
            *([] if signal is None else [chance(signal), factor(estimate.shots_factor or 1)]),
            str(estimate.two_qubit_gates),
            str(estimate.two_qubit_depth),
            f"{estimate.loss:.3f}",
            chance(estimate.success),
            f"{self.seconds:.2f}",
            "yes" if estimate._placement.zz else "no",
            *(f"{estimate.parts[cause]:.3f}" for cause in CAUSES),
        ]

    def record(self) -> dict[str, Any]:
        estimate, placement = self.estimate, self.estimate._placement
        return {
            "router": self.router,
            "device": self.device,
            "calibrated": placement.calibrated,
            "loss": estimate.loss,
            "success": estimate.success,
            "parts": estimate.parts,
            "signal": estimate.signal,
            "signal_error": estimate.signal_error,
            "shots_factor": estimate.shots_factor,
            "signals": estimate.signals,
            "counts_zz": bool(placement.zz),
            "counts_drift": placement.has_drift,
            "two_qubit_gates": estimate.two_qubit_gates,
            "two_qubit_depth": estimate.two_qubit_depth,
            "duration_seconds": estimate.duration_seconds,
            "warnings": estimate.warnings,
            "initial_layout": [start for start, _ in placement.layout],
            "final_layout": [end for _, end in placement.layout],
            "compile_seconds": self.seconds,
        }


@dataclass(frozen=True)
class Summary:
    ranking: list[Compilation]
    """Quell's, for each device that fits, the best first."""
    left_out: list[str]
    qiskits: Compilation | None
    """For the best device."""
    has_decoupling: bool
    """Whether Quell's circuits do."""

    @property
    def best(self) -> Compilation:
        return self.ranking[0]

    @property
    def _routers(self) -> list[Compilation]:
        return [self.best, self.qiskits] if self.qiskits else [self.best]

    @property
    def _routing(self) -> dict[str, Any]:
        return dict(self.best.circuit.metadata.get("quell", {}))

    @property
    def _notes(self) -> list[str]:
        notes = _on_removals(self._routing)
        if notes and self.qiskits:
            notes.append("Qiskit's circuit keeps the whole operator, and Quell's does not.")
        if self.qiskits and self.has_decoupling and self.qiskits.estimate.parts["drift"]:
            notes.append(
                "Only Quell's circuit has decoupling, which could lower Qiskit's drift too."
            )
        return notes

    def as_text(self) -> str:
        rows = [*self._routers, *self.ranking[1:]]
        if len(self.ranking) + len(self.left_out) > 1:
            lines = _table(["device", "router"] if self.qiskits else ["device"], rows)
            if caveat := caveat_on_zz([(each.device, each.estimate) for each in self.ranking]):
                lines.append(f"{printable(caveat)}.")
            lines.append(f"best: {printable(self.best.device)}")
        else:
            lines = _table(["router"], rows)
        if self.qiskits and (dead := self.qiskits.estimate._placement.gates_on_dead_couplers()):
            is_avoided = not self.best.estimate._placement.gates_on_dead_couplers()
            lines.append(
                f"Qiskit's circuit runs {counted(sum(dead.values()), 'gate')} over dead couplers "
                f"({', '.join(map(joined, dead))}), where gates always fail."
                + " Quell's goes around them."
                * is_avoided
            )
        lines += self._notes
        if model := self._routing.get("allocation"):
            lines.append(
                f"allocation model ({self._routing['solver']}): objective "
                f"{model['objective']:.5f}, bound {model['bound']:.5f}, gap {model['gap']:.1%}"
            )
        return "\n".join(lines)

    def as_json(self, output: Path | None, report: Path | None) -> str:
        return as_json(
            "quell-route",
            **self.best.record(),
            routing=self._routing,
            ranking=[each.record() for each in self.ranking],
            left_out=self.left_out,
            qiskit=self.qiskits and self.qiskits.record(),
            output=output and str(output),
            report=report and str(report),
        )

    def write_report(self, path: Path, circuit_name: str) -> None:
        from .._report.route import write_report

        write_report(
            path,
            f"{circuit_name} on {self.best.device}",
            [(each.router, each.estimate) for each in self._routers],
            [(each.device, each.estimate) for each in self.ranking],
            self.left_out,
            self._notes,
        )


def _on_removals(routing: dict[str, Any]) -> list[str]:
    notes = []
    for stage, removed in routing.get("removed", {}).items():
        changes = (
            f"{counted(abs(removed[key]), noun)} {'fewer' if removed[key] >= 0 else 'more'}"
            for key, noun in (("two_qubit_gates", "two-qubit gate"), ("operations", "operation"))
        )
        title = stage.replace("_", " ").capitalize()
        notes.append(f"{title}, before routing: {', '.join(changes)} in all.")
    if spares := routing.get("spare_qubits"):
        notes.append(f"Many-controlled gates use {counted(spares, 'spare qubit')}.")
    if routing.get("infidelity_bound"):
        notes.append(
            f"The dropped rotations cost an estimated infidelity of {routing['infidelity']:.2g}, "
            f"and at most {routing['infidelity_bound']:.2g}. The loss does not count it."
        )
    return notes


def _table(subjects: Sequence[str], compilations: Sequence[Compilation]) -> list[str]:
    """Each row starts with these of its attributes."""
    header = [*["signal", "shots"] * (compilations[0].estimate.signal is not None), *_HEADER]
    rows = [[*subjects, *header]]
    for each in compilations:
        rows.append([*(printable(getattr(each, subject)) for subject in subjects), *each.cells()])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = [str.ljust] * len(subjects) + [str.rjust] * len(header)
    return [
        "  ".join(
            align(cell, width) for align, cell, width in zip(aligns, row, widths, strict=True)
        )
        for row in rows
    ]
