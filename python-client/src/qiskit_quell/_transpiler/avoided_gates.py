"""Keeps Qiskit from using the gates that the server's plan avoids.

Qiskit translates and resynthesises by the count of gates, whatever their errors. So what runs on
their couplers is written in the other gate here, and a barrier after each keeps it so.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Barrier, Gate, Qubit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit, DAGOpNode

from .._proto.plan_pb2 import AvoidedGate
from .custom_gates import is_plain


def replace_avoided_gates(
    dag: DAGCircuit, avoided: Iterable[AvoidedGate], merge: bool, native: Collection[str]
) -> None:
    """`merge` says that the pass manager resynthesises runs of gates. `native` gates stay."""
    working = {frozenset((a.coupler.first, a.coupler.second)): a.replacement for a in avoided}
    if working:
        _replace(
            dag, {qubit: site for site, qubit in enumerate(dag.qubits)}, working, merge, native
        )


def _replace(
    dag: DAGCircuit,
    site: Mapping[Qubit, int],
    working: Mapping[frozenset[int], str],
    merge: bool,
    native: Collection[str],
) -> None:
    for node in dag.control_flow_op_nodes():
        blocks = []
        for block in node.op.blocks:
            body = circuit_to_dag(block)
            inner = dict(zip(body.qubits, (site[qubit] for qubit in node.qargs), strict=True))
            _replace(body, inner, working, merge, native)
            blocks.append(dag_to_circuit(body))
        dag.substitute_node(node, node.op.replace_blocks(blocks))
    source = list(dag.topological_op_nodes())
    open_runs: dict[Qubit, list[DAGOpNode]] = {}
    runs: list[tuple[str, list[DAGOpNode]]] = []
    for node in source:
        run = open_runs.get(node.qargs[0]) if node.qargs else None
        movable = node.is_standard_gate() or (
            isinstance(node.op, Gate) and is_plain(node.op, native)
        )
        if movable and run and merge and all(open_runs.get(q) is run for q in node.qargs):
            run.append(node)
            continue
        for qubit in node.qargs:
            for member in open_runs[qubit][0].qargs if qubit in open_runs else ():
                del open_runs[member]
        if movable and (gate := working.get(frozenset(site[qubit] for qubit in node.qargs))):
            runs.append((gate, [node]))
            open_runs.update(dict.fromkeys(node.qargs, runs[-1][1]))
    for gate, run in runs:
        _rewrite(dag, run, gate, merge)


def _rewrite(dag: DAGCircuit, run: list[DAGOpNode], gate: str, merge: bool) -> None:
    pair = run[0].qargs
    piece = QuantumCircuit(2)
    for node in run:
        piece.append(node.op, [pair.index(qubit) for qubit in node.qargs])
    # Without a layout stage, so that no swap is turned into relabelling.
    written = transpile(
        piece,
        basis_gates=[gate, "rz", "sx", "x"],
        optimization_level=2 if merge else 0,
        routing_method="none",
    )
    guarded = written.copy_empty_like()
    for item in written.data:
        guarded.append(item)
        if merge and len(item.qubits) == 2:
            guarded.append(Barrier(1), item.qubits[:1])
    for node in run[1:]:
        dag.remove_op_node(node)
    dag.substitute_node_with_dag(run[0], circuit_to_dag(guarded))
