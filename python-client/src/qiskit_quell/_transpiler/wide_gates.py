"""Gates on three or more qubits that a device has natively, which Qiskit's first stage keeps."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from qiskit.circuit import Gate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import CouplingMap, Target

from .._targets import error_of

Use = tuple[str, tuple[int, ...]]
"""A gate's name, and the indices of its qubits."""


def native_wide_gates(dag: DAGCircuit, target: Target | CouplingMap) -> Counter[Use]:
    if not isinstance(target, Target):
        return Counter()
    names = {
        name
        for name in target.operation_names
        if isinstance(gate := target.operation_from_name(name), Gate) and gate.num_qubits > 2
    }
    return Counter(_uses(dag, names, range(dag.num_qubits())) if names else ())


def _uses(dag: DAGCircuit, names: set[str], qubits: Sequence[int]) -> Iterator[Use]:
    for node in dag.op_nodes():
        if node.name in names or node.is_control_flow():
            on = tuple(qubits[dag.find_bit(qubit).index] for qubit in node.qargs)
            if node.name in names:
                yield node.name, on
            for block in getattr(node.op, "blocks", ()):
                yield from _uses(circuit_to_dag(block), names, on)


def layout_for(uses: Counter[Use], target: Target, near: Sequence[int]) -> list[int]:
    """Puts the most frequent gates in their quietest places, and the other qubits around them."""
    site: dict[int, int] = {}
    for (name, qubits), _ in uses.most_common():
        taken = set(site.values())
        fitting = [
            place
            for place in target.qargs_for_operation_name(name) or ()
            if all(
                site[qubit] == on if qubit in site else on not in taken
                for qubit, on in zip(qubits, place, strict=True)
            )
        ]
        if fitting:
            best = min(fitting, key=lambda place: (error_of(target, name, place), place))
            site.update(zip(qubits, best, strict=True))
    if not site:
        return list(near)
    distance = target.build_coupling_map().distance_matrix
    free = set(range(len(distance))) - set(site.values())
    anchors = list(site.items())
    for qubit in (qubit for qubit in range(len(near)) if qubit not in site):
        # As far from each anchor as it is in the layout that suits the decomposed circuit.
        misfit = {
            on: sum(abs(distance[on][a] - distance[near[qubit]][near[q]]) for q, a in anchors)
            for on in sorted(free)
        }
        site[qubit] = min(misfit, key=misfit.__getitem__)
        free.remove(site[qubit])
    return [site[qubit] for qubit in range(len(near))]


def decomposed(
    dag: DAGCircuit, keep: Callable[[Use], bool], qubits: Sequence[int] | None = None
) -> DAGCircuit:
    """A copy in which each wide gate that is not to be kept is replaced by its definition."""
    result = circuit_to_dag(dag_to_circuit(dag))
    for node in result.op_nodes():
        if len(node.qargs) < 3 or node.is_directive():
            continue
        own = (result.find_bit(qubit).index for qubit in node.qargs)
        on = tuple(own if qubits is None else (qubits[index] for index in own))
        if node.is_control_flow():
            bodies = (decomposed(circuit_to_dag(block), keep, on) for block in node.op.blocks)
            result.substitute_node(node, node.op.replace_blocks(map(dag_to_circuit, bodies)))
        elif isinstance(node.op, Gate) and not keep((node.name, on)) and node.op.definition:
            definition = circuit_to_dag(node.op.definition)
            result.substitute_node_with_dag(node, decomposed(definition, keep, on))
    return result
