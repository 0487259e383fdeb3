"""Which of IQM's observations count."""

import math

import pytest

import qiskit_quell as quell
from qiskit_quell._files.devices.lookup import load_device
from sample_files import IQM_FIGURES, iqm_json, with_warnings, written

DEFAULT = "gate_definitions.cz.default_implementation"
OVERRIDE = "gate_definitions.cz.slepian.override_default_for_loci"
TWO_WAYS = IQM_FIGURES | {
    "metrics.irb.cz.slepian.QB1__QB2.fidelity": 0.9,
    "gates.cz.slepian.QB1__QB2.duration": 40e-9,
}


def loaded(tmp_path, figures, invalid=()):
    path = written(tmp_path, "iqm.json", iqm_json(figures, invalid))
    device, said = with_warnings(load_device, path)
    return device.target, " ".join(said)


@pytest.mark.parametrize(
    ("definitions", "invalid", "expected"),
    [
        ({DEFAULT: "tgss"}, (), (60e-9, 0.01)),
        ({DEFAULT: "slepian"}, (), (40e-9, 0.1)),
        ({DEFAULT: "tgss", OVERRIDE: ["QB2__QB1"]}, (), (40e-9, 0.1)),
        ({DEFAULT: "tgss", OVERRIDE: ["QB2__QB1"]}, [OVERRIDE], (60e-9, 0.01)),
    ],
)
def test_the_implementation_that_will_run_counts(tmp_path, definitions, invalid, expected):
    target, said = loaded(tmp_path, TWO_WAYS | definitions, invalid)
    assert (target["cz"][0, 1].duration, target["cz"][0, 1].error) == pytest.approx(expected)
    assert target["cz"][1, 2].error == pytest.approx(0.03), "it has only another implementation"
    assert not said


def test_an_invalid_observation_makes_no_coupler_and_no_qubit(tmp_path):
    invalid = {
        "metrics.irb.cz.tgss.QB1__QB3.fidelity": 0.99,
        "metrics.rb.prx.drag_crf.QB4.fidelity": "failed",
    }
    target, said = loaded(tmp_path, IQM_FIGURES | invalid, invalid)
    assert (target.num_qubits, set(target["cz"]), said) == (3, {(0, 1), (1, 0), (1, 2), (2, 1)}, "")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("metrics.irb.cz.tgss.QB1__QB2.fidelity:par=d2", 1.0004),
        ("metrics.rb.prx.drag_crf.QB1.fidelity:par=d2", 99.9),
        ("metrics.ssro.measure.constant.QB2.error_0_to_1", -0.001),
        ("characterization.model.QB1.t1_time", -4e-5),
        ("characterization.model.QB1.t1_time", math.inf),
        ("gates.cz.tgss.QB2__QB1.duration", math.nan),
    ],
)
def test_an_impossible_figure_is_named_and_counts_as_missing(tmp_path, name, value):
    def figures_of(target):
        gates = [
            (each.duration, each.error)
            for gate in ("r", "cz", "measure")
            for each in target[gate].values()
        ]
        return gates, [qubit.t1 for qubit in target.qubit_properties]

    target, said = loaded(tmp_path, IQM_FIGURES | {name: value})
    assert f"{name} ({value:g})" in said
    assert figures_of(target) == figures_of(loaded(tmp_path, IQM_FIGURES | {name: None})[0])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        (DEFAULT, 3),
        (OVERRIDE, "QB1__QB2"),
        (OVERRIDE, ["QB1"]),
        ("characterization.model.QB1.t1_time", "long"),
        ("characterization.model.QB1.t1_time", [1]),
        ("characterization.model.QB1.t1_time", 10**400),
    ],
    ids=range(6),
)
def test_a_value_of_the_wrong_kind_is_refused_by_its_name(tmp_path, name, value):
    with pytest.raises(quell.QuellError, match=name):
        loaded(tmp_path, IQM_FIGURES | {name: value})
