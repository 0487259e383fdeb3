"""Measuring static ZZ and detuning."""

import json
import pickle
import re
import shutil
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest
from qiskit.transpiler import InstructionProperties
from qiskit_ibm_runtime import QiskitRuntimeService, fake_provider
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import qiskit_quell as quell
import support
from ibm_cloud import Cloud
from qiskit_quell._characterize import zz_analysis
from qiskit_quell._characterize.circuits import circuits_for
from qiskit_quell._characterize.plan import Lane, Plan, Trial
from qiskit_quell._characterize.sequences import NativeGates
from qiskit_quell._characterize.zz import zz_settings
from qiskit_quell._characterize.zz_batches import make_zz_batches
from qiskit_quell._cli.main import main
from qiskit_quell._files.zz import read_zz
from qiskit_quell._targets import connectivity

STORED = Path(__file__).with_name("stored")
ZZ = {(0, 1): 4e3, (1, 2): -52e3, (2, 3): 310e3, (3, 4): -900e3}
DETUNINGS = {0: 3e3, 1: -5e3, 2: 4e3, 3: -20e3, 4: 6e3}

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def manila():
    return quell.SimulatedChip(FakeManilaV2(), zz_hz=ZZ, detuning_hz=DETUNINGS, seed=0)


@pytest.fixture(scope="module")
def table():
    return quell.characterize_zz(manila())


def test_planted_values_are_found(table):
    assert dict(table) == pytest.approx(ZZ, rel=0.1)
    assert table.detunings == pytest.approx(DETUNINGS, rel=0.1)
    spread = np.sqrt(np.mean(np.square(list(DETUNINGS.values()))))
    assert table.detuning_spread == pytest.approx(spread, rel=0.03)
    truth = ZZ | {(qubit,): hertz for qubit, hertz in DETUNINGS.items()}
    assert all(abs(row.hz - truth[row.qubits]) < 4 * row.hz_std < 1200 for row in table.rows)


def test_a_ring_of_three_and_a_dead_coupler_are_measured():
    device = support.target(4, {(0, 1): 0.01, (1, 2): 0.01, (0, 2): 0.01, (2, 3): 1.0})
    planted = {(0, 1): 30e3, (0, 2): -8e3, (1, 2): 120e3, (2, 3): 15e3}
    found = quell.characterize_zz(quell.SimulatedChip(device, zz_hz=planted, seed=0), shots=256)
    assert dict(found) == pytest.approx(planted, rel=0.05)
    assert found.detuning_spread < 150


def test_the_table_is_a_mapping_that_can_be_kept_and_shown(table, tmp_path):
    assert table[1, 0] == table[0, 1]
    assert (0, 2) not in table
    assert table.get(0) is None
    table.save(tmp_path / "zz.json")
    for copy in (quell.ZZTable.load(tmp_path / "zz.json"), pickle.loads(pickle.dumps(table))):
        assert (copy.rows, copy.device, copy.date) == (table.rows, table.device, table.date)
    assert read_zz(tmp_path / "zz.json") == dict(table)
    assert re.match(r"ZZTable\(4 couplers, median size 18[01]\.\d\d kHz", repr(table))
    assert f"<td>{table[3, 4] / 1e3:.2f} ± 0." in table._repr_html_()
    assert {"-52", "310"} <= {text.get_text() for text in table.plot().axes[0].texts}


@pytest.mark.parametrize(("name", "count"), [("Fez", 5), ("Brisbane", 5), ("Yorktown", 10)])
def test_a_watched_qubit_has_one_active_neighbour_and_each_end_is_watched(name, count):
    chip = getattr(fake_provider, f"Fake{name}", None) or getattr(fake_provider, f"Fake{name}V2")
    backend = chip()
    target, settings = backend.target, zz_settings(backend, None, 100, 0)
    couplers = set(connectivity(target)[1])
    batches = make_zz_batches(target, settings, None)
    assert len(batches) <= count
    ends = []
    for batch in batches:
        own = [(lane.driven[0], qubit) for lane in batch.lanes for (qubit,) in lane.spectators]
        active = couplers.intersection(combinations(sorted(batch.measured), 2))
        assert active == {tuple(sorted(pair)) for pair in own}
        assert len(set(batch.measured)) == len(batch.measured)
        ends += own
    assert sorted(ends) == sorted([*couplers, *((b, a) for a, b in couplers)])
    plan = Plan("", "", None, settings, tuple(batches), 1)
    trials = [Trial(0, 0, length, 0, True) for length in batches[0].lengths]
    circuits = circuits_for(plan, NativeGates(target), trials)
    waits = {item.params[0] for each in circuits for item in each.data if item.name == "delay"}
    assert {wait % target.acquire_alignment for wait in waits} == {0}


