"""A file's own gates under standard names.

Qiskit would take each for the standard gate, whatever it does, so each gets another name. One that
does what its name says is then read as the standard gate, which a device may have.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from qiskit import qasm2
from qiskit.circuit import Gate, Instruction
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator

from .gates import Angle, ForeignGate

_SUFFIX = "_own"
_STANDARD = {
    **{
        gate.name: ForeignGate(gate.num_params, gate.num_qubits, gate.constructor)
        for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    },
    **{
        name: ForeignGate(len(gate.params), gate.num_qubits, gate.base_class)
        for name, gate in get_standard_gate_name_mapping().items()
    },
}
# These are for a time, not for their matrices, or are no gates at all.
_NOT_BY_MATRIX = ("delay", "u0", "measure", "reset", "global_phase")
# Of both signs, and beyond one turn, so that no angle's function is mistaken for another.
_PROBES = ((0.31, -1.27, 2.03, -0.73), (-2.59, 0.83, -7.11, 4.37), (9.43, 5.21, 0.47, 1.61))
_STEP = 0.125
_TOLERANCE = 1e-10


def with_own_gates_renamed(code: str) -> tuple[str, dict[str, ForeignGate]]:
    """Also, by its new name, the standard gate that each may turn out to be."""
    defined = re.findall(r"\bgate\s+(\w+)", code)
    # Qiskit names the inverse of s_dg, say, s.
    own = {name for name in defined if name.removesuffix("_dg") in _STANDARD}
    if not own:
        return code, {}
    suffix = _SUFFIX
    while any(name + suffix in code for name in own):
        suffix += "_"
    renamed = re.sub(r'"[^"\n]*"|\w+', lambda word: word[0] + suffix * (word[0] in own), code)
    likely = (own & _STANDARD.keys()).difference(_NOT_BY_MATRIX)
    return renamed, {name + suffix: _STANDARD[name] for name in likely}


@dataclass(frozen=True)
class PhasedGate:
    """A standard gate times a phase that is linear in its angles."""

    standard: ForeignGate
    offset: float = 0.0
    slopes: tuple[float, ...] = ()

    def phase(self, angles: Sequence[Angle]) -> Angle:
        terms = zip(self.slopes, angles, strict=False)
        return self.offset + sum(slope * angle for slope, angle in terms if slope)


def as_standard(standard: ForeignGate, build: Callable[..., Gate]) -> PhasedGate | None:
    """None unless `build` makes that gate, up to such a phase, at each of several sets of angles.

    A barrier in the definition is meant to stay, so such a gate is never the standard one.
    """
    count = standard.angles

    def phase_at(angles: Sequence[float]) -> float:
        ours, theirs = Operator(build(*angles)).data, Operator(standard.build(*angles)).data
        phase = np.angle(np.vdot(theirs, ours))
        if not np.allclose(ours, np.exp(1j * phase) * theirs, rtol=0, atol=_TOLERANCE):
            raise ValueError("another gate")
        return float(phase)

    def wrapped(phase: float) -> float:
        return 0.0 if abs(result := float(np.angle(np.exp(1j * phase)))) < _TOLERANCE else result

    try:
        if not _has_only_gates(build(*_PROBES[0][:count])):
            return None
        offset = wrapped(phase_at([0.0] * count))
        slopes = (wrapped(phase_at(step) - offset) / _STEP for step in _STEP * np.eye(count))
        gate = PhasedGate(standard, offset, tuple(slopes))
        probes = {probe[:count] for probe in _PROBES}
        return None if any(wrapped(phase_at(at) - gate.phase(at)) for at in probes) else gate
    except (QiskitError, ArithmeticError, TypeError, ValueError):  # Or it has no matrix there.
        return None


def _has_only_gates(operation: Instruction) -> bool:
    if not isinstance(operation, Gate):
        return False
    body = operation.definition
    return body is not None and all(
        item.is_standard_gate() or _has_only_gates(item.operation) for item in body.data
    )
