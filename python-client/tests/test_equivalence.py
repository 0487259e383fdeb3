"""Seeded property tests: routing never changes what a circuit does."""

import math
import random

import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler import CouplingMap, PassManager

import qiskit_quell as quell
import support
from qiskit_quell._transpiler.circuit_message import STANDARD_GATES

GATES = get_standard_gate_name_mapping()
COMMUTING = ["rzz", "cz", "cp", "cx", "rz", "t", "x", "h", "sx", "rx"]
seeds = st.integers(0, 2**32)


def random_device(rng, size):
    edges = {(rng.randrange(site), site) for site in range(1, size)}
    edges |= {tuple(sorted(rng.sample(range(size), 2))) for _ in range(rng.randrange(2))}
    errors = {edge: rng.choice([0.002, 0.005, 0.01, 0.2]) for edge in sorted(edges)}
    return support.target(size, errors, rng.choice(sorted(support.NATIVE)))


def custom_gate(rng, angle):
    """It borrows the name of a gate that commutes with far more."""
    body = QuantumCircuit(2, name=rng.choice(["mine", "cz", "rzz"]))
    body.cry(angle, 0, 1)
    body.h(0)
    return body.to_gate()


def random_circuit(rng, width, *, symbolic, tiny, impostors=False, dynamic=False):
    circuit = QuantumCircuit(width, width if dynamic else 0, global_phase=0.3)
    symbols = [Parameter("a"), Parameter("b")]
    # Few kinds of gate make long commuting groups.
    names = rng.sample(COMMUTING, rng.randint(1, 5)) + rng.sample(sorted(STANDARD_GATES), 2)

    def angle():
        if symbolic and rng.random() < 0.3:
            return rng.choice([1, -1, 2]) * rng.choice(symbols)
        return rng.choice([rng.uniform(0.2, 3), math.pi / 2, math.pi, tiny, math.pi + tiny])

    for _ in range(rng.randrange(45)):
        a, b = rng.sample(range(width), 2)
        kind = rng.randrange(24)
        if kind == 0:
            circuit.barrier(rng.sample(range(width), rng.randint(1, width)))
        elif kind == 1:
            circuit.swap(a, b)
        elif kind == 2:
            gate = custom_gate(rng, angle()).to_mutable()
            gate.name = gate.name if impostors else "mine"
            circuit.append(gate, [a, b])
        elif kind == 3:
            count = rng.randint(1, 2)
            circuit.unitary(random_unitary(2**count, seed=rng.randrange(99)), [a, b][:count])
        elif kind in (4, 5):
            circuit.cx(a, b)
            circuit.rz(angle(), b)
            circuit.cx(a, b)
        elif kind == 6 and dynamic:
            circuit.measure(a, b)
        elif kind == 7 and dynamic:
            circuit.reset(a)
        else:
            gate = GATES[rng.choice(names)]
            bound = gate.base_class(*(angle() for _ in gate.params))
            circuit.append(bound, [a, b][: gate.num_qubits])
    return circuit


def compile_randomly(rng, circuit, device):
    layout = rng.sample(range(device.num_qubits), circuit.num_qubits)
    manager = quell.generate_pass_manager(
        rng.randrange(4),
        target=device,
        effort="fast",
        objective=rng.choice(["loss", "loss", "gates", "swaps"]),
        initial_layout=rng.choice([None, None, layout]),
        seed_transpiler=rng.randrange(100),
    )
    routed = manager.run(circuit)
    support.assert_runs_on(routed, device)
    return routed


@settings(max_examples=400)
@given(seeds)
def test_the_pass_alone_keeps_the_operator_exactly(seed):
    """No Qiskit optimisation follows, so even a rotation by 1e-6 must stay where it belongs."""
    rng = random.Random(seed)
    width = rng.randint(2, 5)
    device = random_device(rng, width + rng.randrange(2))
    circuit = random_circuit(rng, width, symbolic=rng.random() < 0.4, tiny=1e-6, impostors=True)
    layout = quell.QuellLayout(device, effort="fast", seed=seed, resynthesis=rng.random() < 0.7)
    routed = PassManager([layout]).run(circuit)
    assert set(support.couplers_used(routed)) <= set(map(frozenset, device.build_coupling_map()))
    support.assert_same_operator(circuit, routed, atol=1e-9)


