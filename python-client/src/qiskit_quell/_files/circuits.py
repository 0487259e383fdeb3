"""Circuits in OpenQASM 2, OpenQASM 3 and QPY."""

from __future__ import annotations

import contextlib
import io
import re
import warnings
from pathlib import Path

from qiskit import QuantumCircuit, qasm2, qasm3, qpy
from qiskit.circuit import ClassicalRegister
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.exceptions import QiskitError

from .._errors import QuellError
from .access import read_bytes
from .qasm_source import COMMENT, QasmSource

FORMATS = ("qasm2", "qasm3", "qpy")
SUFFIXES = (".qasm", *(f".{form}" for form in FORMATS))
_LARGEST_REGISTER = 1_000_000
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
        circuit, form = _read_qasm(qasm) if qasm else (_read_qpy(self._path, self.content), "qpy")
        if not circuit.num_qubits:
            raise QuellError(f"{self._path}: declares no qubits")
        return circuit, form


def read_circuit(path: Path) -> tuple[QuantumCircuit, str]:
    return CircuitFile(path).parse()


def _read_qasm(source: QasmSource) -> tuple[QuantumCircuit, str]:
    code = re.sub(COMMENT, "", source.text)
    for size in re.findall(r"\b(?:[qc]reg\s+\w+|qubit|bit)\s*\[\s*(\d+)", code):
        if float(size) > _LARGEST_REGISTER:  # Qiskit would make every bit first.
            raise QuellError(f"{source.path}: a register of {size} bits is too large")
    if huge := re.search(r"\[\s*(\d{19,})", code):  # Qiskit's parser would panic.
        raise QuellError(f"{source.path}: the index {huge[1]} is too large")
    text = _with_own_gates_renamed(source.text, code)
    version = re.match(r"\s*OPENQASM\s+(\d)", code)
    if version[1] == "3" if version else re.search(r"\bqubit\b[\s\[]|stdgates|\$\d", code):
        return _read_qasm3(source, text), "qasm3"
    return _read_qasm2(source, text), "qasm2"


def _with_own_gates_renamed(text: str, code: str) -> str:
    """Qiskit would take a file's own gate for the standard one of that name, whatever it does."""
    standard = {gate.name for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
    standard |= get_standard_gate_name_mapping().keys()
    own = standard.intersection(re.findall(r"\bgate\s+(\w+)", code))
    return re.sub(r'"[^"\n]*"|\w+', lambda word: word[0] + "_own" * (word[0] in own), text)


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


def _read_qasm2(source: QasmSource, text: str) -> QuantumCircuit:
    try:
        return qasm2.loads(
            text,
            include_path=(),
            custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS,
            custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
        )
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise _located(source, getattr(error, "message", str(error))) from error


def _read_qasm3(source: QasmSource, text: str) -> QuantumCircuit:
    complaints = io.StringIO()
    try:
        with contextlib.redirect_stderr(complaints):
            return qasm3.loads(text)
    except Exception as error:  # The parser has errors of its own, and some carry no text.
        cause = getattr(error, "message", None) or str(error) or complaints.getvalue()
        token = getattr(
            next(iter(getattr(error.__cause__, "args", ())), None), "offendingToken", None
        )
        if token is not None:
            cause = f"{token.line},0: did not expect {token.text!r}"
        raise _located(source, cause or "not OpenQASM 3") from error


def _located(source: QasmSource, cause: str) -> QuellError:
    if match := re.match(r"(?:<input>:|L|line )?(\d+)[,:]C?\d+:? *(.*)", cause, re.DOTALL):
        return QuellError(f"{source.place(int(match[1]))}: {match[2]}")
    return QuellError(f"{source.path}: {cause}")


def encode_circuit(circuit: QuantumCircuit, path: Path, asked: str | None, source: str) -> bytes:
    """In the format asked for, else the one in the file's name, else the source's."""
    suffix = path.suffix.lower().removeprefix(".")
    chosen = asked or (suffix if suffix in FORMATS else None)
    form = chosen or ("qasm2" if suffix == "qasm" and source == "qpy" else source)
    try:
        return _encode(circuit, form)
    except QiskitError as error:
        if chosen or form != "qasm2":
            raise QuellError(f"{path}: cannot be written as {form}: {error.message}") from error
        warnings.warn(f"{path} is OpenQASM 3, since 2 cannot say it: {error.message}", stacklevel=2)
        return encode_circuit(circuit, path, "qasm3", source)


def _encode(circuit: QuantumCircuit, form: str) -> bytes:
    if form == "qpy":
        data = io.BytesIO()
        qpy.dump(circuit, data)
        return data.getvalue()
    text = qasm3.dumps(circuit) if form == "qasm3" else _as_qasm2(circuit)
    lines = [text.rstrip("\n")]
    if circuit.layout is not None:
        lines += [
            f"// initial_layout: {circuit.layout.initial_index_layout(filter_ancillas=True)}",
            f"// final_layout: {circuit.layout.final_index_layout()}",
        ]
    return "".join(f"{line}\n" for line in lines).encode()


def _as_qasm2(circuit: QuantumCircuit) -> str:
    text: str = qasm2.dumps(_one_gate_per_if(circuit))
    if re.search(r"^opaque delay", text, re.MULTILINE):  # Qiskit drops its unit, and renames it.
        raise qasm2.QASM2ExportError("OpenQASM 2 has no delays")
    return text


def _one_gate_per_if(circuit: QuantumCircuit) -> QuantumCircuit:
    """OpenQASM 2 has no blocks. Testing again is the same, unless the block changes the bits."""
    if "if_else" not in circuit.count_ops():
        return circuit
    result = circuit.copy_empty_like()
    for item in circuit.data:
        condition = item.operation.condition if item.name == "if_else" else None
        register = condition[0] if isinstance(condition, tuple) else None
        if isinstance(register, ClassicalRegister) and len(item.operation.blocks) == 1:
            body = circuit.copy_empty_like().compose(
                item.operation.blocks[0], item.qubits, item.clbits
            )
            if not any(bit in register for inner in body.data[:-1] for bit in inner.clbits):
                for inner in body.data:
                    with result.if_test(condition):
                        result.append(inner)
                continue
        result.append(item)
    return result