LANE = Lane((0,), ((1,),), 200e-9)
LENGTHS = (1, 2, 6, 13, 32, 75, 92, 114, 140, 172, 212, 261, 322, 396, 487, 600)
TRIALS = [Trial(0, *rest) for rest in product(range(4), LENGTHS, [0], (False, True))]


def counts_by_formula(rng, zz, detuning, t1=100e-6, t2=60e-6, shape=1, misread=(0.03, 0.08)):
    """Shot by shot, with a neighbour that relaxes at a random time. Uses no simulator of ours."""
    joint = []
    for trial in TRIALS:
        seconds, shots = trial.length * LANE.step_seconds, 512
        excited_for = rng.exponential(t1, shots) * trial.driven
        turns = detuning * seconds + zz * np.minimum(excited_for, seconds) + trial.sample / 4
        fringe = np.exp(-((seconds / t2) ** shape)) * np.cos(2 * np.pi * turns)
        bits = np.array([excited_for > seconds, rng.random(shots) < (1 + fringe) / 2])
        bits ^= rng.random(bits.shape) < np.take(misread, bits.astype(int))
        joint.append(np.bincount(2 * bits[0] + bits[1], minlength=4))
    return np.array(joint, dtype=float)


@pytest.mark.parametrize(
    "chip",
    [{}, {"t1": 25e-6}, {"t2": 8e-6}, {"t2": 40e-6, "shape": 2}, {"misread": (0.2, 0.3)}],
    ids=["usual", "quick relaxation", "quick dephasing", "Gaussian decay", "bad readout"],
)
def test_fits_neither_alias_nor_lean_and_their_error_bars_hold(chip):
    rng = np.random.default_rng(0)
    scores = []
    for size, sign in product(np.geomspace(2e3, 2e6, 15), (1, -1)):
        planted = sign * size, rng.normal(0, 20e3)
        found = zz_analysis.read_pair(LANE, (1,), TRIALS, counts_by_formula(rng, *planted, **chip))
        scores.append([sign * (f.hz - p) / f.hz_std for f, p in zip(found, planted, strict=True)])
    assert np.abs(scores).max() < 4
    assert np.abs(np.mean(scores, axis=0)).max() < 0.6
    assert 0.5 < np.std(scores) < 1.3


@pytest.mark.parametrize("broken", [{"t2": 1e-9}, {"misread": (0.5, 0.5)}, {"misread": (0, 1)}])
def test_noise_gives_a_reason_and_no_figure(broken):
    rng = np.random.default_rng(0)
    for _ in range(10):
        counts = counts_by_formula(rng, 50e3, 0, **broken)
        rows = zz_analysis.combine([zz_analysis.read_pair(LANE, (1,), TRIALS, counts)])
        assert all(row.hz is None and row.reason for row in rows)


