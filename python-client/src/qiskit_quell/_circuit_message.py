"""Describes a Qiskit DAG to the server."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence

import numpy as np
from qiskit.circuit import Barrier, Delay, Gate, Measure, ParameterExpression, Reset, Store
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator

from ._errors import QuellError
from ._proto.circuit_pb2 import Circuit, Operation
from ._targets import delay_seconds

# Listed, so that a gate that a later Qiskit adds travels as a matrix.
STANDARD_GATES = frozenset(
    """id x y z h s sdg t tdg sx sxdg rx ry rz p r u u1 u2 u3 cx cy cz ch ecr cs csdg csx dcx iswap
    swap crx cry crz cp cu1 cu3 cu rxx ryy rzz rzx xx_plus_yy xx_minus_yy""".split()  # noqa: SIM905
)


def write_circuit(
    circuit: Circuit, dag: DAGCircuit, nodes: Sequence[DAGOpNode], dt: float | None
) -> None:
    """Fills the message with one operation per node."""
    qubit_index = {qubit: index for index, qubit in enumerate(dag.qubits)}.__getitem__
    clbit_index = {clbit: index for index, clbit in enumerate(dag.clbits)}.__getitem__
    circuit.qubit_count = dag.num_qubits()
    circuit.clbit_count = dag.num_clbits() + 1  # The last stands for all classical variables.
    add = circuit.operations.add
    for node in nodes:
        operation = add(qubits=map(qubit_index, node.qargs))
        name = node.name
        if name in STANDARD_GATES and node.is_standard_gate():
            gate = operation.gate
            gate.name = name
            for angle in node.params:
                if isinstance(angle, ParameterExpression) and angle.parameters:
                    gate.parameters.add(symbol="")
                else:
                    gate.parameters.add(value=float(angle))
        elif isinstance(node.op, Store):
            operation.opaque.name = name
            operation.clbits.extend(range(circuit.clbit_count))
        else:
            operation.clbits.extend(map(clbit_index, node.cargs))
            _describe(operation, node, dt)


def write_layers(circuit: Circuit, layers: Sequence[Sequence[Sequence[int]]]) -> None:
    """The n-th mention of a pair stands for the n-th run of gates on it."""
    runs: dict[frozenset[int], deque[int]] = defaultdict(deque)
    latest: dict[int, frozenset[int] | None] = {}
    for index, operation in enumerate(circuit.operations):
        qubits = frozenset(operation.qubits)
        is_gate = operation.WhichOneof("kind") in ("gate", "unitary")
        continues = is_gate and all(latest.get(qubit) == qubits for qubit in qubits)
        if len(qubits) == 2 and not continues and not operation.HasField("barrier"):
            runs[qubits].append(index)
        if len(qubits) > 1 or not is_gate:
            latest.update(dict.fromkeys(qubits, qubits if is_gate else None))
    for number, pairs in enumerate(layers):
        layer = circuit.layers.add()
        for pair in pairs:
            if not runs[frozenset(pair)]:
                raise QuellError(f"layers[{number}]: the circuit has no further gate on {pair}")
            layer.operations.append(runs[frozenset(pair)].popleft())


def _describe(operation: Operation, node: DAGOpNode, dt: float | None) -> None:
    instruction = node.op
    if node.is_control_flow():
        raise QuellError(f"Quell cannot route control flow yet, and the circuit has {node.name}")
    if isinstance(instruction, Measure):
        operation.measure.SetInParent()
    elif isinstance(instruction, Reset):
        operation.reset.SetInParent()
    elif isinstance(instruction, Barrier) or node.is_directive():
        operation.barrier.SetInParent()
    elif isinstance(instruction, Delay):
        operation.delay.seconds = delay_seconds(instruction.duration, instruction.unit, dt)
    elif (matrix := _matrix(instruction)) is not None:
        operation.unitary.entries.extend(matrix.view(float).ravel().tolist())
    else:
        operation.opaque.name = node.name


def _matrix(instruction: object) -> np.ndarray | None:
    if not isinstance(instruction, Gate) or instruction.num_qubits not in (1, 2):
        return None
    try:
        return np.ascontiguousarray(Operator(instruction).data, dtype=complex)
    except (QiskitError, TypeError, ValueError):  # It has no definition, or unbound parameters.
        return None
