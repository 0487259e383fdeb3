"""`decoupling="auto"`."""

import random

import pytest
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter
from qiskit.circuit.classical import expr
from qiskit.circuit.library import quantum_volume
from qiskit.transpiler import InstructionProperties
from qiskit_ibm_runtime.fake_provider import FakeBoston, FakeBrisbane

import qiskit_quell as quell
import support
from coherent import coherent_loss
from judge import score
from test_decoupling import timed, waiting


def chain(size, hertz=50e3):
    return {(q, q + 1): hertz for q in range(size - 1)}


def compiled(circuit, device, decoupling="auto", level=1, **options):
    options = {"zz": chain(device.num_qubits)} | options
    return quell.generate_pass_manager(level, target=device, decoupling=decoupling, **options).run(
        circuit
    )


def in_place(circuit, device=None, **options):
    device = device or support.line(circuit.num_qubits, "cz")
    return compiled(circuit, device, level=0, initial_layout=range(circuit.num_qubits), **options)


def pulses_on(circuit, site):
    return sum(
        item.name == "x" and support.sites(circuit, item) == (site,) for item in circuit.data
    )


def star(size):
    """Most of its qubits wait most of the time."""
    circuit = QuantumCircuit(size)
    circuit.h(range(size))
    for turn in range(5):
        for qubit in range(1, size):
            circuit.rzz(0.3 + turn, 0, qubit)
            circuit.rx(0.2, [0, qubit])
    return circuit


def constrained(size):
    device = support.line(size, "cz")
    device.pulse_alignment = device.acquire_alignment = 16
    device.granularity, device.min_length = 8, 64
    return device


@pytest.mark.parametrize(
    ("detuning", "nanoseconds", "pulses"),
    [(3e3, 500, 0), (3e3, 9000, 2), (0, 9000, 0), (3e6, 63, 0)],
)
def test_a_wait_gets_pulses_only_if_they_pay(detuning, nanoseconds, pulses):
    result = in_place(waiting(2, nanoseconds), zz={}, detuning=detuning)
    assert [pulses_on(result, site) for site in (0, 1)] == [pulses, pulses]
    assert result.metadata["quell"]["pulses"] == 2 * pulses


@pytest.mark.parametrize("x", [InstructionProperties(32e-9, 0.2), InstructionProperties(32e-9, 1)])
def test_a_bad_pulse_is_left_to_the_neighbours(x):
    device = support.line(3, "cz")
    device.update_instruction_properties("x", (1,), x)
    result = in_place(waiting(3, 1500), device)
    assert [pulses_on(result, site) for site in range(3)] == [2, 0, 2]


def test_neighbours_stagger_so_that_zz_cancels_even_on_a_triangle():
    zz = {(0, 1): 60e3, (1, 2): 80e3, (0, 2): 70e3}
    device = support.target(3, dict.fromkeys(zz, 0.005), "cz")
    losses = [
        coherent_loss(
            in_place(waiting(3, 4000), device, zz=zz, decoupling=how), device, zz, [5e3] * 3
        )
        for how in ("uniform", "auto")
    ]
    assert losses[0] > 0.3
    assert losses[1] < 0.003


@pytest.mark.parametrize("native", ["cz", "ecr"])
@pytest.mark.parametrize("hertz", [3e3, 60e3])
def test_in_simulation_it_is_as_good_as_the_better_fixed_choice(native, hertz):
    device, zz = support.line(7, native), chain(7, hertz)
    detunings = [random.Random(qubit).gauss(0, 3e3) for qubit in range(7)]
    circuit = quantum_volume(7, seed=2).measure_all(inplace=False)

    def whole_loss(decoupling):
        result = compiled(circuit, device, decoupling, level=2, zz=zz)
        return score(result, device, []).loss + coherent_loss(result, device, zz, detunings)

    assert whole_loss("auto") <= 1.01 * min(whole_loss(None), whole_loss("staggered"))


@pytest.mark.parametrize("measured", [True, False])
@pytest.mark.parametrize("delays", [[], [16, 248, 264, 1208, 1213, 2000]])
@pytest.mark.parametrize("make", [constrained, lambda size: support.line(size, "ecr")])
def test_nothing_moves_and_the_devices_constraints_hold(make, delays, measured):
    device, circuit = make(6), star(6)
    for qubit, ticks in enumerate(delays):
        circuit.delay(ticks, qubit)
    circuit.rx(0.3, circuit.qubits)
    if measured:
        circuit.measure_all()
    routing = quell.generate_pass_manager(1, target=device)
    routing.scheduling = None  # Qiskit's default stage refuses a delay that is not aligned.
    source = routing.run(circuit)
    options = {"level": 0, "initial_layout": range(6)}
    plain = compiled(source, device, None, scheduling_method="alap", **options)
    padded = compiled(source, device, **options)
    assert padded.metadata["quell"]["pulses"] >= 20
    assert padded.estimate_duration(device, "dt") == plain.estimate_duration(device, "dt")
    fixed = [sorted(timed(c, lambda name: name not in ("x", "delay"))) for c in (plain, padded)]
    assert fixed[0] == fixed[1]
    starts = [start for start, *_ in timed(padded, lambda name: name == "x")]
    assert all(start % device.pulse_alignment == 0 for start in starts)
    ticks = [{i.params[0] for i in c.data if i.name == "delay"} for c in (plain, padded)]
    assert min(ticks[1] - ticks[0]) >= device.min_length
    zz = chain(6)
    assert quell.estimate(padded, device, zz=zz).loss < quell.estimate(plain, device, zz=zz).loss
    if measured:
        support.assert_same_outcomes(circuit, padded)


