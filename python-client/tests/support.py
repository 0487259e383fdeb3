"""Circuits, devices and checks that tests share."""

import itertools
import math
from collections import defaultdict

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Delay, Measure, Parameter, Reset
from qiskit.circuit.library import CXGate, CZGate, ECRGate, RZGate, SXGate, XGate
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import InstructionProperties, QubitProperties, Target

import qiskit_quell as quell

NATIVE = {"cx": CXGate(), "cz": CZGate(), "ecr": ECRGate()}


def target(size, errors, native="cx", readout=None):
    """`errors` maps couplers to their error. An ecr device gets only the listed directions."""
    lifetimes = [QubitProperties(t1=150e-6, t2=150e-6) for _ in range(size)]
    result = Target(num_qubits=size, dt=1e-9, qubit_properties=lifetimes)
    couplers = {pair: InstructionProperties(320e-9, error) for pair, error in errors.items()}
    if native != "ecr":
        couplers |= {pair[::-1]: properties for pair, properties in couplers.items()}
    result.add_instruction(NATIVE[native], couplers)
    for gate, seconds, error in [
        (RZGate(Parameter("a")), 0, [0] * size),
        (SXGate(), 32e-9, [3e-4] * size),
        (XGate(), 32e-9, [3e-4] * size),
        (Reset(), 900e-9, [0] * size),
        (Measure(), 800e-9, readout or [0.01] * size),
    ]:
        properties = {(q,): InstructionProperties(seconds, error[q]) for q in range(size)}
        result.add_instruction(gate, properties)
    result.add_instruction(Delay(Parameter("t")), {(q,): None for q in range(size)})
    return result


def line(size, native="cx"):
    return target(size, {(q, q + 1): 0.005 for q in range(size - 1)}, native)


class Recording(quell.SimulatedChip):
    """Keeps what it is sent."""

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.circuits, self.jobs = [], []

    def run(self, run_input, **options):
        self.circuits += run_input
        self.jobs.append((len(run_input), options["shots"]))
        return super().run(run_input, **options)


def qaoa(width, edges, rounds=1, gamma=0.4, beta=0.7):
    circuit = QuantumCircuit(width)
    circuit.h(circuit.qubits)
    for _ in range(rounds):
        for a, b in edges:
            circuit.rzz(gamma, a, b)
        circuit.rx(beta, circuit.qubits)
    return circuit


def complete(width, **angles):
    return qaoa(width, list(itertools.combinations(range(width), 2)), **angles)


def sites(circuit, item):
    return tuple(circuit.find_bit(qubit).index for qubit in item.qubits)


def couplers_used(circuit):
    """One entry for each two-qubit gate."""
    pairs = (item for item in circuit.data if len(item.qubits) == 2 and item.name != "barrier")
    return [frozenset(sites(circuit, item)) for item in pairs]


def assert_runs_on(circuit, device):
    for item in circuit.data:
        assert item.name == "barrier" or device.instruction_supported(
            item.name, sites(circuit, item)
        )


def assert_same_operator(source, routed, atol=1e-8):
    """Global phase included, for random values of any parameters."""
    values = dict(
        zip(source.parameters, np.random.default_rng(0).uniform(-3, 3, 1000), strict=False)
    )
    padded = QuantumCircuit(routed.num_qubits)
    padded.compose(source.assign_parameters(values), range(source.num_qubits), inplace=True)
    actual = Operator.from_circuit(routed.assign_parameters(values, strict=False))
    np.testing.assert_allclose(actual.data, Operator(padded).data, atol=atol)


def outcomes(circuit):
    """The exact distribution of the classical bits, following every measurement's branches."""
    active = [item for item in circuit.data if item.name not in ("barrier", "delay")]
    used = list(dict.fromkeys(qubit for item in active for qubit in item.qubits))
    branches = [(Statevector.from_int(0, 2 ** len(used)), 0)]
    for item in active:
        on = [used.index(qubit) for qubit in item.qubits]
        if item.name not in ("measure", "reset"):
            gate = Operator(item.operation)
            branches = [(state.evolve(gate, on), bits) for state, bits in branches]
            continue
        mask = 1 << circuit.find_bit(item.clbits[0]).index if item.clbits else 0
        found_one = np.diag([0, 1]) if item.clbits else np.array([[0, 1], [0, 0]])
        branches = [
            (after, bits & ~mask | value)
            for state, bits in branches
            for projector, value in [(np.diag([1, 0]), 0), (found_one, mask)]
            if np.linalg.norm((after := state.evolve(Operator(projector), on)).data) > 1e-7
        ]
    distribution = defaultdict(float)
    for state, bits in branches:
        distribution[bits] += np.linalg.norm(state.data) ** 2
    return distribution


def assert_same_outcomes(source, routed):
    expected, actual = outcomes(source), outcomes(routed)
    for bits in expected.keys() | actual.keys():
        assert math.isclose(expected[bits], actual[bits], abs_tol=1e-4), f"outcome {bits:b}"
