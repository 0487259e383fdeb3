"""Finds a target's figures that cannot be true, to tell the user and to keep them from Qiskit."""

from __future__ import annotations

import copy
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import (
    AnalysisPass,
    InstructionProperties,
    PassManager,
    QubitProperties,
    StagedPassManager,
    Target,
    generate_preset_pass_manager,
)

from .._files.doubts import some_of
from .._targets import clock_step, figures, lifetimes, places_with_bad_figures

_MOST_NAMED = 12
# With one of these, Qiskit makes a target of its own from the backend.
_OVERRIDES = ("coupling_map", "basis_gates", "dt")


def doubts_about(target: Target) -> list[str]:
    """One sentence that names the bad figures, if there are any."""
    bad = list(_named(target))
    verdict = "cannot be true, so it counts" if len(bad) == 1 else "cannot be true, so each counts"
    return [f"the device's {some_of(bad, _MOST_NAMED)} {verdict} as missing"] if bad else []


def warn_of(doubts: Iterable[str]) -> None:
    for doubt in doubts:
        warnings.warn(f"Quell: {doubt}", stacklevel=2)


def preset_without_bad_figures(
    level: int, backend: BackendV2 | None, **options: Any
) -> StagedPassManager:
    """Qiskit's pass manager, for a copy of the target if that has bad figures. Each run names them.

    One bad time stops Qiskit's schedulers, and one bad error misleads its choice of gates.
    """
    target = options.get("target")
    if target is None and all(options.get(name) is None for name in _OVERRIDES):
        target = getattr(backend, "target", None)
    if not isinstance(target, Target) or not (doubts := doubts_about(target)):
        return generate_preset_pass_manager(level, backend, **options)
    mended = _mended(target)
    if options.get("scheduling_method"):  # Otherwise Qiskit needs some dt to accept a delay in dt.
        mended.dt = clock_step(target.dt)
    manager = generate_preset_pass_manager(level, backend, **options | {"target": mended})
    manager.pre_init = PassManager([_Warn(*doubts)]) + (manager.pre_init or PassManager())
    return manager


class _Warn(AnalysisPass):
    def __init__(self, *doubts: str) -> None:
        super().__init__()
        self._doubts = doubts

    def run(self, dag: DAGCircuit) -> None:
        warn_of(self._doubts)


def _mended(target: Target) -> Target:
    result = copy.deepcopy(target)
    if target.qubit_properties:
        result.qubit_properties = [QubitProperties(*times) for times in lifetimes(target)]
    for name, on in places_with_bad_figures(target):
        error, seconds = figures(target[name][on])
        result.update_instruction_properties(name, on, InstructionProperties(seconds, error))
    return result


def _named(target: Target) -> Iterator[str]:
    if target.dt is not None and clock_step(target.dt) is None:
        yield f"dt ({target.dt:g})"
    listed = zip(target.qubit_properties or (), lifetimes(target), strict=False)
    for qubit, (properties, times) in enumerate(listed):
        for field, sound in zip(("t1", "t2"), times, strict=True):
            if sound is None and (given := getattr(properties, field, None)) is not None:
                yield f"{field.upper()} of qubit {qubit} ({given:g})"
    for name, on in places_with_bad_figures(target):
        properties = target[name][on]
        for field, sound in zip(("error", "duration"), figures(properties), strict=True):
            if sound is None and (given := getattr(properties, field)) is not None:
                yield f"{field} of {name}{_on(on)} ({given:g})"


def _on(qubits: tuple[int, ...] | None) -> str:
    if not qubits:
        return ""
    return f" on qubit {qubits[0]}" if len(qubits) == 1 else f" on qubits {qubits}"
