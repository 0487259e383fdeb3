"""Devices of every shape."""

import itertools
import warnings

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Measure, Parameter
from qiskit.circuit.library import CXGate, CZGate, RZGate, SXGate, UGate
from qiskit.providers import BackendV2
from qiskit.transpiler import CouplingMap, InstructionProperties, QubitProperties, Target
from qiskit_ibm_runtime import fake_provider

import qiskit_quell as quell
import support

SNAPSHOTS = sorted(
    name
    for name, value in vars(fake_provider).items()
    if name.startswith("Fake") and isinstance(value, type) and issubclass(value, BackendV2)
)
QUELL = {"layout_method": "quell", "routing_method": "quell"}


def measured(circuit):
    return circuit.measure_all(inplace=False)


def check(circuit, device, **options):
    routed = transpile(circuit, target=device, **QUELL, **options)
    support.assert_runs_on(routed, device)
    support.assert_same_outcomes(circuit, routed)
    return routed


def sparse(size, qubits, couplers, properties=None):
    """A target whose instructions are only on some qubits, with or without figures."""
    device = Target(num_qubits=size)
    for gate in (RZGate(Parameter("a")), SXGate(), Measure()):
        device.add_instruction(gate, {(qubit,): properties for qubit in qubits})
    device.add_instruction(CZGate(), dict.fromkeys(couplers, properties))
    return device


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", SNAPSHOTS)
def test_every_snapshot(name):
    device = getattr(fake_provider, name)().target
    circuit = support.complete(min(4, device.num_qubits))
    circuit.ry(0.5, 0)
    check(measured(circuit), device)


def test_an_all_to_all_target_needs_no_swap():
    anywhere = Target(num_qubits=5)
    for gate in (UGate(*map(Parameter, "abc")), CXGate(), Measure()):
        anywhere.add_instruction(gate)
    listed = support.target(5, dict.fromkeys(itertools.combinations(range(5), 2), 0.01))
    for device in (anywhere, listed):
        assert check(measured(support.complete(5)), device).count_ops()["cx"] == 20


@pytest.mark.parametrize(
    "edges", [[(0, 1), (1, 2), (2, 3)], [(1, 4), (7, 4), (7, 9)]], ids=["dense", "gaps"]
)
def test_a_bare_coupling_map(edges):
    circuit = measured(support.complete(4))
    routed = transpile(circuit, coupling_map=CouplingMap(edges), **QUELL)
    assert set(support.couplers_used(routed)) <= set(map(frozenset, edges))
    support.assert_same_outcomes(circuit, routed)


@pytest.mark.parametrize(
    "properties",
    [
        None,
        InstructionProperties(),
        InstructionProperties(error=0.01),
        InstructionProperties(duration=1e-7),
    ],
)
def test_missing_figures(properties):
    device = sparse(4, range(4), [(0, 1), (1, 2), (2, 3)], properties)
    device.qubit_properties = [
        QubitProperties(),
        QubitProperties(t1=1e-4),
        QubitProperties(t2=1e-4),
        QubitProperties(),
    ]
    assert check(measured(support.complete(4)), device).metadata["quell"]["loss"] > 0


def test_qubits_out_of_service_hold_only_idle_qubits():
    working = [1, 2, 4, 6]
    device = sparse(
        7, working, [(1, 2), (2, 3), (3, 4), (2, 4), (0, 1)], InstructionProperties(error=0.2)
    )
    circuit = QuantumCircuit(6, 4)
    circuit.compose(support.complete(3), [1, 2, 3], inplace=True)
    circuit.x(5)
    circuit.measure([1, 2, 3, 5], range(4))
    routed = check(circuit, device)
    assert {site for item in routed.data for site in support.sites(routed, item)} == set(working)
    with pytest.raises(quell.QuellError, match="on qubit 0, which is out of service"):
        check(circuit, device, initial_layout=[3, 1, 2, 4, 5, 0])
    circuit.x(0)
    with pytest.raises(quell.QuellError, match="uses 5 qubits, but only 4 qubits are in service"):
        check(circuit, device)


TWO_PARTS = support.target(7, dict.fromkeys([(0, 2), (2, 4), (4, 6), (1, 3), (3, 5)], 0.01))


@pytest.mark.parametrize("level", range(4))
def test_barriers_and_classical_bits_span_the_parts_of_a_device(level):
    circuit = QuantumCircuit(7, 1)
    circuit.compose(support.complete(3), [0, 1, 2], inplace=True)
    circuit.barrier()
    circuit.measure(0, 0)
    with circuit.if_test((0, True)):
        circuit.compose(support.complete(4), [3, 4, 5, 6], inplace=True)
        circuit.cx(2, 1)
    circuit.barrier(2, 3)
    check(measured(circuit), TWO_PARTS, optimization_level=level)


def test_a_group_that_fits_no_part_is_refused_with_both_sizes():
    with pytest.raises(
        quell.QuellError, match=r"5 qubits interact.*largest connected part.* has 4"
    ):
        check(support.complete(5), TWO_PARTS)


def test_as_few_gates_as_possible_run_on_dead_couplers():
    ladder = {(q, q + 1): 0.01 for q in (0, 1, 3, 4)} | {(q, q + 3): 1 for q in range(3)}
    circuit = QuantumCircuit(6)
    circuit.compose(support.complete(3), [0, 2, 4], inplace=True)
    circuit.cx(2, 3)
    circuit.compose(support.complete(3), [1, 3, 5], inplace=True)
    with pytest.warns(UserWarning, match="uses dead ones"):
        routed = check(measured(circuit), support.target(6, ladder))
    assert sum(ladder[tuple(sorted(pair))] == 1 for pair in support.couplers_used(routed)) == 1


def test_a_chip_whose_couplers_are_all_dead_still_compiles():
    chain = support.qaoa(5, [(q, q + 1) for q in range(4)])
    with pytest.warns(UserWarning, match="uses dead ones"):
        routed = check(measured(chain), fake_provider.FakeKyoto().target)
    assert len(support.couplers_used(routed)) == 8
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        check(measured(support.complete(1)), fake_provider.FakeKyoto().target)


def test_a_target_that_was_changed_in_place_is_noticed():
    device, circuit = support.line(4), support.qaoa(2, [(0, 1)])
    for best in ((0, 1), (2, 3)):
        for pair, properties in device["cx"].items():
            properties.error = 0.001 if set(pair) == set(best) else 0.05
        assert sorted(check(measured(circuit), device).layout.final_index_layout()) == list(best)


def test_a_refusal_names_no_field_of_the_servers_messages():
    endless = QuantumCircuit(1)
    endless.delay(1e7, 0, "s")
    with pytest.raises(quell.QuellError) as refused:
        quell.generate_pass_manager(0, target=support.line(3)).run(endless)
    assert str(refused.value).startswith("a delay in the circuit: 1.0E7 is not a time")
