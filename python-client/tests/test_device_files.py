"""What a device file gives, and what is said about all that it does not give."""

import json

import pytest

import qiskit_quell as quell
import support
from qiskit_quell._files.devices.lookup import load_device
from sample_files import (
    IQM_FIGURES,
    NEWER_CSV,
    OLDER_CSV,
    as_workbook,
    iqm_json,
    with_warnings,
    written,
)

COMPLETE_CSV = """\
Qubit,T1 (us),T2 (us),Readout assignment error,Prob meas0 prep1,Prob meas1 prep0,\
Readout length (ns),Single-qubit gate length (ns),√x (sx) error,Pauli-X error,RX error,\
Gate length (ns),CZ error,Brand new figure,Operational
0,100,50,0.2,0.3,0.1,900,24,0.001,0.001,0.001,1:68,1:0.007,7,Yes
1,200,60,0.02,0.03,0.01,900,24,0.002,0.002,0.002,2:84;0:68,0:0.007;2:0.009,7,Yes
2,400,70,0.04,0.05,0.03,900,24,0.004,0.004,0.004,1:84,1:0.009,7,Yes
"""


def loaded(tmp_path, text, name="chip"):
    return with_warnings(load_device, written(tmp_path, name, text))


def errors(target, gate):
    return {on: pytest.approx(properties.error) for on, properties in target[gate].items()}


@pytest.mark.filterwarnings("ignore:.*so using the")
def test_the_older_dialect(tmp_path):
    target = load_device(written(tmp_path, "chip.csv", OLDER_CSV)).target
    assert {pair: (p.error, p.duration) for pair, p in target["ecr"].items()} == {
        (1, 2): (0.014, pytest.approx(533.5e-9)),
        (1, 0): (1, pytest.approx(660e-9)),
    }
    assert (3,) not in target["sx"], "it is not operational"
    assert [target.qubit_properties[q].t1 for q in (0, 1)] == pytest.approx([300.5e-6, 100.5e-6])
    assert [target["sx"][q,].error for q in range(3)] == pytest.approx([0.0002, 0.0004, 0.0003])


@pytest.mark.filterwarnings("ignore:.*so using the")
def test_the_newer_dialect_leaves_a_dead_couplers_error_out(tmp_path):
    device = load_device(written(tmp_path, "ibm_fez_calibrations_2026.csv", NEWER_CSV))
    rates = {pair: properties.error for pair, properties in device.target["cz"].items()}
    assert rates == {(0, 1): 0.007, (1, 0): 0.007, (1, 2): 1, (2, 1): 1}
    assert (device.name, device.target["sx"][0,].duration) == ("ibm_fez", pytest.approx(24e-9))


def test_properties_give_the_device_of_their_snapshot(tmp_path):
    from qiskit_ibm_runtime.fake_provider import FakeSherbrooke

    backend = FakeSherbrooke()
    path = written(tmp_path, "p.json", json.dumps(backend.properties().to_dict(), default=str))
    device = load_device(path)
    assert device.name == "ibm_sherbrooke"
    assert device.calibrated == backend.properties().last_update_date.date().isoformat()
    assert device.calibrated == load_device("sherbrooke").calibrated
    for name in ("ecr", "sx", "measure"):
        assert device.target[name].keys() == backend.target[name].keys()
        for qubits, ours in device.target[name].items():
            theirs = backend.target[name][qubits]
            assert (ours.error, ours.duration) == pytest.approx((theirs.error, theirs.duration))


def test_a_complete_sheet_has_no_warning_and_is_dated_by_its_name(tmp_path):
    device, said = loaded(tmp_path, COMPLETE_CSV, "ibm_fez_calibrations_2026-05-05T08_00_06Z.csv")
    assert (device.calibrated, said) == ("2026-05-05", [])
    assert loaded(tmp_path, COMPLETE_CSV)[0].calibrated is None


