"""Leading and final Cliffords with `preserve="results"`, against a stabiliser simulator."""

from itertools import combinations

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.random import random_clifford_circuit
from qiskit.quantum_info import Clifford

import qiskit_quell as quell
from support import assert_runs_on, couplers_used, sites, target
from test_results import assert_same_results, compiled, placed

pytestmark = pytest.mark.filterwarnings("ignore:.*input is classical")


def grid(rows, columns, noisy=()):
    size = rows * columns
    pairs = [(q, q + 1) for q in range(size) if (q + 1) % columns]
    pairs += [(q, q + columns) for q in range(size - columns)]
    return target(size, {pair: 0.2 if pair in noisy else 0.005 for pair in pairs}, "cz")


def ghz(width):
    circuit = QuantumCircuit(width)
    circuit.h(0)
    circuit.cx(range(width - 1), range(1, width))
    return circuit


def graph_state(width, edges):
    circuit = QuantumCircuit(width)
    circuit.h(range(width))
    for edge in edges:
        circuit.cz(*edge)
    return circuit


def is_remade(result):
    return "stabiliser_state" in result.metadata["quell"]["removed"]


def assert_same_stabilisers(source, result):
    back = Clifford(result.compose(placed(source, result).inverse()))
    assert not back.stab_x.any()
    assert not back.stab_phase.any()


@pytest.mark.parametrize("width", [12, 70])
def test_a_ghz_state_becomes_a_shallow_tree_on_quiet_couplers(width):
    noisy = {(q, q + 1) for q in range(3, 81, 9)} - {(39, 40)}
    device, circuit = grid(9, 9, noisy), ghz(width)
    circuit.h(1)
    circuit.s(2)
    circuit.sx(3)
    circuit.x(4)
    result = compiled(circuit, device=device)
    assert is_remade(result)
    assert result.count_ops()["cz"] == width - 1
    assert result.depth(lambda item: item.name == "cz") <= 2 * np.sqrt(width)
    assert not {tuple(sorted(pair)) for pair in couplers_used(result)} & noisy
    assert_runs_on(result, device)
    assert_same_stabilisers(circuit, result)


def test_a_complete_graph_costs_no_more_than_the_star_that_it_is_equivalent_to():
    circuit = graph_state(9, combinations(range(9), 2))
    result = compiled(circuit, device=grid(4, 4))
    assert result.count_ops()["cz"] == 8
    assert_same_stabilisers(circuit, result)


@pytest.mark.parametrize(("seed", "width"), [*enumerate([8, 10, 9, 12, 16, 20]), (6, 66)])
def test_random_clifford_states_are_kept(seed, width):
    device = grid(9, 8) if width > 20 else grid(5, 5)
    circuit = random_clifford_circuit(width, 40 * min(width, 15), seed=seed)
    options = [{}, {"pinned": {0: 0, 1: 24}}, {"initial_layout": list(range(0, 2 * width, 2))}]
    chosen = options[seed % 3 if width < 13 else 0]
    # Level 1 resynthesises no pair of qubits, so every gate stays a Clifford.
    result = compiled(circuit, 1, device, rewrite=True, **chosen)
    assert is_remade(result)
    assert_runs_on(result, device)
    assert_same_stabilisers(circuit, result)
    if "pinned" in chosen:
        assert result.layout.initial_index_layout()[:2] == [0, 24]


def test_a_graph_that_fits_the_chip_is_no_worse_than_with_the_operator_kept():
    device = grid(3, 4)
    circuit = graph_state(12, {tuple(sorted(pair)) for pair in device["cz"]})
    losses = [
        quell.estimate(compiled(circuit, device=device, preserve=kept), device).loss
        for kept in ("results", "operator")
    ]
    assert losses[0] <= losses[1]


def test_a_tree_keeps_to_the_chosen_qubits():
    allowed = [0, 1, 2, 3, 4, 7, 12, 17, 22, 21]
    result = compiled(ghz(9), device=grid(5, 5), qubits=allowed)
    assert is_remade(result)
    assert {site for item in result.data for site in sites(result, item)} <= set(allowed)
    assert_same_stabilisers(ghz(9), result)


@pytest.mark.parametrize("seed", range(8))
def test_a_leading_part_is_remade_and_the_rest_follows(seed):
    rng = np.random.default_rng(seed)
    circuit = QuantumCircuit(5, 5)
    circuit.reset(0)
    circuit.barrier()
    circuit.compose(random_clifford_circuit(5, 80, seed=seed), inplace=True)
    circuit.barrier()
    circuit.ry(Parameter("a"), range(5))
    for _ in range(3):
        circuit.rzz(rng.uniform(0, 1), *rng.permutation(5)[:2].tolist())
    circuit.rx(0.4, range(5))
    for qubit in range([0, 3, 5][seed % 3]):
        circuit.measure(qubit, qubit)
    result = compiled(circuit, device=grid(2, 3))
    assert result.count_ops()["cz"] < 25
    assert_same_results(circuit, result)


@pytest.mark.parametrize("seed", range(8))
def test_a_final_part_only_reads_the_same_paulis(seed):
    rng = np.random.default_rng(seed)
    read = [1, 2, 3, 6][seed % 4]
    circuit = QuantumCircuit(6, read)
    for qubit in range(6):
        circuit.u(*rng.uniform(0, 3, 3), qubit)
    circuit.compose(random_clifford_circuit(6, 90, seed=seed), inplace=True)
    circuit.barrier()
    circuit.measure(rng.permutation(6)[:read].tolist(), range(read))
    result = compiled(circuit, device=grid(2, 3))
    assert read > 2 or "final_clifford" in result.metadata["quell"]["removed"]
    assert_same_results(circuit, result)
