"""Static ZZ and detuning in the commands, in rankings and batches, and in what they report."""

import json
import multiprocessing
import shutil
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from types import MappingProxyType

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit_ibm_runtime.fake_provider import FakeLimaV2, FakeManilaV2, FakeSherbrooke

import qiskit_quell as quell
import support
from qiskit_quell._cli.main import main
from qiskit_quell._data.measurement import ChipStamp
from qiskit_quell._data.zz import Frequency
from qiskit_quell._files.circuits import read_circuit
from qiskit_quell._files.devices.lookup import load_device
from qiskit_quell._idle import published_zz

STORED = Path(__file__).with_name("stored") / "batch-before-zz"
RING = QuantumCircuit.from_qasm_file(str(STORED / "in" / "a.qasm"))
LINE = support.line(8)
STRONG_HALF = {(0, 1): 4e5, (1, 2): 4e5, (2, 3): 4e5, (3, 4): 4e5}
FAST = {"optimization_level": 1, "seed_transpiler": 0}


@pytest.fixture(autouse=True)
def _in_a_copy_of_the_stored_batch(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "copy"))
    Path("zz.csv").write_text("coupler,ZZ (kHz)\n0_1,200\n1_2,90\n")


def route(capsys, flags):
    words = f"route in/a.qasm --json -o routed.qpy --optimization-level 1 {flags}"
    assert main(words.split()) == 0
    return json.loads(capsys.readouterr().out), read_circuit(Path("routed.qpy"))[0]


def batch(capsys, flags=""):
    assert main(f"batch in -o out --device chip.json {flags}".split()) == 0
    return capsys.readouterr().out


def measured_on_manila():
    rows = (Frequency((0, 1), 2e5), Frequency((2, 3), 1e5), Frequency((0,), 2e4))
    return quell.ZZTable(rows, ChipStamp.of("ibmq_manila", FakeManilaV2().target))


def with_general(general):
    document = json.loads((STORED / "chip.json").read_text()) | {"general": general}
    Path("chip.json").write_text(json.dumps(document))
    return load_device("chip.json")


def test_a_file_of_properties_has_the_zz_of_its_snapshot():
    backend = FakeSherbrooke()
    Path("p.json").write_text(json.dumps(backend.properties().to_dict(), default=str))
    assert load_device("p.json").zz == load_device("sherbrooke").zz == published_zz(backend)
    assert len(published_zz(backend)) > 100


@pytest.mark.parametrize("general", [None, [], "none", [3, {}], [{"name": "zz_01", "value": 0}]])
def test_properties_without_figures_have_no_zz(general):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert with_general(general).zz is None


@pytest.mark.parametrize(
    "bad",
    [
        {"name": "zz_03", "value": 1e-5},
        {"name": "zz_12", "value": "high"},
        {"name": "zz_12", "value": float("nan")},
        {"name": "zz_12", "value": 5, "unit": "us"},
    ],
)
def test_an_unusable_zz_is_named_and_the_rest_is_kept(bad):
    with pytest.warns(UserWarning, match=f"ignoring {bad['name']}, since"):
        device = with_general([bad, {"name": " ZZ_10", "value": "52", "unit": "kHz "}])
    assert device.zz == {(0, 1): 52e3}


@pytest.mark.parametrize(
    ("flags", "options", "counts"),
    [
        ("", {}, (True, True)),
        ("--zz zz.csv", {"zz": {(0, 1): 2e5, (1, 2): 9e4}}, (True, True)),
        ("--zz zz.json", {"zz": {(0, 1): 2e5, (2, 3): 1e5}, "detuning": 2e4}, (True, True)),
        (
            "--zz zz.json --detuning 0",
            {"zz": {(0, 1): 2e5, (2, 3): 1e5}, "detuning": 0},
            (True, True),
        ),
        ("--no-zz", {"zz": {}}, (False, False)),
        ("--no-zz --detuning 2e4", {"zz": {}, "detuning": 2e4}, (False, True)),
    ],
)
def test_the_command_compiles_and_prices_as_python_does(capsys, flags, options, counts):
    backend = FakeManilaV2()
    measured_on_manila().save("zz.json")
    result, routed = route(capsys, f"--device manila --compare {flags}")
    assert routed == quell.generate_pass_manager(backend=backend, **FAST, **options).run(RING)
    for record, circuit in ((result, routed), (result["qiskit"], transpile(RING, backend, **FAST))):
        assert record["parts"] == quell.estimate(circuit, backend, **options).parts
        assert (record["counts_zz"], record["counts_drift"]) == counts
        assert (record["parts"]["drift"] > 0) == counts[1]


@pytest.mark.parametrize("flags", ["", "--decoupling auto"])
def test_a_comparison_says_if_only_quell_has_decoupling(capsys, flags):
    assert main(f"route in/a.qasm --device manila --compare --report r.html {flags}".split()) == 0
    for text in (capsys.readouterr().out, Path("r.html").read_text(encoding="utf-8")):
        assert ("circuit has decoupling" in text) == bool(flags)


def test_a_files_unmeasured_coupler_has_the_median(capsys):
    result, routed = route(capsys, "--device chip.json")
    zz = {(0, 1): -50e3, (1, 2): -100e3, (2, 3): -150e3}
    expected = quell.estimate(routed, load_device("chip.json").target, zz=zz)
    assert result["parts"] == pytest.approx(expected.parts)


