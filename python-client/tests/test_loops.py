"""Loops count for every turn, in estimates and in placement."""

import warnings

import pytest
from qiskit import QuantumCircuit
from qiskit.providers import QubitProperties
from qiskit.transpiler import InstructionProperties

import qiskit_quell as quell
import support


def line(errors, **figures):
    couplers = {(q, q + 1): error for q, error in enumerate(errors)}
    return support.target(len(errors) + 1, couplers, **figures)


def turn(circuit):
    circuit.cx(0, 1)
    circuit.sx(0)
    circuit.measure(1, 0)


@pytest.mark.parametrize("indices", [range(0), range(40), range(9, 0, -2), (3, 1, 4)])
def test_a_for_costs_what_its_turns_do_written_out(indices):
    rolled, unrolled, device = QuantumCircuit(2, 1), QuantumCircuit(2, 1), line([0.01])
    with rolled.for_loop(indices), rolled.for_loop(range(2)):
        turn(rolled)
    for _ in range(2 * len(indices)):
        turn(unrolled)
        unrolled.barrier()
    for circuit in (rolled, unrolled):
        circuit.measure(0, 0)
    actual, expected = (quell.estimate(circuit, device) for circuit in (rolled, unrolled))
    assert actual.parts == pytest.approx(expected.parts)
    assert actual.duration_seconds == pytest.approx(expected.duration_seconds)
    assert (actual.two_qubit_gates, actual.warnings) == (2 * len(indices), [])
    routed = quell.generate_pass_manager(1, target=device).run(rolled)
    assert routed.metadata["quell"]["two_qubit_gates"] == 2 * len(indices)


def test_a_while_gets_a_stated_assumption():
    circuit, device = QuantumCircuit(2, 1), line([0.01])
    with circuit.while_loop((0, 0)):
        turn(circuit)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        routed = quell.generate_pass_manager(1, target=device).run(circuit)
    with pytest.warns(UserWarning, match="while loop .* assumes 2 turns"):
        estimate = quell.estimate(routed, device)
    assert estimate.two_qubit_gates == 2
    assert routed.metadata["quell"]["warnings"] == estimate.warnings


def placed(circuit, device):
    routed = quell.generate_pass_manager(1, target=device).run(circuit)
    return routed.layout.initial_index_layout(filter_ancillas=True)


@pytest.mark.parametrize("turns", [(300, 1000), (10**6, 10**7)])
def test_the_longer_loop_gets_the_quieter_coupler(turns):
    for first, second in (turns, turns[::-1]):
        circuit = QuantumCircuit(4)
        for count, pair in ((first, (0, 1)), (second, (2, 3))):
            with circuit.for_loop(range(count)):
                circuit.cx(*pair)
        sites = placed(circuit, line([0.002, 0.05, 0.004]))
        assert set(sites[:2]) == ({0, 1} if first > second else {2, 3})


def test_a_qubit_that_a_loop_measures_gets_the_best_readout():
    circuit = QuantumCircuit(2, 2)
    with circuit.for_loop(range(50)):
        circuit.measure(1, 1)
    for _ in range(5):
        circuit.measure(0, 0)
    assert placed(circuit, line([0.01] * 3, readout=[0.05, 0.02, 0.01, 0.04])) == [1, 2]


def test_a_qubit_that_a_loop_pulses_gets_the_best_pulses():
    device, circuit = line([0.01] * 3, readout=[0.01, 0.02, 0.03, 0.04]), QuantumCircuit(1, 1)
    device.update_instruction_properties("sx", (3,), InstructionProperties(32e-9, 1e-5))
    with circuit.for_loop(range(1000)):
        circuit.sx(0)
    circuit.measure(0, 0)
    assert placed(circuit, device) == [3]


def test_a_qubit_that_waits_for_a_loop_gets_the_longest_life():
    device = line([0.01] * 4, readout=[0.01, 0.01, 0.01, 0.01, 0.03])
    device.qubit_properties = [QubitProperties(t, t) for t in (1e-4, 1e-4, 1e-4, 1e-4, 1e-3)]
    circuit = QuantumCircuit(3, 3)
    circuit.h(2)
    circuit.barrier()
    with circuit.for_loop(range(100)):
        circuit.cx(0, 1)
    circuit.barrier()
    circuit.measure(range(3), range(3))
    assert placed(circuit, device)[2] == 4
