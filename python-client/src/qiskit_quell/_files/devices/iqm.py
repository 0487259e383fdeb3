"""IQM's quality metrics and calibration sets: lists of observations with dotted names.

The names, and which of them make a target, are as in `qon` and `IQMTarget` of IQM's own client.
"""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from ..._errors import QuellError
from ..doubts import some_of
from ..stored import parse
from .calibration import LIFETIMES, MOST_QUBITS, Calibration, Qubits, date_in, seconds_in

# Each name gives a kind, an implementation, a locus (the parts that it is about) and a quantity.
_NAMES = [
    re.compile(pattern + r"(?::.*)?", re.ASCII)
    for pattern in (
        r"metrics\.rb\.(prx)\.(\w+)\.(\w+)\.(fidelity)",
        r"metrics\.irb\.(cz|move)\.(\w+)\.(\w+)\.(fidelity)",
        r"metrics\.ssro\.(measure|measure_fidelity)\.(\w+)\.(\w+)\.(fidelity|error_[01]_to_[01])",
        r"gates\.(prx|cz|move|measure|measure_fidelity)\.(\w+)\.(\w+)\.(duration)",
        r"characterization\.(model)()\.(qb\d+)\.(t1_time|t2_time|t2_echo_time)",
    )
]
_DEFAULT = re.compile(r"gate_definitions\.(prx|cz|measure\w*)\.default_implementation")
_OVERRIDE = re.compile(r"gate_definitions\.(prx|cz|measure\w*)\.(\w+)\.override_default_for_loci")
_MEASURES = ("measure", "measure_fidelity")


@dataclass(frozen=True)
class _Observation:
    dut_field: str
    value: object = None
    unit: str | None = ""
    invalid: bool = False


@dataclass(frozen=True)
class _ObservationSet:
    observations: tuple[_Observation, ...]
    dut_label: str | None = None
    invalid: bool = False


class _Figures:
    """Times in seconds, and errors in the place of fidelities."""

    def __init__(
        self, path: Path, observations: tuple[_Observation, ...], calibration: Calibration
    ) -> None:
        self.loci: dict[str, set[Qubits]] = defaultdict(set)
        self.disputed: list[str] = []
        self._values: dict[tuple[str, Qubits, str], set[tuple[str, float]]] = defaultdict(set)
        """Each with its implementation."""
        self._implementations: dict[tuple[str, Qubits], set[str]] = defaultdict(set)
        self._defaults: dict[str, str] = {}
        self._overrides: dict[tuple[str, Qubits], str] = {}
        for observation in observations:
            if not observation.invalid:
                self._add(path, observation, calibration)

    def _add(self, path: Path, observation: _Observation, calibration: Calibration) -> None:
        name, given = observation.dut_field.strip(), observation.value
        place, lower = f"{path}: {name}", name.lower()
        if match := next(filter(None, (pattern.fullmatch(lower) for pattern in _NAMES)), None):
            kind, implementation, locus, quantity = match.groups()
            qubits = _qubits(place, kind, locus)
            self.loci[kind].add(qubits)
            self._implementations[kind, qubits].add(implementation)
            if (value := _value(place, observation, quantity, calibration)) is not None:
                self._values[kind, qubits, quantity].add((implementation, value))
        elif match := _DEFAULT.fullmatch(lower):
            self._defaults[match[1]] = parse(str, given, place).strip().lower()
        elif match := _OVERRIDE.fullmatch(lower):
            for locus in parse(list[str], given, place):
                self._overrides[match[1], _qubits(place, match[1], locus.lower())] = match[2]

    def get(self, kind: str, qubits: Qubits, quantity: str) -> float | None:
        """Of the implementation that will run, or the worst if the file does not say which."""
        default = self._overrides.get((kind, qubits), self._defaults.get(kind))
        known = self._implementations[kind, qubits]
        may_run = {default} if default in known else known
        values = {value for name, value in self._values[kind, qubits, quantity] if name in may_run}
        if len(values) > 1:
            self.disputed.append(f"{kind} {quantity} of {_locus(qubits)}")
        return (min if kind == "model" else max)(values, default=None)

    def first(self, qubits: Qubits, *choices: tuple[str, str]) -> float | None:
        found = (self.get(kind, qubits, quantity) for kind, quantity in choices)
        return next((value for value in found if value is not None), None)

    def readout_error(self, qubit: Qubits) -> float | None:
        for kind in _MEASURES:
            if (error := self.get(kind, qubit, "fidelity")) is not None:
                return error
            up, down = (self.get(kind, qubit, f"error_{way}") for way in ("0_to_1", "1_to_0"))
            if up is not None and down is not None:
                return (up + down) / 2
        return None


