"""Gates that are not Qiskit's own.

The server takes such a gate for its matrix, and may move or replace it as that allows. That is
right for one that only wraps standard gates. Any other is opened before routing.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cache

import numpy as np
from qiskit.circuit import (
    ControlFlowOp,
    Gate,
    Instruction,
    Operation,
    QuantumCircuit,
    SessionEquivalenceLibrary,
)
from qiskit.circuit.library import UnitaryGate, get_standard_gate_name_mapping
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator
from qiskit.transpiler import Target, TransformationPass

_standard_by_name = cache(get_standard_gate_name_mapping)


def native_names(target: Target) -> frozenset[str]:
    """Of the instructions that a device has beside the standard ones."""
    return frozenset(
        name
        for name in target.operation_names
        if not isinstance(target.operation_from_name(name), type)
        and name not in _standard_by_name()
    )


def kept_names(target: Target | None, synthesised: Collection[str]) -> frozenset[str]:
    """Of the custom gates that stay: the device's, and those that the caller synthesises."""
    if target is None:
        return frozenset(synthesised)
    own = {
        name
        for name in target.operation_names
        if isinstance(gate := target.operation_from_name(name), Gate) and is_custom(gate)
    }
    return native_names(target).union(own, synthesised)


class OpenCustomGates(TransformationPass):
    """Replaces each custom gate that is more than a wrapper of standard ones by what it means."""

    def __init__(self, kept: Collection[str]) -> None:
        super().__init__()
        self._kept = kept

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        self._open(dag)
        return dag

    def _open(self, dag: DAGCircuit) -> bool:
        """Says whether it changed anything."""
        changed = False
        # With each node go the equivalences that led to it, since those may run in a circle.
        waiting = [
            (node, frozenset[str]()) for node in dag.op_nodes() if not node.is_standard_gate()
        ]
        while waiting:
            node, via = waiting.pop()
            if isinstance(operation := node.op, ControlFlowOp):
                bodies = [
                    circuit_to_dag(block, copy_operations=False) for block in operation.blocks
                ]
                if sum(map(self._open, bodies)):
                    blocks = [dag_to_circuit(body, copy_operations=False) for body in bodies]
                    dag.substitute_node(node, operation.replace_blocks(blocks))
                    changed = True
            elif node.name not in via and (circuit := self._opened(operation)) is not None:
                inner = dag.substitute_node_with_dag(node, circuit_to_dag(circuit, False))
                via |= {node.name} if equivalences(operation) else set()
                waiting += [(each, via) for each in inner.values() if not each.is_standard_gate()]
                changed = True
        return changed

    def _opened(self, operation: Operation) -> QuantumCircuit | None:
        if not is_custom(operation) or operation.name in self._kept:
            return None
        return None if is_plain(operation, self._kept) else meaning(operation)


def is_plain(operation: Operation, kept: Collection[str]) -> bool:
    """Whether it is a gate of Qiskit's, or is defined through nothing else. None may be `kept`."""
    return all(
        each.name not in kept and (_only_wraps(each) if is_custom(each) else isinstance(each, Gate))
        for each in _nested(operation)
    )


def matrix_of(operation: Operation, native: Collection[str]) -> np.ndarray | None:
    """For a gate on one or two qubits; None if that would hide a barrier or a native gate."""
    if not isinstance(operation, Gate) or operation.num_qubits not in (1, 2):
        return None
    if any(each.name in native or each.name == "barrier" for each in _nested(operation)):
        return None
    return _matrix(operation)


def meaning(operation: Instruction) -> QuantumCircuit | None:
    """What it is by an equivalence, as Qiskit prefers, or else by its definition or its matrix.

    None if it has several equivalences, among which Qiskit chooses for the device.
    """
    if not is_custom(operation):
        return operation.definition
    if entries := equivalences(operation):
        return entries[0] if len(entries) == 1 else None
    circuit = operation.definition
    if (
        circuit is None
        and isinstance(operation, Gate)
        and (matrix := _matrix(operation)) is not None
    ):
        circuit = _circuit_of(UnitaryGate(matrix))
    standard = None if circuit is None else _as_standard(operation, circuit)
    return circuit if standard is None else standard


def equivalences(operation: Instruction) -> list[QuantumCircuit]:
    """Its own, and not those of a standard gate whose name it shares."""
    is_own = operation.name not in _standard_by_name()
    return list(SessionEquivalenceLibrary.get_entry(operation)) if is_own else []


def _as_standard(namesake: Instruction, definition: QuantumCircuit) -> QuantumCircuit | None:
    """The standard gate of its name, if that is what it is. Files define many of those anew."""
    model = _standard_by_name().get(namesake.name)
    shape = namesake.num_qubits, len(namesake.params)
    if not isinstance(model, Gate) or (model.num_qubits, len(model.params)) != shape:
        return None
    standard = _circuit_of(model.base_class(*namesake.params))
    symbols = sorted({*standard.parameters, *definition.parameters}, key=str)
    point = {symbol: 1 / (1.1 + index) for index, symbol in enumerate(symbols)}
    own, usual = (
        _matrix(each.assign_parameters(point, strict=False) if point else each)
        for each in (definition, standard)
    )
    if own is None or usual is None:
        return None
    phase = np.angle(np.vdot(usual, own))
    # Where the angles are not bound, neither is a difference in phase; Qiskit drops it too.
    standard.global_phase = 0 if symbols else phase
    return standard if np.allclose(own, np.exp(1j * phase) * usual, 0, 1e-10) else None


def _nested(operation: Operation) -> Iterator[Operation]:
    """It, and all but the standard gates in the definitions of custom gates below it."""
    waiting = [operation]
    while waiting:
        yield (each := waiting.pop())
        if is_custom(each) and each.definition is not None:
            waiting += [i.operation for i in each.definition.data if not i.is_standard_gate()]


def is_custom(operation: Operation) -> bool:
    """Qiskit's library is left to Qiskit, whose synthesis often beats the definition."""
    return (
        isinstance(operation, Instruction)
        and not isinstance(operation, UnitaryGate)
        and not operation.base_class.__module__.startswith("qiskit.circuit.library")
    )


def _only_wraps(operation: Instruction) -> bool:
    """Qiskit ignores the definition of any gate whose name it knows, even from an equivalence."""
    return (
        operation.name not in _standard_by_name()
        and operation.name != "unitary"
        and not SessionEquivalenceLibrary.has_entry(operation)
        and operation.definition is not None
    )


def _circuit_of(gate: Gate) -> QuantumCircuit:
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def _matrix(source: Instruction | QuantumCircuit) -> np.ndarray | None:
    try:
        return np.ascontiguousarray(Operator(source).data, dtype=complex)
    except (QiskitError, TypeError, ValueError):  # It has no definition, or unbound parameters.
        return None
