"""Circuits, devices and checks that tests share."""

import itertools
import math
import os
import sys
from pathlib import Path

import numpy as np
import qiskit
from qiskit import QuantumCircuit
from qiskit.circuit import (
    BreakLoopOp,
    ContinueLoopOp,
    Delay,
    Measure,
    Parameter,
    Reset,
    get_control_flow_name_mapping,
)
from qiskit.circuit.library import CXGate, CZGate, ECRGate, PermutationGate, RZGate, SXGate, XGate
from qiskit.quantum_info import Clifford, Operator
from qiskit.transpiler import InstructionProperties, QubitProperties, Target

import qiskit_quell as quell
from interpreter import outcomes

DATA = Path(os.environ.get("QUELL_TEST_DATA", Path(__file__).parents[3] / "shared" / "data"))
QISKIT = tuple(map(int, qiskit.__version__.split(".")[:2]))
QUELL = Path(sys.executable).with_name("quell")
CONTROL_FLOW = get_control_flow_name_mapping() | {
    "break_loop": BreakLoopOp,
    "continue_loop": ContinueLoopOp,
}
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
    for name, kind in CONTROL_FLOW.items():
        result.add_instruction(kind, name=name)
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


def assert_runs_on(circuit, device, place=None):
    for item in circuit.data:
        on = tuple(site if place is None else place[site] for site in sites(circuit, item))
        for body in getattr(item.operation, "blocks", ()):
            assert_runs_on(body, device, on)
        if item.name not in ("barrier", "store", *CONTROL_FLOW):
            assert device.instruction_supported(item.name, on), (item.name, on)


def assert_same_operator(source, routed, atol=1e-8, either_sign=False):
    """Global phase included, for random values of any parameters."""
    values = dict(
        zip(source.parameters, np.random.default_rng(0).uniform(-3, 3, 1000), strict=False)
    )
    padded = QuantumCircuit(routed.num_qubits)
    padded.compose(source.assign_parameters(values), range(source.num_qubits), inplace=True)
    actual = Operator.from_circuit(routed.assign_parameters(values, strict=False))
    expected = Operator(padded).data
    sign = -1 if either_sign and np.vdot(expected, actual.data).real < 0 else 1
    np.testing.assert_allclose(sign * actual.data, expected, atol=atol)


def assert_same_tableau(source, routed):
    expected = QuantumCircuit(routed.num_qubits)
    expected.compose(source, routed.layout.initial_index_layout(True), inplace=True)
    expected.append(PermutationGate(routed.layout.routing_permutation()).inverse(), expected.qubits)
    assert Clifford(routed) == Clifford(expected)


def assert_same_outcomes(source, routed):
    expected, actual = outcomes(source), outcomes(routed)
    for bits in expected.keys() | actual.keys():
        assert math.isclose(expected[bits], actual[bits], abs_tol=1e-4), f"outcome {bits:b}"
