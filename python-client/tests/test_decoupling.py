"""Dynamical decoupling."""

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import CouplingMap
from qiskit_ibm_runtime.fake_provider import FakeBrisbane, FakeFez

import qiskit_quell as quell
import support


def waiting(width, nanoseconds):
    circuit = QuantumCircuit(width)
    circuit.h(circuit.qubits)
    circuit.delay(nanoseconds, unit="ns")
    circuit.h(circuit.qubits)
    circuit.measure_all()
    return circuit


def timed(circuit, wanted):
    entries = zip(circuit.op_start_times, circuit.data, strict=True)
    return [
        (start, item.name, support.sites(circuit, item))
        for start, item in entries
        if wanted(item.name)
    ]


@pytest.mark.parametrize(
    ("nanoseconds", "pulses"), [(6400, 10), (320, 10), (319, 8), (130, 4), (63, 0)]
)
def test_a_window_gets_ten_equally_spaced_pulses_or_as_many_pairs_as_fit(nanoseconds, pulses):
    result = transpile(waiting(1, nanoseconds), target=support.line(2), scheduling_method="quell")
    starts = [start for start, *_ in timed(result, lambda name: name == "x")]
    assert len(starts) == pulses
    period = nanoseconds / max(pulses, 1)
    assert starts == pytest.approx([32 + (k + 0.5) * period - 16 for k in range(pulses)], abs=1)


@pytest.mark.parametrize("decoupling", ["uniform", "staggered"])
@pytest.mark.parametrize("backend", [FakeBrisbane, FakeFez])
def test_nothing_moves_and_the_devices_constraints_hold(backend, decoupling):
    backend = backend()
    target = backend.target
    circuit = support.complete(6, rounds=2)
    for qubit, steps in enumerate([16, 248, 264, 1208, 1213, 2000]):
        circuit.delay(steps, qubit)
    circuit.rx(0.3, circuit.qubits)
    circuit.measure_all()
    plain = quell.generate_pass_manager(1, backend, scheduling_method="alap").run(circuit)
    padded = quell.generate_pass_manager(1, backend, decoupling=decoupling).run(circuit)
    assert padded.count_ops()["x"] > plain.count_ops().get("x", 0) + 50
    assert padded.estimate_duration(target, "dt") == plain.estimate_duration(target, "dt")
    fixed = [sorted(timed(c, lambda name: name not in ("x", "delay"))) for c in (plain, padded)]
    assert fixed[0] == fixed[1]
    assert all(
        start % target.pulse_alignment == 0 for start, *_ in timed(padded, lambda name: name == "x")
    )
    delays = [
        {item.operation.duration for item in c.data if item.name == "delay"}
        for c in (plain, padded)
    ]
    assert min(delays[1] - delays[0]) >= target.min_length
    assert {on for *_, on in timed(padded, lambda name: name == "x")} <= {
        on for *_, on in timed(plain, lambda name: name in ("sx", "x"))
    }
    support.assert_same_outcomes(circuit, padded)


def test_a_qubit_in_zero_is_left_alone():
    circuit = QuantumCircuit(1, 1)
    for prepare in (circuit.barrier, circuit.reset):
        prepare(0)
        circuit.delay(1000, 0)
        circuit.barrier()
        circuit.sx(0)
    circuit.measure(0, 0)
    assert (
        "x" not in transpile(circuit, target=support.line(2), scheduling_method="quell").count_ops()
    )


def test_pulses_cancel_detuning_and_only_staggered_ones_cancel_zz():
    def survival(decoupling, **errors):
        device = support.line(3)
        circuit = quell.generate_pass_manager(1, target=device, decoupling=decoupling).run(
            waiting(3, 5000)
        )
        chip = quell.SimulatedChip(device, seed=0, **errors)
        return chip.run(circuit, shots=2000).result().get_counts().get("000", 0) / 2000

    detuned = {"detuning_hz": {0: 50e3, 1: -40e3, 2: 60e3}}
    assert survival(None, **detuned) < 0.2
    assert survival("uniform", **detuned) > 0.88
    assert survival("uniform", zz_hz=100e3, **detuned) < 0.4
    assert survival("staggered", zz_hz=100e3, **detuned) > 0.88


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"decoupling": "xy4"}, "uniform, staggered"),
        ({"decoupling": "uniform", "scheduling_method": "asap"}, "leave scheduling_method out"),
        (
            {"decoupling": "uniform", "coupling_map": CouplingMap.from_line(3)},
            "needs a target with dt",
        ),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(quell.QuellError, match=message):
        quell.generate_pass_manager(1, **options)


def test_every_instruction_starts_where_the_one_before_it_ends():
    device = support.line(3)
    circuit = support.complete(3, rounds=3)
    circuit.measure_all()
    result = quell.generate_pass_manager(1, target=device, decoupling="staggered").run(circuit)
    clock = [0] * 3
    for start, item in zip(result.op_start_times, result.data, strict=True):
        on = support.sites(result, item)
        assert {clock[site] for site in on} == {start}
        lengths = {"barrier": 0, "rz": 0, "x": 32, "sx": 32, "cx": 320, "measure": 800}
        for site in on:
            clock[site] += item.params[0] if item.name == "delay" else lengths[item.name]
    assert clock == [result.estimate_duration(device, "dt")] * 3
    assert result.count_ops()["x"] >= 10
