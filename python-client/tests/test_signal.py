"""The forecast of an observable's signal, and compiling for it."""

import itertools
import json
import math
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import CZGate, RZXGate, UnitaryGate
from qiskit.primitives.containers import ObservablesArray
from qiskit.quantum_info import (
    Pauli,
    PauliList,
    SparseObservable,
    SparsePauliOp,
    Statevector,
    random_clifford,
)
from qiskit.transpiler import InstructionProperties, PassManager, QubitProperties, Target
from qiskit_ibm_runtime.fake_provider import FakeLimaV2

import qiskit_quell as quell
import support
from qiskit_quell._cli.main import main
from qiskit_quell._files.observables import read_observables
from qiskit_quell._proto.routing_pb2 import RouteRequest
from qiskit_quell._transport import client
from signal_forecast import kept, kicked_ising, maxcut, on_each

T1, T2, TICK = 200e-6, 50e-6, 1e-7


def chip(size, pulse=0.0, gate=0.0, readout=0.0):
    """A line. A figure may be a function of the qubit. Only two-qubit gates take time."""
    names = ["rz", "sx", "x", "h", "ry", "cz", "cx", "rzz", "measure", "reset", "delay", "for_loop"]
    pairs = [(q + i, q + 1 - i) for q in range(size - 1) for i in (0, 1)]
    listed = Target.from_configuration(
        [*names, "if_else"], size, custom_name_mapping=support.CONTROL_FLOW
    )
    target = Target(num_qubits=size, qubit_properties=[QubitProperties(t1=T1, t2=T2)] * size)
    for name in listed.operation_names:
        operation = listed.operation_from_name(name)
        if isinstance(operation, type):
            target.add_instruction(operation, name=name)
            continue
        is_pair = operation.num_qubits == 2
        error = gate if is_pair else {"measure": readout}.get(name, pulse)
        error = 0.0 if name in ("rz", "reset", "delay") else error
        places = {
            on: InstructionProperties(TICK * is_pair, error(min(on)) if callable(error) else error)
            for on in (pairs if is_pair else [(q,) for q in range(size)])
        }
        target.add_instruction(operation, places)
    return target


def built(width, *steps):
    circuit = QuantumCircuit(width, 1)
    for name, *arguments in steps:
        getattr(circuit, name)(*arguments)
    return circuit


def signal(circuit, device, observables, **options):
    return quell.estimate(circuit, device, observables=observables, **options).signal


BELL = built(2, ("h", 0), ("cx", 0, 1))
NOISY = chip(6, 1e-3, lambda q: 0.004 * (1 + q), lambda q: 0.01 + 0.002 * q)


def test_each_error_shrinks_only_the_paths_that_meet_it():
    device = chip(3, pulse=0.01, gate=0.03, readout=0.05)
    circuit = built(3, ("h", 0), ("cx", 0, 1), ("x", 2))
    result = quell.estimate(circuit, device, observables=["IXX", "IZZ", "ZII"])
    assert result.signals == pytest.approx([0.98 * 0.96 * 0.81, 0.96 * 0.81, 0.98 * 0.9])
    assert result.signal == pytest.approx(np.mean(result.signals))
    assert result.signal_errors == (0, 0, 0)
    assert result.shots_factor == pytest.approx(result.signal**-2)
    assert sum(result.signal_losses.values()) == pytest.approx(-math.log(result.signal))
    alone = quell.estimate(circuit, device, observables="IZZ").signal_losses
    readout = -math.log(0.9)
    assert alone == pytest.approx({(0,): readout, (1,): readout, (0, 1): -math.log(0.96)})


def test_without_observables_there_is_no_signal_and_the_same_loss():
    plain, forecast = (quell.estimate(BELL, NOISY, observables=o) for o in (None, "ZZ"))
    assert (plain.signal, plain.shots_factor, plain.signals) == (None, None, ())
    assert plain.parts == forecast.parts
    with pytest.raises(quell.QuellError, match="has no signal"):
        plain.plot_signal()


@pytest.mark.parametrize(("gate", "lifetime"), [("h", T2), ("x", T1)])
def test_waiting_costs_by_the_axis(gate, lifetime):
    circuit = built(1, (gate, 0), ("delay", 10, 0, "us"), (gate, 0))
    assert signal(circuit, chip(2), "Z") == pytest.approx(math.exp(-10e-6 / lifetime))


def test_a_qubit_cannot_relax_before_its_first_gate():
    assert signal(built(1, ("delay", 10, 0, "us"), ("x", 0)), chip(2), "Z") == pytest.approx(1)


