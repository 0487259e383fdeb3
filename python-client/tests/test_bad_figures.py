"""A calibration figure that cannot be true is named in a warning, and counts as missing."""

import json
import math
import re
from itertools import combinations

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import RZZGate, get_standard_gate_name_mapping
from qiskit.transpiler import InstructionProperties, Target
from qiskit.transpiler.passes import Optimize1qGatesDecomposition

import qiskit_quell as quell
import support
from qiskit_quell._files.devices.lookup import load_device
from qiskit_quell._targets import has_any_rotation
from qiskit_quell._transpiler.bad_figures import doubts_about, preset_without_bad_figures
from sample_files import with_warnings, written
from test_device_files import COMPLETE_CSV

BAD = [-1e-5, math.nan, math.inf]
FIGURES = {
    "T1 of qubit 1": ("t1", None, 1),
    "T2 of qubit 3": ("t2", None, 3),
    **{
        f"{field} of {name}{place}": (field, name, on)
        for field in ("error", "duration")
        for name, place, on in [
            ("cz", " on qubits (1, 2)", (1, 2)),
            ("rzz", " on qubits (0, 1)", (0, 1)),
            ("hop", " on qubit 2", (2,)),
            *((name, " on qubit 1", (1,)) for name in ("sx", "x", "rz", "measure", "reset")),
        ]
    },
}


def chip_with(field, name, on, value):
    target = support.line(4, "cz")
    both_ways = dict.fromkeys([(0, 1), (1, 0)], InstructionProperties(2e-7, 0.004))
    target.add_instruction(RZZGate(Parameter("a")), both_ways)
    target.add_instruction(Gate("hop", 1, []), {(2,): InstructionProperties(1e-7, 0.001)})
    if field == "dt":
        target.dt = value
    elif name is None:
        qubits = target.qubit_properties
        setattr(qubits[on], field, value)
        target.qubit_properties = qubits
    else:
        given = {"duration": target[name][on].duration, "error": target[name][on].error}
        properties = InstructionProperties(**given | {field: value})
        target.update_instruction_properties(name, on, properties)
    return target


def triangle():
    circuit = support.complete(3)
    circuit.delay(160, 0)
    circuit.reset(2)
    circuit.measure_all()
    return circuit


def compiled(target):
    return quell.generate_pass_manager(1, target=target, seed_transpiler=1).run(triangle())


@pytest.mark.parametrize("figure", FIGURES)
def test_it_is_named_and_counts_as_missing(figure):
    lacking = chip_with(*FIGURES[figure], None)
    expected = compiled(lacking)
    cost = quell.estimate(expected, lacking)
    for value in [*BAD, {"err": 1.5, "dur": 1e7}.get(figure[:3], 0)]:
        target = chip_with(*FIGURES[figure], value)
        said = f"the device's {figure} ({value:g}) cannot be true, so it counts as missing"
        routed, warned = with_warnings(compiled, target)
        assert (routed.metadata, set(warned)) == (expected.metadata, {f"Quell: {said}"})
        with pytest.warns(UserWarning, match=re.escape(said)) as caught:
            estimate = quell.estimate(expected, target)
        assert (len(caught), estimate.warnings, estimate.parts) == (1, [said], cost.parts)
        assert estimate._placement == cost._placement, "which the pictures are drawn from"


@pytest.mark.parametrize("dt", BAD)
def test_a_delay_in_steps_of_a_bad_clock_has_an_unknown_length(dt):
    target = chip_with("dt", None, None, dt)
    with pytest.warns(UserWarning, match="the device's dt"):
        routed = compiled(target)
    assert [item.params for item in routed.data if item.name == "delay"] == [[160]]
    with pytest.warns(UserWarning, match="the device's dt"):
        estimate = quell.estimate(routed, target)
    assert estimate.parts == quell.estimate(routed, chip_with("dt", None, None, None)).parts


def test_a_figure_that_changes_in_place_is_noticed_each_time():
    target, circuit = support.line(4), QuantumCircuit(1)
    for dt, count in [(1e-9, 0), (-1e-9, 1), (-1e-9, 1), (1e-9, 0)]:
        target.dt = dt
        assert len(with_warnings(lambda chip: quell.estimate(circuit, chip), target)[1]) == count


def test_rankings_batches_and_schedules_warn_too():
    target = chip_with("error", "cz", (1, 2), math.nan)
    with pytest.warns(UserWarning, match="error of cz") as caught:
        assert len(quell.rank_backends(triangle(), [support.line(4), target], 1)) == 2
    assert any("on backend 1, the device's" in str(each.message) for each in caught)
    with pytest.warns(UserWarning, match="error of cz"):
        (routed,) = quell.transpile_batch([triangle()], target, optimization_level=1)
    support.assert_runs_on(routed, target)
    with pytest.warns(UserWarning, match="error of cz"):
        assert len(quell.schedule_experiments(target).batches) == 3


