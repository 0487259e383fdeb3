"""Gates, their definitions and their modifiers, where Qiskit's importer departs from OpenQASM 3."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import pi

from openqasm3 import ast
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter, Qubit
from qiskit.circuit.library import CUGate, CXGate, U2Gate, U3Gate, UGate
from qiskit.quantum_info import Operator
from qiskit_qasm3_import import types
from qiskit_qasm3_import.converter import ConvertVisitor, GateBuilder
from qiskit_qasm3_import.data import Scope, Symbol
from qiskit_qasm3_import.state import GateScope, State

from .gates import Angle, ForeignGate
from .own_gates import PhasedGate, as_standard

_U = ForeignGate(3, 1, UGate)
_LANGUAGES_U = PhasedGate(_U, 0, (0.5, 0, 0))
_OF_STDGATES = {
    "u2": PhasedGate(ForeignGate(2, 1, U2Gate), 0, (-0.5, -0.5)),
    "u3": PhasedGate(ForeignGate(3, 1, U3Gate), 0, (0, -0.5, -0.5)),
}
# Qiskit's modifiers can lose the last angle of cu, but not once it is inside another gate.
_CU = PhasedGate(ForeignGate(4, 2, CUGate))
_SOME_ANGLE = 0.37


class GateConverter(ConvertVisitor):
    """A phase counts in a definition and under a modifier. Elsewhere no experiment can see it."""

    def __init__(self, built_in: dict[str, ForeignGate], likely: dict[str, ForeignGate]) -> None:
        """`likely` has the standard gate that each of the file's own may be."""
        super().__init__()
        self._built_in = built_in
        self._likely = likely
        self._phased: dict[str, PhasedGate] = {"U": _LANGUAGES_U}
        self._modifying: set[str] = set()
        self.doubts: dict[str, list[int]] = defaultdict(list)
        """The lines that each is about."""

    def read_u_without_its_phase(self) -> None:
        del self._phased["U"]

    def doubt(self, text: str, node: ast.QASMNode) -> None:
        if (line := node.span.start_line if node.span else 1) not in self.doubts[text]:
            self.doubts[text].append(line)

    def gate_called(self, name: str, context: State) -> ForeignGate:
        """For a call that is in no definition, and has no modifier."""
        symbol = self._symbol(name, context)
        if symbol is None or not isinstance(symbol.type, types.Gate):
            raise LookupError(name)
        if symbol.data is UGate:  # The importer's type for it holds no counts.
            return _U
        return ForeignGate(symbol.type.n_classical, symbol.type.n_quantum, symbol.data)

    def visit_Include(self, node: ast.Include, context: State) -> State:
        self._phased |= _OF_STDGATES
        return super().visit_Include(node, context)

    def visit_QuantumGate(self, node: ast.QuantumGate, context: State) -> State:
        symbol, phased = self._symbol(node.name.name, context), self._phased.get(node.name.name)
        if symbol and symbol.data is CUGate:
            phased = phased or _CU
        shows = node.modifiers or context.scope is Scope.GATE
        if not (shows and phased and symbol and isinstance(symbol.type, types.Gate)):
            return super().visit_QuantumGate(node, context)
        exact = Symbol(f"{symbol.name} exact", partial(_exact, phased), symbol.type, Scope.GLOBAL)
        if exact.name not in context.symbol_table:
            context.symbol_table.insert(exact)
        call = replace(node, name=ast.Identifier(exact.name))
        call.span = node.span
        return super().visit_QuantumGate(call, context)

    def visit_QuantumGateDefinition(self, node: ast.QuantumGateDefinition, context: State) -> State:
        name, shape = node.name.name, (len(node.arguments), len(node.qubits))
        build = self._builder(node, context)
        if (standard := self._likely.get(name)) and standard[:2] == shape:
            if phased := as_standard(standard, build):
                build = standard.build
                if phased.offset or any(phased.slopes):
                    self._phased[name] = phased
            elif standard.build is CXGate and _is_qiskits_cx(build()):
                self.doubt("reading cx as Qiskit means it, without the phase of its U", node)
                build = CXGate
        return self._define_gate(name, build, *shape, node, context)

    def _builder(self, node: ast.QuantumGateDefinition, context: State) -> Callable[..., Gate]:
        name = node.name.name
        calls = [each for each in node.body if isinstance(each, ast.QuantumGate | ast.QuantumPhase)]
        modifies = any(
            call.modifiers
            or (isinstance(call, ast.QuantumGate) and call.name.name in self._modifying)
            for call in calls
        )
        if not (modifies and node.arguments):
            order = [Parameter(each.name) for each in node.arguments]
            # Without an order, the importer gives out a call's arguments by the alphabet.
            return GateBuilder(name, self._body(node, order, context), order)

        def build(*angles: Angle) -> Gate:
            """A power depends on the angles' values, so the body is read anew for each call."""
            if len(angles) != len(node.arguments):
                raise ValueError(f"this gate takes {len(node.arguments)} angles, not {len(angles)}")
            gate = Gate(name, len(node.qubits), list(angles))
            gate.definition = self._body(node, angles, context)
            return gate

        build(
            *(_SOME_ANGLE * (1 + index) for index in range(len(node.arguments)))
        )  # For its faults.
        self._modifying.add(name)
        return build

    def _body(
        self, node: ast.QuantumGateDefinition, angles: Sequence[Angle], context: State
    ) -> QuantumCircuit:
        outside = State()  # It sees the file's names, but not those around a call.
        outside.symbol_table[0].symbols = context.symbol_table[0].symbols
        with GateScope(outside) as inner:
            for name, angle in zip(node.arguments, angles, strict=True):
                inner.symbol_table.insert(Symbol(name.name, angle, types.Angle(), Scope.GATE, node))
                inner.all_parameters.update(getattr(angle, "parameters", ()))
            for name in node.qubits:
                inner.circuit.add_bits([qubit := Qubit()])
                inner.symbol_table.insert(Symbol(name.name, qubit, types.Qubit(), Scope.GATE, node))
            for statement in node.body:
                self.visit(statement, inner)
        return inner.circuit

    def _apply_gate_modifier(
        self, modifier: ast.QuantumGateModifier, gate: Gate, context: State
    ) -> Gate:
        """A root is the principal one. Qiskit's scales the angle, which differs for a large one."""
        result = super()._apply_gate_modifier(modifier, gate, context)
        if modifier.modifier is ast.GateModifierName.pow and modifier.argument and gate.params:
            exponent = self._resolve_constant_float(modifier.argument, context)
            if exponent % 1 and gate.is_parameterized():
                self.doubt("a root scales an unbound angle, which suits -pi to pi", modifier)
            elif exponent % 1:
                principal = Gate.power(gate, exponent)
                return result if Operator(result) == Operator(principal) else principal
        return result

    def _symbol(self, name: str, context: State) -> Symbol | None:
        """A built-in gate is defined at its first use, which leaves its name free for the file."""
        symbol: Symbol | None = context.symbol_table.get(name)
        if symbol is None and (gate := self._built_in.get(name)):
            kind = types.Gate(gate.angles, gate.qubits)
            context.symbol_table.insert(symbol := Symbol(name, gate.build, kind, Scope.GLOBAL))
        return symbol


def _exact(phased: PhasedGate, *angles: Angle) -> Gate:
    standard = phased.standard.build(*angles)
    body = QuantumCircuit(standard.num_qubits, global_phase=phased.phase(angles))
    body.append(standard, body.qubits)
    gate = Gate(f"phased_{standard.name}", standard.num_qubits, list(angles))
    gate.definition = body
    return gate


def _is_qiskits_cx(gate: Gate) -> bool:
    """Its exporter, without stdgates.inc, defines cx as a controlled U(π, 0, π), which is iX."""
    return bool(
        Operator(gate) == Operator(_exact(_LANGUAGES_U, pi, 0, pi).control(annotated=False))
    )
