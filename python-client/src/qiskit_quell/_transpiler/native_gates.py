"""A device's own gates, which it may have in only some places or directions.

Each travels with its definition, and the server chooses between the two.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from qiskit.circuit import CircuitInstruction, Gate
from qiskit.circuit.library import GlobalPhaseGate
from qiskit.transpiler import Target

from .custom_gates import equivalences, is_plain, meaning


def with_definitions(
    instructions: Sequence[CircuitInstruction], target: Target, native: Collection[str]
) -> tuple[Sequence[CircuitInstruction], dict[int, int]]:
    """Puts each definition after its gate. Also gives its length, by the gate's new index."""
    names = {
        name
        for name in target.operation_names
        if isinstance(gate := target.operation_from_name(name), Gate)
        and (gate.num_qubits > 2 or name in native)
    }
    if not names:
        return instructions, {}
    listed, lengths = [], {}
    for item in instructions:
        listed.append(item)
        if item.name in names and (definition := _definition(item, native)) is not None:
            lengths[len(listed) - 1] = len(definition)
            listed += definition
    return listed, lengths


def _definition(
    gate: CircuitInstruction, native: Collection[str]
) -> list[CircuitInstruction] | None:
    """On at most two qubits at a time. That of a narrow gate must be able to run anywhere."""
    is_wide = len(gate.qubits) > 2
    written, waiting = [], [(gate, frozenset[str]())]
    while waiting:
        item, via = waiting.pop()
        operation, is_narrow = item.operation, len(item.qubits) <= 2
        may_stay = is_narrow and (is_wide or item.name not in native)
        if item.is_directive() or (may_stay and is_plain(operation, native)):
            written.append(item)
        elif not isinstance(operation, Gate) or item.name in via:
            return None
        elif not (may_stay and item.name in native) and (inner := meaning(operation)) is not None:
            if inner.global_phase != 0:
                written.append(CircuitInstruction(GlobalPhaseGate(inner.global_phase)))
            outer = dict(zip(inner.qubits, item.qubits, strict=True)).__getitem__
            via |= {item.name} if equivalences(operation) else set()
            waiting += [(i.replace(qubits=[*map(outer, i.qubits)]), via) for i in inner.data[::-1]]
        elif may_stay:
            written.append(item)
        else:
            return None
    return written
