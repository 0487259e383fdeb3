"""Wide circuits cannot be simulated whole, so stim compares them at Clifford angles."""

import math
import random

import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.quantum_info import random_clifford
from qiskit.synthesis import synth_cnot_count_full_pmh
from qiskit.synthesis.linear import random_invertible_binary_matrix
from qiskit.transpiler import CouplingMap

import qiskit_quell as quell
import support
from pauli_terms import add_term, hamiltonian, rewritten, search


def clifford_tableau(circuit, place, size):
    simulator = stim.TableauSimulator()
    simulator.set_num_qubits(size)
    names = {"sx": "SQRT_X", "sxdg": "SQRT_X_DAG"}
    for item in circuit.data:
        on = [place[site] for site in support.sites(circuit, item)]
        turns = round(float(item.params[0]) / (math.pi / 2)) % 4 if item.params else 1
        name = f"SQRT_{item.name[1]}" if item.params else names.get(item.name, item.name)
        simulator.do(stim.Circuit(f"{name.upper()} {' '.join(map(str, on))}") * turns)
    return simulator


def assert_same_at_clifford_angles(circuit, routed):
    """The search has seen only symbols."""
    starts, ends = routed.layout.initial_index_layout(), routed.layout.final_index_layout(False)
    size = routed.num_qubits
    for seed in range(2):
        quarters = np.random.default_rng(seed).integers(0, 4, circuit.num_parameters)
        source, result = (c.assign_parameters(quarters * math.pi / 2) for c in (circuit, routed))
        expected = clifford_tableau(source, starts, size).current_inverse_tableau()
        actual = clifford_tableau(result, range(size), size).current_inverse_tableau()
        for start, end in zip(starts, ends, strict=True):
            assert actual.x_output(end) == expected.x_output(start)
            assert actual.z_output(end) == expected.z_output(start)


def symbol(rng):
    return Parameter(f"a{rng.random()}")


def clauses(width, count, span, rounds=1):
    """QAOA for 3-SAT, whose clauses each have their variables within a span."""
    rng, circuit = random.Random(0), QuantumCircuit(width)
    triples = [
        rng.sample(range(first, first + span), 3)
        for first in rng.choices(range(width - span + 1), k=count)
    ]
    circuit.h(circuit.qubits)
    for _ in range(rounds):
        for a, b, c in triples:
            for qubits in ([a, b], [a, b, c], [a, c], [b, c]):
                add_term(circuit, qubits, "Z" * len(qubits), symbol(rng))
        circuit.rx(symbol(rng), circuit.qubits)
    return circuit


@pytest.mark.parametrize("width", [40, 90])
def test_a_wide_hamiltonian(width):
    circuit = hamiltonian(width, 4 * width, angle=symbol, span=5)
    routed = rewritten(circuit, CouplingMap.from_line(width), effort="fast")
    assert search(routed) in ("pauli_network", "gadgets")
    assert_same_at_clifford_angles(circuit, routed)


def test_terms_too_wide_for_gadgets_take_a_network():
    circuit = hamiltonian(40, 100, angle=symbol, span=10)
    routed = rewritten(circuit, CouplingMap.from_line(40), effort="fast", objective="gates")
    assert search(routed) == "pauli_network"
    assert_same_at_clifford_angles(circuit, routed)


@pytest.mark.parametrize("layout", [None, [*range(1, 30), 35]], ids=["free", "pinned"])
def test_higher_order_qaoa_takes_gadgets(layout):
    circuit, chip = clauses(30, 40, span=30, rounds=2), CouplingMap.from_grid(6, 6)
    routed = rewritten(circuit, chip, pinned=dict(enumerate(layout or ())))
    assert search(routed) == "gadgets"
    assert layout in (None, routed.layout.initial_index_layout(True))
    assert_same_at_clifford_angles(circuit, routed)


def test_gadgets_take_far_fewer_gates_than_qiskit(fez):
    circuit = clauses(40, 60, span=40).measure_all(inplace=False)
    ours = quell.generate_pass_manager(3, fez).run(circuit)
    theirs = transpile(circuit, fez, optimization_level=3, seed_transpiler=0)
    assert ours.parameters == circuit.parameters
    assert ours.count_ops()["cz"] < 0.7 * theirs.count_ops()["cz"]


def test_gadgets_on_more_qubits_than_a_network_can_have():
    circuit = clauses(300, 330, span=8)
    routed = rewritten(circuit, CouplingMap.from_grid(18, 18), effort="fast")
    assert search(routed) == "gadgets"
    assert_same_at_clifford_angles(circuit, routed)


@pytest.mark.parametrize(
    "dense",
    [
        random_clifford(30, seed=1).to_circuit(),
        synth_cnot_count_full_pmh(random_invertible_binary_matrix(30, seed=1)),
    ],
    ids=["clifford", "linear"],
)
def test_a_dense_clifford_between_rotations_takes_sweeps(dense):
    rng, circuit = random.Random(0), QuantumCircuit(30)
    circuit.ry(symbol(rng), circuit.qubits)
    circuit.compose(dense, inplace=True)
    circuit.rx(symbol(rng), circuit.qubits)
    routed = rewritten(circuit, CouplingMap.from_heavy_hex(5), effort="fast")
    assert search(routed) == "clifford_sweeps"
    assert routed.count_ops()["cz"] < 1.5 * 30**2
    assert_same_at_clifford_angles(circuit, routed)
