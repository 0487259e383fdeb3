"""Control flow, opaque gates and other kinds of circuit leave the rest to be rewritten."""

import random

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import ForLoopOp, IfElseOp, Parameter
from qiskit.circuit.library import quantum_volume
from qiskit.quantum_info import random_unitary
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import UnrollForLoops

import qiskit_quell as quell
import support
from pauli_terms import hamiltonian, rewritten, search

GRID = support.target(6, dict.fromkeys([(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4)], 0.01))
for name, kind in {"if_else": IfElseOp, "for_loop": ForLoopOp}.items():
    if name not in GRID:
        GRID.add_instruction(kind, name=name)


def compiled(circuit, **options):
    return quell.generate_pass_manager(2, target=GRID, **options).run(circuit)


def gates(routed):
    return routed.metadata["quell"]["two_qubit_gates"]


def test_a_final_if_costs_next_to_nothing():
    plain = hamiltonian(5, 40).measure_all(inplace=False)
    dynamic = plain.copy()
    with dynamic.if_test((dynamic.clbits[0], 1)):
        dynamic.x(1)
    routed = compiled(dynamic)
    assert search(routed) == "pauli_network"
    assert gates(routed) <= 1.15 * gates(compiled(plain))
    support.assert_same_outcomes(dynamic, routed)


def dynamic_mixture(seed):
    rng, circuit = random.Random(seed), QuantumCircuit(5, 5)
    circuit.ry(0.7, circuit.qubits)
    for part in range(4):
        a, b = rng.sample(range(5), 2)
        terms = hamiltonian(rng.choice([4, 5]), 14, rng.random())
        kind = rng.randrange(4) if part != 1 else 0
        if kind < 2:
            circuit.compose(terms, inplace=True)
            continue
        circuit.measure(a, a)
        with circuit.if_test((a, 1)):
            circuit.cx(a, b)
            if kind == 3:
                circuit.compose(terms, range(terms.num_qubits), inplace=True)
    circuit.measure(range(5), range(5))
    return circuit


@pytest.mark.parametrize("seed", range(8))
def test_random_dynamic_circuits_keep_their_outcomes(seed):
    circuit, layout = dynamic_mixture(seed), [5, 0, 2, 3, 1] if seed % 4 == 3 else None
    routed = compiled(circuit, initial_layout=layout, effort="fast")
    assert search(routed) == "pauli_network"
    assert layout in (None, routed.layout.initial_index_layout(True))
    support.assert_runs_on(routed, GRID)
    support.assert_same_outcomes(circuit, routed)


def test_a_loops_body_is_rewritten_with_its_symbols_and_phase():
    theta, circuit = Parameter("theta"), QuantumCircuit(5)
    with circuit.for_loop(range(1, 3)) as turn:
        terms = hamiltonian(5, 30, angle=lambda rng: rng.choice([theta, 0.2 * turn, 0.4]))
        circuit.compose(terms, range(5), inplace=True)
    routed = rewritten(circuit, GRID)
    assert search(routed) == "pauli_network"
    unrolled = PassManager(UnrollForLoops()).run(routed)
    unrolled._layout = routed.layout
    support.assert_same_operator(PassManager(UnrollForLoops()).run(circuit), unrolled)


def test_a_matrix_between_terms_stays_and_they_are_rewritten():
    circuit = hamiltonian(5, 25, 1)
    circuit.unitary(random_unitary(4, seed=1), [0, 4])
    circuit.compose(hamiltonian(5, 25, 2), inplace=True)
    routed = rewritten(circuit, GRID)
    assert (search(routed), routed.count_ops()["unitary"]) == ("pauli_network", 1)
    support.assert_same_operator(circuit, routed)


def test_each_part_of_a_mixed_circuit_gets_its_own_search():
    circuit = QuantumCircuit(5)
    circuit.compose(quantum_volume(5, 25, seed=1), inplace=True)
    circuit.compose(hamiltonian(5, 40), inplace=True)
    circuit.measure_all()
    routed = compiled(circuit)
    assert search(routed) == "pauli_network"
    assert routed.metadata["quell"]["swaps"] > 0
    assert gates(routed) < 0.8 * gates(compiled(circuit, rewrite=False))
    support.assert_same_outcomes(circuit, routed)


def test_a_time_limit_still_gives_a_right_plan():
    circuit = dynamic_mixture(1)
    routed = compiled(circuit, time_limit=1e-3)
    assert routed.metadata["quell"]["stop_reason"] == "time_limit"
    support.assert_same_outcomes(circuit, routed)