@settings(max_examples=200)
@given(seeds)
def test_every_level_keeps_the_operator(seed):
    rng = random.Random(seed)
    width = rng.randint(2, 5)
    circuit = random_circuit(rng, width, symbolic=rng.random() < 0.4, tiny=0.02)
    try:
        routed = compile_randomly(rng, circuit, random_device(rng, width + rng.randrange(2)))
    except TypeError as error:
        # Level 3 cannot copy a circuit in which symbols have cancelled, whatever the router.
        assume("unbound parameters {} is not numeric" not in str(error))
        raise
    # Qiskit drops tiny rotations, and its unitary synthesis in 2.2 can flip the global sign.
    support.assert_same_operator(circuit, routed, atol=5e-4, either_sign=support.QISKIT < (2, 3))


@settings(max_examples=100)
@given(seeds)
def test_measurements_and_resets_keep_their_results(seed):
    rng = random.Random(seed)
    width = rng.randint(2, 4)
    circuit = random_circuit(rng, width, symbolic=False, tiny=0.1, dynamic=True)
    for qubit in rng.sample(range(width), 2):
        circuit.measure(qubit, rng.randrange(width))
    routed = compile_randomly(rng, circuit, random_device(rng, width + rng.randrange(2)))
    support.assert_same_outcomes(circuit, routed)


@settings(max_examples=40)
@given(seeds)
def test_repeated_commuting_rounds_keep_the_operator(seed):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(6, rng.uniform(0.3, 1.1), seed=seed)
    gamma = rng.choice([0.4, Parameter("gamma")])
    circuit = support.qaoa(6, graph.edges, rng.randint(1, 4), gamma)
    routed = compile_randomly(rng, circuit, random_device(rng, 6))
    support.assert_same_operator(circuit, routed, atol=1e-6)


@pytest.mark.parametrize("level", range(4))
def test_clifford_circuits_on_100_qubits_keep_their_tableau(level):
    rng = random.Random(level)
    circuit = QuantumCircuit(100)
    for _ in range(900):
        gate = GATES[rng.choice(["cx", "cx", "cz", "cz", "ecr", "swap", "h", "s", "sx", "x"])]
        first = rng.randrange(100)
        circuit.append(gate, [first, (first + rng.randint(1, 6)) % 100][: gate.num_qubits])
    chip = CouplingMap.from_heavy_hex(7)
    layout = quell.QuellLayout(chip, effort="fast", seed=level, resynthesis=level >= 2)
    routed = PassManager([layout]).run(circuit)
    assert routed.metadata["quell"]["swaps"] > 100
    support.assert_same_tableau(circuit, routed)


@pytest.mark.parametrize("name", sorted(STANDARD_GATES))
def test_the_server_knows_each_standard_gate_as_qiskit_defines_it(name):
    """A gate times Qiskit's matrix for its inverse is the identity, and so costs no native gate."""
    gate = GATES[name].base_class(*[0.4, 0.9, 1.7, 2.2][: len(GATES[name].params)])
    circuit = QuantumCircuit(2)
    circuit.swap(0, 1)
    circuit.cx(0, 1)
    circuit.cz(0, 1)
    for qubits in ([0, 1], [1, 0]):
        circuit.append(gate, qubits[: gate.num_qubits])
        circuit.iswap(0, 1)
    circuit.unitary(Operator(circuit).adjoint(), [0, 1])
    routed = PassManager([quell.QuellSwap(support.line(2), resynthesis=True)]).run(circuit)
    assert routed.metadata["quell"]["two_qubit_gates"] == 0


@pytest.mark.parametrize("name", sorted(n for n in STANDARD_GATES if GATES[n].num_qubits == 2))
def test_a_fused_swap_costs_what_the_estimate_says(name):
    circuit = QuantumCircuit(3)
    for pair in [(0, 1), (1, 2), (0, 2)]:
        circuit.append(GATES[name], pair)  # Any parameters are symbolic.
        circuit.u(0.3, 0.5, 0.7, pair)
    routed = quell.generate_pass_manager(0, target=support.line(3), effort="fast").run(circuit)
    assert routed.metadata["quell"]["fused_swaps"] == (name != "swap")
    assert len(support.couplers_used(routed)) == routed.metadata["quell"]["two_qubit_gates"]
    support.assert_same_operator(circuit, routed)
