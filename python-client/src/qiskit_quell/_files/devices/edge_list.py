"""A device as a list of its couplers in JSON."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from ... import _values
from ..._errors import QuellError
from ..doubts import ignoring, some_of
from ..stored import parse
from .calibration import MOST_QUBITS, Calibration, numbered

_KEYS = ("name", "num_qubits", "edges", "two_qubit_gate", "edge_error", "qubit_error")
_TWO_QUBIT_GATES = ("cx", "cz", "ecr", "iswap", "rxx", "ryy", "rzz", "rzx")
_DIRECTED_GATES = ("ecr", "rzx")


def read_edge_list(path: Path, document: dict[str, object]) -> Calibration:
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
    calibration.doubts = [ignoring("key", key, _KEYS) for key in document if key not in _KEYS]
    calibration.lifetimes = dict.fromkeys(
        range(size) if "num_qubits" in document else qubits, (None, None)
    )
    gate = str(document.get("two_qubit_gate", "cx")).strip().lower()
    if gate not in _TWO_QUBIT_GATES:
        raise QuellError(
            f"{path}: two_qubit_gate {gate!r} is none of {', '.join(_TWO_QUBIT_GATES)}"
        )
    errors = partial(_errors, calibration, path, document)
    _add_couplers(calibration, gate, edges, errors("edge_error", len(edges)))
    for qubit, error in enumerate(errors("qubit_error", size)):
        # It is the paper's mean of readout and one-qubit error, and the latter is negligible.
        calibration.gates["measure"][qubit,] = None, error and min(1, 2 * error)
    if "edge_error" in document:
        calibration.titles[gate] = None, "edge_error"
    if "qubit_error" in document:
        calibration.titles["measure"] = None, "readout error from qubit_error"
    return calibration


def _add_couplers(
    calibration: Calibration, gate: str, edges: list[tuple[int, int]], errors: list[float | None]
) -> None:
    couplers, repeated = calibration.gates[gate], []
    for edge, error in zip(edges, errors, strict=True):
        if couplers.get(edge, (None, error)) != (None, error):
            repeated.append(numbered(edge))
        couplers[edge] = None, error
        if gate not in _DIRECTED_GATES:
            couplers[edge[::-1]] = None, error
    if repeated:
        calibration.doubts.append(f"edge_error differs for {some_of(repeated)}, so using the last")


def _errors(
    calibration: Calibration, path: Path, document: dict[str, object], key: str, count: int
) -> list[float | None]:
    errors = document.get(key, [None] * count)
    if not isinstance(errors, list) or len(errors) != count:
        raise QuellError(f"{path}: {key} must be a list of {count} numbers")
    for index, error in enumerate(errors):
        if isinstance(error, bool) or not isinstance(error, int | float | None):
            raise QuellError(f"{path}: {key}[{index}] {error!r} is not a number")
    return [calibration.error(f"{key}[{index}]", error) for index, error in enumerate(errors)]