def test_detuning_costs_a_superposition_unless_it_is_echoed():
    wait = ("delay", 5, 0, "us")
    bare, echoed = (built(1, ("h", 0), wait, *x, wait, ("h", 0)) for x in ([], [("x", 0)]))
    relaxed, angle = math.exp(-10e-6 / T2), 2 * math.pi * 1e4 * 10e-6
    assert signal(bare, chip(2), "Z", detuning=1e4) == pytest.approx(
        relaxed * math.exp(-(angle**2) / 2)
    )
    assert signal(echoed, chip(2), "Z", detuning=1e4) == pytest.approx(relaxed)


def test_static_zz_costs_what_its_rotation_does():
    circuit = built(2, ("h", [0, 1]), ("delay", 1, [0, 1], "us"), ("h", [0, 1]))
    ratio = signal(circuit, chip(2), "IZ", zz={(0, 1): 5e4}, detuning=0) / math.exp(-1e-6 / T2)
    assert ratio == pytest.approx(math.cos(math.pi * 5e4 * 1e-6) ** 2, abs=2e-4)


def test_crosstalk_counts_only_on_a_spectator_that_is_read():
    table = quell.CrosstalkTable.from_added_errors([((0, 1), 2, 0.05)])
    circuit = built(3, ("cx", 0, 1), ("cx", 0, 1), ("x", 2))
    result = quell.estimate(circuit, chip(3), table, observables=["ZII", "IIZ"])
    assert result.signals == pytest.approx([0.9**2, 1])


@pytest.mark.parametrize("seed", range(4))
def test_a_clifford_circuits_stabiliser_is_exact(seed):
    clifford = random_clifford(4, seed)
    compiled = transpile(clifford.to_circuit(), target=NOISY, seed_transpiler=0)
    compiled.barrier()  # The simulation has no wait before the readout.
    compiled.rz(0, compiled.layout.final_index_layout())
    stabiliser = SparsePauliOp(clifford.to_labels(mode="S")[0])
    assert math.log(signal(compiled, NOISY, stabiliser)) == pytest.approx(
        math.log(kept(compiled, NOISY, stabiliser)), rel=0.03
    )


def test_the_forecast_is_near_simulation_and_the_same_each_time():
    circuit, observable = maxcut(nx.cycle_graph(5))
    compiled = transpile(circuit, target=NOISY, seed_transpiler=0)
    first, second = quell.estimate([compiled] * 2, NOISY, observables=observable)
    assert first == second == pickle.loads(pickle.dumps(first))
    assert 0 < first.signal_error < 0.01
    assert not first.warnings
    simulated = kept(compiled, NOISY, observable)
    assert math.log(first.signal) == pytest.approx(math.log(simulated), rel=0.15)


def test_the_forecast_is_the_mean_over_the_signs_of_the_angles():
    """Random signs undo the interference between paths, which is all that the forecast ignores."""
    device, observable = chip(3, gate=0.05), on_each("Z", [[1]], 3)
    overlap = norm = 0.0
    for signs in itertools.product((1, -1), repeat=6):
        circuit, angles = QuantumCircuit(3), iter(0.9 * np.array(signs))
        for _ in range(3):
            for other in (0, 2):
                circuit.ry(next(angles), 1)
                circuit.cx(1, other)
        circuit.ry(0.9, 1)
        compiled = transpile(circuit, target=device, initial_layout=[0, 1, 2], optimization_level=0)
        square = Statevector(circuit).expectation_value(observable).real ** 2
        overlap, norm = overlap + square * kept(compiled, device, observable), norm + square
    assert signal(compiled, device, observable) == pytest.approx(overlap / norm, abs=0.003)


def test_gates_on_one_pair_interfere():
    """Paths that drew at each gate would end on the other qubit, and seldom arrive."""
    there = [("ry", 0.7, 1), ("cx", 0, 1), ("ry", 0.4, 0), ("rzz", 0.9, 1, 0), ("cx", 1, 0)]
    circuit = built(2, *there)
    circuit.compose(circuit.inverse(), inplace=True)
    result = quell.estimate(circuit, chip(2, gate=0.03), observables="IZ")
    assert (result.signal, result.signal_error) == (pytest.approx(0.96**6), 0)


def test_symbols_are_averaged_over():
    """Z passes the last ry with the mean chance of 1/2. Only as X does it reach the other qubit."""
    circuit = built(2, ("cz", 0, 1), ("ry", Parameter("a"), 0))
    circuit = built(2, ("x", 1), ("ry", Parameter("b"), 0)).compose(circuit)
    result = quell.estimate(circuit, chip(2, pulse=lambda q: 0.25 * q), observables="IZ")
    assert result.signal == pytest.approx(0.75, abs=0.015)


