"""How good the counts of a run on hardware were, by simulating its circuit without noise."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np
from qiskit.circuit import QuantumCircuit, Qubit

from fetch_data import MANIFEST
from hardware_runs import Run
from judge import ideal_outcomes, score

LARGEST_ERROR = 0.05
"""Ideal outcomes that are nearly uniform say little about a run."""


@dataclass(frozen=True)
class Measured:
    value: float
    error: float
    """The standard error from the finite number of shots."""


def cross_entropy(ideal: np.ndarray, counts: Mapping[int, int]) -> Measured | None:
    """Linear, and scaled so that ideal counts give 1 and uniform ones 0. None if those are alike.

    If a share F of the shots is ideal and the rest uniform, its expectation is F.
    """
    excess = ideal - 1 / len(ideal)
    scale = float(excess @ excess)
    if scale < 1e-12:
        return None
    values, shots = excess[list(counts)] / scale, np.array(list(counts.values()))
    mean = float(np.average(values, weights=shots))
    variance = np.average((values - mean) ** 2, weights=shots)
    return Measured(mean, math.sqrt(variance / shots.sum()))


def measuring_last(circuit: QuantumCircuit) -> QuantumCircuit:
    """With the same results: a qubit that is used after its measurement is copied to a new one."""
    items = [item for item in circuit.data if item.name != "barrier"]
    last_use = {qubit: at for at, item in enumerate(items) for qubit in item.qubits}
    result = circuit.copy_empty_like()
    for at, item in enumerate(items):
        if item.name == "measure" and last_use[item.qubits[0]] > at:
            result.add_bits([copy := Qubit()])
            result.cx(item.qubits[0], copy)
            result.measure(copy, item.clbits[0])
        else:
            result.append(item)
    return result


def measure(run: Run, largest_loss: float) -> Measured | None:
    """None if the run is too noisy, or cannot be simulated."""
    if score(run.circuit, run.target, []).loss >= largest_loss:
        return None
    ideal = ideal_outcomes(measuring_last(run.circuit))
    return None if ideal is None else cross_entropy(ideal, run.counts)


def informative(
    runs: Iterable[Run], largest_loss: float, cache: Path | None
) -> Iterator[tuple[Run, Measured]]:
    """The cache serves while the data and the code that measures stay the same."""
    here = Path(__file__)
    inputs = (MANIFEST, here, here.with_name("hardware_runs.py"), here.with_name("judge.py"))
    version = hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest()[:12]
    for run in runs:
        kept = cache / f"{version}-{largest_loss}" / f"{run.name}.json" if cache else None
        if kept and kept.is_file():
            figures = json.loads(kept.read_text())
            measured = Measured(*figures) if figures else None
        else:
            measured = measure(run, largest_loss)
            if kept:
                kept.parent.mkdir(parents=True, exist_ok=True)
                partial = kept.with_suffix(".part")
                partial.write_text(json.dumps(measured and astuple(measured)))
                partial.replace(kept)
        if measured and measured.error <= LARGEST_ERROR:
            yield run, measured
