"""Tells the two versions apart, and mends what neither of Qiskit's parsers would read well."""

from __future__ import annotations

import re

from qiskit import QuantumCircuit

from ..._errors import QuellError
from .own_gates import with_own_gates_renamed
from .phase_gates import without_gates_on_no_qubits
from .source import QasmSource
from .version2 import read_qasm2

_LARGEST_REGISTER = 1_000_000


def read_qasm(source: QasmSource) -> tuple[QuantumCircuit, str]:
    """The circuit and its format."""
    code = source.code()
    for size in re.findall(r"(?:\b(?:[qc]reg\s+\w+|qubit|bit)\s*\[\s*|\$)(\d+)", code):
        if float(size) > _LARGEST_REGISTER:  # Qiskit would make every bit first.
            raise QuellError(f"{source.path}: a register of {size} bits is too large")
    if huge := re.search(r"\[\s*(\d{19,})", code):  # Qiskit's parser would panic.
        raise QuellError(f"{source.path}: the index {huge[1]} is too large")
    code = without_gates_on_no_qubits(code)
    code, likely = with_own_gates_renamed(code)
    version = re.match(r"\s*OPENQASM\s+(\d)", code)
    if version[1] == "3" if version else re.search(r"\bqubit\b[\s\[]|stdgates|\$\d", code):
        from .version3 import read_qasm3

        return read_qasm3(source, code, likely), "qasm3"
    return read_qasm2(source, code, likely), "qasm2"
