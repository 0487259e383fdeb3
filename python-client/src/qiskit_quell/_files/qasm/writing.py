"""OpenQASM 2 that needs no more than the `qelib1.inc` of its specification."""

from __future__ import annotations

import re

from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import ClassicalRegister

# Qiskit writes these native gates without a definition, as its own longer qelib1.inc had them.
_DEFINITIONS = {
    "u": "gate u(theta,phi,lam) a { u3(theta,phi,lam) a; }",
    "p": "gate p(lam) a { u1(lam) a; }",
    "sx": "gate sx a { rx(pi/2) a; }",
    "sxdg": "gate sxdg a { rx(-pi/2) a; }",
    "rxx": "gate rxx(theta) a,b { cx a,b; rx(theta) a; cx a,b; }",
    "rzz": "gate rzz(theta) a,b { cx a,b; rz(theta) b; cx a,b; }",
}

_INCLUDE = 'include "qelib1.inc";\n'
_UNDEFINED = "|".join(gate.name for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.builtin)
_UNDEFINED_CALL = re.compile(rf"(?:\n|[{{;)] )({_UNDEFINED})[ (]")


def as_qasm2(circuit: QuantumCircuit) -> str:
    text: str = qasm2.dumps(_one_gate_per_if(circuit))
    if re.search(r"^opaque delay", text, re.MULTILINE):  # Qiskit drops its unit, and renames it.
        raise qasm2.QASM2ExportError("OpenQASM 2 has no delays")
    used = set(_UNDEFINED_CALL.findall(text))
    if others := sorted(used - _DEFINITIONS.keys()):
        raise qasm2.QASM2ExportError(f"qelib1.inc has no gate {others[0]}")
    definitions = "".join(f"{line}\n" for name, line in _DEFINITIONS.items() if name in used)
    text = text.replace(_INCLUDE, _INCLUDE + definitions, 1)
    last_declaration = max(text.rfind("\nqreg "), text.rfind("\ncreg "), 0)
    try:
        qasm2.loads(text[: text.index(";", last_declaration) + 1], include_path=())
    except qasm2.QASM2ParseError as error:  # Qiskit writes a register called x or pi as it is.
        raise qasm2.QASM2ExportError(error.message.partition(": ")[2]) from error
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
