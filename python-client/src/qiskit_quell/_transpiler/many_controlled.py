"""Offers the server a circuit with its many-controlled gates whole.

Qiskit's first stage synthesises those before it knows the chip. The server can write them with the
chip's spare qubits, and keeps whichever form comes out better.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import pi

from qiskit.circuit import (
    AnnotatedOperation,
    Barrier,
    CircuitInstruction,
    ControlledGate,
    ControlModifier,
    Gate,
    Operation,
    QuantumCircuit,
    Qubit,
)
from qiskit.circuit.library import BitFlipOracleGate, HGate, PhaseOracleGate, RXGate, RYGate
from qiskit.circuit.parameterexpression import ParameterValueType
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, PassManager

from .custom_gates import is_custom
from .routed_input import SPARES_FORM, Forms, without_elision

_WHOLE = "quell_many_controlled"
_LABEL = "quell.all_ones_phase."
# On three qubits, a spare saves no gate.
_LEAST_WIDTH = 4

_FIXED_PHASES = {"x": pi, "y": pi, "z": pi, "h": pi, "s": pi / 2, "sx": pi / 2, "t": pi / 4}
_FIXED_PHASES |= {f"{name}dg": -_FIXED_PHASES[name] for name in ("s", "sx", "t")}
_ROTATIONS = ("rx", "ry", "rz")
_BASES = frozenset([*_FIXED_PHASES, *_ROTATIONS, "p", "u1"])
_DIAGONALISING: dict[str, Gate] = {
    **dict.fromkeys(("x", "sx", "sxdg", "rx"), HGate()),
    **dict.fromkeys(("y", "ry"), RXGate(pi / 2)),
    "h": RYGate(-pi / 4),
}


class AllOnesPhase(Gate):
    """A phase where all its qubits are 1. Only the server ever sees one."""

    def __init__(self, width: int, angle: ParameterValueType) -> None:
        super().__init__("all_ones_phase", width, [angle])


def noting_many_controlled(
    init: PassManager, rest: PassManager, kept: Collection[str]
) -> PassManager:
    """`rest` is the first stage for the other form, in which gates that are `kept` stay."""
    return PassManager([_Remember(without_elision(rest), kept)]) + init + _NoteForms()


class _Remember(AnalysisPass):
    def __init__(self, rest: PassManager, kept: Collection[str]) -> None:
        super().__init__()
        self._rest, self._kept = rest, kept

    def run(self, dag: DAGCircuit) -> None:
        properties = self.property_set
        if properties["virtual_permutation_layout"] or properties["final_layout"]:
            return
        wide = (node.op for node in dag.multi_qubit_ops() if len(node.qargs) >= _LEAST_WIDTH)
        if dag.control_flow_op_nodes() or not any(_gains(each, self._kept) for each in wide):
            return
        source = dag_to_circuit(dag, copy_operations=False)
        marked = _Marked(source, self._kept)
        properties[_WHOLE] = marked.restored(self._rest.run(marked.circuit))


class _NoteForms(AnalysisPass):
    def run(self, dag: DAGCircuit) -> None:
        if (whole := self.property_set.pop(_WHOLE, None)) is not None:
            self.property_set[SPARES_FORM] = Forms(whole, dag_to_circuit(dag))


def _gains(operation: Operation, kept: Collection[str]) -> bool:
    if operation.num_qubits < _LEAST_WIDTH or operation.name in kept:
        return False
    return _controlled(operation) is not None or any(
        _gains(item.operation, kept) for item in _contents(operation) or ()
    )


def _contents(operation: Operation) -> QuantumCircuit | None:
    """Qiskit's other gates stay shut: their definitions can be slow to build, and poor."""
    opens = is_custom(operation) or isinstance(operation, PhaseOracleGate | BitFlipOracleGate)
    return operation.definition if opens else None


def _controlled(operation: Operation) -> tuple[Gate, int] | None:
    """The standard gate on its last qubit, and the state of the others in which that acts."""
    control = operation
    if isinstance(operation, ControlledGate):
        base = operation.base_gate
    elif isinstance(operation, AnnotatedOperation) and len(operation.modifiers) == 1:
        base, (control,) = operation.base_op, operation.modifiers
    else:
        return None
    fits = (
        isinstance(control, ControlledGate | ControlModifier)
        and control.num_ctrl_qubits == operation.num_qubits - 1
        and base.name in _BASES
        and CircuitInstruction(base).is_standard_gate()
    )
    return (base, control.ctrl_state) if fits else None


class _Marked:
    """A circuit with a barrier for each phase, which Qiskit's passes leave alone.

    They take a qubit that has met only barriers to be in |0> still, and after a phase it is.
    """

    def __init__(self, source: QuantumCircuit, kept: Collection[str]) -> None:
        self.circuit = source.copy_empty_like()
        self._kept = kept
        self._phases: dict[str, AllOnesPhase] = {}
        for item in source.data:
            self._add(item)

    def restored(self, compiled: QuantumCircuit) -> QuantumCircuit:
        for index, item in enumerate(compiled.data):
            if item.name == "barrier" and item.label in self._phases:
                compiled.data[index] = item.replace(self._phases[item.label])
        return compiled

    def _add(self, item: CircuitInstruction) -> None:
        operation = item.operation if len(item.qubits) > 2 and item.name not in self._kept else None
        if operation is not None and (controlled := _controlled(operation)) is not None:
            self._add_controlled(*controlled, item.qubits)
        elif operation is not None and _gains(operation, self._kept):
            inner = operation.definition
            outer = dict(zip(inner.qubits + inner.clbits, item.qubits + item.clbits, strict=True))
            for each in inner.data:
                qubits, clbits = (
                    [outer[bit] for bit in bits] for bits in (each.qubits, each.clbits)
                )
                self._add(each.replace(qubits=qubits, clbits=clbits))
            self.circuit.global_phase += inner.global_phase
        else:
            self.circuit.append(item, copy=False)

    def _add_controlled(self, base: Gate, state: int, qubits: Sequence[Qubit]) -> None:
        *controls, target = qubits
        opened = [qubit for at, qubit in enumerate(controls) if not state >> at & 1]
        turn = _DIAGONALISING.get(base.name)
        angle = _FIXED_PHASES.get(base.name) or base.params[0]
        for qubit in opened:
            self.circuit.x(qubit)
        if turn is not None:
            self.circuit.append(turn, [target])
        if base.name in _ROTATIONS:
            self._add_phase(-angle / 2, controls)
        self._add_phase(angle, qubits)
        if turn is not None:
            self.circuit.append(turn.inverse(), [target])
        for qubit in opened:
            self.circuit.x(qubit)

    def _add_phase(self, angle: ParameterValueType, qubits: Sequence[Qubit]) -> None:
        label = f"{_LABEL}{len(self._phases)}"
        self._phases[label] = AllOnesPhase(len(qubits), angle)
        self.circuit.append(Barrier(len(qubits), label), qubits)
