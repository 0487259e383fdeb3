"""Carries out the server's plan on a Qiskit DAG."""

from __future__ import annotations

import contextlib
import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from qiskit.circuit import (
    BreakLoopOp,
    ContinueLoopOp,
    ControlFlowOp,
    ForLoopOp,
    Gate,
    Instruction,
    ParameterExpression,
    QuantumCircuit,
    Qubit,
    WhileLoopOp,
)
from qiskit.circuit.library import (
    CXGate,
    CZGate,
    HGate,
    RXGate,
    RYGate,
    RZGate,
    SGate,
    SwapGate,
    SXGate,
    UGate,
    XGate,
    ZGate,
)
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit, DAGOpNode

from .._errors import QuellError
from .._proto.plan_pb2 import (
    EXPANSION_CANCEL_CX,
    EXPANSION_RESYNTHESIZE,
    Angle,
    Plan,
    Rewrite,
    Step,
)
from .circuit_message import Source

_EXITS = (BreakLoopOp, ContinueLoopOp)
_ROTATIONS = {"rx": RXGate, "ry": RYGate, "rz": RZGate}
_CLIFFORDS = {gate.name: gate for gate in (CZGate(), HGate(), SGate(), SXGate(), XGate(), ZGate())}


def apply_plan(dag: DAGCircuit, plan: Plan, source: Source) -> None:
    """Appends the steps to a DAG whose qubits are the device's sites."""
    _apply(dag, dict(enumerate(dag.qubits)), plan, plan.steps, source)


def _apply(
    dag: DAGCircuit, sites: dict[int, Qubit], plan: Plan, steps: Iterable[Step], source: Source
) -> None:
    qubit_on = sites.__getitem__
    append = dag.apply_operation_back
    nodes = source.nodes
    swap = SwapGate()
    for step in steps:
        qubits = tuple(map(qubit_on, step.sites))
        kind = step.WhichOneof("kind")
        if kind == "apply":
            node = nodes[step.apply.operation]
            instruction = node.op
            if step.apply.operation in source.bodies:
                # Qiskit wants an exit, and all that encloses it, as wide as its loop.
                on = sites if _may_exit(instruction) else {site: sites[site] for site in step.sites}
                bodies = source.bodies[step.apply.operation]
                blocks = [
                    _body(on, plan, plan.bodies[number].steps, body) for number, body in bodies
                ]
                instruction, qubits = instruction.replace_blocks(blocks), tuple(on.values())
            elif type(instruction) in _EXITS:
                qubits = tuple(sites.values())
                instruction = type(instruction)(len(qubits), len(node.cargs), instruction.label)
            append(instruction, qubits, node.cargs, check=False)
        elif kind == "swap":
            append(swap, qubits, (), check=False)
        elif kind == "rewrite":
            _append_rewrite(dag, step.rewrite, sites, nodes)
        elif kind == "basis_change":
            change = step.basis_change
            append(UGate(change.theta, change.phi, change.lam), qubits, (), check=False)
        elif step.fused_swap.expansion == EXPANSION_CANCEL_CX:
            _append_with_cancelled_cx(dag, nodes[step.fused_swap.operation].op, qubits)
        elif step.fused_swap.expansion == EXPANSION_RESYNTHESIZE:  # Qiskit's optimiser does that.
            append(nodes[step.fused_swap.operation].op, qubits, (), check=False)
            append(swap, qubits, (), check=False)
        else:
            raise QuellError("the plan has a step that this client does not know; upgrade it")


def _append_rewrite(
    dag: DAGCircuit, rewrite: Rewrite, sites: dict[int, Qubit], nodes: Sequence[DAGOpNode]
) -> None:
    def terms_of(angle: Angle) -> list[Any]:
        terms = [term.factor * nodes[term.operation].params[term.parameter] for term in angle.terms]
        return [*terms, angle.constant] if angle.constant or not terms else terms

    for gate in rewrite.gates:
        qubits = [sites[site] for site in gate.sites]
        if gate.name in _CLIFFORDS:
            dag.apply_operation_back(_CLIFFORDS[gate.name], qubits, (), check=False)
            continue
        terms = terms_of(gate.angle)
        total = _sum(terms)
        # Symbols that cancel stay apart, so that the circuit keeps its parameters.
        for angle in terms if len(terms) > 1 and isinstance(total, float) else [total]:
            dag.apply_operation_back(_ROTATIONS[gate.name](angle), qubits, (), check=False)
    dag.global_phase = _sum([dag.global_phase, *terms_of(rewrite.global_phase)])


def _sum(terms: list[Any]) -> float | ParameterExpression:
    """A number if the symbols cancel: Qiskit cannot copy a DAG with such an expression."""
    # In pairs, so that a long sum takes no quadratic time.
    while len(terms) > 1:
        terms = [*map(operator.add, terms[::2], terms[1::2]), *terms[len(terms) // 2 * 2 :]]
    with contextlib.suppress(TypeError, RuntimeError, AttributeError):
        return float(terms[0].numeric(strict=False))
    return terms[0]


def _may_exit(instruction: Instruction) -> bool:
    if not isinstance(instruction, ControlFlowOp) or isinstance(
        instruction, ForLoopOp | WhileLoopOp
    ):
        return isinstance(instruction, _EXITS)
    return any(_may_exit(item.operation) for block in instruction.blocks for item in block.data)


def _body(
    sites: dict[int, Qubit], plan: Plan, steps: Iterable[Step], source: Source
) -> QuantumCircuit:
    dag = source.dag.copy_empty_like()
    dag.remove_qubits(*dag.qubits)
    dag.add_qubits(list(sites.values()))
    _apply(dag, sites, plan, steps, source)
    return dag_to_circuit(dag, copy_operations=False)


def _append_with_cancelled_cx(dag: DAGCircuit, gate: Gate, qubits: tuple[Qubit, ...]) -> None:
    """The gate and then a swap, whose first cx cancels the gate's last."""
    pieces = list(_cx_and_one_qubit_gates(dag, gate, qubits))
    last = max(index for index, (_, on) in enumerate(pieces) if len(on) == 2)
    cx, (a, b) = pieces[last]
    after = [(piece, (b if on[0] == a else a,)) for piece, on in pieces[last + 1 :]]
    for piece, on in [*pieces[:last], (cx, (b, a)), (cx, (a, b)), *after]:
        dag.apply_operation_back(piece, on, (), check=False)


def _cx_and_one_qubit_gates(
    dag: DAGCircuit, gate: Gate, qubits: tuple[Qubit, ...]
) -> Iterator[tuple[Any, tuple[Qubit, ...]]]:
    """Unfolds a standard gate's definition, adding its global phase to the DAG's."""
    if len(qubits) == 1 or isinstance(gate, CXGate):
        yield gate, qubits
        return
    definition = gate.definition
    dag.global_phase += definition.global_phase
    for item in definition.data:
        on = tuple(qubits[definition.find_bit(qubit).index] for qubit in item.qubits)
        yield from _cx_and_one_qubit_gates(dag, item.operation, on)
