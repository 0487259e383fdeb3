"""A compiled circuit as a flat list."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qiskit import QuantumCircuit

from ._targets import delay_seconds


def unrolled(
    circuit: QuantumCircuit, dt: float | None, sites: Sequence[int] | None = None
) -> Iterator[tuple[str, tuple[int, ...], float]]:
    """Each instruction's name, qubits and seconds of delay. Each body runs once, in barriers."""
    place = dict(zip(circuit.qubits, sites or range(circuit.num_qubits), strict=True))
    for item in circuit.data:
        name, qubits = item.name, tuple(map(place.__getitem__, item.qubits))
        if item.is_standard_gate():
            yield name, qubits, 0.0
        elif name == "delay":
            yield name, qubits, delay_seconds(item.operation.duration, item.operation.unit, dt)
        elif (
            item.is_control_flow() or item.is_directive() or name in ("break_loop", "continue_loop")
        ):
            yield "barrier", qubits, 0.0
            for body in getattr(item.operation, "blocks", ()):
                yield from unrolled(body, dt, qubits)
                yield "barrier", qubits, 0.0
        else:
            yield name, qubits, 0.0
