"""Circuits in OpenQASM 2, OpenQASM 3 and QPY."""

from __future__ import annotations

import io
import warnings
from pathlib import Path

from qiskit import QuantumCircuit, qasm3, qpy
from qiskit.exceptions import QiskitError

from .._errors import QuellError
from .access import read_bytes
from .doubts import warn_of
from .qasm.names import qasm2_renamings, with_qasm3_names_kept
from .qasm.reading import read_qasm
from .qasm.source import QasmSource
from .qasm.writing import as_qasm2

FORMATS = ("qasm2", "qasm3", "qpy")
SUFFIXES = (".qasm", *(f".{form}" for form in FORMATS))
_QPY_MARK = b"QISKIT"


class CircuitFile:
    """Read once, with its includes, and parsed only on request."""

    def __init__(self, path: Path) -> None:
        self._path = path
        data = read_bytes(path)
        self._qasm = None if data.startswith(_QPY_MARK) else QasmSource(path, data)
        self.content = self._qasm.text.encode() if self._qasm else data
        """All that the circuit is read from."""

    def parse(self) -> tuple[QuantumCircuit, str]:
        """The circuit and its format, which the content shows."""
        qasm = self._qasm
        circuit, form = read_qasm(qasm) if qasm else (_read_qpy(self._path, self.content), "qpy")
        if not circuit.num_qubits:
            raise QuellError(f"{self._path}: declares no qubits")
        return circuit, form


def read_circuit(path: Path) -> tuple[QuantumCircuit, str]:
    return CircuitFile(path).parse()


def _read_qpy(path: Path, data: bytes) -> QuantumCircuit:
    try:
        circuits = qpy.load(io.BytesIO(data))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Damage gives any error, even a Rust panic.
        raise QuellError(f"{path}: not QPY that this Qiskit can read: {error}") from error
    if len(circuits) != 1:
        raise QuellError(f"{path}: holds {len(circuits)} circuits; save each in a file of its own")
    return circuits[0]


def encode_circuit(circuit: QuantumCircuit, path: Path, asked: str | None, source: str) -> bytes:
    """In the format asked for, else the one in the file's name, else the source's."""
    suffix = path.suffix.lower().removeprefix(".")
    chosen = asked or (suffix if suffix in FORMATS else None)
    form = chosen or ("qasm2" if suffix == "qasm" and source == "qpy" else source)
    try:
        data, doubts = _encode(circuit, form)
    except QiskitError as error:
        if chosen or form != "qasm2":
            raise QuellError(f"{path}: cannot be written as {form}: {error.message}") from error
        warnings.warn(f"{path} is OpenQASM 3, since 2 cannot say it: {error.message}", stacklevel=2)
        return encode_circuit(circuit, path, "qasm3", source)
    warn_of(path, doubts)
    return data


def _encode(circuit: QuantumCircuit, form: str) -> tuple[bytes, list[str]]:
    if form == "qpy":
        data = io.BytesIO()
        qpy.dump(circuit, data)
        return data.getvalue(), []
    if form == "qasm3":
        text, doubts = with_qasm3_names_kept(circuit, qasm3.dumps(circuit))
    else:
        text = as_qasm2(circuit)
        doubts = qasm2_renamings(circuit, text)
    lines = [text.rstrip("\n")]
    if circuit.layout is not None:
        lines += [
            f"// initial_layout: {circuit.layout.initial_index_layout(filter_ancillas=True)}",
            f"// final_layout: {circuit.layout.final_index_layout()}",
        ]
    return "".join(f"{line}\n" for line in lines).encode(), doubts
