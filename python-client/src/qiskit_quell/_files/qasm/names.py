"""Qiskit's exporters change a name that does not suit them, and say nothing."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from qiskit import QuantumCircuit

from ..doubts import some_of

_MOST_NAMED = 12
_LETTERS = ("Lu", "Ll", "Lt", "Lm", "Lo", "Nl")
_CONSTANTS = ("π", "τ", "ℇ")
# Each kind is declared in the circuit's order, and at the start of a line.
_QASM2_REGISTER = r"^creg (\w+)"
_REGISTER = r"^(?:bit\[\d+\]|let) (\w+)"
_INPUT = r"^input \S+ (\w+)"
_VARIABLE = r"^(?:bool|uint\[\d+\]|float\[\d+\]|duration|stretch) (\w+)"


def qasm2_renamings(circuit: QuantumCircuit, text: str) -> list[str]:
    return _said(_changes("register", circuit.cregs, _QASM2_REGISTER, text))


def with_qasm3_names_kept(circuit: QuantumCircuit, text: str) -> tuple[str, list[str]]:
    """The text with each name that the language allows put back, and what to say of the others."""
    declared = [*circuit.iter_declared_vars(), *circuit.iter_declared_stretches()]
    changes = [
        *_changes("register", circuit.cregs, _REGISTER, text),
        *_changes("input", [*circuit.parameters, *circuit.iter_input_vars()], _INPUT, text),
        *_changes("variable", declared, _VARIABLE, text),
    ]
    words = set(re.findall(r"\w+", text)) if changes else set()
    restored: dict[str, str] = {}
    for _, name, written in changes:
        if _is_allowed_beyond_ascii(name) and name not in words:
            restored[written] = name
            words.add(name)
    if restored:
        text = re.sub(r"\w+", lambda word: restored.get(word[0], word[0]), text)
    # A gate gives way to a register or an input of its name.
    taken = {*re.findall(_REGISTER, text, re.MULTILINE), *re.findall(_INPUT, text, re.MULTILINE)}
    gates = re.findall(r"^gate ((\w+)_\d+)\b", text, re.MULTILINE)
    changes += [("gate", name, written) for written, name in gates if name in taken]
    doubts = _said([change for change in changes if change[2] not in restored])
    inputs = re.findall(_INPUT, text, re.MULTILINE)[: circuit.num_parameters]
    if inputs != sorted(inputs):
        doubts.append("Qiskit will sort the inputs in another order, so bind them by name")
    return text, doubts


def _changes(
    kind: str, named: Iterable[Any], pattern: str, text: str
) -> list[tuple[str, str, str]]:
    pairs = zip(named, re.findall(pattern, text, re.MULTILINE), strict=False)
    return [(kind, each.name, written) for each, written in pairs if each.name != written]


def _said(changes: list[tuple[str, str, str]]) -> list[str]:
    each = [f"the {kind} {name!r} as {written}" for kind, name, written in changes]
    return [f"writing {some_of(each, _MOST_NAMED)}, since the name is not allowed"] if each else []


def _is_allowed_beyond_ascii(name: str) -> bool:
    """The language takes any script's letters. Its keywords and standard gates are all in ASCII."""
    return not (name.isascii() or name in _CONSTANTS or name[0].isdigit()) and all(
        unicodedata.category(each) in _LETTERS or each in "_0123456789" for each in name
    )
