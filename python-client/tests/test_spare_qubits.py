"""Many-controlled gates with `preserve="results"`, against simulation from zero."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter, library
from qiskit.primitives import StatevectorEstimator
from qiskit.quantum_info import SparsePauliOp, Statevector

import qiskit_quell as quell
from qiskit_quell._idle import IdleErrors
from qiskit_quell._proto.routing_pb2 import PRESERVE_OPERATOR, PRESERVE_RESULTS, RouteRequest
from qiskit_quell._transpiler.device_message import device_message
from qiskit_quell._transport import client
from support import assert_runs_on, sites, target
from test_results import compiled, distribution, placed

pytestmark = pytest.mark.filterwarnings("ignore:.*input is classical")

RUNGS = [(q, q + 5) for q in range(5)]
RAILS = [(q, q + 1) for q in range(9) if q != 4]
LADDER = target(10, dict.fromkeys(RUNGS + RAILS, 0.005), "cz")
FIXED = ["x", "y", "z", "h", "s", "sdg", "sx", "sxdg", "t", "tdg"]
STANDARD = library.get_standard_gate_name_mapping()


def spread(width):
    circuit = QuantumCircuit(width)
    for qubit in range(width):
        circuit.u(1.2 + 0.1 * qubit, 0.3 * qubit, 0, qubit)
    return circuit


def with_mcx(width):
    circuit = spread(width)
    circuit.mcx(list(range(width - 1)), width - 1)
    return circuit


def spares(result):
    return result.metadata["quell"]["spare_qubits"]


def assert_same_state(source, result):
    """Every site that holds none of the source's qubits must be back in zero."""
    assert_runs_on(result, LADDER)
    assert result.parameters == source.parameters
    values = np.random.default_rng(0).uniform(-3, 3, source.num_parameters)
    right = Statevector(placed(source.assign_parameters(values), result))
    assert abs(right.inner(Statevector(result.assign_parameters(values)))) > 1 - 1e-7


@pytest.mark.parametrize("name", [*FIXED, "rx", "ry", "rz", "p"])
def test_each_standard_gate_with_controls_uses_a_spare(name):
    base = STANDARD[name].base_class(*[0.7] * len(STANDARD[name].params))
    circuit = spread(7)
    annotated = name in ("h", "ry", "t")
    circuit.append(base.control(6, ctrl_state=0b101101, annotated=annotated), [3, 0, 6, 1, 5, 2, 4])
    result = compiled(circuit, device=LADDER)
    assert spares(result) > 0
    assert_same_state(circuit, result)


@pytest.mark.parametrize("seed", range(12))
def test_random_circuits_keep_their_results(seed):
    rng = np.random.default_rng(seed)
    circuit, symbol = spread(6), Parameter("a")
    for _ in range(12):
        on = rng.permutation(6)[: rng.integers(3, 7)].tolist()
        [
            lambda on: circuit.mcx(on[1:], on[0], ctrl_state=int(rng.integers(4))),
            lambda on: circuit.mcp(2 * symbol if seed % 2 else 0.4, on[1:], on[0]),
            lambda on: circuit.mcp(1.1, on[1:], on[0]),
            lambda on: circuit.swap(*on[:2]),
            lambda on: circuit.ry(0.8, on[0]),
            lambda on: circuit.barrier(on[:2]),
        ][rng.integers(6)](on)
    circuit.mcx([0, 1, 2, 3, 4], 5)
    options = [{}, {"qubits": [0, 1, 2, 3, 5, 6, 7]}, {"initial_layout": [7, 1, 2, 3, 5, 6]}]
    result = compiled(circuit, device=LADDER, **options[seed % 3])
    assert spares(result) > 0
    assert_same_state(circuit, result)


def test_measurements_and_resets_between_the_gates_keep_their_distribution():
    circuit = QuantumCircuit(6, 4).compose(with_mcx(6))
    circuit.measure(5, 0)
    circuit.reset(0)
    circuit.ry(2, 0)
    circuit.mcx([0, 1, 2, 3, 5], 4)
    circuit.h(1)
    circuit.measure([0, 1, 4], [1, 2, 3])
    result = compiled(circuit, device=LADDER)
    assert spares(result) > 0
    assert result.clbits == circuit.clbits
    np.testing.assert_allclose(distribution(result), distribution(circuit), atol=1e-6)


