"""The server chooses among the forms of a circuit, in one call."""

import random
import time

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import CCXGate, XGate
from qiskit.quantum_info import random_unitary
from qiskit.transpiler import InstructionProperties, PassManager, TransformationPass

import qiskit_quell as quell
import support
from qiskit_quell._transport import client


@pytest.fixture
def requests(monkeypatch):
    """What is sent to the real server."""
    sent, route = [], client.route
    monkeypatch.setattr(client, "route", lambda ask, *rest: sent.append(ask) or route(ask, *rest))
    return sent


def designed_for_a_line():
    circuit = QuantumCircuit(6)
    circuit.h(range(6))
    for layer in range(6):
        for qubit in range(layer % 2, 5, 2):
            circuit.rxx(0.3 + layer, qubit, qubit + 1)
            circuit.rzz(0.4 + qubit, qubit, qubit + 1)
            circuit.swap(qubit, qubit + 1)
    return circuit


def with_native_toffoli(size=5, error=0.01):
    device = support.line(size)
    device.add_instruction(CCXGate(), {(1, 2, 3): InstructionProperties(4e-7, error)})
    return device


@pytest.mark.parametrize("layout", [None, [5, 4, 3, 2, 1, 0]])
def test_both_forms_travel_in_one_call(requests, layout):
    circuit, device = designed_for_a_line(), support.line(6)
    options = {"initial_layout": layout, "time_limit": 30}
    routed = quell.generate_pass_manager(3, target=device, **options).run(circuit)
    assert [len(request.alternatives) for request in requests] == [1]
    assert len(support.couplers_used(routed)) <= 45
    support.assert_same_operator(circuit, routed, atol=1e-6, either_sign=support.QISKIT < (2, 3))


@pytest.mark.parametrize("layout", [None, [5, 4, 3, 2, 1, 0]])
def test_the_layout_is_right_whichever_form_wins(monkeypatch, layout):
    answers, route = [], client.route
    monkeypatch.setattr(client, "route", lambda *ask: answers.append(route(*ask)) or answers[-1])
    manager = quell.generate_pass_manager(
        3, target=support.line(6), initial_layout=layout, effort="fast"
    )
    for swaps_gain in (False, True):
        rng, circuit = random.Random(0), QuantumCircuit(6)
        for qubit in rng.choices(range(5), k=60 * swaps_gain + 3):
            if swaps_gain:
                circuit.unitary(random_unitary(4, rng.randrange(999)), [qubit, qubit + 1])
            circuit.swap(qubit, qubit + 1)
        routed = manager.run(circuit)
        support.assert_same_operator(
            circuit, routed, atol=1e-5, either_sign=support.QISKIT < (2, 3)
        )
    assert [answer.form for answer in answers] == [1, 0]


class AddX(TransformationPass):
    def run(self, dag):
        dag.apply_operation_front(XGate(), dag.qubits[:1])
        return dag


@pytest.mark.parametrize("layout", [None, list(range(6))])
def test_a_pass_after_the_first_stage_is_not_lost(layout):
    circuit, expected = designed_for_a_line(), QuantumCircuit(6)
    manager = quell.generate_pass_manager(3, target=support.line(6), initial_layout=layout)
    manager.pre_layout = PassManager([AddX()])
    expected.x(0)
    expected.compose(circuit, inplace=True)
    support.assert_same_operator(
        expected, manager.run(circuit), atol=1e-6, either_sign=support.QISKIT < (2, 3)
    )


def test_time_that_earlier_stages_took_is_not_given_to_the_server(requests):
    class Slow(AddX):
        def run(self, dag):
            time.sleep(0.2)
            return dag

    manager = quell.generate_pass_manager(1, target=support.line(4), time_limit=10)
    manager.pre_layout = PassManager([Slow()])
    manager.run(support.complete(4))
    assert 0 < requests[0].options.time_limit_seconds < 9.8


@pytest.mark.parametrize("level", [1, 3])
def test_the_most_frequent_toffoli_is_kept_and_the_rest_unfolded(requests, level):
    circuit, device = QuantumCircuit(5), with_native_toffoli()
    for _ in range(3):
        circuit.rx(Parameter(f"a{len(circuit)}"), range(5))
        circuit.ccx(4, 0, 2)
    circuit.ccx(0, 1, 3)
    routed = quell.generate_pass_manager(level, target=device).run(circuit)
    assert (len(requests), routed.count_ops()["ccx"]) == (1, 3)
    support.assert_runs_on(routed, device)
    support.assert_same_operator(circuit, routed, atol=1e-6, either_sign=support.QISKIT < (2, 3))


@pytest.mark.parametrize("options", [{"qubits": [2, 3, 4]}, {"pinned": {0: 4}}, {}])
def test_a_toffoli_that_is_noisy_or_out_of_reach_is_unfolded(options):
    circuit, device = QuantumCircuit(3), with_native_toffoli(error=0.01 if options else 0.5)
    circuit.ccx(0, 1, 2)
    routed = quell.generate_pass_manager(2, target=device, **options).run(circuit)
    assert "ccx" not in routed.count_ops()
    support.assert_same_operator(circuit, routed, atol=1e-6, either_sign=support.QISKIT < (2, 3))


@pytest.mark.parametrize("error", [0.01, 0.5])
def test_a_toffoli_in_a_body_is_chosen_in_the_same_way(error):
    circuit, device = QuantumCircuit(4, 4), with_native_toffoli(error=error)
    circuit.h(range(4))
    circuit.measure(3, 3)
    with circuit.if_test((3, 1)):
        circuit.ccx(2, 0, 1)
        circuit.cx(0, 3)
    circuit.measure(range(3), range(3))
    routed = quell.generate_pass_manager(1, target=device).run(circuit)
    (branch,) = (item.operation for item in routed.data if item.name == "if_else")
    assert ("ccx" in branch.blocks[0].count_ops()) == (error < 0.1)
    support.assert_runs_on(routed, device)
    support.assert_same_outcomes(circuit, routed)
