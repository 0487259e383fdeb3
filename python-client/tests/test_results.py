"""`preserve="results"` and `infidelity_budget`, against simulation from zero."""

from collections import Counter

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate, XXPlusYYGate
from qiskit.quantum_info import SparsePauliOp, Statevector

import qiskit_quell as quell
from support import assert_runs_on, line

pytestmark = pytest.mark.filterwarnings("ignore:.*input is classical")

DEVICE = line(6, "cz")


def compiled(circuit, level=3, device=DEVICE, **options):
    options = {"preserve": "results", "seed_transpiler": 1, "effort": "fast"} | options
    return quell.generate_pass_manager(level, target=device, **options).run(circuit)


def branches(circuit):
    """Each history's classical bits, and its state with the norm of its amplitude."""
    found = [(0, Statevector.from_int(0, 2**circuit.num_qubits))]
    for item in circuit.data:
        on = [circuit.find_bit(qubit).index for qubit in item.qubits]
        if item.name in ("measure", "reset"):
            bit = 1 << circuit.find_bit(item.clbits[0]).index if item.clbits else 0
            one = np.diag([0, 1]) if item.clbits else np.array([[0, 1], [0, 0]])
            found = [(bits & ~bit, state.evolve(np.diag([1, 0]), on)) for bits, state in found] + [
                (bits | bit, state.evolve(one, on)) for bits, state in found
            ]
            found = [each for each in found if np.linalg.norm(each[1].data) > 1e-9]
        elif item.name not in ("barrier", "delay"):
            found = [(bits, state.evolve(item.operation, on)) for bits, state in found]
    return found


def distribution(circuit):
    shares = np.zeros(2**circuit.num_clbits)
    for bits, state in branches(circuit):
        shares[bits] += np.linalg.norm(state.data) ** 2
    return shares


def density(circuit):
    return sum(np.outer(state.data, state.data.conj()) for _, state in branches(circuit))


def placed(source, result):
    """The source on the sites where the result ends, with every other site left in zero."""
    wide = QuantumCircuit(result.num_qubits, source.num_clbits)
    return wide.compose(source, result.layout.final_index_layout())


def assert_same_results(source, result):
    assert result.clbits == source.clbits
    assert result.parameters == source.parameters
    values = np.random.default_rng(0).uniform(-3, 3, source.num_parameters)
    bound, made = source.assign_parameters(values), result.assign_parameters(values)
    if "measure" in source.count_ops():
        np.testing.assert_allclose(distribution(made), distribution(bound), atol=1e-5)
    else:
        np.testing.assert_allclose(density(made), density(placed(bound, result)), atol=1e-5)


def random_circuit(seed):
    """Most gates keep a symmetry, so that something stays known for long."""
    random = np.random.default_rng(seed)
    circuit = QuantumCircuit(5, 5)
    circuit.x([q for q in range(5) if random.random() < 0.4] or [0])
    symbols = [Parameter(name) for name in "ab"]
    for _ in range(random.integers(4, 22)):
        a, b, c, d = map(int, random.permutation(5)[:4])
        angle = random.choice([*symbols, np.pi / 4, np.pi / 2, *random.uniform(-3, 3, 4)])
        kind = random.integers(20)
        if kind < 6:
            terms = [("XXXY", "XXYX"), ("XZXI", "YZYI"), ("XYII", "YXII"), ("ZZZI", "IZIZ")]
            hop = SparsePauliOp(terms[kind % 4], [0.5, random.choice([-0.5, 0.5])])
            circuit.append(PauliEvolutionGate(hop, angle), [a, b, c, d])
        elif kind < 8:
            circuit.append(XXPlusYYGate(angle, 0.3), [a, b])
        elif kind < 11:
            getattr(circuit, random.choice(["cp", "rzz", "crx", "cry"]))(angle, a, b)
        elif kind < 13:
            getattr(circuit, random.choice(["cx", "cz", "swap", "ch"]))(a, b)
        elif kind < 15:
            getattr(circuit, random.choice(["h", "t", "sx", "y"]))(a)
        elif kind == 15:
            circuit.ry(angle, a)
        elif kind == 16:
            circuit.ccx(a, b, c)
        elif kind == 17:
            circuit.barrier(*([a, b] if seed % 2 else []))
        elif kind == 18:
            circuit.reset(a)
        elif seed % 3:
            circuit.measure(a, b)
    read = [(), random.permutation(5)[:2], range(5)][seed % 3]
    for qubit in map(int, read):
        circuit.measure(qubit, qubit)
    return circuit


@pytest.mark.parametrize("level", range(4))
def test_random_circuits_keep_their_results(level):
    stages = Counter()
    for seed in range(30 * level, 30 * level + 30):
        source = random_circuit(seed)
        result = compiled(source, level)
        assert_runs_on(result, DEVICE)
        assert_same_results(source, result)
        stages.update(result.metadata["quell"]["removed"].keys())
    assert stages.keys() == {"light_cone", "known_pairs", *["tapering"] * (level >= 2)}
