"""The simulated chip against Aer with the same noise added gate by gate."""

import math

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import hellinger_fidelity
from qiskit.transpiler import QubitProperties
from qiskit_aer import AerSimulator
from qiskit_aer.noise import depolarizing_error, pauli_error

import qiskit_quell as quell
import support

SHOTS = 20_000


def counts(chip, circuit):
    return chip.run(circuit, shots=SHOTS, seed_simulator=1).result().get_counts()


def without_relaxation(device):
    device.qubit_properties = [QubitProperties()] * device.num_qubits
    return device


@pytest.mark.parametrize("entangled", [False, True])
def test_gates_crosstalk_and_readout_agree_with_plain_aer(entangled):
    device = without_relaxation(
        support.target(3, {(0, 1): 0.03, (1, 2): 0.02}, readout=[0.02, 0.1, 0.05])
    )
    circuit, noisy = QuantumCircuit(3, 3), QuantumCircuit(3, 3)
    for round_number in range(4):
        steps = [
            ("sx", 2),
            ("rz", 0.3, 2),
            ("sx", 0),
            ("rz", round_number, 0),
            ("cx", 0, 1),
            ("cx", 1, 0),
        ]
        for name, *arguments in steps + [("cx", 2, 1)] * entangled:
            for each in (circuit, noisy):
                getattr(each, name)(*arguments)
            if name == "cx":
                noisy.append(
                    depolarizing_error(device["cx"][tuple(arguments)].error * 4 / 3, 2), arguments
                )
            if name == "cx" and 0 in arguments:
                noisy.append(depolarizing_error(2 * 0.06, 1), [2])
            circuit.barrier()
    for qubit, error in enumerate([0.02, 0.1, 0.05]):
        noisy.append(pauli_error([("X", error), ("I", 1 - error)]), [qubit])
    for each in (circuit, noisy):
        each.measure(range(3), range(3))
    expected = AerSimulator(seed_simulator=0).run(noisy, shots=SHOTS).result().get_counts()
    table = quell.CrosstalkTable.from_added_errors([((0, 1), 2, 0.06)])
    assert (
        hellinger_fidelity(counts(quell.SimulatedChip(device, table), circuit), expected) > 0.9995
    )
    assert hellinger_fidelity(counts(quell.SimulatedChip(device), circuit), expected) < 0.9995


def test_an_idle_qubit_relaxes_and_turns():
    device = support.target(2, {(0, 1): 0.01}, readout=[0, 0])
    excited, ramsey = QuantumCircuit(2, 1), QuantumCircuit(2, 1)
    excited.x(0)
    excited.delay(150, 0, "us")
    ramsey.sx(0)
    ramsey.delay(5, 0, "us")
    ramsey.sx(0)
    chip = quell.SimulatedChip(device, detuning_hz={0: 100e3})
    for circuit, expected in ((excited, 1 / math.e), (ramsey, (1 - math.exp(-5 / 150)) / 2)):
        circuit.measure(0, 0)
        assert counts(chip, circuit)["1"] / SHOTS == pytest.approx(expected, abs=0.01)


def test_a_measurement_collapses_and_a_reset_restores():
    circuit = QuantumCircuit(2, 3)
    circuit.sx(0)
    circuit.cx(0, 1)
    circuit.measure(0, 0)
    circuit.reset(0)
    circuit.measure([0, 1], [1, 2])
    outcomes = counts(quell.SimulatedChip(support.line(2)), circuit)
    assert (outcomes["000"] / SHOTS, outcomes["101"] / SHOTS) == pytest.approx(
        (0.48, 0.48), abs=0.025
    )


def test_it_refuses_what_the_chip_cannot_run():
    circuit = QuantumCircuit(3)
    circuit.cx(0, 2)
    with pytest.raises(quell.QuellError, match=r"no cx on \(0, 2\)"):
        quell.SimulatedChip(support.line(3)).run(circuit)
    with pytest.raises(quell.QuellError, match="planted on qubit 9"):
        quell.SimulatedChip(support.line(3), quell.CrosstalkTable.from_err([((0, 1), 9, 2)]))


def test_a_row_on_an_absent_coupler_is_named():
    table = quell.CrosstalkTable.from_added_errors([((0, 2), 1, 0.1)])
    with pytest.warns(UserWarning, match=r"no coupler \(0, 2\)"):
        quell.SimulatedChip(support.line(3), table)