def test_a_term_counts_by_its_squared_coefficient():
    device = chip(2, readout=lambda q: 0.25 * q)
    assert signal(built(2), device, {"IZ": 1, "ZI": -2}) == pytest.approx(0.6, abs=0.005)


@pytest.mark.parametrize("turns", [3, 1000])
def test_a_loop_counts_for_every_turn(turns):
    circuit = built(2, ("x", 0))
    with circuit.for_loop(range(turns)):
        circuit.cz(0, 1)
        circuit.delay(100, 0, "ns")
    circuit.x(0)
    expected = ((1 - 4e-4) * math.exp(-1e-7 / T1)) ** turns
    assert signal(circuit, chip(2, gate=3e-4), "IZ") == pytest.approx(expected)


def test_a_reset_forgets_what_came_before_and_a_last_measurement_is_the_readout():
    circuit = built(1, ("x", 0), ("x", 0), ("reset", 0), ("x", 0), ("measure", 0, 0))
    assert signal(circuit, chip(2, pulse=0.05, readout=0.1), "Z") == pytest.approx(0.9 * 0.8)


def test_a_devices_own_gate_counts_by_its_matrix_or_is_warned_of():
    device, own, unknown = chip(2), UnitaryGate(CZGate().to_matrix()), Gate("unknown", 2, [])
    for gate in (own, unknown, RZXGate(Parameter("a"))):
        device.add_instruction(gate, {(0, 1): InstructionProperties(TICK, 0.03)})
    circuit = built(2, ("h", 0), ("append", own, [0, 1]))
    assert signal(circuit, device, "ZX") == pytest.approx(0.96)
    assert signal(built(2, ("rzx", math.pi / 2, 0, 1)), device, "YZ") == pytest.approx(0.96)
    with pytest.warns(UserWarning, match='no matrix.*"unknown"'):
        assert signal(built(2, ("append", unknown, [0, 1])), device, "ZZ") == pytest.approx(0.96)


def test_it_warns_where_it_is_unsure():
    with pytest.warns(UserWarning, match="signal of observable 1 is unsure: hardly any path"):
        result = quell.estimate(BELL, NOISY, observables=["ZZ", "IZ"])
    assert result.signal == pytest.approx(result.signals[0])
    with pytest.warns(UserWarning, match="hardly any path"):
        signal(built(1, ("h", 0), ("measure", 0, 0), ("h", 0)), NOISY, "Z")
    circuit = built(2, ("measure", 0, 0))
    with circuit.if_test((0, 1)):
        circuit.x(1)
    with pytest.warns(UserWarning, match="every branch"):
        signal(circuit, NOISY, "ZI")


@pytest.mark.parametrize(
    "given",
    [
        Pauli("-ZZ"),
        {"ZZ": 3, "II": 1},
        {Pauli("ZZ"): 1},
        SparsePauliOp(["ZZ", "XI", "XI"], [1, 1j, -1j]),
        SparseObservable.from_list([("00", 1), ("11", 1)]),
        PauliList(["ZZ"]),
        [["ZZ"]],
        np.array(["ZZ"]),
        ObservablesArray("ZZ"),
    ],
    ids=lambda given: type(given).__name__,
)
def test_it_takes_what_an_estimator_takes(given):
    assert signal(BELL, NOISY, given) == signal(BELL, NOISY, "ZZ")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("ZZZ", "on 3 qubits, but the circuit has 2"),
        (["ZZ", "Z"], r"observables\[1\] is on 1 qubit, but the first on 2"),
        (SparsePauliOp("iZZ"), "not Hermitian"),
        ({"ZZ": 1, "II": 1j}, "not Hermitian: the identity"),
        ("II", "only a multiple of the identity"),
        (["ZZ", {"ZZ": 0}], r"observables\[1\] is only a multiple of the identity"),
        ({"ZZ": math.nan}, "not finite"),
        ("ZQ", "cannot be read"),
        ([], "is empty"),
        (3, "must be a SparsePauliOp.* got int"),
    ],
)
def test_a_bad_observable_is_refused_by_name(given, message):
    with pytest.raises(quell.QuellError, match=message):
        signal(BELL, NOISY, given)
    with pytest.raises(quell.QuellError, match=message):
        quell.generate_pass_manager(1, target=NOISY, observables=given).run(BELL)


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ({"paulis": "Z", "qubits": [2], "coefficient": 1}, "2 is out of range"),
        ({"paulis": "ZZ", "qubits": [0, 0], "coefficient": 1}, "0 occurs twice"),
        ({"paulis": "I", "qubits": [0], "coefficient": 1}, "not an X, Y or Z"),
        ({"paulis": "Z", "qubits": [0, 1], "coefficient": 1}, "for each of 2 qubits"),
        ({"paulis": "Z", "qubits": [0], "coefficient": math.inf}, "not a finite number"),
        ({"coefficient": 1}, "only a multiple of the identity"),
    ],
)
def test_the_server_checks_any_clients_observable(term, message):
    request = RouteRequest(
        device={"coupling_map": {"site_count": 2}},
        circuit={"qubit_count": 2, "observables": [{"terms": [term]}]},
    )
    with pytest.raises(quell.QuellError, match=message):
        client.route(request, None)