def test_gates_inside_a_custom_gate_or_an_oracle_are_found():
    inner = QuantumCircuit(6)
    inner.append(library.PhaseOracleGate("a & b & ~c & d & e & f"), range(6))
    circuit = spread(6)
    circuit.append(inner.to_gate(), [5, 4, 0, 1, 2, 3])
    result = compiled(circuit, device=LADDER)
    assert spares(result) > 0
    assert_same_state(circuit, result)


@pytest.mark.parametrize("told", [False, True])
def test_an_estimator_works_as_usual(told):
    circuit = with_mcx(6)
    circuit.swap(0, 5)
    observable = SparsePauliOp(["ZXIIYZ", "XIIIIZ"], [1, 0.5])
    result = compiled(circuit, device=LADDER, observables=observable if told else None)
    assert spares(result) > 0
    assert len(result.layout.final_index_layout()) == 6
    pubs = [(circuit, observable), (result, observable.apply_layout(result.layout))]
    right, found = (each.data.evs for each in StatevectorEstimator().run(pubs).result())
    assert found == pytest.approx(right, abs=1e-6)


def test_a_gate_in_a_small_light_cone_is_kept():
    circuit = QuantumCircuit(8).compose(with_mcx(5))
    circuit.compose(spread(3), [5, 6, 7], inplace=True)
    circuit.cx([5, 6, 7], [6, 7, 5])
    observable = SparsePauliOp("IIIZIIIZ")
    result = compiled(circuit, device=LADDER, observables=observable)
    found = Statevector(result).expectation_value(observable.apply_layout(result.layout))
    assert found == pytest.approx(Statevector(circuit).expectation_value(observable), abs=1e-6)


@pytest.mark.parametrize("room", [0, 1, 2])
def test_spares_are_among_the_chosen_qubits(room):
    allowed = [0, 1, 2, 5, 6, 7, 8, 3, 4][: 7 + room]
    circuit = with_mcx(7)
    result = compiled(circuit, device=LADDER, qubits=allowed, pinned={0: 1})
    assert min(room, 1) <= spares(result) <= room
    assert {site for item in result.data for site in sites(result, item)} <= set(allowed)
    assert result.layout.initial_index_layout()[0] == 1
    assert_same_state(circuit, result)


def test_a_counter_shares_its_products():
    circuit = spread(6)
    for bit in range(5, 0, -1):
        circuit.mcx(list(range(bit)), bit)
    kept = compiled(circuit, device=LADDER, preserve="operator")
    result = compiled(circuit, device=LADDER)
    assert "spare_qubits" not in kept.metadata["quell"]
    # One by one, its gates would take 25 + 19 + 13 + 6 + 1 before any swap.
    assert result.count_ops()["cz"] < 45
    assert quell.estimate(result, LADDER).loss < quell.estimate(kept, LADDER).loss / 2
    assert_same_state(circuit, result)


def test_control_flow_leaves_the_gates_to_qiskit():
    circuit = QuantumCircuit(5, 1).compose(with_mcx(5))
    circuit.measure(4, 0)
    with circuit.if_test((0, 1)):
        circuit.x(0)
    with pytest.warns(UserWarning, match="control flow"):
        assert spares(compiled(circuit, device=LADDER)) == 0


def sent(width, preserve=PRESERVE_RESULTS, angle=np.pi):
    request = RouteRequest(device=device_message(LADDER, None, IdleErrors()))
    request.options.preserve = preserve
    request.circuit.qubit_count = width
    for qubit in range(width):
        request.circuit.operations.add(qubits=[qubit]).gate.name = "h"
    request.circuit.operations.add(qubits=range(width)).all_ones_phase.angle.value = angle
    return client.route(request, None)


def test_any_client_can_send_such_a_gate():
    response = sent(9)
    assert response.simplification.spare_qubits == 1
    assert len(response.plan.final_layout.sites) == 9


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((10,), "needs a spare qubit"),
        ((5, PRESERVE_OPERATOR), "needs PRESERVE_RESULTS"),
        ((5, PRESERVE_RESULTS, np.inf), "not a finite number"),
    ],
)
def test_the_server_says_why_it_cannot_take_one(arguments, reason):
    with pytest.raises(quell.QuellError, match=reason):
        sent(*arguments)
