"""Describes a Qiskit DAG to the server."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from qiskit.circuit import (
    Barrier,
    BoxOp,
    BreakLoopOp,
    CircuitInstruction,
    Clbit,
    ContinueLoopOp,
    ControlFlowOp,
    Delay,
    ForLoopOp,
    Instruction,
    Measure,
    QuantumCircuit,
    Reset,
    Store,
    WhileLoopOp,
)
from qiskit.circuit.classical import expr
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import CouplingMap, Target

from .._errors import QuellError
from .._proto.circuit_pb2 import Body, Circuit, Operation
from .._targets import delay_seconds
from .custom_gates import matrix_of, native_names
from .gate_encoder import STANDARD_GATES, GateEncoder
from .many_controlled import AllOnesPhase
from .native_gates import with_definitions

_MOST_TURNS = 2**62


@dataclass(frozen=True)
class Listing:
    """What the plan's indices refer to, for the circuit or for one body."""

    circuit: QuantumCircuit
    instructions: Sequence[CircuitInstruction]
    bodies: dict[int, list[tuple[int, Listing]]]
    """By the index of an instruction with control flow, each body and its index in the message."""
    native: Collection[str]
    """The names of the device's own instructions."""


def is_standard(operation: Instruction) -> bool:
    return operation.name in STANDARD_GATES and CircuitInstruction(operation).is_standard_gate()


def write_circuit(circuit: Circuit, dag: DAGCircuit, device: Target | CouplingMap) -> Listing:
    target = device if isinstance(device, Target) else Target()
    circuit.qubit_count = dag.num_qubits()
    circuit.clbit_count = dag.num_clbits() + 1  # The last stands for all classical variables.
    listed = dag_to_circuit(dag, copy_operations=False)
    qubits, clbits = range(dag.num_qubits()), range(dag.num_clbits())
    return _write(circuit, circuit, listed, qubits, clbits, target, native_names(target))


def _write(
    circuit: Circuit,
    into: Circuit | Body,
    listed: QuantumCircuit,
    qubits: Sequence[int],
    clbits: Sequence[int],
    target: Target,
    native: Collection[str],
) -> Listing:
    qubit_index = dict(zip(listed.qubits, qubits, strict=True)).__getitem__
    clbit_index = dict(zip(listed.clbits, clbits, strict=True)).__getitem__
    instructions, definition_lengths = with_definitions(listed.data[:], target, native)
    source = Listing(listed, instructions, {}, native)
    gates = GateEncoder(type(into), qubit_index)
    for index in gates.write_runs(into, source.instructions):
        item = source.instructions[index]
        instruction, own_clbits = item.operation, list(map(clbit_index, item.clbits))
        operation = into.operations.add(qubits=map(qubit_index, item.qubits), clbits=own_clbits)
        if isinstance(instruction, BreakLoopOp | ContinueLoopOp):
            operation.exit.SetInParent()
        elif isinstance(instruction, Store | ControlFlowOp):
            read, has_variables = classical_use(instruction)
            operation.clbits.extend(sorted(set(map(clbit_index, read)) - set(own_clbits)))
            operation.clbits.extend([circuit.clbit_count - 1] * has_variables)
            if isinstance(instruction, Store):
                operation.opaque.name = item.name
                continue
            describe_control_flow(operation, instruction)
            source.bodies[index] = []
            for block in instruction.blocks:
                number, body = len(circuit.bodies), circuit.bodies.add()
                operation.control_flow.bodies.append(number)
                inner = _write(circuit, body, block, operation.qubits, own_clbits, target, native)
                source.bodies[index].append((number, inner))
        else:
            _describe(operation, item, target, native)
            if index in definition_lengths:
                operation.opaque.definition_length = definition_lengths[index]
    return source


def classical_use(instruction: Store | ControlFlowOp) -> tuple[list[Clbit], bool]:
    """The bits that its expressions name, which its arguments need not; and if it has variables."""
    if isinstance(instruction, Store):
        values, has_variables = [instruction.lvalue, instruction.rvalue], False
    else:
        decider = getattr(instruction, "condition", None) or getattr(instruction, "target", None)
        values = [decider[0] if isinstance(decider, tuple) else decider]
        has_variables = any(
            classical_use(item.operation)[1]
            for block in instruction.blocks
            for item in block.data
            if item.name == "store" or isinstance(item.operation, ControlFlowOp)
        )
    bits = []
    for value in filter(lambda value: value is not None, values):
        for variable in expr.iter_vars(expr.lift(value)):
            stored = variable.var
            has_variables |= variable.standalone
            bits += (
                [stored]
                if isinstance(stored, Clbit)
                else []
                if variable.standalone
                else list(stored)
            )
    return bits, has_variables


def describe_control_flow(operation: Operation, instruction: ControlFlowOp) -> None:
    flow = operation.control_flow
    flow.SetInParent()
    flow.self_contained = isinstance(instruction, BoxOp) and bool(instruction.annotations)
    flow.loop = isinstance(instruction, ForLoopOp | WhileLoopOp)
    if isinstance(instruction, ForLoopOp) and isinstance(instruction.params[0], range | tuple):
        flow.turns = len(instruction.params[0][:_MOST_TURNS])
        if any(item.name == "break_loop" for item in instruction.blocks[0].data):
            flow.turns = min(flow.turns, 1)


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


def _describe(
    operation: Operation, item: CircuitInstruction, target: Target, native: Collection[str]
) -> None:
    instruction = item.operation
    if isinstance(instruction, Measure) and item.name == "measure":
        operation.measure.SetInParent()
    elif isinstance(instruction, Reset) and item.name == "reset":
        operation.reset.SetInParent()
    elif isinstance(instruction, Barrier) or item.is_directive():
        operation.barrier.SetInParent()
    elif isinstance(instruction, AllOnesPhase):
        (angle,), written = instruction.params, operation.all_ones_phase.angle
        if instruction.is_parameterized():
            written.symbol = ""
        else:
            written.value = float(angle)
    elif isinstance(instruction, Delay):
        operation.delay.seconds = delay_seconds(instruction.duration, instruction.unit, target.dt)
    elif (matrix := matrix_of(instruction, native)) is not None:
        operation.unitary.entries.extend(matrix.view(float).ravel().tolist())
    else:
        operation.opaque.name = item.name