@pytest.mark.filterwarnings("error")
def test_a_chip_whose_qubits_all_live_forever_is_ideal():
    target = support.line(4)
    qubits = target.qubit_properties
    for qubit in qubits:
        qubit.t1 = qubit.t2 = math.inf
    target.qubit_properties = qubits
    assert quell.estimate(compiled(target), target).parts["waiting"] == 0


@pytest.mark.parametrize("value", BAD)
@pytest.mark.parametrize(
    "figure", [("duration", "x", (3,)), ("error", "sx", (1,)), ("t1", None, 1)]
)
def test_qiskits_passes_get_a_copy_without_it(figure, value):
    options = {"scheduling_method": "alap", "initial_layout": [0, 1, 2], "seed_transpiler": 1}
    target = chip_with(*figure, value)
    expected = transpile(triangle(), target=chip_with(*figure, None), **options)
    manager = preset_without_bad_figures(2, None, target=target, **options)
    for _ in range(2):
        with pytest.warns(UserWarning, match="cannot be true"):
            assert manager.run(triangle()) == expected
    assert doubts_about(target), "the user's target is as it was"


def figures_in(tmp_path, text):
    device, said = with_warnings(load_device, written(tmp_path, "chip", text))
    gates = {
        (name, on): each and (each.error, each.duration)
        for name, places in device.target.items()
        for on, each in places.items()
    }
    return (gates, [(q.t1, q.t2) for q in device.target.qubit_properties]), "".join(said)


def properties(t1=80, readout=0.01, length=30, error=0.001):
    def figures(**values):
        return [{"name": name, "value": value, "unit": "us"} for name, value in values.items()]

    qubits = [figures(T1=t1, readout_error=readout), figures(T1=60, readout_error=0.02)]
    gates = [
        {"gate": "cz", "qubits": [0, 1], "parameters": figures(gate_error=error)},
        {"gate": "sx", "qubits": [1], "parameters": figures(gate_length=length)},
    ]
    return json.dumps({"qubits": qubits, "gates": gates})


def edges(**keys):
    return json.dumps({"edges": [[0, 1], [1, 2]]} | keys)


def sheet(cell, start):
    return lambda value: COMPLETE_CSV.replace(cell, start + ("" if value is None else str(value)))


@pytest.mark.parametrize("value", [*BAD, 1e14])
@pytest.mark.parametrize(
    ("named", "file_with"),
    [
        ("the T1 of qubit 0", lambda value: properties(t1=value)),
        ("the readout_error of qubit 0", lambda value: properties(readout=value)),
        ("the gate_length of sx on qubit 1", lambda value: properties(length=value)),
        ("the gate_error of cz on coupler 0-1", lambda value: properties(error=value)),
        ("edge_error[1]", lambda value: edges(edge_error=[0.1, value])),
        ("qubit_error[0]", lambda value: edges(qubit_error=[value, 0.1, 0.2])),
        ("the cz error in line 3", sheet("2:0.009", "2:")),
        ("the gate length (ns) in line 3", sheet("2:84", "2:")),
    ],
)
def test_in_a_file(tmp_path, named, file_with, value):
    found, said = figures_in(tmp_path, file_with(value))
    assert f"ignoring {named} ({value:g}), which cannot be true" in said
    assert found == figures_in(tmp_path, file_with(None))[0]


@pytest.mark.parametrize("text", ["-5", "inf", "-Infinity", "∞", "#DIV/0!", "1e999"])
@pytest.mark.parametrize(
    ("named", "file_with"),
    [
        ("the t1 (us) in line 3", sheet("1,200", "1,")),
        ("the readout assignment error in line 2", sheet("50,0.2", "50,")),
    ],
)
def test_in_a_cell(tmp_path, named, file_with, text):
    found, said = figures_in(tmp_path, file_with(text))
    assert f"ignoring {named} (" in said
    assert found == figures_in(tmp_path, file_with(None))[0]


def test_any_rotation_is_possible_just_where_qiskit_can_write_one():
    circuit = QuantumCircuit(1)
    circuit.unitary([[0.6, 0.8j], [0.8j, 0.6]], 0)
    names = ["u", "u1", "u2", "u3", "p", "r", "rx", "ry", "rz", "sx", "x", "h", "t"]
    for basis in combinations(names, 2):
        target = Target(num_qubits=1)
        for name in basis:
            target.add_instruction(get_standard_gate_name_mapping()[name])
        result = Optimize1qGatesDecomposition(target=target)(circuit)
        assert has_any_rotation(target) == ("unitary" not in result.count_ops()), basis
