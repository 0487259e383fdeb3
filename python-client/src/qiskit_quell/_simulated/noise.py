"""A chip's operations and noise as Pauli transfer matrices, which compose by multiplication."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from math import cos, exp, inf, isfinite, pi, sin
from numbers import Real

import numpy as np
from qiskit.circuit import CircuitInstruction
from qiskit.circuit.library import CPhaseGate
from qiskit.quantum_info import PTM, Operator
from qiskit.transpiler import Target

from .. import _values
from .._errors import QuellError
from .._targets import connectivity, delay_seconds, error_of, lifetimes, seconds_of

Rows = Sequence[tuple[Sequence[int], int, float]]
Coupler = tuple[int, int]
PICOSECOND = 1e-12

_RESET = np.array([[1.0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [1, 0, 0, 0]])


@dataclass(frozen=True)
class NoisyOperation:
    name: str
    qubits: tuple[int, ...]
    picoseconds: int
    channel: np.ndarray | None = None
    """None for a barrier, a delay or a measurement."""
    leaks: tuple[tuple[int, np.ndarray], ...] = ()
    """What it does to each spectator."""


class ChipNoise:
    def __init__(
        self,
        target: Target,
        added: Rows,
        shifts: Rows,
        detuning: Mapping[int, float],
        zz: float | Mapping[Coupler, float],
    ) -> None:
        self.target = target
        size, couplers = connectivity(target)
        self.zz_hz = _by_coupler(zz, couplers)
        self._detuning = {
            _qubit_of(size, qubit): _hertz(f"detuning_hz[{qubit}]", hertz)
            for qubit, hertz in detuning.items()
        }
        self._lifetimes = lifetimes(target)
        self._leaks: dict[frozenset[int], list[tuple[int, float, float]]] = defaultdict(list)
        planted = [(*row, 0.0) for row in added] + [(c, q, 0.0, hz) for c, q, hz in shifts]
        existing = set(map(frozenset, couplers))
        for coupler, spectator, error, hertz in planted:
            if (highest := max(*coupler, spectator)) >= size:
                raise QuellError(f"crosstalk is planted on qubit {highest}, but there are {size}")
            if frozenset(coupler) not in existing:
                warnings.warn(
                    f"Quell: the chip has no coupler {tuple(coupler)} to plant crosstalk on",
                    stacklevel=3,
                )
            self._leaks[frozenset(coupler)].append((spectator, error, hertz))

    def operation(self, item: CircuitInstruction, qubits: tuple[int, ...]) -> NoisyOperation:
        name, target = item.name, self.target
        if name == "barrier":
            return NoisyOperation(name, qubits, 0)
        if name == "delay":
            seconds = delay_seconds(item.operation.duration, item.operation.unit, target.dt)
            return NoisyOperation(name, qubits, round(seconds / PICOSECOND))
        if item.is_control_flow() or item.is_parameterized() or len(qubits) not in (1, 2):
            raise QuellError(
                f"the simulated chip runs only bound gates on 1 or 2 qubits, not {name}"
            )
        if not target.instruction_supported(name, qubits):
            raise QuellError(
                f"the chip has no {name} on {qubits}; compile the circuit for it first"
            )
        seconds = seconds_of(target, name, qubits)
        if name == "measure":
            return NoisyOperation(name, qubits, round(seconds / PICOSECOND))
        if name == "rz":
            ideal = _about_z(float(item.params[0]))
        else:
            ideal = _RESET if name == "reset" else _transfer(item.operation.to_matrix().tobytes())
        channel = _depolarizing(error_of(target, name, qubits), len(qubits)) @ ideal
        leaks = tuple(
            (spectator, _depolarizing(error, 1) @ _about_z(2 * pi * hertz * seconds))
            for spectator, error, hertz in self._leaks.get(frozenset(qubits), ())
        )
        return NoisyOperation(name, qubits, round(seconds / PICOSECOND), channel, leaks)

    def idle(self, qubit: int, picoseconds: int) -> np.ndarray:
        seconds = picoseconds * PICOSECOND
        t1, t2 = (lifetime or inf for lifetime in self._lifetimes[qubit])
        along, across = exp(-seconds / t1), exp(-seconds / min(t2, 2 * t1))
        channel = np.diag([1, across, across, along])
        channel[3, 0] = 1 - along
        return np.asarray(channel @ _about_z(2 * pi * self._detuning.get(qubit, 0.0) * seconds))

    def zz(self, coupler: Coupler, picoseconds: int) -> np.ndarray:
        angle = 2 * pi * self.zz_hz[coupler] * picoseconds * PICOSECOND
        constant, by_cosine, by_sine = _controlled_phase_terms()
        return np.asarray(constant + cos(angle) * by_cosine + sin(angle) * by_sine)


def _by_coupler(
    zz: float | Mapping[Coupler, float], couplers: Sequence[Coupler]
) -> dict[Coupler, float]:
    """Only those that have any."""
    given = zz if isinstance(zz, Mapping) else dict.fromkeys(couplers, _hertz("zz_hz", zz))
    existing, planted = set(couplers), dict[Coupler, float]()
    for key, value in given.items():
        low, high = sorted(_values.qubit_pair("zz_hz", key))
        if (low, high) not in existing:
            raise QuellError(f"the chip has no coupler {(low, high)} to plant ZZ on")
        hertz = _hertz(f"zz_hz[{low}, {high}]", value)
        if planted.setdefault((low, high), hertz) != hertz:
            raise QuellError(f"zz_hz has two values for coupler {(low, high)}")
    return {coupler: hertz for coupler, hertz in planted.items() if hertz}


def _qubit_of(size: int, qubit: object) -> int:
    if (index := _values.qubit("detuning_hz", "key", qubit)) >= size:
        raise QuellError(f"a detuning is planted on qubit {index}, but there are {size}")
    return index


def _hertz(name: str, value: object) -> float:
    if not isinstance(value, Real) or not isfinite(value):
        raise QuellError(f"{name} must be a finite number of hertz, got {value!r}")
    return float(value)


@cache
def _controlled_phase_terms() -> tuple[np.ndarray, ...]:
    """Each entry of its transfer matrix is a + b cos(angle) + c sin(angle)."""
    none, quarter, half = (_transfer(CPhaseGate(a).to_matrix().tobytes()) for a in (0, pi / 2, pi))
    constant = (none + half) / 2
    return constant, none - constant, quarter - constant


@lru_cache(4096)
def _transfer(unitary: bytes) -> np.ndarray:
    entries = np.frombuffer(unitary, complex)
    side = 2 if len(entries) == 4 else 4
    return np.asarray(PTM(Operator(entries.reshape(side, side))).data.real)


def _about_z(angle: float) -> np.ndarray:
    c, s = cos(angle), sin(angle)
    return np.array([[1, 0, 0, 0], [0, c, -s, 0], [0, s, c, 0], [0, 0, 0, 1]])


def _depolarizing(infidelity: float, qubits: int) -> np.ndarray:
    kept = max(0.0, 1 - infidelity / (1 - 0.5**qubits))
    return np.diag([1.0] + [kept] * (4**qubits - 1))