def test_each_device_gets_its_own_file(capsys):
    Path("none.csv").write_text("coupler,ZZ (kHz)\n0_1,0\n")
    result, _ = route(capsys, "--device chip.json --device lima --zz none.csv --zz zz.csv")
    assert {r["device"]: r["counts_zz"] for r in result["ranking"]} == {
        "chip.json": False,
        "lima": True,
    }


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--device lima --zz zz.json", "measured on ibmq_manila, not on fake_lima"),
        ("--device lima --device manila --zz zz.csv", "give one table for each"),
        ("--device lima --zz zz.csv --zz zz.csv", "got 2 ZZ tables for 1 device"),
        ("--device lima --zz zz.csv -o zz.csv", "zz.csv"),
    ],
)
def test_the_command_refuses_zz_that_is_not_the_devices(capsys, flags, message):
    measured_on_manila().save("zz.json")
    assert main(f"route in/a.qasm {flags}".split()) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    "flags", ["--detuning 3kHz", "--detuning nan", "--detuning -1", "--zz a --no-zz"]
)
def test_wrong_flags_are_named(capsys, flags):
    with pytest.raises(SystemExit, match="2"):
        main(f"route in/a.qasm --device lima {flags}".split())
    assert flags.split()[0] in capsys.readouterr().err.splitlines()[-1]


def test_a_batch_from_before_zz_goes_on_and_says_which_losses_count_it(capsys):
    shutil.copy("in/a.qasm", "in/b.qasm")
    said = batch(capsys)
    assert "1 compiled, 1 done before" in said
    assert "with ZZ for 1 of 2" in said
    old, new = json.loads(batch(capsys, "--json"))["circuits"]
    assert (old["counts_zz"], new["counts_zz"], new["done_before"]) == (False, True, True)


def test_a_batch_notices_every_change_of_zz_or_detuning(capsys):
    def is_compiled_once(flags):
        return [batch(capsys, flags)[:10] for _ in range(2)] == ["1 compiled", "0 compiled"]

    assert is_compiled_once("--zz zz.csv")
    Path("zz.csv").write_text("coupler,ZZ (kHz)\n0_1,201\n1_2,90\n")
    assert is_compiled_once("--zz zz.csv")
    assert is_compiled_once("--zz zz.csv --detuning 0")
    assert is_compiled_once("--no-zz")
    assert is_compiled_once("")
    with_general([])
    assert is_compiled_once("")
    with_general([{"name": "zz_01", "value": 1e-5}])
    assert is_compiled_once("")


def test_a_batch_has_the_zz_of_its_pass_manager_also_in_other_processes():
    cases = [
        (LINE, {"zz": MappingProxyType(STRONG_HALF)}),
        (FakeManilaV2(), {"decoupling": "auto"}),
        (FakeManilaV2(), {"zz": measured_on_manila()}),
        (FakeManilaV2(), {"zz": {}}),
    ]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for device, options in cases:
            named = {"target" if device is LINE else "backend": device}
            expected = quell.generate_pass_manager(**named, **options, **FAST).run(RING)
            for executor in (None, pool):
                (result,) = quell.transpile_batch([RING], device, executor, **options, **FAST)
                assert result == expected
                assert result.metadata["quell"]["loss"] == expected.metadata["quell"]["loss"]


def test_a_ranking_compiles_and_prices_with_each_backends_zz():
    everywhere = {(q, q + 1): 4e5 for q in range(7)}
    backends, tables = [LINE, LINE, FakeManilaV2()], [STRONG_HALF, everywhere, None]
    ranking = quell.rank_backends(RING, backends, zz=tables, detuning=[0, 1e4, None], **FAST)
    by_name = {place.name: place for place in ranking}
    half, whole, manila = (by_name[n] for n in ("backend 0", "backend 1", "fake_manila"))
    assert set(half.circuit.layout.final_index_layout()) == {4, 5, 6, 7}
    assert whole.estimate == quell.estimate(whole.circuit, LINE, zz=everywhere, detuning=1e4)
    assert manila.estimate == quell.estimate(manila.circuit, manila.backend)
    assert "flatters" not in ranking._repr_html_()


def test_a_measured_table_goes_to_its_own_backend_and_an_empty_one_to_all():
    backends, table = [FakeLimaV2(), FakeManilaV2()], measured_on_manila()
    for place in quell.rank_backends(RING, backends, zz=table, **FAST):
        zz = table if place.name == "fake_manila" else None
        assert place.estimate == quell.estimate(place.circuit, place.backend, zz=zz)
    ranking = quell.rank_backends(RING, backends, zz={}, **FAST)
    assert [place.estimate.parts["drift"] for place in ranking] == [0, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"zz": STRONG_HALF}, "give one table for each"),
        ({"zz": [None]}, "got 1 ZZ table for 2 devices"),
        ({"zz": [None, {(0, 5): 1e3}]}, r"on backend 1, zz: \(0, 5\) is no coupler"),
        ({"zz": 5e3}, "zz must map couplers to hertz"),
        ({"detuning": [1, 2, 3]}, "got 3 detunings for 2 devices"),
    ],
)
def test_a_ranking_names_the_cause_of_bad_zz(options, message):
    with pytest.raises(quell.QuellError, match=message):
        quell.rank_backends(RING, [LINE, LINE], **options)


def test_unknown_zz_is_always_shown_but_warned_of_only_if_it_decides():
    good, fair = (support.target(4, {(q, q + 1): e for q in range(3)}) for e in (0.005, 0.006))
    zz = [{(q, q + 1): 2e5 for q in range(3)}, None]
    with pytest.warns(UserWarning, match="without drift, backend 0 would beat backend 1"):
        quell.rank_backends(RING, [good, fair], zz=zz, **FAST)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ranking = quell.rank_backends(RING, [fair, good], zz=zz, **FAST)
    assert "ZZ counts only on backend 0, which flatters backend 1." in ranking._repr_html_()
