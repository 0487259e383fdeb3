"""Questions to a Qiskit target, any of whose figures may be missing.

One that cannot be true, such as a negative time or NaN, is read as missing.
"""

from __future__ import annotations

import weakref
from collections.abc import Collection, Sequence
from datetime import datetime
from itertools import combinations
from math import inf
from typing import NamedTuple

from qiskit.circuit import Gate
from qiskit.providers import BackendV2
from qiskit.transpiler import CouplingMap, Target

from ._errors import QuellError

_NATIVE_GATES = ("cz", "ecr", "cx")
PULSE_GATES = ("sx", "x", "rx", "r", "u", "u3", "u2", "h")
"""The first of these that a qubit has stands for its one-qubit gates."""
# The bases that Qiskit documents for OneQubitEulerDecomposer, by the gates that each needs.
_EULER_BASES = (
    ("u",),
    ("u3",),
    ("r",),
    ("p", "sx"),
    ("rz", "sx"),
    ("u1", "rx"),
    ("rz", "ry"),
    ("rz", "rx"),
    ("rx", "ry"),
)
_LONGEST_SECONDS = 1e6  # The server's limit.


class Figures(NamedTuple):
    error: float | None
    seconds: float | None


class _Properties(NamedTuple):
    backend: weakref.ref[BackendV2]
    target: object
    value: object
    is_snapshot: bool


_latest: _Properties | None = None


def connectivity(target: Target | CouplingMap) -> tuple[int, list[tuple[int, int]]]:
    """The number of qubits, and the couplers in order, each with its lower qubit first."""
    if isinstance(target, CouplingMap):
        size, pairs = target.size(), target.get_edges()
    elif (coupling_map := target.build_coupling_map()) is not None:
        size, pairs = max(target.num_qubits or 0, coupling_map.size()), coupling_map.get_edges()
    elif target.num_qubits:
        size, pairs = target.num_qubits, combinations(range(target.num_qubits), 2)
    else:
        raise QuellError("the target has no qubits to place a circuit on")
    return size, sorted({(min(pair), max(pair)) for pair in pairs})


def two_qubit_gates(target: Target) -> list[str]:
    """Their names, with those that equal cx up to one-qubit gates first."""
    names = [name for name in _NATIVE_GATES if name in target]
    for name in sorted(target.operation_names):
        operation = target.operation_from_name(name)
        if isinstance(operation, Gate) and operation.num_qubits == 2 and name not in names:
            names.append(name)
    return names


def properties_of(device: object) -> object:
    """IBM's properties of a backend, or None.

    A snapshot parses them anew for each call, which takes longer than an estimate. So once a
    backend has been seen to do that, they are kept for as long as its target is.
    """
    global _latest
    read, target, latest = (
        getattr(device, "properties", None),
        getattr(device, "target", None),
        _latest,
    )
    if not callable(read) or not isinstance(device, BackendV2):
        return read() if callable(read) else None
    if latest is None or latest.backend() is not device or latest.target is not target:
        latest = _Properties(weakref.ref(device), target, read(), False)
    elif not latest.is_snapshot:
        again = read()
        dates = [getattr(each, "last_update_date", None) for each in (again, latest.value)]
        is_snapshot = again is not latest.value and dates[0] == dates[1] is not None
        latest = latest._replace(value=again, is_snapshot=is_snapshot)
    _latest = latest
    return latest.value


def calibration_date(device: object) -> str | None:
    """In ISO 8601, for a backend that has IBM's properties."""
    updated = getattr(properties_of(device), "last_update_date", None)
    return updated.date().isoformat() if isinstance(updated, datetime) else None


def has_any_rotation(target: Target) -> bool:
    """Whether Qiskit can write every one-qubit gate exactly, as it cannot in Clifford+T."""
    names = set(target.operation_names)
    return any(names.issuperset(basis) for basis in _EULER_BASES)


def figures(properties: object) -> Figures:
    """Of an instruction in one place, from Qiskit's properties there, or from None."""
    error, seconds = getattr(properties, "error", None), getattr(properties, "duration", None)
    return Figures(
        error if error is not None and 0 <= error <= 1 else None,
        seconds if seconds is not None and 0 <= seconds <= _LONGEST_SECONDS else None,
    )


def places_with_bad_figures(target: Target) -> list[tuple[str, tuple[int, ...] | None]]:
    """By instruction and qubits, where `figures` leaves one out."""
    return [
        (name, on)
        for name, places in target.items()
        for on, each in places.items()
        if each
        and not (0 <= (each.error or 0) <= 1 and 0 <= (each.duration or 0) <= _LONGEST_SECONDS)
    ]


def error_of(target: Target, name: str, qubits: tuple[int, ...]) -> float:
    """0 if it is not known."""
    return _figures_at(target, name, qubits).error or 0.0


def seconds_of(target: Target, name: str, qubits: tuple[int, ...]) -> float:
    """0 if it is not known."""
    return _figures_at(target, name, qubits).seconds or 0.0


def _figures_at(target: Target, name: str, qubits: tuple[int, ...]) -> Figures:
    return figures(target[name].get(qubits) if name in target else None)


def pulse_error(target: Target, qubit: int) -> float:
    """0 if it is not known."""
    errors = (error_of(target, name, (qubit,)) for name in PULSE_GATES)
    return next((error for error in errors if error), 0.0)


def coupler_errors(
    target: Target, couplers: Sequence[tuple[int, int]], preferred: Collection[str]
) -> dict[tuple[int, int], float]:
    """The worse direction's, for the first gate that has one; 0 if none has.

    A coupler's gate that is dead gives way to one that works. Otherwise the preferred come first.
    """
    names = sorted(two_qubit_gates(target), key=lambda name: name not in preferred)

    def error(a: int, b: int) -> float:
        each = (max(error_of(target, name, pair) for pair in ((a, b), (b, a))) for name in names)
        return min(filter(None, each), key=lambda known: known >= 1, default=0.0)

    return {(a, b): error(a, b) for a, b in couplers}


def lifetimes(target: Target) -> list[tuple[float | None, float | None]]:
    """Each qubit's T1 and T2. Qiskit copies them all whenever one is asked for."""
    listed = target.qubit_properties or [None] * (target.num_qubits or 0)
    t1s, t2s = (_sound([getattr(q, field, None) for q in listed]) for field in ("t1", "t2"))
    return list(zip(t1s, t2s, strict=True))


def _sound(times: list[float | None]) -> list[float | None]:
    """Infinite times describe an ideal chip, but one among finite ones is a failed measurement."""
    if all(time in (None, inf) for time in times):
        return times
    return [time if time is not None and 0 < time < inf else None for time in times]


def clock_step(dt: float | None) -> float | None:
    """A target's `dt`."""
    return dt if dt is not None and 0 < dt <= _LONGEST_SECONDS else None


def delay_seconds(duration: object, unit: str, dt: float | None) -> float:
    """0 if it is not known yet, as for a stretch."""
    scale = (
        clock_step(dt)
        if unit == "dt"
        else {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12}.get(unit)
    )
    return duration * scale if scale and isinstance(duration, int | float) else 0.0