@pytest.mark.parametrize(
    ("changes", "warning", "figure", "value"),
    [
        (
            {"0,100,": "0,,"},
            "no T1 for qubit 0 (line 2), so using the median, 300 us",
            lambda target: target.qubit_properties[0].t1,
            300e-6,
        ),
        (
            {"0,100,": "0,0,"},
            "no T1 for qubit 0 (line 2), so using the median, 300 us",
            lambda target: target.qubit_properties[0].t1,
            300e-6,
        ),
        (
            {"T2 (us)": "T3 (us)"},
            "ignoring the column 'T3 (us)', which may mean 'T2 (us)'; "
            "no T2, so using the typical 100 us",
            lambda target: target.qubit_properties[0].t2,
            100e-6,
        ),
        (
            {"Readout assignment error": "Readout err"},
            "ignoring the column 'Readout err', which may mean 'Readout assignment error'",
            lambda target: target["measure"][0,].error,
            0.2,
        ),
        ({"50,0.2,": "50,,"}, None, lambda target: target["measure"][0,].error, 0.2),
        (
            {"Readout assignment error": "A", "Prob meas0 prep1": "B"},
            "no Readout assignment error, so using the typical 0.01",
            lambda target: target["measure"][0,].error,
            0.01,
        ),
        ({"24,0.001,": "24,,"}, None, lambda target: target["sx"][0,].error, 0.001),
        (
            {"24,0.001,0.001": "24,,"},
            "no sx error for qubit 0 (line 2), so using the median, 0.003",
            lambda target: target["sx"][0,].error,
            0.003,
        ),
        (
            {"1:0.007": "1:", "0:0.007": "0:"},
            "no CZ error for coupler 0-1, so using the median, 0.009",
            lambda target: target["cz"][0, 1].error,
            0.009,
        ),
        (
            {"Gate length": "Gate lenght"},
            "ignoring the column 'Gate lenght (ns)', which may mean 'Gate length (ns)'; "
            "no Gate length, so using the typical 100 ns",
            lambda target: target["cz"][0, 1].duration,
            100e-9,
        ),
        (
            {"Operational": "Operationl", "0.009,7,Yes": "0.009,7,No"},
            "ignoring the column 'Operationl', which may mean 'Operational'; "
            "no Operational, so using true",
            lambda target: len(target["sx"]),
            3,
        ),
        (
            {"1:0.007,7,Yes": "1:0.007,7,"},
            "no Operational for qubit 0 (line 2), so using true",
            lambda target: len(target["sx"]),
            3,
        ),
        (
            {"0,100,": "0,,", "1:0.007,7,Yes": "1:0.007,7,No"},
            None,
            lambda target: len(target["sx"]),
            2,
        ),
        (
            {"Brand new figure": "ECR error"},
            "using the column 'CZ error' and not 'ECR error'",
            lambda target: len(target["cz"]),
            4,
        ),
        (
            {"\n0,": "\n0.0,", "\n1,": "\nQ1,", "1:0.007": "Q0-Q1:0.007"},
            None,
            lambda target: target["cz"][0, 1].error,
            0.007,
        ),
    ],
)
def test_one_warning_says_what_stands_in(tmp_path, changes, warning, figure, value):
    text = COMPLETE_CSV
    for old, new in changes.items():
        text = text.replace(old, new)
    device, said = loaded(tmp_path, text)
    assert said == ([warning] if warning else [])
    assert figure(device.target) == pytest.approx(value)


def test_a_gap_in_a_workbook_is_placed_by_its_row(tmp_path):
    _, said = loaded(tmp_path, as_workbook(COMPLETE_CSV.replace("1,200,", "1,,")))
    assert said == ["no T1 for qubit 1 (row 3), so using the median, 250 us"]


def test_gaps_in_ibms_properties(tmp_path):
    def figures(**values):
        return [{"name": name, "value": value, "unit": "us"} for name, value in values.items()]

    usual = {"T2": 50, "readout_length": 1}
    qubits = [
        figures(T1=80, readout_error=0.01, **usual),
        figures(prob_meas0_prep1=0.3, prob_meas1_prep0=0.1, **usual),
    ]
    pulses = [
        {"gate": "sx", "qubits": [qubit], "parameters": figures(gate_error=error, gate_length=1)}
        for qubit, error in [(0, 0.001), (1, 0.001), (1, 0.002)]
    ]
    unknown = {"gate": "czz", "qubits": [0, 1]}
    device, said = loaded(tmp_path, json.dumps({"qubits": qubits, "gates": [*pulses, unknown]}))
    assert errors(device.target, "measure") == {(0,): 0.01, (1,): 0.2}
    assert said == [
        "sx on qubit 1 is listed twice, so using gates[2]; "
        "no T1 for qubit 1, so using the median, 80 us; has no coupler with a gate that Quell knows"
    ]


@pytest.mark.parametrize(
    ("keys", "warning", "error"),
    [
        ({}, None, 0.005),
        ({"edge_errors": [0.3] * 3}, "the key 'edge_errors', which may mean 'edge_error'", 0.005),
        ({"edge_error": [None, 0.1, 0.1]}, "edge_error for coupler 0-1, so using the median", 0.1),
        ({"edge_error": [0.1, 0.2, 0.3]}, "differs for coupler 2-1, so using the last", 0.1),
        ({"qubit_error": [0.1, None, 0.1]}, "for qubit 1, so using the median, 0.2", 0.005),
    ],
)
def test_what_an_edge_list_leaves_in_doubt(tmp_path, keys, warning, error):
    device, said = loaded(tmp_path, json.dumps({"edges": [[0, 1], [1, 2], [2, 1]]} | keys))
    assert [warning in text for text in said] == [True] * bool(warning)
    assert device.target["cx"][0, 1].error == error


