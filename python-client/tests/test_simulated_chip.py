"""The simulated chip against Aer with the same noise added gate by gate."""

import cmath
import math

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import hellinger_fidelity
from qiskit.transpiler import QubitProperties
from qiskit_aer import AerSimulator
from qiskit_aer.noise import depolarizing_error, pauli_error

import qiskit_quell as quell
import support
from qiskit_quell._simulated import sampling

SHOTS = 20_000


def counts(chip, circuit):
    return chip.run(circuit, shots=SHOTS, seed_simulator=1).result().get_counts()


def without_relaxation(device):
    device.qubit_properties = [QubitProperties()] * device.num_qubits
    return device


@pytest.fixture(params=["numpy", "aer"])
def either_method(request, monkeypatch):
    if request.param == "aer":
        monkeypatch.setattr(sampling, "_MOST_ENTRIES", 0)


@pytest.mark.usefixtures("either_method")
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


@pytest.mark.parametrize("hertz", [4e3, -9e3])
def test_a_neighbour_that_relaxes_stops_turning_a_qubit(hertz):
    """Against the master equation's solution. T1 and T2 are both 150 us."""
    device = support.target(3, {(0, 1): 0.01, (1, 2): 0.01}, readout=[0, 0, 0])
    seconds, rate = 120e-6, 1 / 150e-6
    circuit = QuantumCircuit(3, 1)
    circuit.x(0)
    circuit.barrier()
    circuit.sx(1)
    circuit.delay(seconds, 1, "s")
    circuit.rz(1, 1)
    circuit.sx(1)
    circuit.measure(1, 0)
    exponent = 2j * math.pi * hertz - rate
    stayed = cmath.exp(exponent * seconds)
    coherence = (stayed + rate * (stayed - 1) / exponent) * cmath.exp(1j - rate * seconds)
    chip = quell.SimulatedChip(device, zz_hz={(1, 0): hertz, (1, 2): 70e3})
    assert counts(chip, circuit)["1"] / SHOTS == pytest.approx((1 + coherence.real) / 2, abs=0.012)


@pytest.mark.parametrize(
    ("planted", "message"),
    [
        ({"zz_hz": {(0, 2): 1e3}}, r"no coupler \(0, 2\)"),
        ({"zz_hz": {(0, 1): 1e3, (1, 0): 2e3}}, r"two values for coupler \(0, 1\)"),
        ({"zz_hz": {(0, 1): math.nan}}, r"zz_hz\[0, 1\] must be a finite number"),
        ({"zz_hz": "5 kHz"}, "zz_hz must be a finite number"),
        ({"detuning_hz": {3: 1e3}}, "planted on qubit 3"),
    ],
)
def test_what_cannot_be_planted_is_named(planted, message):
    with pytest.raises(quell.QuellError, match=message):
        quell.SimulatedChip(support.line(3), **planted)


@pytest.mark.usefixtures("either_method")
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
