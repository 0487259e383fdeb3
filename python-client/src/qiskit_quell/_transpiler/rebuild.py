"""Carries out the server's plan on a Qiskit DAG."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from qiskit.circuit import (
    BreakLoopOp,
    CircuitInstruction,
    ContinueLoopOp,
    ControlFlowOp,
    ForLoopOp,
    Gate,
    Instruction,
    Parameter,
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
    SdgGate,
    SGate,
    SwapGate,
    SXdgGate,
    SXGate,
    UGate,
    XGate,
    ZGate,
)
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit

from .._errors import QuellError
from .._proto.plan_pb2 import (
    EXPANSION_CANCEL_CX,
    EXPANSION_RESYNTHESIZE,
    Angle,
    Plan,
    Rewrite,
    Step,
)
from .angle_sum import AngleSum, Value
from .circuit_message import Listing
from .qiskit_internals import extend

_EXITS = (BreakLoopOp, ContinueLoopOp)
_ROTATIONS = {"rx": RXGate, "ry": RYGate, "rz": RZGate}
_CLIFFORDS = {
    gate.name: CircuitInstruction(gate)
    for gate in (
        CXGate(),
        CZGate(),
        HGate(),
        SGate(),
        SdgGate(),
        SXGate(),
        SXdgGate(),
        XGate(),
        ZGate(),
    )
}
_SWAP = CircuitInstruction(SwapGate())


def apply_plan(empty: DAGCircuit, plan: Plan, source: Listing) -> tuple[DAGCircuit, list[int]]:
    """Fills a copy of a DAG whose qubits are the sites. Also says where each site's state ends."""
    builder = _Builder(dict(enumerate(empty.qubits)), plan, source)
    builder.follow(plan.steps)
    ends = sorted(builder.origin, key=builder.origin.__getitem__)
    if [ends[site] for site in plan.initial_layout.sites] != plan.final_layout.sites:
        raise QuellError("the plan's steps do not lead to its final layout; please report this")
    circuit = dag_to_circuit(empty, copy_operations=False)
    extend(circuit, builder.instructions)
    circuit.global_phase = builder.phase
    dag = circuit_to_dag(circuit, copy_operations=False)
    if circuit.num_parameters < source.circuit.num_parameters:
        cancelled = [p for p in source.circuit.parameters if not circuit.has_parameter(p)]
        _keep_parameters(dag, cancelled, plan.initial_layout.sites[0])
    return dag, ends


def _keep_parameters(dag: DAGCircuit, cancelled: Iterable[Parameter], own_site: int) -> None:
    """Callers bind lists of values, so a parameter without effect gets two gates without effect."""
    working = next((node.qargs[:1] for node in dag.gate_nodes()), [dag.qubits[own_site]])
    for parameter in cancelled:
        for angle in (-parameter, parameter):
            dag.apply_operation_front(RZGate(angle), working)