def test_observables_follow_the_layout_or_are_laid_out_already():
    compiled = transpile(built(2, ("x", 0)), target=chip(5), initial_layout=[3, 1])
    device, observable = chip(5, readout=lambda q: 0.01 * q), SparsePauliOp("IZ")
    for given in (observable, observable.apply_layout(compiled.layout)):
        assert signal(compiled, device, given) == pytest.approx(0.94)


def test_a_list_names_the_circuit_that_fails():
    assert quell.estimate([], NOISY) == []
    with pytest.raises(quell.QuellError, match="circuit 1: the device cannot run"):
        quell.estimate((BELL, built(2, ("t", 0))), NOISY)


def test_a_snapshots_properties_are_not_parsed_for_every_estimate(monkeypatch):
    backend, calls = FakeLimaV2(), []
    circuit, read = built(1, ("x", 0)), backend.properties
    first = quell.estimate(circuit, backend)
    monkeypatch.setattr(backend, "properties", lambda: calls.append(1) or read())
    assert quell.estimate(circuit, backend) == first
    assert not calls
    backend.target.update_instruction_properties("x", (0,), InstructionProperties(1e-8, 0.2))
    assert quell.estimate(circuit, backend).parts["gates"] == pytest.approx(-math.log(0.8))


ONE_GOOD_READOUT = chip(7, 1e-4, 1e-3, lambda q: 0.001 if q == 3 else 0.1)


@pytest.mark.parametrize("qubit", range(3))
@pytest.mark.parametrize(
    "options",
    [{}, {"optimization_level": 1}, {"layout_method": "default"}, {"preserve": "results"}],
    ids=str,
)
def test_the_qubit_that_is_read_gets_the_good_site_however_it_is_relabelled(qubit, options):
    circuit = built(3, ("ry", 0.3, [0, 1, 2]), ("cz", 0, 1), ("cz", 1, 2))
    circuit.compose(built(3, ("swap", 0, 1), ("swap", 1, 2)), inplace=True)
    observable = on_each("Z", [[qubit]], 3)
    options = {"optimization_level": 3, "target": ONE_GOOD_READOUT} | options
    compiled = quell.generate_pass_manager(observables=observable, **options).run(circuit)
    assert compiled.layout.final_index_layout()[qubit] == 3
    assert compiled.metadata["quell"]["signal"] > 0.97


def test_a_given_layout_and_pins_are_kept_and_forecast():
    circuit, observable = kicked_ising(3, 1, 0.3), on_each("Z", [[0]], 3)
    for options in ({"initial_layout": [4, 5, 6]}, {"pinned": {0: 4}}, {"qubits": [4, 5, 6]}):
        manager = quell.generate_pass_manager(
            3, target=ONE_GOOD_READOUT, observables=observable, **options
        )
        compiled = manager.run(circuit)
        assert compiled.layout.initial_index_layout()[0] in options.get("qubits", [4])
        assert compiled.metadata["quell"]["signal"] == pytest.approx(0.8, abs=0.01)


def test_a_loops_qubit_gets_the_good_site():
    circuit = built(2)
    with circuit.for_loop(range(3)):
        circuit.cx(0, 1)
    for qubit in (0, 1):
        layout = quell.QuellLayout(ONE_GOOD_READOUT, observables=on_each("Z", [[qubit]], 2))
        assert PassManager([layout]).run(circuit).layout.final_index_layout()[qubit] == 3


def test_a_rewritten_plan_is_moved_and_keeps_the_operator():
    circuit = built(3, ("ry", 0.4, [0, 1]), ("ccx", 0, 1, 2), ("rz", 0.3, 2), ("ccx", 0, 1, 2))
    for qubit in range(3):
        manager = quell.generate_pass_manager(
            3, target=ONE_GOOD_READOUT, observables=on_each("Z", [[qubit]], 3)
        )
        compiled = manager.run(circuit)
        assert compiled.metadata["quell"]["search"] == "pauli_network"
        assert compiled.layout.final_index_layout()[qubit] == 3
        support.assert_same_operator(circuit, compiled)
        support.assert_runs_on(compiled, ONE_GOOD_READOUT)


