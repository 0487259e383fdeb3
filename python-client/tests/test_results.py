"""`preserve="results"` and `infidelity_budget`, against simulation from zero."""

from collections import Counter

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate, XXPlusYYGate
from qiskit.primitives import StatevectorEstimator
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector, process_fidelity

import qiskit_quell as quell
from qiskit_quell._cli.main import main
from support import assert_runs_on, assert_same_operator, line, target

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
    bound = source.assign_parameters(values).decompose("PauliEvolution")
    made = result.assign_parameters(values)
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
    rewriting = {"tapering", "final_clifford", "stabiliser_state"}
    assert stages.keys() - rewriting == {"light_cone", "known_pairs"}
    assert "tapering" in stages if level >= 2 else rewriting.isdisjoint(stages)


def excitations(angle=None):
    """Two electrons in four orbitals, as UCCSD has them. It conserves each spin's parity."""
    circuit = QuantumCircuit(4)
    circuit.x([0, 2])
    double = ["XXXY", "XXYX", "XYXX", "YXXX", "YYYX", "YYXY", "YXYY", "XYYY"]
    hops = [
        SparsePauliOp(["IIXY", "IIYX"], [0.5, -0.5]),
        SparsePauliOp(["XYII", "YXII"], [0.5, -0.5]),
        SparsePauliOp(double, np.array([1, -1, 1, -1, -1, 1, -1, 1]) / 8),
    ]
    for name, hop in zip("abc", hops, strict=True):
        circuit.append(PauliEvolutionGate(hop, angle or Parameter(name)), range(4))
    return circuit


def weak_couplings(steps=1):
    """Strong terms on neighbours, and weak ones that would need swaps."""
    circuit = QuantumCircuit(5)
    for _ in range(steps):
        circuit.ry(0.9, range(5))
        for q in range(4):
            circuit.rzz(0.8, q, q + 1)
        circuit.rzz(0.02, 0, 4)
        circuit.cp(-0.06, 1, 3)
    return circuit


def gates(result):
    return result.count_ops().get("cz", 0)


@pytest.mark.parametrize("level", range(4))
def test_it_is_off_unless_asked_for(level):
    source = excitations(0.3)
    result = quell.generate_pass_manager(level, target=DEVICE).run(source)
    assert "removed" not in result.metadata["quell"]
    assert_same_operator(source.decompose(), result, atol=1e-6)


@pytest.mark.parametrize("effort", ["fast", "default"])
def test_it_is_never_worse_than_keeping_the_operator(effort):
    for seed in range(200, 212):
        kept, read = (
            compiled(random_circuit(seed), preserve=what, effort=effort).metadata["quell"]["loss"]
            for what in ("operator", "results")
        )
        assert read <= kept


def test_an_ansatz_is_tapered_and_works_in_an_estimator():
    source, values = excitations(), [[0.3, -0.2, 0.5], [1.0, 0.4, -0.7]]
    energy = SparsePauliOp(["ZIIZ", "XXYY", "IZII", "IIXX"], [0.5, 0.2, -1, 0.3])
    result = compiled(source)
    assert gates(result) <= 6 < gates(compiled(source, preserve="operator"))
    assert result.metadata["quell"]["removed"]["tapering"]["two_qubit_gates"] >= 40
    assert result.metadata["quell"]["warnings"] == []
    pubs = [(source, energy, values), (result, energy.apply_layout(result.layout), values)]
    expected, found = StatevectorEstimator().run(pubs).result()
    np.testing.assert_allclose(found.data.evs, expected.data.evs, atol=1e-7)


def test_givens_rotations_on_equal_bits_vanish_also_after_a_reset():
    source = QuantumCircuit(4)
    source.ry(0.5, range(4))
    source.reset(range(4))
    source.x([0, 1])
    for pair in ([0, 1], [2, 3], [1, 2]):
        source.append(XXPlusYYGate(Parameter(f"t{pair[0]}"), 0.2), pair)
    result = compiled(source)
    assert result.metadata["quell"]["removed"]["known_pairs"]["two_qubit_gates"] == 4
    assert_same_results(source, result)


def brickwork():
    circuit = QuantumCircuit(6, 1)
    for layer in range(2):
        circuit.ry(0.7 + layer, range(6))
        for q in range(layer, 5, 2):
            circuit.rxx(0.4 + q, q, q + 1)
    return circuit


def test_only_the_light_cone_of_a_measurement_is_left():
    source = brickwork()
    source.rzz(0.3, 0, 5)
    source.measure(0, 0)
    result = compiled(source, level=1)
    assert gates(result) <= 2
    assert_same_results(source, result)


