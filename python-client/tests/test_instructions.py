"""Pricing what the chip will really run."""

import math
from itertools import combinations

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Instruction, Measure, Parameter, Reset
from qiskit.circuit.library import (
    CCXGate,
    RXGate,
    RZGate,
    RZZGate,
    SXGate,
    get_standard_gate_name_mapping,
    quantum_volume,
)
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.synthesis import adder_ripple_c04, synth_qft_full
from qiskit.transpiler import CouplingMap, InstructionProperties, Target
from qiskit_ibm_runtime.fake_provider import FakeFez, FakeKingston

import qiskit_quell as quell
import support
from judge import score, with_readout

QUELL = {"layout_method": "quell", "routing_method": "quell", "seed_transpiler": 1}
GATES = get_standard_gate_name_mapping()


def ghz(width):
    circuit = QuantumCircuit(width)
    circuit.h(0)
    circuit.cx(range(width - 1), range(1, width))
    return circuit


def line_with(size, two_qubit_errors, on_sites=()):
    """Each gate's error by the lower site of its coupler, and instructions for some sites."""
    device = Target(num_qubits=size)
    for gate, error in ((RZGate(Parameter("a")), 0), (SXGate(), 2e-4), (GATES["x"], 2e-4)):
        figures = InstructionProperties(3e-8 * bool(error), error)
        device.add_instruction(gate, {(q,): figures for q in range(size)})
    for name, errors in two_qubit_errors.items():
        places = {(q, q + 1): InstructionProperties(7e-8, e) for q, e in enumerate(errors)}
        device.add_instruction(GATES[name], places | {p[::-1]: v for p, v in places.items()})
    for instruction, sites in on_sites or [(Measure(), range(size))]:
        device.add_instruction(
            instruction, {(q,): InstructionProperties(1e-6, 0.01) for q in sites}
        )
    return device


def assert_estimate_holds(routed, device, gates_within=0.05):
    judged, reported = score(with_readout(routed), device, []), routed.metadata["quell"]
    # Qiskit may still cancel a few gates of a small circuit against those of a swap.
    assert reported["two_qubit_gates"] == pytest.approx(judged.gates, rel=gates_within, abs=3)
    assert reported["loss"] == pytest.approx(judged.loss, rel=0.15)


@pytest.mark.parametrize("methods", [QUELL, {"routing_method": "quell", "optimization_level": 2}])
def test_an_unmeasured_circuit_avoids_bad_readout(methods):
    device = FakeKingston().target
    routed = transpile(ghz(4), target=device, **methods)
    errors = [device["measure"][q,].error for q in routed.layout.final_index_layout()]
    assert max(errors) < 0.05
    readout = routed.metadata["quell"]["loss_parts"]["readout"]
    assert readout == pytest.approx(-sum(math.log1p(-error) for error in errors))


def test_own_qubits_are_read_and_ancillas_are_not():
    device = support.target(
        4, {(0, 1): 0.01, (1, 2): 0.01, (2, 3): 0.01}, readout=[0.1, 0.2, 0.3, 0.4]
    )
    circuit = QuantumCircuit(3)
    circuit.cx(0, 1)
    pinned = transpile(circuit, target=device, initial_layout=[0, 1, 3], **QUELL)
    assert pinned.metadata["quell"]["loss_parts"]["readout"] == pytest.approx(
        -math.log(0.9 * 0.8 * 0.6)
    )
    physical = QuantumCircuit(4)
    physical.cx(0, 1)
    bare = quell.QuellSwap(device)(physical)
    assert bare.metadata["quell"]["loss_parts"]["readout"] == pytest.approx(-math.log(0.9 * 0.8))


def test_a_mid_circuit_measurement_has_its_own_error_and_time():
    device, circuit = FakeKingston().target, QuantumCircuit(9, 21)
    if "measure_2" not in device:
        pytest.skip("this snapshot has no measure_2")
    for turn in range(4):
        for a in range(4):
            circuit.cx([2 * a, 2 * a + 2], 2 * a + 1)
            circuit.append(Instruction("measure_2", 1, 1, []), [2 * a + 1], [4 * turn + a])
    circuit.measure(range(0, 9, 2), range(16, 21))
    routed = transpile(circuit, target=device, **QUELL)
    assert score(routed, device, []).loss < 0.45
    assert routed.metadata["quell"]["duration_seconds"] > 4 * 1.7e-6
    assert_estimate_holds(routed, device)


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("layout", [None, [4, 3, 2]], ids=["free", "pinned"])
def test_instructions_run_only_where_the_target_has_them(level, layout):
    on_sites = [(Measure(), (0, 1, 3)), (Reset(), (5,))]
    device = line_with(6, {"cz": [0.02, 0.02, 0.01, 0.005, 0.005]}, on_sites)
    circuit = QuantumCircuit(3, 4)
    circuit.compose(ghz(3), inplace=True)
    circuit.measure(2, 3)
    circuit.reset(1)
    with circuit.if_test((3, True)):
        circuit.reset(0)
    circuit.ry(0.4, 0)
    circuit.cx(0, 1)
    circuit.measure(range(3), range(3))
    device.add_instruction(support.CONTROL_FLOW["if_else"], name="if_else")
    routed = transpile(
        circuit, target=device, optimization_level=level, initial_layout=layout, **QUELL
    )
    support.assert_runs_on(routed, device)
    support.assert_same_outcomes(circuit, routed)


