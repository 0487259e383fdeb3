"""Pauli networks and parity chains keep the operator, and are used where they are asked for."""

import math
import random
from functools import partial
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate, QFTGate, get_standard_gate_name_mapping
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp, Statevector, random_unitary
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import CouplingMap

import qiskit_quell as quell
import support
from pauli_terms import add_term, hamiltonian, rewritten, search
from qiskit_quell._cli.main import main
from qiskit_quell._transpiler.circuit_message import STANDARD_GATES
from workloads import qpe

GATES = get_standard_gate_name_mapping()
GRID = support.target(6, dict.fromkeys([(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4)], 0.01))
METHODS = {"layout_method": "quell", "routing_method": "quell"}


def any_angle(rng):
    quarters = rng.randint(-9, 9) * math.pi / 2
    tiny = rng.choice([1e-13, 0.7e-11, 1e-10, 1e-8, 1e-6])
    symbol = Parameter(f"a{rng.getrandbits(40)}")
    choices = [rng.uniform(-7, 7), math.pi / 4, quarters, quarters + tiny, tiny, 2 * symbol + 1]
    return rng.choice(choices)


def mixture(seed):
    """Enough long terms for a network to win, with every kind of gate and barriers between."""
    rng = random.Random(seed)
    circuit = QuantumCircuit(rng.randint(4, 6), global_phase=rng.random())
    for _ in range(3):
        circuit.compose(hamiltonian(circuit.num_qubits, 8, rng.random(), any_angle), inplace=True)
        for name in rng.choices(sorted(STANDARD_GATES), k=4):
            gate = GATES[name].base_class(*(any_angle(rng) for _ in GATES[name].params))
            circuit.append(gate, rng.sample(circuit.qubits, gate.num_qubits))
        circuit.unitary(random_unitary(2, seed=rng.getrandbits(30)), rng.choice(circuit.qubits))
        if rng.random() < 0.3:
            circuit.barrier(rng.sample(circuit.qubits, 2))
    return circuit


@settings(max_examples=40)
@given(st.integers(0, 2**30))
def test_a_network_keeps_the_operator_and_its_phase(seed):
    circuit = mixture(seed)
    routed = rewritten(circuit, GRID, effort="fast", seed=seed, objective="gates")
    assume(search(routed) == "pauli_network")
    support.assert_same_operator(circuit, routed)


@pytest.mark.parametrize("layout", [None, [5, 0, 2, 3]], ids=["free", "pinned apart"])
def test_measurements_and_resets_between_runs(layout):
    circuit = QuantumCircuit(4, 3)
    for part in range(2):
        circuit.compose(hamiltonian(4, 14, part), inplace=True)
        circuit.measure(part, part)
        circuit.reset(3)
    circuit.measure(2, 2)
    routed = quell.generate_pass_manager(2, target=GRID, initial_layout=layout).run(circuit)
    assert search(routed) == "pauli_network"
    assert layout in (None, routed.layout.initial_index_layout(True))
    support.assert_runs_on(routed, GRID)
    support.assert_same_outcomes(circuit, routed)


def test_an_observable_follows_the_layout():
    circuit, observable = hamiltonian(5, 40), SparsePauliOp(["XZIYI", "IZZIX"], [0.4, 1])
    circuit.unitary(random_unitary(4, seed=1), [0, 3])
    circuit.append(PauliEvolutionGate(SparsePauliOp("XY"), 0.3), [4, 1])
    circuit.swap(0, 4)
    routed = quell.generate_pass_manager(3, target=GRID).run(circuit)
    assert search(routed) == "pauli_network"
    value = Statevector(routed).expectation_value(observable.apply_layout(routed.layout))
    assert value == pytest.approx(Statevector(circuit).expectation_value(observable), abs=1e-6)


def after_ghz(width):
    circuit = QuantumCircuit(width)
    circuit.h(0)
    circuit.cx(range(width - 1), range(1, width))
    return circuit.compose(synth_qft_full(width, do_swaps=False))


def there_and_back(width):
    circuit = synth_qft_full(width, do_swaps=False)
    circuit.rx(0.3, range(width))
    return circuit.compose(synth_qft_full(width, do_swaps=False, inverse=True))


TRANSFORMS = {
    "forward": lambda: synth_qft_full(9, do_swaps=False),
    "inverse": lambda: synth_qft_full(9, do_swaps=False, inverse=True),
    "estimation": lambda: qpe(8).remove_final_measurements(inplace=False).decompose("qft_dg"),
    "after a state": lambda: after_ghz(9),
    "twice": lambda: there_and_back(9),
}