def test_only_the_light_cone_of_the_observables_is_left():
    source = brickwork()
    source.swap(0, 5)  # Qiskit turns it into relabelling.
    observables = [SparsePauliOp("ZIIIII"), SparsePauliOp(["YIIIII", "XIIIII"], [1, 0.5])]
    result = compiled(source, observables=observables)
    assert gates(result) <= 2 < gates(compiled(source))
    laid_out = [each.apply_layout(result.layout) for each in observables]
    expected, found = (
        StatevectorEstimator().run([(source, observables), (result, laid_out)]).result()
    )
    np.testing.assert_allclose(found.data.evs, expected.data.evs, atol=1e-7)


def test_a_circuit_with_a_classical_input_vanishes_with_a_warning():
    source = QuantumCircuit(4)
    source.x([0, 1])
    for _ in range(2):
        source.ccx(0, 1, 2)
        source.cx(2, 0)
        source.ccx(2, 1, 3)
    source.measure_all()
    with pytest.warns(UserWarning, match="no longer tests the chip"):
        result = compiled(source)
    assert gates(result) == 0
    assert_same_results(source, result)


@pytest.mark.parametrize("steps", [1, 4])
def test_a_budget_alone_keeps_the_operator_nearly(steps):
    source = weak_couplings(steps)
    result = compiled(source, preserve="operator", infidelity_budget=0.002)
    told = result.metadata["quell"]
    assert list(told["removed"]) == ["small_angles"]
    assert gates(result) < gates(compiled(source, preserve="operator"))
    exact = Operator(QuantumCircuit(6).compose(source, range(5)))
    true = 1 - process_fidelity(Operator.from_circuit(result), exact)
    assert 0 < true <= told["infidelity_bound"]
    assert true / 2 <= told["infidelity"] <= 0.002


def test_no_rotation_is_dropped_where_mirroring_the_whole_rounds_gains_more():
    source = weak_couplings(6)
    result = compiled(source, preserve="operator", infidelity_budget=0.002)
    assert result.metadata["quell"]["removed"] == {}
    assert result == compiled(source, preserve="operator")


def test_a_rotation_stays_if_it_matters_more_than_its_noise():
    quiet = target(6, {(q, q + 1): 1e-6 for q in range(5)}, "cz")
    told = compiled(weak_couplings(), device=quiet, infidelity_budget=0.5).metadata["quell"]
    assert told["infidelity"] == told["infidelity_bound"] == 0


def test_passes_batches_and_rankings_take_the_options():
    source = weak_couplings()
    source.rx(0.4, range(5))
    source.cx(0, 3)
    source.rz(0.4, 3)
    source.cx(0, 3)
    source.measure_all()
    options = {"preserve": "results", "infidelity_budget": 0.002}
    wide = QuantumCircuit(6, 5).compose(source)
    for result in (
        quell.QuellLayout(DEVICE, **options)(source),
        quell.QuellSwap(DEVICE, **options)(wide),
        quell.transpile_batch([source], DEVICE, optimization_level=1, **options)[0],
        quell.rank_backends(source, [DEVICE], 1, **options)[0].circuit,
        compiled(source, 1, initial_layout=range(5), **options),
        compiled(source, 1, method="tap", **options),
    ):
        assert result.metadata["quell"]["removed"].keys() == {"light_cone", "small_angles"}


def test_the_command_says_what_each_stage_removed(tmp_path, capsys):
    (tmp_path / "in.qasm").write_text(qasm2.dumps(weak_couplings()))
    words = ["route", str(tmp_path / "in.qasm"), "--device", "lagos", "--preserve", "results"]
    report = tmp_path / "report.html"
    assert main([*words, "--infidelity-budget", "0.002", "--report", str(report)]) == 0
    for text in (capsys.readouterr().out, report.read_text()):
        assert "Small angles, before routing: 4 two-qubit gates fewer" in text
        assert "estimated infidelity of 0.00032, and at most 0.0006" in text
    assert main([*words, "--infidelity-budget", "1"]) != 0
    assert "--infidelity-budget must be from 0 to less than 1" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"infidelity_budget": bad}, r"in \[0, 1\)") for bad in (1, -0.1, np.nan, "0.1", None)),
        ({"preserve": "state"}, "one of operator, results"),
        ({"routing_method": "sabre"}, "leave routing_method out"),
        ({"device": None}, "need a device with a coupling map"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(quell.QuellError, match=message):
        compiled(weak_couplings(), **options)


def test_control_flow_keeps_the_operator_with_a_warning():
    source = brickwork()
    source.measure(0, 0)
    with source.if_test((0, 1)):
        source.x(1)
    with pytest.warns(UserWarning, match="keeps its exact operator, because it has control flow"):
        assert compiled(source).metadata["quell"]["removed"] == {}