def test_a_wide_circuit_keeps_more_of_a_local_signal(fez):
    circuit, observable = kicked_ising(40, 2, 0.3), on_each("Z", [[20]], 40)
    usual, aimed = (
        quell.generate_pass_manager(3, target=fez.target, observables=given).run(circuit)
        for given in (None, observable)
    )
    assert len(set(support.couplers_used(aimed))) >= 39
    before, after = (-math.log(kept(each, fez.target, observable)) for each in (usual, aimed))
    assert after < 0.75 * before


def test_a_ranking_and_a_batch_go_by_the_signal():
    circuit, even = built(2, ("x", [0, 1]), ("cx", 0, 1)), chip(2, readout=0.03)
    devices = [even, chip(2, readout=lambda q: 0.2 * q)]
    assert quell.rank_backends(circuit, devices)[0].backend is even
    ranking = quell.rank_backends(circuit, devices, observables=iter(["ZI"]))
    assert [place.estimate.signal for place in ranking] == pytest.approx([1, 0.94], abs=0.005)
    assert "signal=" in repr(ranking[0])
    assert "Signal" in ranking._repr_html_()
    (compiled,) = quell.transpile_batch([circuit], devices[1], observables="ZI")
    assert compiled.layout.final_index_layout()[1] == 0


def test_a_notebook_and_a_report_show_where_it_is_lost(tmp_path):
    result = quell.estimate(BELL, NOISY, observables=["ZZ", "XX"])
    result.save_report(tmp_path / "report.html")
    for html in (result._repr_html_(), (tmp_path / "report.html").read_text()):
        assert "Where on the chip the signal is lost" in html
        assert "qubit 1 takes" in html
        assert f"{result.signals[1]:.1%}" in html
    assert {text.get_text() for text in result.plot_signal().axes[0].texts} >= {"0", "1"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("h.json", '{"IZ": 0.5, "XX": -1}'),
        ("h.json", '{"paulis": ["IZ", "XX"], "coeffs": [0.5, -1]}'),
        ("h.json", '[["IZ", "(0.5+0j)"], ["XX", -1]]'),
        ("h.csv", "Pauli,Coefficient\nIZ,0.5\n\nXX,-1\n"),
        ("h.txt", "# energy\n0.25 * IZ\n+ 0.25 * iz\n- XX\n"),
    ],
)
def test_a_file_of_terms(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert read_observables(tmp_path / name) == [{"IZ": 0.5, "XX": -1}]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("h.txt", "IZ 0,5", "line 1: .* is not a label and a coefficient"),
        ("h.txt", "IQ 0.5\nIZ 1", "line 1"),
        ("h.txt", "IZ 1\nZ 1", "line 2: has 1 letters"),
        ("h.txt", "IZ half", "'half' is not a number"),
        ("h.csv", "IZ,\nXX,1", "line 1: .* lacks its coefficient"),
        ("h.csv", "IZ,#DIV/0!\nXX,1", "line 1: .* lacks its coefficient"),
        ("h.csv", "IZ,(1.25)", "may mean a minus"),
        ("h.csv", "first term,0.5\nXX,1", "line 1: .* is not a label"),
        ("h.txt", "II 1", "h.txt: .* identity"),
        ("h.txt", "", "has no term"),
        ("h.json", '["ZZ", 3]', "entry 2: is not an observable"),
        ("h.json", '{"paulis": ["Z"], "coeffs": []}', "1 paulis, but 0 coeffs"),
    ],
)
def test_a_bad_file_is_refused_with_the_place(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(quell.QuellError, match=message):
        read_observables(tmp_path / name)


def test_the_commands_take_labels_and_files(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    qasm2.dump(BELL, "in/bell.qasm")
    Path("xx.txt").write_text("XX 2")

    def run(words):
        assert main(f"{words} --device lima".split()) == 0
        return capsys.readouterr().out

    result = json.loads(run("route in/bell.qasm --observable ZZ --observable xx.txt --json"))
    assert len(result["signals"]) == 2
    assert 0.8 < result["signal"] < 1
    assert run("route in/bell.qasm --observable ZZ --compare").split()[1:3] == ["signal", "shots"]
    assert "median signal" in run("batch in -o out --observable ZZ")
    assert "1 done before" in run("batch in -o out --observable ZZ")
    assert "1 compiled" in run("batch in -o out --observable XX")
    assert main(["route", "in/bell.qasm", "--device", "lima", "--observable", "ZQ"]) == 1
    assert "no label of I, X, Y and Z, and no file" in capsys.readouterr().err
