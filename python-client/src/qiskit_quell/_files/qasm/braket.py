"""Amazon Braket's dialect."""

from __future__ import annotations

import ast
import re

from qiskit.circuit import Gate
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator

from .gates import BRAKET


def is_brakets(code: str) -> bool:
    """Whether a program without stdgates.inc has Braket's pragmas, or calls a gate of Braket's."""
    called = set(re.findall(r"[;{}@]\s*(\w+)(?:\s*\(|\s+[\w$])", code))
    undefined = called.difference(re.findall(r"\bgate\s+(\w+)", code))
    return bool(undefined & BRAKET.keys() or re.search(r"\bpragma\s+braket\b", code))


def unitary_of(pragma: str) -> tuple[Gate, list[str]] | None:
    """The gate and its qubits, if this is `braket unitary([[0, 1im], [1, 0]]) q[0]`."""
    if not (match := re.fullmatch(r"braket\s+unitary\s*\((.*)\)(.*)", pragma)):
        return None
    try:
        matrix = Operator(ast.literal_eval(re.sub(r"\s*im\b", "j", match[1].strip())))
    except (SyntaxError, ValueError):
        raise ValueError("the unitary is not a square matrix of numbers") from None
    # Braket's first qubit is the most significant, and Qiskit's the least.
    return UnitaryGate(matrix), [qubit.strip() for qubit in reversed(match[2].split(","))]
