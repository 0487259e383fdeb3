"""OpenQASM 3, by Qiskit's importer, with Amazon Braket's dialect and a fast way for plain gates."""

from __future__ import annotations

import contextlib
import io
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import openqasm3
from openqasm3 import ast
from qiskit import QuantumCircuit
from qiskit.circuit import Clbit, Qubit
from qiskit.exceptions import QiskitError
from qiskit_qasm3_import import ConversionError
from qiskit_qasm3_import.data import Scope
from qiskit_qasm3_import.expression import ValueResolver
from qiskit_qasm3_import.state import State

from ..doubts import warn_of
from .braket import is_brakets, unitary_of
from .gates import BRAKET, ForeignGate
from .plain_runs import MARKER, Run, with_runs_marked
from .source import QasmSource, line_of
from .version3_gates import GateConverter

_FAULTS = (ConversionError, QiskitError, ArithmeticError, LookupError, TypeError, ValueError)
_NAMELESS = re.compile(r"_bit\d+")  # As Qiskit writes a bit that is in no register.
_WHOLE_QUOTIENT = re.compile(r"(?<![\d.][eE])[(,+-]\s*(\d{1,9})\s*/\s*([1-9]\d{0,8})(?![\w.])")


def read_qasm3(source: QasmSource, code: str, likely: dict[str, ForeignGate]) -> QuantumCircuit:
    """`likely` has the standard gate that each of the file's own may be."""
    marked, runs = with_runs_marked(code)
    has_stdgates = '"stdgates.inc"' in code
    converter = _Converter(runs, {} if has_stdgates else BRAKET, likely)
    if not has_stdgates and is_brakets(code):
        converter.read_u_without_its_phase()
    complaints = io.StringIO()
    try:
        with contextlib.redirect_stderr(complaints):
            circuit = converter.convert(openqasm3.parse(marked)).circuit
    except Exception as error:  # The parser has errors of its own, and some carry no text.
        cause = getattr(error, "message", None) or str(error) or complaints.getvalue()
        token = getattr(
            next(iter(getattr(error.__cause__, "args", ())), None), "offendingToken", None
        )
        if token is not None:
            cause = f"{token.line},0: did not expect {token.text!r}"
        raise source.located(cause or "not OpenQASM 3") from error
    doubts = converter.doubts | _rounded_quotients(marked)
    warn_of(source.path, (f"{doubt} ({source.lines(at)})" for doubt, at in doubts.items()))
    return circuit


def _rounded_quotients(code: str) -> dict[str, list[int]]:
    lines = [line_of(m) for m in _WHOLE_QUOTIENT.finditer(code) if int(m[1]) % int(m[2])]
    doubt = "OpenQASM 3 divides whole numbers without a remainder, so 1/2 is 0; write 1.0/2"
    return {doubt: lines} if lines else {}


class _Converter(GateConverter):
    def __init__(
        self, runs: list[Run], built_in: dict[str, ForeignGate], likely: dict[str, ForeignGate]
    ) -> None:
        super().__init__(built_in, likely)
        self._runs = runs
        self._is_verbatim = False

    def visit(self, node: ast.QASMNode, context: State | None = None) -> Any:
        try:
            return super().visit(node, context)
        except _FAULTS as error:
            message = getattr(error, "message", str(error))
            has_line = re.match(r"\d+,\d+:", message)
            raise ConversionError(message, None if has_line else node) from error

    def visit_QubitDeclaration(self, node: ast.QubitDeclaration, context: State) -> State:
        with _keeping_the_name(node.qubit.name, context):
            return super().visit_QubitDeclaration(node, context)

    def visit_AliasStatement(self, node: ast.AliasStatement, context: State) -> State:
        with _keeping_the_name(node.target.name, context):
            return super().visit_AliasStatement(node, context)

    def visit_ClassicalDeclaration(self, node: ast.ClassicalDeclaration, context: State) -> State:
        name, value = node.identifier.name, node.init_expression
        is_measured = isinstance(value, ast.QuantumMeasurement)
        with _keeping_the_name(name, context):
            bare = replace(node, init_expression=None) if is_measured else node
            super().visit_ClassicalDeclaration(bare, context)
        if isinstance(value, ast.QuantumMeasurement):
            measurement = ast.QuantumMeasurementStatement(value, node.identifier)
            self.visit_QuantumMeasurementStatement(measurement, context)
        if isinstance(context.symbol_table.get(name).data, Clbit) and not _NAMELESS.fullmatch(name):
            self.doubt(f"the bit {name!r} loses its name, which bit[1] would keep", node)
        return context

    def visit_ExpressionStatement(self, node: ast.ExpressionStatement, context: State) -> State:
        match node.expression:
            case ast.FunctionCall(name, [ast.IntegerLiteral(index)]) if name.name == MARKER:
                self._append(self._runs[index], context)
                return context
        raise ConversionError("this statement has no effect, or its gate has no qubits", node)

    def visit_Pragma(self, node: ast.Pragma, context: State) -> State:
        words = node.command.split()[:2]
        if unitary := unitary_of(node.command.strip()):
            context.circuit.append(unitary[0], [_bit(name, context) for name in unitary[1]])
        elif words == ["braket", "result"]:
            self.doubt("leaving out Braket's result type, which is no measurement", node)
        elif words == ["braket", "verbatim"]:
            self.doubt("compiling Braket's verbatim box like the rest", node)
            self._is_verbatim = True
        else:
            raise ConversionError(f"the pragma {' '.join(words)!r} cannot be compiled", node)
        return context

    def visit_Box(self, node: ast.Box, context: State) -> State:
        if not self._is_verbatim:
            return super().visit_Box(node, context)
        self._is_verbatim = False
        for statement in node.body:
            self.visit(statement, context)
        return context

    def _append(self, run: Run, context: State) -> None:
        with contextlib.suppress(*_FAULTS):
            has_pi = all(context.symbol_table.get(name).data is math.pi for name in ("pi", "π"))
            if has_pi and context.scope is not Scope.GATE:  # There, a gate's phase counts.
                parsed = run.circuit(
                    lambda name: self.gate_called(name, context), lambda name: _bit(name, context)
                )
                context.circuit.compose(*parsed, inplace=True, copy=False)
                return
        for statement in openqasm3.parse("\n" * (run.first_line - 1) + run.code).statements:
            self.visit(statement, context)


@contextlib.contextmanager
def _keeping_the_name(name: str, context: State) -> Iterator[None]:
    """Around a register's declaration, to which the importer gives a name that suits OpenQASM 2."""
    if context.scope is not Scope.GLOBAL or re.fullmatch(r"[a-z]\w*", name, re.ASCII):
        yield
        return
    circuit, context.circuit = context.circuit, QuantumCircuit()
    try:
        yield
    finally:
        context.circuit = circuit
    symbol = context.symbol_table.get(name)
    if isinstance(symbol.data, Qubit | Clbit):
        circuit.add_bits([symbol.data])
        return
    kind, is_alias = type(symbol.data), isinstance(symbol.definer, ast.AliasStatement)
    symbol.data = (
        kind(name=name, bits=list(symbol.data)) if is_alias else kind(len(symbol.data), name)
    )
    circuit.add_register(symbol.data)


def _bit(text: str, context: State) -> Qubit | Clbit:
    name, _, index = text.removesuffix("]").partition("[")
    value, _ = ValueResolver(context).resolve(ast.Identifier(name))
    if not isinstance(bit := value[int(index)] if index else value, Qubit | Clbit):
        raise TypeError(f"{text} is not one qubit")
    return bit
