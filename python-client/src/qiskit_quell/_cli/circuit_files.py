"""Circuits in files."""

from __future__ import annotations

import re
from pathlib import Path

from qiskit import QuantumCircuit, qasm2
from qiskit.exceptions import QiskitError

from .._errors import QuellError
from .._files import read_text, write_atomically


def read_circuit(path: Path) -> QuantumCircuit:
    text = read_text(path)
    try:
        circuit = qasm2.loads(
            text,
            include_path=(path.parent,),
            custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS,
            custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
        )
    except QiskitError as error:
        cause = re.sub(r"^<input>:(\d+),\d+:", r", line \1:", error.message)
        raise QuellError(f"{path}{cause if cause != error.message else f': {cause}'}") from error
    if not circuit.num_qubits:
        raise QuellError(f"{path}: declares no qubits")
    return circuit


def write_circuit(path: Path, circuit: QuantumCircuit) -> None:
    """Writes OpenQASM 2, with the layouts in comments at the end."""
    lines = [qasm2.dumps(circuit)]
    if circuit.layout is not None:
        lines += [
            f"// initial_layout: {circuit.layout.initial_index_layout(filter_ancillas=True)}",
            f"// final_layout: {circuit.layout.final_index_layout()}",
        ]
    write_atomically(path, "".join(f"{line}\n" for line in lines).encode())
