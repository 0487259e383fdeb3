"""Reads compiled circuits that others ran on IBM's chips, with the counts that came back."""

from __future__ import annotations

import base64
import csv
import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, qasm2, qpy
from qiskit.circuit import Measure, Parameter, Reset
from qiskit.circuit.library import ECRGate, RZGate, SXGate, XGate
from qiskit.primitives import BitArray
from qiskit.transpiler import InstructionProperties, QubitProperties, Target

from qiskit_quell._files.devices.lookup import load_device

_QISKITS_GATES = (*qasm2.LEGACY_CUSTOM_INSTRUCTIONS, qasm2.CustomInstruction("ecr", 0, 2, ECRGate))


@dataclass(frozen=True)
class Run:
    name: str
    chip: str
    source: str
    """Runs share this if they are of one source circuit, on one chip and day."""
    circuit: QuantumCircuit
    counts: Mapping[int, int]
    target: Target
    """The chip's calibration."""


def heron_runs(folder: Path) -> Iterator[Run]:
    """One job of IBM's Sampler. Its summary names the source of each circuit."""
    (job,) = folder.glob("job-*.zip")
    with zipfile.ZipFile(job) as archive:
        info, result = (
            json.loads(archive.read(f"{job.stem}-{p}.json")) for p in ("info", "result")
        )
    chip = info["backend"]
    target = load_device(str(folder / f"{chip}_calibration.json")).target
    with (folder / "summary.csv").open(newline="", encoding="utf-8") as summary:
        sources = {int(row["execution_index"]): row["benchmark"] for row in csv.DictReader(summary)}
    pubs = zip(info["params"]["pubs"], result["__value__"]["pub_results"], strict=True)
    for index, (pub, answer) in enumerate(pubs):
        (circuit,) = qpy.load(_unpacked(pub[0]))
        (register,) = answer["__value__"]["data"]["__value__"]["fields"].values()
        bits = register["__value__"]
        shots = BitArray(np.load(_unpacked(bits["array"]), allow_pickle=False), bits["num_bits"])
        name = f"{job.stem}/{index}"
        yield Run(name, chip, sources[index], circuit, shots.get_int_counts(), target)


def _unpacked(packed: Mapping[str, str]) -> io.BytesIO:
    """The runtime's own decoder would import whatever module a file names."""
    return io.BytesIO(zlib.decompress(base64.b64decode(packed["__value__"])))


def eagle_runs(folder: Path) -> Iterator[Run]:
    """A folder for each day holds that day's calibrations, and files of runs."""
    for calibrations in sorted(folder.glob("*/quantum_computer_properties_*.json")):
        day = calibrations.parent
        chips = json.loads(calibrations.read_bytes())
        targets = {chip: _eagle_target(figures) for chip, figures in chips.items()}
        for path in sorted(day.glob("group_*.json")):
            for index, run in enumerate(json.loads(path.read_bytes())):
                chip = run["computer"]
                yield Run(
                    f"{path.stem}/{index}",
                    chip,
                    f"{day.name}/{chip}/{run['algorithm_index']}",
                    qasm2.loads(run["transpiled_qasm"], custom_instructions=_QISKITS_GATES),
                    {int(bits, 2): shots for bits, shots in run["counts"].items()},
                    targets[chip],
                )


def _eagle_target(figures: Mapping[str, Any]) -> Target:
    """The files have no figures for x, which IBM reports as for sx, nor for a reset."""

    def properties(entry: Mapping[str, float], name: str) -> InstructionProperties:
        return InstructionProperties(entry[f"{name}_length"], entry[f"{name}_error"])

    qubits = figures["qubit_properties"]
    target = Target(
        num_qubits=len(qubits),
        qubit_properties=[QubitProperties(qubit["T1"], qubit["T2"]) for qubit in qubits],
    )
    for gate, name in ((SXGate(), "sx"), (XGate(), "sx"), (Measure(), "readout")):
        target.add_instruction(gate, {(q["qubit"],): properties(q, name) for q in qubits})
    for gate in (RZGate(Parameter("angle")), Reset()):
        target.add_instruction(gate, {(q["qubit"],): InstructionProperties(0, 0) for q in qubits})
    couplers = figures["two_qubit_properties"]
    target.add_instruction(
        ECRGate(), {(c["control"], c["target"]): properties(c, "ecr") for c in couplers}
    )
    return target
