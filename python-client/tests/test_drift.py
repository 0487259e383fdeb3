"""Static ZZ and detuning in the loss, and in the choice of a plan."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import quantum_volume
from qiskit.transpiler import PassManager
from qiskit_ibm_runtime.fake_provider import FakeBrisbane, FakeKingston

import qiskit_quell as quell
import support
from cases import without_dead_couplers
from coherent import coherent_loss
from qiskit_quell._idle import published_zz, zz_by_name

LINE = support.line(4, "cz")
ZZ = {(0, 1): 10e3}
ANGLE = math.pi * 10e3 * 1e-6
"""By which that turns each qubit, and the pair, in a microsecond."""


def drift(circuit, device=LINE, zz=ZZ, detuning=0):
    return quell.estimate(circuit, device, zz=zz, detuning=detuning).parts["drift"]


def in_turn(*steps, awake=(0, 1)):
    """A number is a wait of so many microseconds, and anything else a gate with its qubits."""
    circuit = QuantumCircuit(4, 4)
    circuit.sx(awake)
    for step in steps:
        circuit.barrier()
        if isinstance(step, tuple):
            getattr(circuit, step[0])(*step[1:])
        else:
            circuit.delay(step, unit="us")
    circuit.barrier()
    circuit.measure(range(4), range(4))
    return circuit


def near(angles):
    """The gates between the waits take a little time too."""
    return pytest.approx(sum(angle**2 / 4 for angle in angles), rel=0.06, abs=2e-5)


@pytest.mark.parametrize(
    ("steps", "microseconds"),
    [
        ([2], [2, 2, 2]),
        ([2, ("rz", 0.3, 0), 2], [4, 4, 4]),
        ([2, ("cz", 0, 1), 2], [4, 4, 4]),
        ([2, ("sx", 0), 2], [2, 2, 4, 2, 2]),
        ([2, ("x", 0), 2], [4]),
        ([2, ("x", [0, 1]), 2], [4]),
        ([2, ("x", 0), 2, ("x", 1), 2, ("x", 0), 2], []),
        ([2, ("reset", 0), 9], [2, 2.9, 2, 0.9]),
    ],
    ids=["wait", "rz", "own_gate", "sx", "echo", "equal_echoes", "staggered", "reset"],
)
def test_angles_add_until_a_gate_ends_them(steps, microseconds):
    assert drift(in_turn(*steps)) == near(ANGLE * time for time in microseconds)


def test_a_neighbour_in_zero_turns_nothing():
    assert drift(in_turn(5, awake=[0])) == 0


def test_detuning_costs_its_variance_and_an_echo_undoes_it():
    assert drift(in_turn(4, awake=[0]), zz={}, detuning=5e3) == near([2 * math.pi * 5e3 * 4e-6])
    assert drift(in_turn(2, ("x", 0), 2, awake=[0]), zz={}, detuning=5e3) < 1e-6


def test_detuning_is_assumed_only_with_zz():
    circuit = in_turn(4, awake=[3])
    assert drift(circuit, detuning=None) == drift(circuit, detuning=3e3) > 0
    assert drift(circuit, zz={}, detuning=None) == drift(circuit, zz=None, detuning=None) == 0


def test_an_ecr_is_an_echo_and_a_cz_is_not():
    def beside(name):
        circuit = in_turn(*[(name, 1, 2)] * 10, awake=[0, 1, 2])
        return drift(circuit, support.line(4, name))

    assert beside("ecr") < 1e-5
    assert beside("cz") == near([ANGLE * 3.2] * 3)


def test_huge_angles_cost_little_more_than_a_scrambled_state():
    losses = [drift(in_turn(*[1e5, ("sx", [0, 1])] * waits)) for waits in (1, 5, 50)]
    assert math.log(4) < losses[0] < losses[1] < losses[2] < 2 * math.log(4)


def test_a_loop_drifts_in_every_turn():
    def looped(turns):
        circuit = QuantumCircuit(2, 2)
        with circuit.for_loop(range(turns)):
            circuit.sx([0, 1])
            circuit.delay(2, unit="us")
        circuit.measure([0, 1], [0, 1])
        return drift(circuit)

    assert looped(100) == pytest.approx(100 * looped(1))


def test_a_condition_waits_for_its_measurement():
    def after_measuring_into(clbit):
        circuit = QuantumCircuit(2, 2)
        circuit.sx([0, 1])
        circuit.cz(0, 1)
        circuit.measure(0, clbit)
        with circuit.if_test((0, 1)):
            circuit.sx(1)
        circuit.delay(1, 1, "us")
        return quell.estimate(circuit, LINE, zz={}, detuning=10e3).parts

    decided, unrelated = after_measuring_into(0), after_measuring_into(1)
    assert decided["waiting"] == pytest.approx(800e-9 / (2 * 150e-6))
    assert decided["drift"] > unrelated["drift"] + (2 * math.pi * 10e3 * 800e-9) ** 2 / 4
    assert unrelated["waiting"] == pytest.approx(232e-9 / (2 * 150e-6))


@pytest.mark.parametrize("native", ["cz", "ecr"])
@pytest.mark.parametrize("decoupling", [None, "uniform", "auto"])
def test_it_is_close_to_simulation(native, decoupling):
    device, zz = support.line(6, native), {(q, q + 1): 20e3 + 5e3 * q for q in range(5)}
    circuit = quantum_volume(6, seed=1).measure_all(inplace=False)
    compiled = quell.generate_pass_manager(2, target=device, zz=zz, decoupling=decoupling).run(
        circuit
    )
    simulated = coherent_loss(compiled, device, zz, [0] * 6)
    assert simulated > 1e-3
    assert 1 / 2.5 < drift(compiled, device, zz) / simulated < 2.5


@pytest.mark.parametrize("decoupling", [None, "auto"])
@pytest.mark.parametrize("strong", [(1, 2), (7, 8)])
def test_placement_avoids_a_strong_coupler(strong, decoupling):
    device = support.line(10, "cz")
    zz = {(q, q + 1): 4e3 for q in range(9)} | {strong: 300e3}
    circuit = support.complete(7, rounds=2).measure_all(inplace=False)
    manager = quell.generate_pass_manager(3, target=device, zz=zz, decoupling=decoupling)
    compiled = manager.run(circuit)
    assert not {*strong} <= set().union(*support.couplers_used(compiled))
    assert compiled.metadata["quell"]["loss_parts"]["drift"] > 0


def test_the_passes_take_it():
    zz = {(0, 1): 300e3, (2, 3): 300e3}
    circuit = QuantumCircuit(2)
    circuit.h([0, 1])
    circuit.cz(0, 1)
    circuit.delay(2, unit="us")
    routed = PassManager([quell.QuellLayout(LINE, zz=zz)]).run(circuit)
    assert set(routed.layout.initial_index_layout(True)) == {1, 2}


def test_a_backends_published_zz_counts_and_its_targets_does_not():
    backend = FakeBrisbane()
    published = published_zz(backend)
    assert -70e3 < np.median(list(published.values())) < -50e3
    compiled = transpile(support.complete(5), backend, seed_transpiler=0)
    own = quell.estimate(compiled, backend).parts["drift"]
    assert own == pytest.approx(drift(compiled, backend.target, dict(published), None), rel=0.2)
    assert own > 0.1
    assert drift(compiled, backend, {}, None) == drift(compiled, backend.target, None, None) == 0
    routed = quell.generate_pass_manager(1, backend).run(support.complete(5))
    assert routed.metadata["quell"]["loss_parts"]["drift"] > 0


def test_unmeasured_couplers_of_a_backend_get_the_median_but_those_of_a_mapping_none():
    backend = FakeKingston()
    published = published_zz(backend)
    pair = next(p for p in backend.coupling_map if (min(p), max(p)) not in published)
    circuit = QuantumCircuit(backend.num_qubits)
    circuit.sx(pair)
    circuit.delay(5, pair, "us")
    median = {pair: float(np.median(list(published.values())))}
    assert drift(circuit, backend, None) == pytest.approx(drift(circuit, backend, median))
    assert drift(circuit, backend, None) > drift(circuit, backend, dict(published)) == 0


def test_ibms_names_are_split_by_the_couplers():
    figures = [
        ("zz_6272", 5e-5, "GHz"),
        ("zz_10", 3, "kHz"),
        ("zz_23", 0, "GHz"),
        ("zz_34", math.nan, "GHz"),
        ("zz_1112", 1e-5, "GHz"),
    ]
    couplers = [(62, 72), (0, 1), (2, 3), (3, 4), (11, 12), (1, 112)]
    assert zz_by_name(figures, couplers) == pytest.approx({(62, 72): 50e3, (0, 1): 3e3})
    assert published_zz(SimpleNamespace(target=LINE, properties=lambda: None)) is None


def test_zz_acts_across_a_dead_coupler_that_the_target_leaves_out():
    backend = FakeBrisbane()
    target, zz = without_dead_couplers(backend.target), dict(published_zz(backend))
    assert (24, 25) not in target["ecr"]
    circuit = QuantumCircuit(backend.num_qubits)
    circuit.sx([24, 25])
    circuit.delay(1, [24, 25], "us")
    assert drift(circuit, target, zz) == drift(circuit, backend, zz) > 0
    for stranger in [(0, 2), (0, 100), (4, 22), (126, 127)]:
        with pytest.raises(
            quell.QuellError, match=rf"\({stranger[0]}, {stranger[1]}\) is no coupler"
        ):
            drift(circuit, target, zz | {stranger: 1e3})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"zz": {(0, 2): 1e3}}, r"\(0, 2\) is no coupler"),
        ({"zz": {(0, 9): 1e3}}, r"\(0, 9\) is no coupler"),
        ({"zz": {(1, 1): 1e3}}, "joins a qubit to itself"),
        ({"zz": {3: 1e3}}, "3 is not two qubits"),
        ({"zz": {(1, 0): math.nan}}, r"nan for \(1, 0\) is not a finite number"),
        ({"zz": {(0, 1): math.inf}}, r"inf for \(0, 1\)"),
        ({"zz": {(0, 1): "5"}}, r"'5' for \(0, 1\)"),
        ({"zz": {(0, 1): 1e3, (1, 0): 2e3}}, "2000 Hz, but 1000 Hz in reverse"),
        ({"zz": 50e3}, "must map couplers to hertz"),
        ({"detuning": -1}, "detuning: .* -1"),
        ({"detuning": math.nan}, "detuning: .* nan"),
    ],
)
def test_bad_figures_are_named(options, message):
    with pytest.raises(quell.QuellError, match=message):
        quell.estimate(in_turn(1), LINE, **options)
    with pytest.raises(quell.QuellError, match=message):
        quell.generate_pass_manager(1, target=LINE, **options)
