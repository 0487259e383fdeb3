"""Carries out the server's plan on a Qiskit DAG."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from qiskit.circuit import Gate, Qubit
from qiskit.circuit.library import CXGate, SwapGate, UGate
from qiskit.dagcircuit import DAGCircuit, DAGOpNode

from ._proto.plan_pb2 import EXPANSION_CANCEL_CX, Plan


def apply_plan(dag: DAGCircuit, plan: Plan, nodes: Sequence[DAGOpNode]) -> None:
    """Appends the steps to a DAG whose qubits are the device's sites."""
    qubit_on = dag.qubits.__getitem__
    append = dag.apply_operation_back
    swap = SwapGate()
    for step in plan.steps:
        qubits = tuple(map(qubit_on, step.sites))
        kind = step.WhichOneof("kind")
        if kind == "apply":
            node = nodes[step.apply.operation]
            append(node.op, qubits, node.cargs, check=False)
        elif kind == "swap":
            append(swap, qubits, (), check=False)
        elif kind == "basis_change":
            change = step.basis_change
            append(UGate(change.theta, change.phi, change.lam), qubits, (), check=False)
        elif step.fused_swap.expansion == EXPANSION_CANCEL_CX:
            _append_with_cancelled_cx(dag, nodes[step.fused_swap.operation].op, qubits)
        else:  # Qiskit's optimiser finds the pair and resynthesises it.
            append(nodes[step.fused_swap.operation].op, qubits, (), check=False)
            append(swap, qubits, (), check=False)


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