def test_an_unreadable_qubit_costs_only_its_own_figures_which_an_earlier_table_keeps(table):
    target = FakeManilaV2().target
    target.update_instruction_properties("measure", (4,), InstructionProperties(5e-6, 0.5))
    chip = quell.SimulatedChip(target, zz_hz={(2, 3): 80e3}, name="fake_manila", seed=0)
    options = {"couplers": [(2, 3), (4, 3)], "shots": 128}
    with pytest.warns(UserWarning, match="the table has no") as said:
        partial = quell.characterize_zz(chip, **options)
    assert "no ZZ for 1 coupler, such as coupler 3-4" in str(said[0].message)
    assert (set(partial), set(partial.detunings)) == ({(2, 3)}, {2, 3})
    merged = quell.characterize_zz(chip, previous=table, **options)
    assert dict(merged) == pytest.approx(dict(table) | {(2, 3): 80e3}, rel=0.02)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"couplers": [(0, 2)]}, r"\(0, 2\) is not in the coupling map"),
        ({"couplers": []}, "nothing to measure"),
        ({"shots": 5}, "shots must be a whole number of at least 32"),
        ({"previous": {(0, 1): 5e3}}, "previous must be a ZZTable"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(quell.QuellError, match=message):
        quell.characterize_zz(manila(), **options)


def test_another_chips_table_is_not_merged(table):
    with pytest.raises(quell.QuellError, match="table of ZZ was measured on fake_manila"):
        quell.characterize_zz(fake_provider.FakeLimaV2(), previous=table)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


COMMAND = ["characterize", "--measure", "zz", "--device", "manila", "--shots", "64"]


def test_the_command(folder, capsys):
    Path("planted.csv").write_text("coupler,ZZ (kHz)\n0_1,-45\n1_2,200\n")
    command = [*COMMAND, "--plant", "planted.csv", "--couplers", "0-1", "1-2"]
    assert main([*command, "--dry-run"]) == 0
    assert "zz: 4 pairs in 3 batches\nto send: 384 circuits of 64" in capsys.readouterr().out
    assert not Path("zz.run").exists()
    assert main([*command, "--report", "zz.html"]) == 0
    assert "static ZZ of 2 couplers" in capsys.readouterr().out
    assert read_zz("zz.json") == pytest.approx({(0, 1): -45e3, (1, 2): 200e3}, rel=0.05)
    assert Path("zz.html").read_text("utf-8").count("<img") == 3
    assert main(["characterize", "--device", "manila", "--run-dir", "zz.run"]) == 1
    assert "differs in its experiments" in capsys.readouterr().err
    assert main([*command, "--lengths", "1", "2", "3"]) == 1
    assert "--lengths is for crosstalk" in capsys.readouterr().err


def test_the_stored_table_and_run_open(folder):
    stored = quell.ZZTable.load(STORED / "zz-1.json")
    assert dict(stored) == pytest.approx({(0, 1): -45e3}, rel=0.02)
    assert stored.detunings == pytest.approx({0: 8e3, 1: -12e3}, rel=0.1)
    shutil.copytree(STORED / "zz-run-1", "run")
    device = support.target(2, {(0, 1): 0.01})
    chip = quell.SimulatedChip(device, zz_hz=-45e3, detuning_hz={0: 8e3, 1: -12e3}, name="pair")
    with pytest.warns(UserWarning, match="holds a finished run"):
        again = quell.characterize_zz(chip, shots=64, run_dir="run")
    assert dict(again) == pytest.approx(dict(stored), rel=1e-3)
    assert again.detunings == pytest.approx(stored.detunings, rel=1e-3)


@pytest.fixture
def cloud(monkeypatch, folder):
    cloud = Cloud(FakeManilaV2(), monkeypatch, folder, max_experiments=100)
    cloud.chip = manila()
    return cloud


def at_ibm():
    backend = QiskitRuntimeService().backend("ibm_manila")
    return quell.characterize_zz(backend, couplers=[(1, 2), (2, 3)], shots=64)


def test_at_ibm_the_cost_comes_first_and_nothing_is_paid_for_twice(cloud, capsys):
    def interrupt(_):
        if len(cloud.jobs) == 2:
            raise KeyboardInterrupt

    cloud.after_accepting = interrupt
    with pytest.raises(KeyboardInterrupt):
        at_ibm()
    assert "sending 384 circuits of 64 shots (24576 in all) in 4 jobs" in capsys.readouterr().err
    found = at_ibm()
    assert "sending 184 circuits" in capsys.readouterr().err
    assert len(cloud.ran()) == len(set(cloud.ran())) == 384
    assert dict(found) == pytest.approx({(1, 2): -52e3, (2, 3): 310e3}, rel=0.05)
    assert not found.device.simulated
    assert json.loads(Path("quell-ibm_manila-zz.run/plan.json").read_text())["job_ends"][-1] == 384


def test_a_qubit_that_goes_out_of_service_is_left_out(cloud):
    cloud.after_accepting = lambda _: cloud.take_out(3) if len(cloud.jobs) == 1 else None
    with pytest.warns(UserWarning, match="not measured: qubit 3 went out of service"):
        found = at_ibm()
    assert dict(found) == pytest.approx({(1, 2): -52e3}, rel=0.05)
