"""Circuits on which routers are known to go wrong."""

import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Gate, Parameter, Qubit
from qiskit.circuit.library import quantum_volume
from qiskit.primitives import StatevectorEstimator
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import PassManager

import qiskit_quell as quell
import support

LINE = support.line(5, "ecr")


def empty():
    return QuantumCircuit(3)


def one_qubit_gates_only():
    circuit = QuantumCircuit(4, global_phase=0.3)
    for qubit in range(4):
        circuit.ry(0.3 * qubit + 0.1, qubit)
    return circuit


def idle_qubits():
    circuit = QuantumCircuit(5)
    circuit.compose(support.complete(3), [4, 0, 2], inplace=True)
    return circuit


def loose_qubits_and_several_registers():
    circuit = QuantumCircuit([Qubit()], QuantumRegister(2, "b"), [Qubit()], QuantumRegister(1, "a"))
    return circuit.compose(support.complete(5))


def one_commuting_term_twice():
    return support.qaoa(
        4, [(0, 1), (2, 3), (0, 3), (1, 0), (0, 2), (1, 3), (0, 3)], gamma=Parameter("g")
    )


def an_asymmetric_gate_on_a_reversed_pair():
    circuit = support.complete(4)
    for a, b in [(0, 3), (3, 0), (2, 0), (1, 3), (3, 1)]:
        circuit.rzx(0.3 + a, a, b)
        circuit.crz(0.2 + b, b, (a + 2) % 4 if (a + 2) % 4 != b else a)
    return circuit


def a_second_group_after_the_first_has_moved_qubits():
    circuit = support.complete(5)
    for a, b in [(0, 4), (1, 3), (2, 0), (4, 1)]:
        circuit.rxx(0.5 + a, a, b)
    return circuit


def custom(name, build):
    gate = Gate(name, 2, [])
    gate.definition = QuantumCircuit(2)
    build(gate.definition)
    return gate


CIRCUITS = [
    empty,
    one_qubit_gates_only,
    idle_qubits,
    loose_qubits_and_several_registers,
    one_commuting_term_twice,
    an_asymmetric_gate_on_a_reversed_pair,
    a_second_group_after_the_first_has_moved_qubits,
]


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("build", CIRCUITS)
def test_the_operator_is_kept_and_the_layouts_are_bijections(build, level):
    circuit = build()
    for layout in (None, [3, 0, 4, 1, 2][: circuit.num_qubits]):
        routed = quell.generate_pass_manager(level, target=LINE, initial_layout=layout).run(circuit)
        support.assert_runs_on(routed, LINE)
        support.assert_same_operator(circuit, routed)
        assert sorted(routed.layout.initial_index_layout()) == list(range(5))
        assert sorted(routed.layout.final_index_layout(filter_ancillas=False)) == list(range(5))


@pytest.mark.parametrize("name", ["cz", "swap", "rzz", "barrier", "measure"])
def test_a_custom_gate_is_not_taken_for_the_standard_one_of_its_name(name):
    impostor = custom(name, lambda inner: (inner.cry(0.8, 0, 1), inner.rx(0.4, 0)))
    circuit = QuantumCircuit(4)
    for pair in [(0, 1), (0, 3), (2, 0), (1, 3), (1, 2), (3, 2)]:
        circuit.append(impostor, pair)
    routed = PassManager([quell.QuellLayout(LINE, resynthesis=True)]).run(circuit)
    support.assert_same_operator(circuit, routed)


@pytest.mark.parametrize("level", [1, 3])
@pytest.mark.parametrize("seed", range(3))
def test_a_routed_circuit_is_not_made_worse(level, seed):
    device = support.target(9, {(q, q + 1): 0.004 + q / 1000 for q in range(8)})
    source = quantum_volume(8, seed=seed) if seed else support.complete(9, rounds=2)
    source.measure_all()
    first = quell.generate_pass_manager(3, target=device, effort="thorough").run(source)
    before = quell.estimate(first, device)
    for layout in (None, list(range(9))):
        manager = quell.generate_pass_manager(
            level, target=device, effort="fast", initial_layout=layout
        )
        again = manager.run(first)
        after = quell.estimate(again, device)
        # At level 3 its own swaps are routed afresh, which is kept only if it gains.
        gains = level == 3 and after.loss < before.loss
        assert again.metadata["quell"]["swaps"] == 0 or gains
        assert after.two_qubit_gates <= before.two_qubit_gates
        assert after.loss <= before.loss * 1.01
        support.assert_same_outcomes(first, again)


@pytest.mark.parametrize("level", range(4))
def test_final_measurements_stay_final(level):
    rng = random.Random(level)
    circuit = QuantumCircuit(5, 5)
    circuit.h(circuit.qubits)
    for last in range(4, 1, -1):
        for other in rng.sample(range(last), last):
            circuit.cry(0.7, last, other)
        circuit.measure(last, last)
    routed = transpile(
        circuit,
        target=LINE,
        optimization_level=level,
        layout_method="quell",
        routing_method="quell",
    )
    finished = set()
    for item in routed.data:
        assert finished.isdisjoint(item.qubits)
        finished.update(item.qubits if item.name == "measure" else ())
    support.assert_same_outcomes(circuit, routed)


@pytest.mark.parametrize("level", range(4))
def test_an_observable_follows_the_layout_into_an_estimator(level):
    angle = Parameter("angle")
    circuit = a_second_group_after_the_first_has_moved_qubits()
    circuit.swap(0, 3)
    for qubit in range(5):
        circuit.u(0.4 + qubit, 0.3, 0.8, qubit)
    circuit.cry(angle, 0, 2)
    observables = [SparsePauliOp(label) for label in ("IIIIZ", "IXIII", "ZIYIZ", "XXIZI")]
    routed = quell.generate_pass_manager(level, target=support.line(7)).run(circuit)
    moved = [observable.apply_layout(routed.layout) for observable in observables]
    expected, actual = (
        StatevectorEstimator().run([(circuit, observables, [0.9]), (routed, moved, [0.9])]).result()
    )
    assert np.abs(expected.data.evs).min() > 1e-4
    np.testing.assert_allclose(actual.data.evs, expected.data.evs, atol=1e-8)
