"""Devices in JSON: IBM's backend properties, and edge lists."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from pathlib import Path

from ... import _values
from ..._errors import QuellError
from ..access import read_json
from ..stored import parse
from .calibration import MOST_QUBITS, Calibration

_SECONDS = {"ns": 1e-9, "us": 1e-6, "\u00b5s": 1e-6, "\u03bcs": 1e-6, "ms": 1e-3, "s": 1.0}
_EDGE_LIST_KEYS = ("name", "num_qubits", "edges", "edge_error", "qubit_error")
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
    def __init__(self, place: str, figures: tuple[_Figure, ...]) -> None:
        self._place = place
        self._by_name = {figure.name.strip().lower(): figure for figure in figures}
        self.operational = self._by_name.get("operational", _Figure("")).value != 0

    def error(self, name: str) -> float | None:
        return _values.number(self._place, name, self._by_name.get(name, _Figure(name)).value, 1)

    def seconds(self, name: str) -> float | None:
        figure = self._by_name.get(name, _Figure(name))
        if not (value := _values.number(self._place, name, figure.value)):
            return None
        if figure.unit.lower() not in _SECONDS:
            raise QuellError(
                f"{self._place}: {name} is in {figure.unit!r}, which is no unit of time"
            )
        return value * _SECONDS[figure.unit.lower()]


def read_json_device(path: Path) -> Calibration:
    document = read_json(path)
    if isinstance(document, list):
        return _edge_list(path, {"edges": document})
    if isinstance(document, dict) and "edges" in document:
        return _edge_list(path, document)
    if isinstance(document, dict) and "gates" in document:
        return _properties(path, parse(_Properties, document, f"{path}: "))
    raise QuellError(
        f'{path}: has neither "edges" nor the "qubits" and "gates" of IBM\'s properties'
    )


def _properties(path: Path, properties: _Properties) -> Calibration:
    if not properties.qubits:
        raise QuellError(f"{path}: has no qubits")
    calibration = Calibration(properties.backend_name)
    for qubit, listed in enumerate(properties.qubits):
        figures = _Figures(f"{path}, qubits[{qubit}]", listed)
        calibration.lifetimes[qubit] = figures.seconds("t1"), figures.seconds("t2")
        calibration.gates["measure"][qubit,] = (
            figures.seconds("readout_length"),
            figures.error("readout_error"),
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
        figures = _Figures(place, gate.parameters)
        error = figures.error("gate_error") if figures.operational else 1.0
        calibration.gates[name][gate.qubits] = figures.seconds("gate_length"), error
    return calibration


def _edge_list(path: Path, document: dict[str, object]) -> Calibration:
    if unknown := sorted(document.keys() - _EDGE_LIST_KEYS):
        warnings.warn(
            f"{path}: ignoring {', '.join(map(repr, unknown))}; "
            f"an edge list has {', '.join(_EDGE_LIST_KEYS)}",
            stacklevel=2,
        )
    listed = document["edges"]
    if not isinstance(listed, list) or not listed:
        raise QuellError(f"{path}: the edges must be a list of pairs of qubits, such as [[0, 1]]")
    edges = [_values.qubit_pair(f"{path}, edges[{i}]", edge) for i, edge in enumerate(listed)]
    qubits = sorted({qubit for edge in edges for qubit in edge})
    size = _values.count(
        f"{path}: num_qubits", document.get("num_qubits", qubits[-1] + 1), qubits[-1] + 1
    )
    if size > MOST_QUBITS:
        raise QuellError(f"{path}: {size} qubits are more than any chip has")
    calibration = Calibration(parse(str, document.get("name", ""), f"{path}, name"))
    calibration.lifetimes = dict.fromkeys(
        range(size) if "num_qubits" in document else qubits, (None, None)
    )
    for edge, error in zip(edges, _errors(path, document, "edge_error", len(edges)), strict=True):
        calibration.gates["cx"][edge] = calibration.gates["cx"][edge[::-1]] = None, error
    for qubit, error in enumerate(_errors(path, document, "qubit_error", size)):
        # It is the paper's mean of readout and one-qubit error, and the latter is negligible.
        calibration.gates["measure"][qubit,] = None, error and min(1, 2 * error)
    return calibration


def _errors(path: Path, document: dict[str, object], key: str, count: int) -> list[float | None]:
    errors = document.get(key, [None] * count)
    if not isinstance(errors, list) or len(errors) != count:
        raise QuellError(f"{path}: {key} must be a list of {count} numbers")
    return [_values.number(str(path), f"{key}[{i}]", error, 1) for i, error in enumerate(errors)]