@pytest.mark.parametrize("name", TRANSFORMS)
def test_a_fourier_transform_takes_a_parity_chain(name):
    circuit = TRANSFORMS[name]()
    routed = rewritten(circuit, support.line(9), resynthesis=True, effort="fast")
    assert search(routed) == "parity_chain"
    support.assert_same_operator(circuit, routed)


def test_a_long_transform_is_quietest_as_a_chain(fez):
    circuit = QuantumCircuit(20)
    circuit.append(QFTGate(20), range(20))
    routed = quell.generate_pass_manager(3, fez).run(circuit.measure_all(inplace=False))
    assert (search(routed), routed.count_ops()["cz"]) == ("parity_chain", 20**2 - 1)


def test_qaoa_and_an_estimators_transform_keep_their_gates(fez):
    for circuit in (support.complete(10).measure_all(inplace=False), TRANSFORMS["estimation"]()):
        assert search(quell.generate_pass_manager(3, fez).run(circuit)) in ("beam", "line_network")


def test_when_rewriting_is_on():
    circuit = hamiltonian(5, 12).measure_all(inplace=False)

    def managed(level=2, **options):
        return quell.generate_pass_manager(level, **{"target": GRID} | options).run(circuit)

    on = [
        managed(),
        managed(3),
        managed(1, rewrite=True),
        transpile(circuit, target=GRID, init_method="quell", **METHODS),
    ]
    off = [
        managed(1),
        managed(rewrite=False),
        managed(objective="swaps"),
        transpile(circuit, target=GRID, **METHODS),
        quell.QuellLayout(GRID)(circuit),
    ]
    assert {search(routed) for routed in on} == {"pauli_network"}
    assert "pauli_network" not in {search(routed) for routed in off}
    assert on[0].metadata["quell"]["loss"] < off[1].metadata["quell"]["loss"]


def test_a_basis_without_rotations_is_not_rewritten():
    circuit = hamiltonian(5, 12, angle=lambda _: math.pi / 4)
    options = {
        "coupling_map": CouplingMap.from_line(5),
        "basis_gates": ["h", "s", "sdg", "t", "tdg", "cx", "x", "z"],
    }
    assert search(quell.generate_pass_manager(2, rewrite=True, **options).run(circuit)) == "beam"


def test_the_command_rewrites_unless_told_not_to(tmp_path, capsys):
    qasm2.dump(hamiltonian(5, 12).measure_all(inplace=False), tmp_path / "terms.qasm")
    gates = []
    for flags in ([], ["--no-rewrite"]):
        main(["route", str(tmp_path / "terms.qasm"), "--device", "manila", *flags])
        gates.append(int(capsys.readouterr().out.splitlines()[1].split()[1]))
    assert gates[0] < 0.7 * gates[1]


@pytest.mark.parametrize("seed", range(3))
def test_neither_rewriting_nor_more_effort_is_ever_worse(seed):
    circuit, backend = (
        QuantumCircuit(6),
        GenericBackendV2(9, coupling_map=CouplingMap.from_grid(3, 3), seed=seed),
    )
    rng = random.Random(seed)
    for _ in range(5):
        circuit.ccx(*rng.sample(range(6), 3))

    def loss(**options):
        routed = quell.generate_pass_manager(2, backend, seed_transpiler=seed, **options).run(
            circuit
        )
        return routed.metadata["quell"]["loss"]

    assert loss() <= min(loss(effort="fast"), loss(rewrite=False))


def test_a_sweep_gets_its_own_angles_from_one_search():
    for angles in (0, 1):
        rng = random.Random(angles)
        circuit = hamiltonian(5, 12, angle=lambda _, rng=rng: rng.uniform(0.1, 1))
        routed = rewritten(circuit, GRID)
        assert search(routed) == "pauli_network"
        support.assert_same_operator(circuit, routed)


def test_symbols_that_cancel_stay_in_the_circuit():
    angle, circuit = Parameter("p"), hamiltonian(5, 12)
    for sign in (1, -1):
        add_term(circuit, range(5), "XZZZY", sign * angle.sin())
        circuit.p(sign * angle, 1)
    circuit.measure_all()
    routed = quell.generate_pass_manager(3, coupling_map=CouplingMap.from_line(5)).run(circuit)
    assert (search(routed), list(routed.parameters)) == ("pauli_network", [angle])
    support.assert_same_outcomes(*(c.assign_parameters([0.4]) for c in (circuit, routed)))


def test_the_readmes_example_is_rewritten_with_most_seeds(fez):
    """Its networks gain little more than their margin."""
    circuit = QuantumCircuit.from_qasm_file(Path(__file__).parents[2] / "examples" / "adder.qasm")
    compiled = partial(transpile, circuit, fez, init_method="quell", **METHODS)
    searches = [search(compiled(seed_transpiler=seed)) for seed in range(7)]
    assert searches.count("pauli_network") >= 4
