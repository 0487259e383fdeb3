"""Describes a Qiskit target to the server."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from qiskit.circuit import Gate
from qiskit.transpiler import CouplingMap, Target

from .._crosstalk.table import CrosstalkTable, rows_to_avoid
from .._idle import IdleErrors
from .._proto.device_pb2 import Calibration, Device
from .._targets import PULSE_GATES, connectivity, figures, lifetimes, two_qubit_gates
from .bad_figures import doubts_about, warn_of
from .circuit_message import is_standard

_SECOND_GATES = ("rzz", "rxx", "ryy", "rzx", "iswap")


@dataclass(frozen=True)
class _Described:
    contents: object
    device: Device
    doubts: list[str]
    listings: dict[tuple[str, float | None], Calibration] = field(default_factory=dict)
    """Standard gates with their own prices, by name and by the tick that times are rounded to."""


_latest: _Described | None = None
_UNKNOWN = IdleErrors()


def device_message(
    target: Target | CouplingMap, crosstalk: CrosstalkTable | None, idle: IdleErrors = _UNKNOWN
) -> Device:
    """With a warning, each time, of any figures that it leaves out."""
    device, doubts = device_and_doubts(target, crosstalk, idle)
    warn_of(doubts)
    return device


def device_and_doubts(
    target: Target | CouplingMap,
    crosstalk: CrosstalkTable | None,
    idle: IdleErrors,
    listing: Collection[str] = (),
    tick: float | None = None,
) -> tuple[Device, Sequence[str]]:
    """The gates in `listing` get a price of their own in each place, unless they run anywhere."""
    global _latest
    # A target may be changed in place, so only its contents can tell that it is the same.
    contents, latest = _contents(target), _latest
    if latest is None or latest.contents != contents:
        doubts = doubts_about(target) if isinstance(target, Target) else []
        _latest = latest = _Described(contents, _without_crosstalk(target), doubts)
    device = Device()
    device.CopyFrom(latest.device)
    for name in sorted({*listing} - {each.name for each in device.calibration.instructions}):
        if None not in target[name]:
            if (name, tick) not in latest.listings:
                alone = Device()
                list_instruction(alone, name, target[name], tick)
                latest.listings[name, tick] = alone.calibration
            device.calibration.MergeFrom(latest.listings[name, tick])
    device.MergeFrom(_idle_errors(idle))
    for row in rows_to_avoid(crosstalk) if crosstalk else ():
        entry = device.err_table.rows.add(
            spectator=row.spectator, added_error=row.added_error, err=row.err
        )
        entry.coupler.first, entry.coupler.second = row.coupler
    return device, latest.doubts


@lru_cache(4)
def _idle_errors(idle: IdleErrors) -> Device:
    device = Device(detuning_hertz=idle.detuning)
    if idle.zz is not None:
        device.zz_table.fill_gaps = idle.is_published
        device.zz_table.SetInParent()
        for pair, hertz in idle.zz:
            row = device.zz_table.rows.add(hertz=hertz, unlisted=pair in (idle.unlisted or ()))
            row.coupler.first, row.coupler.second = pair
    return device


def _contents(target: Target | CouplingMap) -> object:
    if not isinstance(target, Target) or not target.operation_names:
        return connectivity(target)
    instructions = [
        (
            name,
            type(target.operation_from_name(name)),
            list(places),
            [each and (each.error, each.duration) for each in places.values()],
        )
        for name, places in target.items()
    ]
    qubits = [each and (each.t1, each.t2) for each in target.qubit_properties or ()]
    return target.num_qubits, target.dt, instructions, qubits


def _without_crosstalk(target: Target | CouplingMap) -> Device:
    device = Device()
    size, pairs = connectivity(target)
    if isinstance(target, Target):
        _calibrate_sites(device, target)
        _calibrate_couplers(device, target)
        _calibrate_instructions(device, target)
    device.coupling_map.site_count = size
    for first, second in pairs:
        device.coupling_map.couplers.add(first=first, second=second)
    return device


def _properties(target: Target, *names: str) -> dict[Any, Any]:
    """By qubits, the properties of the first of these instructions that has any there."""
    found: dict[Any, Any] = {}
    for name in reversed(names):
        if name in target:
            found.update(item for item in target[name].items() if None not in item)
    return found


def _out_of_service(target: Target) -> set[int]:
    """The qubits without a one-qubit gate, where others have one."""
    working: set[int] = set()
    for name in target.operation_names:
        operation = target.operation_from_name(name)
        if isinstance(operation, Gate) and operation.num_qubits == 1:
            listed = target.qargs_for_operation_name(name)
            working.update(
                range(target.num_qubits or 0) if listed is None else (on[0] for on in listed)
            )
    return set(range(target.num_qubits)) - working if working else set()


def _calibrate_sites(device: Device, target: Target) -> None:
    pulses = _properties(target, *PULSE_GATES)
    readouts = _properties(target, "measure")
    resets = _properties(target, "reset")
    idle = _out_of_service(target)
    for site, (t1, t2) in enumerate(lifetimes(target)):
        pulse, readout = figures(pulses.get((site,))), figures(readouts.get((site,)))
        device.calibration.sites.add(
            site=site,
            out_of_service=site in idle,
            gate_error=pulse.error,
            gate_seconds=pulse.seconds,
            readout_error=readout.error,
            readout_seconds=readout.seconds,
            reset_seconds=figures(resets.get((site,))).seconds,
            t1_seconds=t1,
            t2_seconds=t2,
        )


def _calibrate_couplers(device: Device, target: Target) -> None:
    names = two_qubit_gates(target)
    device.calibration.two_qubit_gate = names[0] if names else ""
    calibrated: set[frozenset[int]] = set()
    for name in names:
        entries = _properties(target, name)
        for pair, properties in entries.items():
            if not calibrated or frozenset(pair) not in calibrated:
                error, seconds = figures(properties)
                entry = device.calibration.couplers.add(gate_error=error, gate_seconds=seconds)
                entry.coupler.first, entry.coupler.second = pair
        calibrated.update(map(frozenset, entries))


def _calibrate_instructions(device: Device, target: Target) -> None:
    """All but the standard gates, of which only a second kind on two qubits has its own price."""
    main = device.calibration.two_qubit_gate
    for name in sorted(target.operation_names):
        operation = target.operation_from_name(name)
        if isinstance(operation, type) or not operation.num_qubits or name == "barrier":
            continue
        if is_standard(operation) and (name not in _SECOND_GATES or name == main):
            continue
        places = dict(target[name])
        if None in places:  # It runs anywhere.
            if operation.num_qubits > 2:
                continue
            size, pairs = connectivity(target)
            sites = [(site,) for site in range(size)]
            both_ways = [*pairs, *(pair[::-1] for pair in pairs)]
            places = dict.fromkeys(sites if operation.num_qubits == 1 else both_ways, places[None])
        if not places or (name == "delay" and len(places) == target.num_qubits):
            continue
        list_instruction(device, name, places)


def list_instruction(
    device: Device, name: str, places: Mapping[tuple[int, ...], object], tick: float | None = None
) -> None:
    """Gives it a price of its own in each place, from Qiskit's properties there, if any."""
    add = device.calibration.instructions.add(name=name).places.add
    for on, properties in places.items():
        error, seconds = figures(properties)
        if seconds and tick:
            seconds = round(seconds / tick) * tick
        add(sites=on, error=error, seconds=seconds)