def read_iqm(path: Path, document: dict[str, object]) -> Calibration:
    content = parse(_ObservationSet, document, f"{path}: ")
    if content.invalid:
        raise QuellError(f"{path}: IQM has marked this set of observations as invalid")
    calibration = Calibration(
        content.dut_label or "",
        date_in(document.get("created_timestamp")),
        one_qubit_gates=("r",),
        control_flow=("if_else",),
        titles={
            LIFETIMES: ("t1_time", "t2_time"),
            "r": ("prx duration", "prx fidelity (as an error)"),
            "measure": ("measure duration", "measure fidelity (as an error)"),
            "cz": ("cz duration", "cz fidelity (as an error)"),
        },
        describe=_locus,
    )
    figures = _Figures(path, content.observations, calibration)
    in_use = {
        q for kind, loci in figures.loci.items() if kind != "model" for on in loci for q in on
    }
    if not in_use:
        raise QuellError(f"{path}: has no observation of prx, cz or measure on a qubit such as QB1")
    for qubit in range(max(in_use.union(*figures.loci["model"])) + 1):
        on: Qubits = (qubit,)
        calibration.lifetimes[qubit] = (
            figures.get("model", on, "t1_time"),
            figures.first(on, ("model", "t2_time"), ("model", "t2_echo_time")),
        )
        calibration.gates["measure"][on] = (
            figures.first(on, *((kind, "duration") for kind in _MEASURES)),
            figures.readout_error(on),
        )
    for gate, kind in (("r", "prx"), ("cz", "cz")):
        for on in sorted(figures.loci[kind]):
            calibration.gates[gate][on] = (
                figures.get(kind, on, "duration"),
                figures.get(kind, on, "fidelity"),
            )
    calibration.out_of_service = calibration.lifetimes.keys() - in_use
    if absent := [_locus((qubit,)) for qubit in sorted(calibration.out_of_service)]:
        calibration.doubts.append(
            f"no gate on {some_of(absent)}, so out of service; QBn is still qubit n - 1 here, "
            "but IQM's Qiskit backend counts only the qubits in service"
        )
    if figures.disputed:
        calibration.doubts.append(f"more than one {some_of(figures.disputed)}, so using the worst")
    return calibration


def _qubits(place: str, kind: str, locus: str) -> Qubits:
    """In order, since cz has no direction and its observations name it either way."""
    size = 2 if kind in ("cz", "move") else 1
    parts = [re.fullmatch(r"qb([1-9]\d{0,8})", part) for part in locus.split("__")]
    if not all(parts):
        raise QuellError(
            f"{place} is not on the qubits QB1, QB2 and so on; "
            "Quell cannot route through a computational resonator"
        )
    qubits = sorted({int(part[1]) - 1 for part in parts if part})
    if len(qubits) != size or qubits[-1] >= MOST_QUBITS:
        raise QuellError(f"{place} is not on {size} of a chip's qubits")
    return tuple(qubits)


def _locus(qubits: Qubits) -> str:
    return "__".join(f"QB{qubit + 1}" for qubit in qubits)


def _value(
    place: str, observation: _Observation, quantity: str, calibration: Calibration
) -> float | None:
    name, unit = observation.dut_field.strip(), (observation.unit or "").strip()
    if isinstance(observation.value, bool | str):
        raise QuellError(f"{place} {observation.value!r} is not a number")
    if observation.value is None:
        return None
    value = parse(float, observation.value, place)
    if quantity.endswith(("time", "duration")):
        return calibration.time(name, value, seconds_in(place, unit or "s"))
    if unit:
        raise QuellError(f"{place} is in {unit!r}, but is a fraction without a unit")
    fraction = calibration.error(name, value)
    return 1 - fraction if quantity == "fidelity" and fraction is not None else fraction