def test_too_few_sites_that_measure_are_named():
    device = line_with(4, {"cz": [0.01] * 3}, [(Measure(), (0, 1))])
    with pytest.raises(quell.QuellError, match="measure, which the device has in 2 places"):
        transpile(ghz(3).measure_all(inplace=False), target=device, **QUELL)


def fractional_fez():
    device, angle = FakeFez().target, Parameter("t")
    device.add_instruction(RZZGate(angle), dict(device["cz"]), angle_bounds=[(0, math.pi / 2)])
    device.add_instruction(RXGate(angle), dict(device["sx"]))
    return device


CIRCUITS = {
    "qaoa": support.complete(6),
    "symbolic": support.complete(6, gamma=Parameter("g")),
    "qft": synth_qft_full(7),
    "adder": adder_ripple_c04(3),
    "volume": quantum_volume(6, seed=1),
}
FAMILIES = {
    "fractional": fractional_fez,
    "rxx": lambda: line_with(8, {"rxx": [0.005] * 7}),
    "iswap": lambda: line_with(8, {"iswap": [0.005] * 7}),
}


@pytest.mark.parametrize("level", [1, 3])
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("name", CIRCUITS)
def test_the_estimate_holds_for_each_family_of_gates(name, family, level):
    device = FAMILIES[family]()
    routed = transpile(CIRCUITS[name], target=device, optimization_level=level, **QUELL)
    assert_estimate_holds(routed, device, 0.05 if family == "fractional" else 0.1)


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize(("dead", "working"), [("rzz", "cz"), ("cz", "rzz")])
def test_a_coupler_with_one_dead_gate_uses_the_other(dead, working, level):
    device = line_with(4, {dead: [0.002, 1, 0.002], working: [0.002] * 3})
    circuit = support.complete(4)
    circuit.append(quantum_volume(4, 2, seed=1), range(4))
    circuit.cx(1, 2)
    for pair in combinations(range(4), 2):
        circuit.append(ghz(2).to_gate(), pair)
    routed = transpile(circuit, target=device, optimization_level=level, **QUELL)
    on_middle = {item.name for item in routed.data if set(support.sites(routed, item)) == {1, 2}}
    assert on_middle == {working}
    assert routed.metadata["quell"]["warnings"] == []
    support.assert_same_operator(circuit, routed, atol=1e-6, either_sign=support.QISKIT < (2, 3))


def test_clifford_t_is_not_taken_to_be_resynthesised():
    basis = ["h", "s", "sdg", "t", "tdg", "cx", "x", "z"]
    device = GenericBackendV2(
        6, ["cx", "sx", "rz"], coupling_map=CouplingMap.from_line(6), seed=1
    ).target
    discrete = Target(num_qubits=6, qubit_properties=device.qubit_properties)
    for name in [*basis, "measure"]:
        discrete.add_instruction(GATES[name], dict(device[name if name in device else "sx"]))
    circuit = adder_ripple_c04(2, "full")
    gates = []
    for level in (1, 2):
        routed = quell.generate_pass_manager(level, target=discrete).run(circuit)
        assert_estimate_holds(routed, discrete)
        gates.append(routed.count_ops()["cx"])
    assert gates[1] <= gates[0] <= 54


@pytest.mark.parametrize(
    ("layout", "kept"), [(None, 1), ([1, 2, 3, 0], 1), ([0, 1, 2, 3], 0), ([3, 2, 1, 0], 0)]
)
def test_a_native_toffoli_is_kept_where_the_layout_allows(layout, kept):
    device = support.line(5)
    device.add_instruction(CCXGate(), {(1, 2, 3): InstructionProperties(4e-7, 0.01)})
    circuit = QuantumCircuit(4)
    circuit.h([0, 1, 3])
    circuit.cx(3, 0)
    circuit.ccx(0, 1, 2)
    routed = transpile(circuit, target=device, initial_layout=layout, **QUELL)
    assert routed.count_ops().get("ccx", 0) == kept
    support.assert_runs_on(routed, device)
    support.assert_same_operator(circuit, routed, atol=1e-6, either_sign=support.QISKIT < (2, 3))


def test_a_lone_qubit_keeps_away_from_crosstalk():
    errors = {(0, 1): 0.001, (1, 2): 0.1, (2, 3): 0.1, (3, 4): 0.1}
    device = support.target(5, errors, readout=[0.01, 0.01, 0.005, 0.01, 0.01])
    circuit = QuantumCircuit(3)
    circuit.x(2)
    for _ in range(30):
        circuit.cx(0, 1)
        circuit.barrier(0, 1)
    table = quell.CrosstalkTable.from_added_errors([((0, 1), 2, 0.05)])
    routed = quell.QuellLayout(device, crosstalk=table)(circuit.measure_all(inplace=False))
    assert routed.metadata["quell"]["loss_parts"]["crosstalk"] == 0


def test_a_finished_qubit_neither_waits_nor_suffers_crosstalk():
    circuit = QuantumCircuit(3, 1)
    circuit.measure(2, 0)
    circuit.barrier()
    for _ in range(5):
        circuit.cx(0, 1)
    table = quell.CrosstalkTable.from_added_errors([((0, 1), 2, 0.05)])
    routed = quell.QuellSwap(support.line(3), crosstalk=table)(circuit)
    parts = routed.metadata["quell"]["loss_parts"]
    assert (parts["waiting"], parts["crosstalk"]) == pytest.approx((0, 0), abs=1e-12)
