"""Gates on three or more qubits that a device has natively, which Qiskit's first stage keeps.

Each travels with its definition, and the server chooses between the two.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qiskit.circuit import CircuitInstruction, Gate
from qiskit.circuit.library import GlobalPhaseGate
from qiskit.transpiler import Target


def with_definitions(
    instructions: Sequence[CircuitInstruction], target: Target
) -> tuple[Sequence[CircuitInstruction], dict[int, int]]:
    """Puts each definition after its gate. Also gives its length, by the gate's new index."""
    names = {
        name
        for name in target.operation_names
        if isinstance(gate := target.operation_from_name(name), Gate) and gate.num_qubits > 2
    }
    if not names:
        return instructions, {}
    listed, lengths = [], {}
    for item in instructions:
        listed.append(item)
        if item.name in names and _can_unfold(item):
            definition = list(_unfolded(item))
            if all(len(each.qubits) <= 2 or each.is_directive() for each in definition):
                lengths[len(listed) - 1] = len(definition)
                listed += definition
    return listed, lengths


def _can_unfold(item: CircuitInstruction) -> bool:
    gate = item.operation
    return len(item.qubits) > 2 and isinstance(gate, Gate) and gate.definition is not None


def _unfolded(item: CircuitInstruction) -> Iterator[CircuitInstruction]:
    definition = item.operation.definition
    if definition.global_phase != 0:
        yield CircuitInstruction(GlobalPhaseGate(definition.global_phase))
    outer = dict(zip(definition.qubits, item.qubits, strict=True))
    for inner in definition.data:
        placed = inner.replace(qubits=[outer[qubit] for qubit in inner.qubits])
        yield from _unfolded(placed) if _can_unfold(placed) else [placed]