def test_every_instruction_starts_where_the_one_before_it_ends():
    device, circuit = support.line(5), support.complete(4, rounds=3)
    circuit.measure_all()
    circuit.measure([0, 3], [1, 1])
    result = compiled(circuit, device)
    clock = [0] * 5
    lengths = {"barrier": 0, "rz": 0, "x": 32, "sx": 32, "cx": 320, "measure": 800}
    for start, item in zip(result.op_start_times, result.data, strict=True):
        on = support.sites(result, item)
        assert {clock[site] for site in on} == {start}
        for site in on:
            clock[site] += item.params[0] if item.name == "delay" else lengths[item.name]
    assert clock == [result.estimate_duration(device, "dt")] * 5
    assert result.metadata["quell"]["pulses"] >= 10
    support.assert_same_outcomes(circuit, result)


def test_the_operator_the_symbols_and_the_layout_are_kept():
    circuit = support.complete(4, gamma=Parameter("gamma"), rounds=2)
    circuit.global_phase = Parameter("phase")
    result = compiled(circuit, support.line(5), level=3)
    assert result.metadata["quell"]["pulses"] > 0
    assert result.parameters == circuit.parameters
    support.assert_same_operator(circuit, result)


def test_a_qubit_that_an_estimator_will_read_is_protected_to_the_end():
    circuit = QuantumCircuit(2)
    circuit.sx([0, 1])
    circuit.cz(0, 1)
    circuit.delay(9000, 1)
    assert pulses_on(in_place(circuit), 0) > 0
    circuit.measure_active()
    assert pulses_on(in_place(circuit), 0) > 0


def test_a_qubit_in_zero_is_left_alone():
    circuit = QuantumCircuit(2, 2)
    circuit.sx(1)
    for prepare in (circuit.barrier, circuit.reset):
        prepare(0)
        circuit.delay(9000)
        circuit.barrier()
        circuit.sx(0)
    circuit.measure([0, 1], [0, 1])
    result = in_place(circuit)
    assert pulses_on(result, 0) == 0 < pulses_on(result, 1)