def test_whole_numbers_may_have_a_point(tmp_path):
    device, _ = loaded(tmp_path, '{"num_qubits": 4.0, "edges": [[0.0, 1.0], [1.0, 2e0]]}')
    assert device.target.num_qubits == 4
    assert set(device.target["cx"]) == {(0, 1), (1, 0), (1, 2), (2, 1)}


@pytest.mark.parametrize("gate", ["cx", "cz", "ecr", "iswap", "rxx", "ryy", "rzz", "rzx"])
def test_an_edge_list_names_its_gate(tmp_path, gate):
    edges = {"edges": [[0, 1], [2, 1]], "edge_error": [0.01, 0.02], "two_qubit_gate": gate.upper()}
    target = loaded(tmp_path, json.dumps(edges))[0].target
    assert len(target[gate]) == (2 if gate in ("ecr", "rzx") else 4)
    assert target[gate][2, 1].error == 0.02
    circuit = support.complete(3)
    routed = quell.generate_pass_manager(3, target=target, effort="fast").run(circuit)
    assert {item.name for item in routed.data if len(item.qubits) == 2} == {gate}
    support.assert_runs_on(routed, target)
    support.assert_same_operator(circuit, routed, atol=1e-6, either_sign=True)


def test_iqms_calibration_is_a_device_with_its_own_gates(tmp_path):
    device, said = loaded(tmp_path, iqm_json())
    target = device.target
    assert (device.name, device.calibrated, said) == ("M1_W0", "2026-03-04", [])
    assert set(target.operation_names) == {"r", "cz", "measure", "reset", "delay", "if_else"}
    assert errors(target, "r") == {(0,): 0.001, (1,): 0.002, (2,): 0.004}
    assert errors(target, "measure") == {(0,): 0.02, (1,): 0.03, (2,): 0.05}
    assert errors(target, "cz") == {(0, 1): 0.01, (1, 0): 0.01, (1, 2): 0.03, (2, 1): 0.03}
    assert [target["cz"][on].duration for on in [(0, 1), (1, 2)]] == [60e-9, 80e-9]
    assert [(q.t1, q.t2) for q in target.qubit_properties] == [
        (40e-6, 10e-6),
        (50e-6, 12e-6),
        (70e-6, 25e-6),
    ]
    circuit = support.complete(3)
    routed = quell.generate_pass_manager(3, target=target).run(circuit)
    assert set(routed.count_ops()) == {"r", "cz"}
    support.assert_runs_on(routed, target)
    support.assert_same_operator(circuit, routed, either_sign=True)


def test_what_iqms_calibration_leaves_in_doubt(tmp_path):
    figures = {name: value for name, value in IQM_FIGURES.items() if "gates.cz" not in name}
    figures["metrics.irb.cz.slepian.QB2__QB1.fidelity"] = 0.98
    figures["characterization.model.QB4.t1_time"] = 60e-6
    device, (said,) = loaded(tmp_path, iqm_json(figures, ["characterization.model.QB1.t1_time"]))
    assert said.split("; ") == [
        "no gate on QB4, so out of service",
        "QBn is still qubit n - 1 here, but IQM's Qiskit backend counts only the qubits in service",
        "more than one cz fidelity of QB1__QB2, so using the worst",
        "no t1_time for QB1, so using the median, 60 us",
        "no cz duration, so using the typical 100 ns",
    ]
    assert errors(device.target, "cz")[0, 1] == 0.02
    assert (device.target.num_qubits, (3,) in device.target["r"]) == (4, False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (iqm_json({}), "has no observation of prx"),
        (iqm_json({"metrics.irb.move.crf.QB1__COMPR1.fidelity": 0.9}), "computational resonator"),
        (iqm_json({"metrics.irb.cz.crf.QB1__QB1.fidelity": 0.9}), "is not on 2"),
        (iqm_json({"metrics.rb.prx.crf.QB1.fidelity": "high"}), "'high' is not a number"),
        (iqm_json().replace('"s"', '"Hz"'), "t1_time is in 'Hz'"),
        (iqm_json().replace('"unit": ""', '"unit": "%"'), "is in '%'"),
        (iqm_json().replace("{", '{"invalid": true,', 1), "marked this set"),
    ],
    ids=range(7),
)
def test_what_of_iqms_is_refused(tmp_path, text, message):
    with pytest.raises(quell.QuellError, match=message):
        loaded(tmp_path, text)
