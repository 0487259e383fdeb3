"""The client writes and reads the server's messages exactly, and refuses a plan that is wrong."""

from itertools import pairwise

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.random import random_circuit
from qiskit.converters import circuit_to_dag

import qiskit_quell as quell
import support
from qiskit_quell._options import Options
from qiskit_quell._proto.circuit_pb2 import Circuit
from qiskit_quell._transpiler.circuit_message import write_circuit
from qiskit_quell._transpiler.gate_encoder import _PLACEHOLDER
from qiskit_quell._transpiler.routing import route
from qiskit_quell._transport import client


@pytest.fixture
def routed():
    return route([circuit_to_dag(support.complete(4))], support.line(4), Options(), None, [], 0, [])


def carry_out(routed):
    return routed.written_like(circuit_to_dag(routed.source.circuit.copy_empty_like()))[1]


def test_an_unknown_kind_of_step_is_refused(routed):
    routed.response.plan.steps.add(sites=[0, 1])
    with pytest.raises(quell.QuellError, match="a step that this client does not know"):
        carry_out(routed)


def test_the_steps_must_lead_to_the_verified_final_layout(routed):
    plan = routed.response.plan
    routed.response.estimate.swaps = 0
    ends = carry_out(routed)
    assert [ends[site] for site in plan.initial_layout.sites] == list(plan.final_layout.sites)
    plan.final_layout.sites.reverse()
    with pytest.raises(quell.QuellError, match="do not lead to its final layout"):
        carry_out(routed)


def test_gates_that_are_encoded_from_a_pattern_keep_their_own_angles_and_order():
    circuit = QuantumCircuit(200, 1)
    angles = [0.0, _PLACEHOLDER, -1e-300, 2, Parameter("a"), 7.5]
    for angle in angles:
        circuit.rzz(angle, 199, 0)
        circuit.measure(0, 0)
    message = Circuit()
    write_circuit(message, circuit_to_dag(circuit), support.line(200))
    assert [each.WhichOneof("kind") for each in message.operations] == ["gate", "measure"] * 6
    for operation, angle in zip(message.operations[::2], angles, strict=True):
        (written,) = operation.gate.parameters
        assert (operation.gate.name, list(operation.qubits)) == ("rzz", [199, 0])
        kind = "symbol" if isinstance(angle, Parameter) else "value"
        assert written.WhichOneof("kind") == kind
        assert kind == "symbol" or written.value == angle


@pytest.mark.parametrize("resynthesis", [False, True])
def test_a_packed_plan_is_the_plain_one(monkeypatch, resynthesis):
    circuit = random_circuit(7, 12, max_operands=2, measure=True, seed=1)
    circuit.barrier()
    with circuit.if_test((circuit.clbits[0], 1)):
        circuit.cx(0, range(1, 7))
    options = Options(resynthesis=resynthesis)
    arguments = [circuit_to_dag(circuit)], support.line(7), options, None, [], 0, []
    packed, ask = route(*arguments), client.route

    def without_packing(request, server):
        request.options.packed_steps = False
        return ask(request, server)

    monkeypatch.setattr(client, "route", without_packing)
    plain = route(*arguments)
    assert not any(step.HasField("packed") for step in plain.response.plan.steps)
    steps = packed.response.plan.steps
    left = [step for step in steps if not step.HasField("packed")]
    assert not any(a.HasField("packed") and b.HasField("packed") for a, b in pairwise(steps))
    assert all(len(step.sites) > 2 or step.fused_swap.expansion for step in left)
    assert not (resynthesis and any(step.HasField("fused_swap") for step in left))
    empty = circuit_to_dag(circuit.copy_empty_like())
    assert packed.written_like(empty) == plain.written_like(empty)
