"""IBM's backend properties in JSON."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from ..._errors import QuellError
from ..._idle import zz_by_name
from ..doubts import some_of
from ..stored import parse
from .calibration import LIFETIMES, Calibration, date_in, numbered, seconds_in

_GATE_SIZES = {"sx": 1, "x": 1, "reset": 1, "cz": 2, "ecr": 2, "cx": 2}


@dataclass(frozen=True)
class _Figure:
    name: str
    value: float | None = None
    unit: str = ""


@dataclass(frozen=True)
class _Gate:
    gate: str
    qubits: tuple[int, ...]
    parameters: tuple[_Figure, ...] = ()


@dataclass(frozen=True)
class _Properties:
    qubits: tuple[tuple[_Figure, ...], ...]
    gates: tuple[_Gate, ...]
    backend_name: str = ""


class _Figures:
    def __init__(
        self, calibration: Calibration, place: str, owner: str, figures: tuple[_Figure, ...]
    ) -> None:
        self._calibration, self._place, self._owner = calibration, place, owner
        self._by_name = {figure.name.strip().lower(): figure for figure in figures}
        self.operational = self._by_name.get("operational", _Figure("")).value != 0

    def error(self, name: str) -> float | None:
        value = self._by_name.get(name, _Figure(name)).value
        return self._calibration.error(f"the {name} of {self._owner}", value)

    def readout_error(self) -> float | None:
        if (stated := self.error("readout_error")) is not None:
            return stated
        down, up = self.error("prob_meas0_prep1"), self.error("prob_meas1_prep0")
        return None if down is None or up is None else (down + up) / 2

    def seconds(self, name: str) -> float | None:
        figure = self._by_name.get(name, _Figure(name))
        if not figure.value:
            return None
        unit = seconds_in(f"{self._place}: {name}", figure.unit)
        return self._calibration.time(f"the {figure.name} of {self._owner}", figure.value, unit)


def read_ibm_properties(path: Path, document: dict[str, object]) -> Calibration:
    properties = parse(_Properties, document, f"{path}: ")
    if not properties.qubits:
        raise QuellError(f"{path}: has no qubits")
    calibration = Calibration(properties.backend_name, date_in(document.get("last_update_date")))
    calibration.titles = {LIFETIMES: ("T1", "T2"), "measure": ("readout_length", "readout_error")}
    for name in ("sx", "cz", "ecr", "cx"):
        calibration.titles[name] = f"gate_length of {name}", f"gate_error of {name}"
    for qubit, listed in enumerate(properties.qubits):
        figures = _Figures(calibration, f"{path}, qubits[{qubit}]", numbered((qubit,)), listed)
        calibration.lifetimes[qubit] = figures.seconds("t1"), figures.seconds("t2")
        calibration.gates["measure"][qubit,] = (
            figures.seconds("readout_length"),
            figures.readout_error(),
        )
        if not figures.operational:
            calibration.out_of_service.add(qubit)
    for index, gate in enumerate(properties.gates):
        place, name = f"{path}, gates[{index}]", gate.gate.strip().lower()
        if name not in _GATE_SIZES:
            continue
        if (
            not len(gate.qubits)
            == len(calibration.lifetimes.keys() & gate.qubits)
            == _GATE_SIZES[name]
        ):
            raise QuellError(f"{place}: {name} cannot act on the qubits {list(gate.qubits)}")
        figures = _Figures(
            calibration, place, f"{name} on {numbered(gate.qubits)}", gate.parameters
        )
        error = figures.error("gate_error") if figures.operational else 1.0
        entry = figures.seconds("gate_length"), error
        if calibration.gates[name].get(gate.qubits, entry) != entry:
            calibration.doubts.append(
                f"{name} on {numbered(gate.qubits)} is listed twice, so using gates[{index}]"
            )
        calibration.gates[name][gate.qubits] = entry
    _read_zz(calibration, document.get("general"))
    return calibration


def _read_zz(calibration: Calibration, general: object) -> None:
    """A device is of use without its ZZ, so nothing here refuses a file."""
    figures, unused = [], []
    for entry in general if isinstance(general, list) else ():
        name = str(entry.get("name")).strip().lower() if isinstance(entry, dict) else ""
        if name.startswith("zz_"):
            try:
                figure = parse(_Figure, entry, "")
                figures.append((name, figure.value, figure.unit.strip()))
            except QuellError:
                unused.append(name)
    couplers = {
        (min(on), max(on)) for places in calibration.gates.values() for on in places if len(on) == 2
    }
    calibration.zz = zz_by_name(figures, couplers)
    used = {f"zz_{x}{y}" for a, b in calibration.zz or () for x, y in ((a, b), (b, a))}
    unused += [name for name, value, _ in figures if value and name not in used]
    if unused:
        calibration.doubts.append(
            f"ignoring {some_of(unused)}, since a ZZ must be a frequency of one coupler with a gate"
        )
