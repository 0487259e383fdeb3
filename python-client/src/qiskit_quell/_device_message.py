"""Describes a Qiskit target to the server."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from qiskit.circuit import Gate
from qiskit.transpiler import CouplingMap, Target

from ._crosstalk import CrosstalkTable
from ._errors import QuellError
from ._proto.device_pb2 import Device

_NATIVE_GATES = ("cz", "ecr", "cx")
_PULSE_GATES = ("sx", "x", "rx", "r", "u", "u3", "u2", "h")


def device_message(target: Target | CouplingMap, crosstalk: CrosstalkTable | None) -> Device:
    device = Device()
    if isinstance(target, CouplingMap):
        size, pairs = target.size(), target.get_edges()
    else:
        size, pairs = _connectivity(target)
        _calibrate_sites(device, target)
        _calibrate_couplers(device, target)
    device.coupling_map.site_count = size
    for first, second in {(min(pair), max(pair)) for pair in pairs}:
        device.coupling_map.couplers.add(first=first, second=second)
    for row in crosstalk.rows if crosstalk else ():
        entry = device.err_table.rows.add(
            spectator=row.spectator, added_error=row.added_error, err=row.err
        )
        entry.coupler.first, entry.coupler.second = row.coupler
    return device


def _connectivity(target: Target) -> tuple[int, list[tuple[int, int]]]:
    coupling_map = target.build_coupling_map()
    if coupling_map is not None:
        return max(target.num_qubits or 0, coupling_map.size()), coupling_map.get_edges()
    if not target.num_qubits:
        raise QuellError("the target has no qubits to place a circuit on")
    return target.num_qubits, list(combinations(range(target.num_qubits), 2))


def _properties(target: Target, *names: str) -> dict[Any, Any]:
    """By qubits, the properties of the first of these instructions that has any there."""
    found: dict[Any, Any] = {}
    for name in reversed(names):
        if name in target:
            found.update(item for item in target[name].items() if None not in item)
    return found


def _calibrate_sites(device: Device, target: Target) -> None:
    pulses = _properties(target, *_PULSE_GATES)
    readouts = _properties(target, "measure")
    resets = _properties(target, "reset")
    lifetimes = dict(enumerate(target.qubit_properties or ()))
    for site in range(target.num_qubits or 0):
        pulse, readout = pulses.get((site,)), readouts.get((site,))
        device.calibration.sites.add(
            site=site,
            gate_error=getattr(pulse, "error", None),
            gate_seconds=getattr(pulse, "duration", None),
            readout_error=getattr(readout, "error", None),
            readout_seconds=getattr(readout, "duration", None),
            reset_seconds=getattr(resets.get((site,)), "duration", None),
            t1_seconds=getattr(lifetimes.get(site), "t1", None) or None,
            t2_seconds=getattr(lifetimes.get(site), "t2", None) or None,
        )


def _calibrate_couplers(device: Device, target: Target) -> None:
    names = [name for name in _NATIVE_GATES if name in target]
    for name in sorted(target.operation_names):
        operation = target.operation_from_name(name)
        if isinstance(operation, Gate) and operation.num_qubits == 2 and name not in names:
            names.append(name)
    device.calibration.two_qubit_gate = names[0] if names else ""
    calibrated: set[frozenset[int]] = set()
    for name in names:
        entries = _properties(target, name)
        for pair, properties in entries.items():
            if not calibrated or frozenset(pair) not in calibrated:
                entry = device.calibration.couplers.add(
                    gate_error=properties.error, gate_seconds=properties.duration
                )
                entry.coupler.first, entry.coupler.second = pair
        calibrated.update(map(frozenset, entries))