class _Builder:
    """Lists the instructions of the circuit, or of one body."""

    def __init__(self, sites: dict[int, Qubit], plan: Plan, source: Listing) -> None:
        self._sites, self._plan, self._source = sites, plan, source
        self.instructions: list[CircuitInstruction] = []
        self._added_phase = AngleSum()
        self.origin = {site: site for site in sites}
        """Where the state that is now on each site began."""
        self._qubits_on = cache(lambda *on: tuple(map(sites.__getitem__, dict.fromkeys(on))))
        self._swap_on = cache(lambda *on: _SWAP.replace(qubits=self._qubits_on(*on)))

    @property
    def phase(self) -> Value:
        return self._added_phase.added_to_phase(self._source.circuit.global_phase)

    def follow(self, steps: Iterable[Step]) -> None:
        for step in steps:
            kind, sites = step.WhichOneof("kind"), step.sites[:]
            if kind == "packed":
                self._packed(step.packed.operations[:], sites)
            elif kind == "apply":
                self._apply(step.apply.operation, sites)
            elif kind == "swap":
                self._swap(*sites)
            elif kind == "rewrite":
                self._rewrite(step.rewrite, sites)
            elif kind == "basis_change":
                change = step.basis_change
                self._add(UGate(change.theta, change.phi, change.lam), self._qubits_on(*sites))
            elif step.fused_swap.expansion == EXPANSION_CANCEL_CX:
                self._with_cancelled_cx(step.fused_swap.operation, *sites)
            elif step.fused_swap.expansion == EXPANSION_RESYNTHESIZE:  # Qiskit's optimiser does it.
                self._apply(step.fused_swap.operation, sites)
                self._swap(*sites)
            else:
                raise QuellError("the plan has a step that this client does not know; upgrade it")

    def _add(self, gate: Instruction, qubits: Sequence[Qubit]) -> None:
        self.instructions.append(CircuitInstruction(gate, qubits))

    def _packed(self, operations: list[int], sites: list[int]) -> None:
        source, origin = self._source.instructions, self.origin
        add, qubits_on, swap_on = self.instructions.append, self._qubits_on, self._swap_on
        for operation, a, b in zip(operations, sites[::2], sites[1::2], strict=True):
            if operation < 0:
                add(swap_on(a, b))
                origin[a], origin[b] = origin[b], origin[a]
            else:
                add(source[operation].replace(None, qubits_on(a, b)))

    def _swap(self, a: int, b: int) -> None:
        self._packed([-1], [a, b])

    def _apply(self, index: int, sites: list[int]) -> None:
        item = self._source.instructions[index]
        if index in self._source.bodies:
            # Qiskit wants an exit, and all that encloses it, as wide as its loop.
            sites = list(self._sites) if _may_exit(item.operation) else sites
            blocks = [self._body(sites, *body) for body in self._source.bodies[index]]
            item = item.replace(item.operation.replace_blocks(blocks))
        elif type(leave := item.operation) in _EXITS:
            sites = list(self._sites)
            item = item.replace(type(leave)(len(sites), len(item.clbits), leave.label))
        self.instructions.append(item.replace(qubits=self._qubits_on(*sites)))

    def _body(self, sites: list[int], number: int, source: Listing) -> QuantumCircuit:
        builder = _Builder({site: self._sites[site] for site in sites}, self._plan, source)
        builder.follow(self._plan.bodies[number].steps)
        dag = circuit_to_dag(source.circuit.copy_empty_like())
        dag.remove_qubits(*dag.qubits)
        dag.add_qubits(self._qubits_on(*sites))
        dag.global_phase = builder.phase
        for item in builder.instructions:
            dag.apply_operation_back(item.operation, item.qubits, item.clbits, check=False)
        return dag_to_circuit(dag, copy_operations=False)

    def _rewrite(self, rewrite: Rewrite, sites: list[int]) -> None:
        for gate in rewrite.gates:
            qubits = self._qubits_on(*gate.sites)
            if (clifford := _CLIFFORDS.get(gate.name)) is not None:
                self.instructions.append(clifford.replace(None, qubits))
                continue
            angle = AngleSum()
            self._add_angle(angle, gate.angle)
            for part in angle.parts():
                self._add(_ROTATIONS[gate.name](part), qubits)
        self._add_angle(self._added_phase, rewrite.global_phase)
        moving = [self.origin[site] for site in sites]
        self.origin.update(zip(rewrite.exit_sites, moving, strict=True))

    def _add_angle(self, total: AngleSum, angle: Angle) -> None:
        total.add(angle.constant)
        for term in angle.terms:
            total.add(self._source.instructions[term.operation].params[term.parameter], term.factor)

    def _with_cancelled_cx(self, index: int, *sites: int) -> None:
        """The gate and then a swap, whose first cx cancels the gate's last."""
        gate = self._source.instructions[index].operation
        pieces = list(self._cx_and_one_qubit_gates(gate, self._qubits_on(*sites)))
        last = max(at for at, (_, on) in enumerate(pieces) if len(on) == 2)
        cx, (a, b) = pieces[last]
        after = [(piece, (b if on[0] == a else a,)) for piece, on in pieces[last + 1 :]]
        for piece, on in [*pieces[:last], (cx, (b, a)), (cx, (a, b)), *after]:
            self._add(piece, on)
        self.origin.update(zip(sites, [self.origin[site] for site in sites[::-1]], strict=True))

    def _cx_and_one_qubit_gates(
        self, gate: Gate, qubits: tuple[Qubit, ...]
    ) -> Iterator[tuple[Any, tuple[Qubit, ...]]]:
        """Unfolds a standard gate's definition, and takes on its global phase."""
        if len(qubits) == 1 or isinstance(gate, CXGate):
            yield gate, qubits
            return
        definition = gate.definition
        self._added_phase.add(definition.global_phase)
        for item in definition.data:
            on = tuple(qubits[definition.find_bit(qubit).index] for qubit in item.qubits)
            yield from self._cx_and_one_qubit_gates(item.operation, on)


def _may_exit(instruction: Instruction) -> bool:
    if not isinstance(instruction, ControlFlowOp) or isinstance(
        instruction, ForLoopOp | WhileLoopOp
    ):
        return isinstance(instruction, _EXITS)
    return any(_may_exit(item.operation) for block in instruction.blocks for item in block.data)