@pytest.mark.parametrize(("native", "typical"), [("ecr", "60 kHz"), ("cz", "5 kHz")])
def test_without_zz_a_typical_one_is_assumed_and_named(native, typical):
    with pytest.warns(UserWarning, match=f"ZZ is not known, .* typical {typical}"):
        result = in_place(waiting(2, 9000), support.line(2, native), zz=None)
    assert pulses_on(result, 0) > 0
    assert typical in result.metadata["quell"]["warnings"][0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("backend", [FakeBoston, FakeBrisbane])
def test_a_backends_own_zz_needs_no_warning_and_lowers_the_estimate(backend):
    backend, circuit = backend(), star(9).measure_all(inplace=False)
    plain, pulsed = (
        quell.generate_pass_manager(2, backend, decoupling=how).run(circuit)
        for how in (None, "auto")
    )
    assert quell.estimate(pulsed, backend).loss < quell.estimate(plain, backend).loss
    (batched,) = quell.transpile_batch([circuit], backend, decoupling="auto")
    assert batched == pulsed


def measured_midway(conditional):
    circuit = QuantumCircuit(3, 3)
    circuit.h(range(3))
    circuit.cz([0, 1], [1, 2])
    circuit.barrier()
    circuit.measure(0, 0)
    if conditional:
        with circuit.if_test((0, 1)):
            circuit.x(0)
    circuit.barrier()
    circuit.cz([0, 1], [1, 2])
    circuit.h(range(3))
    circuit.measure([1, 2], [1, 2])
    return circuit


def stretches_on(circuit, site):
    delays = [i for i in circuit.data if i.name == "delay" and support.sites(circuit, i) == (site,)]
    return [i.operation.duration for i in delays if isinstance(i.operation.duration, expr.Expr)]


@pytest.mark.parametrize("conditional", [False, True])
def test_qubits_that_wait_for_a_measurement_get_pulses(conditional):
    circuit, device = measured_midway(conditional), support.line(3, "cz")
    result = in_place(circuit)
    first, second = (index for index, item in enumerate(result.data) if item.name == "barrier")
    between = result.copy_empty_like()
    between.data = result.data[first:second]
    assert [pulses_on(between, site) > 0 for site in range(3)] == [False, True, True]
    assert result.num_stretches == 2 * conditional
    support.assert_same_outcomes(circuit, result)
    plain = in_place(circuit, decoupling=None)
    before, after = (quell.estimate(c, device, zz=chain(3)) for c in (plain, result))
    assert after.duration_seconds == pytest.approx(before.duration_seconds)
    assert after.parts["drift"] < before.parts["drift"] / 3


def test_each_wait_has_a_stretch_of_its_own_that_makes_an_echo():
    circuit = measured_midway(True)
    circuit.add_stretch("quell_wait_0")
    result = in_place(circuit)
    names = set()
    for site in (1, 2):
        (stretch,) = {s for each in stretches_on(result, site) for s in expr.iter_identifiers(each)}
        names.add(stretch.name)
        sign, balance = 1, 0
        for item in (item for item in result.data if support.sites(result, item) == (site,)):
            sign *= -1 if item.name == "x" else 1
            if item.name == "delay" and isinstance(length := item.operation.duration, expr.Expr):
                balance += sign * (length.right.value if isinstance(length, expr.Binary) else 1)
        assert balance == 0
    assert names == {"quell_wait_1", "quell_wait_2"}
    assert "stretch quell_wait_1;" in qasm3.dumps(result)


def test_the_qubit_that_a_condition_acts_on_is_pulsed_while_it_is_decided():
    circuit = QuantumCircuit(2, 2)
    circuit.h([0, 1])
    circuit.cz(0, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.z(1)
    circuit.h(1)
    circuit.measure(1, 1)
    result = in_place(circuit)
    assert (pulses_on(result, 1), result.num_stretches) == (2, 1)
    support.assert_same_outcomes(circuit, result)


def test_an_authors_own_stretch_is_left_alone():
    circuit = QuantumCircuit(2, 2)
    circuit.sx([0, 1])
    circuit.barrier()
    circuit.delay(circuit.add_stretch("own"), 0)
    circuit.reset(1)
    circuit.barrier()
    circuit.measure([0, 1], [0, 1])
    assert pulses_on(in_place(circuit, detuning=1e5), 0) == 0


def test_waits_in_bodies_get_pulses():
    circuit = QuantumCircuit(3, 3)
    circuit.h(range(3))
    with circuit.for_loop(range(3)):
        circuit.measure(0, 0)
        with circuit.if_test((0, 1)) as otherwise:
            circuit.cz(1, 2)
        with otherwise:
            circuit.sx(2)
            circuit.delay(5000, 2)
            circuit.cz(1, 2)
    circuit.h(range(3))
    circuit.measure([1, 2], [1, 2])
    result = in_place(circuit)
    (body,) = next(item for item in result.data if item.name == "for_loop").operation.blocks
    _, otherwise = next(item for item in body.data if item.name == "if_else").operation.blocks
    assert body.count_ops()["x"] >= 2
    assert otherwise.count_ops()["x"] >= 4
    support.assert_same_outcomes(circuit, result)


@pytest.mark.parametrize("seed", range(12))
def test_random_dynamic_circuits_keep_their_outcomes_and_their_length(seed):
    rng, circuit = random.Random(seed), QuantumCircuit(4, 3)
    circuit.h(range(4))

    def add(count, depth):
        for _ in range(count):
            a, b = rng.sample(range(4), 2)
            match rng.randrange(8 if depth else 6):
                case 0 | 1:
                    circuit.cx(a, b)
                case 2:
                    circuit.ry(rng.random(), a)
                case 3:
                    circuit.measure(a, rng.randrange(3))
                case 4:
                    circuit.delay(rng.randrange(3000), a)
                case 5:
                    circuit.barrier(a, b)
                case 6:
                    with circuit.if_test((rng.randrange(3), 1)):
                        add(3, depth - 1)
                case 7:
                    with circuit.for_loop(range(2)):
                        add(3, depth - 1)

    add(10, 2)
    circuit.measure(range(3), range(3))
    device = support.line(4)
    source = quell.generate_pass_manager(1, target=device).run(circuit)
    # Qiskit's schedule also orders measurements into one bit.
    method = None if source.has_control_flow_op() else "alap"
    plain = in_place(source, device, decoupling=None, scheduling_method=method)
    result = in_place(source, device)
    assert result.metadata["quell"]["pulses"] > 0
    support.assert_same_outcomes(circuit, result)
    before, after = (quell.estimate(c, device, zz=chain(4)) for c in (plain, result))
    assert after.duration_seconds <= before.duration_seconds * (1 + 1e-9)
    assert after.loss < before.loss
