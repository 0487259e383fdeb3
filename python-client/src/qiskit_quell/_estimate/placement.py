"""Finds where on a chip a compiled circuit runs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from .._crosstalk.table import CrosstalkTable
from .._data.estimate import Coupler, Placement
from .._idle import IdleErrors
from .._targets import connectivity, coupler_errors, error_of


@dataclass(frozen=True)
class Chip:
    """A device to price circuits on."""

    name: str
    """Empty if it is not known."""
    target: Target
    calibrated: str | None
    crosstalk: CrosstalkTable | None
    idle: IdleErrors = field(default_factory=IdleErrors)


def placement_of(
    circuit: QuantumCircuit,
    chip: Chip,
    uses: Mapping[tuple[str, tuple[int, ...]], int],
    has_drift: bool,
) -> Placement:
    target = chip.target
    size, couplers = connectivity(target)
    gates: Counter[Coupler] = Counter()
    for (_, on), count in uses.items():
        if len(on) == 2:
            gates[min(on), max(on)] += count
    errors = coupler_errors(target, couplers, {name for name, on in uses if len(on) == 2})
    rows = [
        ((min(row.coupler), max(row.coupler)), row.spectator, row.added_error_on(target))
        for row in (chip.crosstalk.rows if chip.crosstalk else ())
    ]
    return Placement(
        chip.name,
        chip.calibrated,
        errors,
        [error_of(target, "measure", (qubit,)) for qubit in range(size)],
        [row for row in rows if errors.get(row[0], 1) < 1],
        dict(sorted(gates.items())),
        frozenset(qubit for _, on in uses for qubit in on),
        own_qubits(circuit),
        circuit.has_control_flow_op(),
        dict(chip.idle.zz) if has_drift and chip.idle.zz else None,
        has_drift,
    )


def own_qubits(circuit: QuantumCircuit) -> list[tuple[int, int]]:
    """Where each starts and ends. None are known without a layout that tells them from ancillas."""
    layout = circuit.layout
    # A circuit that was read from OpenQASM 3 has a layout without this count.
    if layout is None or getattr(layout, "_input_qubit_count", 0) is None:
        return []
    starts, ends = layout.initial_index_layout(filter_ancillas=True), layout.final_index_layout()
    return list(zip(starts, ends, strict=True))
