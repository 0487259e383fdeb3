"""The comparison with runs on hardware, on made-up runs in the sources' formats."""

import json
import math
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.primitives import BitArray, DataBin, PrimitiveResult, SamplerPubResult
from qiskit_ibm_runtime import RuntimeEncoder
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import hardware
from hardware import Point
from hardware_runs import eagle_runs, heron_runs
from hardware_scores import Measured, cross_entropy, informative, measuring_last
from judge import ideal_outcomes
from qiskit_quell._idle import published_zz


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_cross_entropy_is_the_share_of_ideal_shots(share):
    ideal = np.array([0.5, 0.1, 0.4, 0])
    counts = dict(enumerate(1000 * (share * ideal + (1 - share) / 4)))
    assert cross_entropy(ideal, counts).value == pytest.approx(share)


def test_cross_entropy_has_the_error_of_its_shots_and_none_for_a_uniform_ideal():
    measured = cross_entropy(np.array([1.0, 0]), {0: 80, 1: 20})
    assert measured.error == pytest.approx(2 * math.sqrt(0.8 * 0.2 / 100))
    assert cross_entropy(np.full(4, 0.25), {0: 10}) is None


def test_an_early_measurement_still_collapses_its_qubit():
    circuit = QuantumCircuit(40, 2)
    circuit.h(7)
    circuit.measure(7, 0)
    circuit.h(7)
    circuit.measure(7, 1)
    assert ideal_outcomes(measuring_last(circuit)) == pytest.approx([0.25] * 4)


def test_the_slope_of_an_exact_decay_is_found_though_a_run_gave_less_than_nothing():
    losses = [0.1, 0.5, 2, 30]
    measured = [*np.exp(-1.7 * np.array(losses[:3])), -0.01]
    assert hardware.slope(losses, measured) == pytest.approx(1.7, abs=0.005)


def test_only_clearly_different_compilations_of_one_source_are_ranked():
    def run(source, measured, gates, loss):
        return Point("chip", source, Measured(measured, 0.01), gates, loss)

    points = [
        *(run("right", 0.2, 5, 2), run("right", 0.8, 5, 1)),
        *(run("right too", 0.8, 9, 1), run("right too", 0.2, 5, 3)),
        *(run("wrong", 0.8, 9, 1.05), run("wrong", 0.2, 5, 1)),
        *(run("unclear", 0.52, 9, 2), run("unclear", 0.48, 5, 1)),
        *(run("repeated", 0.8, 5, 1), run("repeated", 0.2, 5, 1)),
    ]
    figures = list(hardware.summary(points).values())
    assert figures[:4] == ["10", "0.500", "0.368", "1.00"]
    assert figures[-3:] == ["67% of 3", "0% of 1", "17% of 3"]


def test_a_job_of_ibms_sampler_is_read(tmp_path):
    circuits = [QuantumCircuit(5, 2) for _ in range(2)]
    for flipped, circuit in enumerate(circuits):
        circuit.x(3 + flipped)
        circuit.measure([3, 4], [0, 1])
    counts = [{"01": 950, "00": 50}, {"10": 1000}]
    result = PrimitiveResult(
        [SamplerPubResult(DataBin(c=BitArray.from_counts(each, 2))) for each in counts]
    )
    info = {"backend": "ibm_small", "params": {"pubs": [[c, None, 1000] for c in circuits]}}
    with zipfile.ZipFile(tmp_path / "job-1.zip", "w") as archive:
        for part, document in (("info", info), ("result", result)):
            archive.writestr(f"job-1-{part}.json", json.dumps(document, cls=RuntimeEncoder))
    calibration = json.dumps(FakeManilaV2().properties().to_dict(), default=str)
    (tmp_path / "ibm_small_calibration.json").write_text(calibration)
    (tmp_path / "summary.csv").write_text("benchmark,execution_index\nsecond,1\nfirst,0\n")
    found = [(run.source, m.value) for run, m in informative(heron_runs(tmp_path), 9, None)]
    assert found == [("first", pytest.approx(0.7 / 0.75)), ("second", pytest.approx(1))]


def write_eagle_day(folder, gates_in_each):
    figures = {"T1": 1e9, "T2": 1e9, "readout_length": 1e-6, "sx_length": 6e-8, "sx_error": 0.001}
    qubits = [figures | {"qubit": q, "readout_error": 0.01 * (q + 1)} for q in range(2)]
    couplers = [{"control": 1, "target": 0, "ecr_error": 0.3, "ecr_length": 6e-7}]
    runs = []
    for gates in gates_in_each:
        circuit = QuantumCircuit(2, 1)
        circuit.x(1)
        for _ in range(gates):
            circuit.ecr(1, 0)
        circuit.measure(1, 0)
        run = {"computer": "ibm_kyiv", "algorithm_index": 4, "counts": {"1": 900, "0": 100}}
        runs.append(run | {"transpiled_qasm": qasm2.dumps(circuit)})
    chips = {"ibm_kyiv": {"qubit_properties": qubits, "two_qubit_properties": couplers}}
    (folder / "day").mkdir()
    (folder / "day" / "quantum_computer_properties_1.json").write_text(json.dumps(chips))
    (folder / "day" / "group_B.json").write_text(json.dumps(runs))


def test_an_eagle_run_is_priced_by_its_days_calibration_unless_it_is_hopeless(tmp_path):
    write_eagle_day(tmp_path, [2, 6])
    ((run, measured),) = informative(eagle_runs(tmp_path), 2, None)
    assert measured.value == pytest.approx(0.8)
    point = hardware.point(run, measured, {})
    assert (point.source, point.gates) == ("day/ibm_kyiv/4", 2)
    assert math.exp(-point.loss) == pytest.approx(0.999 * 0.7**2 * 0.98)


def test_published_zz_is_a_saved_calibrations_or_else_the_snapshots(tmp_path):
    (tmp_path / "heron").mkdir()
    saved = Path(__file__).with_name("stored") / "batch-before-zz" / "chip.json"
    shutil.copy(saved, tmp_path / "heron" / "ibm_lima_calibration.json")
    assert hardware.published_zz("ibm_lima", tmp_path) == pytest.approx(
        {(0, 1): -50e3, (2, 3): -150e3}
    )
    assert hardware.published_zz("ibm_manila", tmp_path) == published_zz(FakeManilaV2()) != {}
    with pytest.raises(ValueError, match="no ZZ is published for ibm_fez"):
        hardware.published_zz("ibm_fez", tmp_path)


def test_the_cache_spares_the_simulations(tmp_path, monkeypatch):
    write_eagle_day(tmp_path, [2, 6])
    first = [m for _, m in informative(eagle_runs(tmp_path), 2, tmp_path / "cache")]
    monkeypatch.delattr("hardware_scores.measure")
    assert [m for _, m in informative(eagle_runs(tmp_path), 2, tmp_path / "cache")] == first != []
