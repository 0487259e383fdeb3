"""Offers the server a circuit with its own swaps, if it may have been designed for the device.

At levels 2 and 3 Qiskit's first stage turns swaps into relabelling. Usually that gains, but a
circuit that was routed by hand is then routed afresh, and may come out worse than it went in.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PropertySet
from qiskit.transpiler import AnalysisPass, Layout, PassManager, Target, TranspileLayout
from qiskit.transpiler.passes import ElidePermutations, Split2QUnitaries

from .consolidation import MergeIfSeparable
from .qiskit_internals import split_at

_BEFORE = "quell_before_elision"
SWAPS_FORM = "quell_forms"
SPARES_FORM = "quell_spares_form"
_RELABELLING = "virtual_permutation_layout"


@dataclass(frozen=True)
class Forms:
    """Another form of a circuit, which has its own swaps, and what the first stage made of it."""

    with_swaps: QuantumCircuit
    relabelled: QuantumCircuit


def noting_own_swaps(init: PassManager, target: Target) -> PassManager:
    before, after = split_at(init, ElidePermutations)
    rest = without_elision(PassManager(after))
    return PassManager([*before, _Remember(), *after, _NoteForms(rest, target)])


def without_elision(stage: PassManager) -> PassManager:
    eliding = (ElidePermutations, MergeIfSeparable, Split2QUnitaries)
    return PassManager([t for t in stage.to_flow_controller().tasks if not isinstance(t, eliding)])


def other_form(
    name: str, dag: DAGCircuit, properties: PropertySet, placed: bool
) -> DAGCircuit | None:
    """The form noted under a name, on the same wires. `placed` says that those are sites."""
    forms: Forms | None = properties.pop(name, None)
    layout = properties["layout"] if placed else None
    wires = layout.get_virtual_bits() if isinstance(layout, Layout) else set(dag.qubits)
    if forms is None or not all(qubit in wires for qubit in forms.relabelled.qubits):
        return None

    def on_wires(form: QuantumCircuit) -> DAGCircuit:
        source = circuit_to_dag(form, copy_operations=False)
        if layout is None:
            return source
        result = dag.copy_empty_like()
        result.global_phase = 0
        result.compose(source, [layout[qubit] for qubit in form.qubits], inline_captures=True)
        return result

    # A caller's own pass may have changed the circuit since, and then the other form is stale.
    return on_wires(forms.with_swaps) if _is_same(on_wires(forms.relabelled), dag) else None


def forget_relabelling(properties: PropertySet) -> None:
    """For when a form with its own swaps has won. Applying a layout moves it into the final one."""
    properties.pop(_RELABELLING, None)
    properties.pop("final_layout", None)


def final_wires(dag: DAGCircuit, properties: PropertySet, placed: bool) -> list[list[int]]:
    """Where each of the source's qubits ends: in the form with its swaps, and in the DAG."""
    known = PropertySet(properties if placed else {**properties, "layout": None})
    layout = TranspileLayout.from_property_set(dag, known)
    if layout is None:
        return [list(range(dag.num_qubits()))] * 2
    return [layout.initial_index_layout(filter_ancillas=True), layout.final_index_layout()]


def _is_same(one: DAGCircuit, other: DAGCircuit) -> bool:
    first, second = (dag_to_circuit(dag, copy_operations=False) for dag in (one, other))
    return bool(first.global_phase == second.global_phase and first.data[:] == second.data[:])


class _Remember(AnalysisPass):
    def run(self, dag: DAGCircuit) -> None:
        # A caller's own relabelling could not be told from that of the swaps afterwards.
        if self.property_set[_RELABELLING] is None and self.property_set["final_layout"] is None:
            self.property_set[_BEFORE] = dag_to_circuit(dag, copy_operations=False)


class _NoteForms(AnalysisPass):
    def __init__(self, rest: PassManager, target: Target) -> None:
        super().__init__()
        self._rest, self._target = rest, target

    def run(self, dag: DAGCircuit) -> None:
        before = self.property_set.pop(_BEFORE, None)
        is_relabelled = before is not None and self.property_set[_RELABELLING] is not None
        if is_relabelled and self._could_fit(before):
            self.property_set[SWAPS_FORM] = Forms(self._rest.run(before), dag_to_circuit(dag))

    def _could_fit(self, circuit: QuantumCircuit) -> bool:
        """No qubit may have more partners than the best-connected site has neighbours.

        This only saves converting a second form for every circuit that has a swap.
        """
        partners = defaultdict(set)
        for node in circuit_to_dag(circuit, copy_operations=False).two_qubit_ops():
            a, b = node.qargs
            partners[a].add(b)
            partners[b].add(a)
        couplers = self._target.build_coupling_map()
        if couplers is None or circuit.num_qubits > couplers.size():
            return False
        graph = couplers.graph
        most = max(len(graph.neighbors_undirected(site)) for site in graph.node_indices())
        return all(len(others) <= most for others in partners.values())
