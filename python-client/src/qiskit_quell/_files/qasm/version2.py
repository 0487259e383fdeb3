"""OpenQASM 2, with Qiskit's legacy gates and with what PennyLane and tket add to the language."""

from __future__ import annotations

import re
from functools import partial

from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import Gate, Instruction
from qiskit.circuit.library import GlobalPhaseGate

from .gates import TKET_HQSLIB, TKET_QELIB, ForeignGate
from .own_gates import as_standard
from .source import TKET_INCLUDES, QasmSource, in_place_of, line_of

_TKET_INCLUDE = re.compile(rf'(?<=")(?:{"|".join(map(re.escape, TKET_INCLUDES))})(?=")')
_BIT_CONDITION = re.compile(r"\bif\s*\(\s*(\w+)\s*\[\s*(\d+)\s*\]\s*==\s*([01])\s*\)([^;]*;)")
_DEFINITION = re.compile(r'\binclude\s*"[^"]*"\s*;|\bopaque\s[^;]*;|\bgate\s[^{}]*\{[^{}]*\}')
_IF, _END_IF, _PROBE = "quell_if", "quell_end_if", "quell_probe"

_Condition = tuple[str, int, int]
"""A register's name, a bit's index in it, and that bit's value."""


def read_qasm2(source: QasmSource, code: str, likely: dict[str, ForeignGate]) -> QuantumCircuit:
    """`likely` has the standard gate that each of the file's own may be."""
    declared = set(re.findall(r"\b(?:gate|opaque|[qc]reg)\s+(\w+)", code))
    code, includes = _TKET_INCLUDE.subn("qelib1.inc", code)
    tket = TKET_HQSLIB if includes else TKET_QELIB
    gates = {name: gate for name, gate in tket.items() if name not in declared and name in code}
    if "gphase" not in declared and "gphase" in code:
        # PennyLane lists qubits that it does not act on, and its angle has the other sign.
        code = re.sub(r"(\bgphase\s*\([^;]*\))[^;()]*;", lambda m: in_place_of(m, f"{m[1]};"), code)
        gates["gphase"] = ForeignGate(1, 0, lambda angle: GlobalPhaseGate(-angle))
    code, conditions = _with_bit_conditions_marked(source, _with_identities_apart(code))
    if conditions:
        gates[_IF] = ForeignGate(1, 0, lambda index: Instruction(_IF, 0, 0, [index]))
        gates[_END_IF] = ForeignGate(0, 0, partial(Instruction, _END_IF, 0, 0, []))
    gates |= _found_standard(source, code, gates, likely)
    circuit = _parse(source, code, gates)
    return _resolved(circuit, conditions) if conditions or "gphase" in gates else circuit


def _found_standard(
    source: QasmSource, code: str, gates: dict[str, ForeignGate], likely: dict[str, ForeignGate]
) -> dict[str, ForeignGate]:
    """Up to a global phase, which this language leaves open."""
    if not likely:
        return {}
    definitions = "".join(_DEFINITION.findall(code))

    def call(name: str, *angles: float) -> Gate:
        width, listed = likely[name].qubits, ",".join(f"{angle:.17f}" for angle in angles)
        on = ",".join(f"{_PROBE}[{qubit}]" for qubit in range(width))
        program = f"{definitions} qreg {_PROBE}[{width}]; {name}({listed}) {on};"
        return _parse(source, program, gates).data[0].operation

    return {name: gate for name, gate in likely.items() if as_standard(gate, partial(call, name))}


def _parse(source: QasmSource, code: str, gates: dict[str, ForeignGate]) -> QuantumCircuit:
    # The language keeps capitals for its own words.
    names = {name: name if name.islower() else f"hqs_{name}" for name in gates}
    if capitals := [name for name in gates if not name.islower()]:
        code = re.sub(rf"\b(?:{'|'.join(capitals)})\b", lambda word: names[word[0]], code)
    custom = [gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in gates]
    custom += [qasm2.CustomInstruction(names[n], *gate, builtin=True) for n, gate in gates.items()]
    try:
        return qasm2.loads(
            code,
            include_path=(),
            custom_instructions=custom,
            custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
        )
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Even a Rust panic.
        raise source.located(getattr(error, "message", str(error)).replace("'hqs_", "'")) from error


def _with_identities_apart(code: str) -> str:
    """PennyLane's `id` is on any number of qubits, even none."""

    def apart(statement: re.Match[str]) -> str:
        qubits = filter(str.strip, statement[2].split(","))
        return statement[1] + "".join(f"id {qubit};" for qubit in qubits)

    return re.sub(r"(?<=;)(\s*)id( *|(?: *\w+\[\d+\],)+ *\w+\[\d+\] *);", apart, code)


def _with_bit_conditions_marked(source: QasmSource, code: str) -> tuple[str, list[_Condition]]:
    """The language tests only whole registers, so `if (c[0] == 1)` is parsed as two markers."""
    sizes = dict(re.findall(r"\bcreg\s+(\w+)\s*\[\s*(\d+)", code))
    conditions: list[_Condition] = []

    def marked(match: re.Match[str]) -> str:
        register, index, value, statement = match.groups()
        if int(index) >= int(sizes.get(register, 0)):
            raise source.error(line_of(match), f"there is no bit {register}[{index}]")
        if int(sizes[register]) == 1:
            return in_place_of(match, f"if ({register} == {value}) {statement}")
        conditions.append((register, int(index), int(value)))
        return in_place_of(match, f"{_IF}({len(conditions) - 1}); {statement} {_END_IF};")

    return _BIT_CONDITION.sub(marked, code), conditions


def _resolved(circuit: QuantumCircuit, conditions: list[_Condition]) -> QuantumCircuit:
    """With an `if` for each pair of markers, and the phases taken as the circuit's own."""
    result = circuit.copy_empty_like()
    registers = {register.name: register for register in circuit.cregs}
    items = iter(circuit.data)
    for item in items:
        if item.name == _IF:
            register, index, value = conditions[int(item.params[0])]
            with result.if_test((registers[register][index], value)):
                while (inner := next(items)).name != _END_IF:
                    result.append(inner)
        elif item.name == "global_phase":
            result.global_phase += item.params[0]
        else:
            result.append(item)
    return result
