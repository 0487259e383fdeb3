"""Custom gates of every kind, with Qiskit's default as the control."""

import random
from collections import Counter
from itertools import count

import numpy as np
import pytest
from qiskit import QuantumCircuit, generate_preset_pass_manager, qasm2, transpile
from qiskit.circuit import Gate, Parameter, SessionEquivalenceLibrary
from qiskit.circuit.library import RZZGate, UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator
from qiskit.transpiler import InstructionProperties, TranspilerError
from qiskit.transpiler.passes import HLSConfig
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

import qiskit_quell as quell
import support

WIDTH = 4
FORWARD = [(q, q + 1) for q in range(WIDTH - 1)]
BOTH_WAYS = [*FORWARD, *(pair[::-1] for pair in FORWARD)]
STAGES = {"layout_method": "quell", "routing_method": "quell"}
# The library of equivalences is global, and cannot forget a name.
NUMBERS = count()


def circuit_of(width, *steps):
    circuit = QuantumCircuit(width)
    for step, *arguments in steps:
        getattr(circuit, step)(*arguments)
    return circuit


def defined(name, definition, params=()):
    gate = Gate(name, definition.num_qubits, list(params))
    gate.definition = definition
    return gate


def by_equivalence(*meanings):
    gate = Gate(f"equivalent_{next(NUMBERS)}", meanings[0].num_qubits, [])
    SessionEquivalenceLibrary.set_entry(gate, list(meanings))
    return gate


class MatrixOnly(Gate):
    def __init__(self, matrix):
        super().__init__("matrix_only", len(matrix).bit_length() - 1, [])
        self.matrix = matrix

    def __array__(self, dtype=None, copy=None):
        return self.matrix


MEANINGS = {
    "hop": circuit_of(2, ("rxx", 0.4, 0, 1), ("ryy", 0.7, 0, 1)),
    "sealed": circuit_of(2, ("cry", 0.9, 0, 1)),
    "skew": circuit_of(2, ("cx", 0, 1), ("s", 0)),
    "rare": circuit_of(2, ("crx", 0.8, 0, 1)),
    "valve": circuit_of(2, ("ch", 0, 1)),
    "kick": circuit_of(1, ("ry", 0.5, 0)),
    "nudge": circuit_of(1, ("rx", 1.1, 0)),
}
PLACES = {
    "hop": BOTH_WAYS,
    "sealed": BOTH_WAYS,
    "skew": FORWARD,
    "rare": [(2, 3), (3, 2)],
    "valve": FORWARD,
    "kick": [(q,) for q in range(WIDTH)],
    "nudge": [(3,)],
}
NATIVE = {
    name: Gate(name, 2, []) if name in ("sealed", "valve") else defined(name, meaning)
    for name, meaning in MEANINGS.items()
}


def device():
    target = support.line(WIDTH, "cz")
    for name, places in PLACES.items():
        figures = dict.fromkeys(places, InstructionProperties(3e-8, 1e-4))
        target.add_instruction(NATIVE[name], figures)
    return target


DEVICE = device()


def ours(circuit, level, callback=None, **options):
    manager = quell.generate_pass_manager(level, target=DEVICE, effort="fast", **options)
    return manager.run(circuit, callback=callback)


def census(circuit):
    """Of the instructions in all its bodies too."""
    bodies = (body for item in circuit.data for body in getattr(item.operation, "blocks", ()))
    return sum(map(census, bodies), Counter(circuit.count_ops()))


def as_run(circuit):
    """A device knows a gate by its name alone."""
    result = circuit.copy_empty_like()
    for item in circuit.data:
        operation = item.operation
        if item.is_control_flow():
            operation = operation.replace_blocks(map(as_run, operation.blocks))
        elif item.name in MEANINGS:
            operation = UnitaryGate(Operator(MEANINGS[item.name]))
        else:
            assert item.is_standard_gate() or not isinstance(operation, Gate)
        result.append(operation, item.qubits, item.clbits)
    return result


def assert_right(plain, routed):
    support.assert_runs_on(routed, DEVICE)
    if plain.num_clbits:
        support.assert_same_outcomes(plain, as_run(routed))
    else:
        support.assert_same_operator(plain, as_run(routed), 1e-6, support.QISKIT < (2, 3))


class Maker:
    """Makes each circuit twice: with custom gates, and with only their matrices."""

    COMMON = ("standard", "native", "native", "wrapper", "instruction", "barrier", "namesake")
    TRANSLATABLE = ("standard", "native", "equivalence", "equivalences")

    def __init__(self, seed, level):
        self.rng = random.Random(seed)
        # Qiskit often fails on these, and from level 2 always on a native gate without a matrix.
        self.kinds = [*self.COMMON, *self.TRANSLATABLE, *["matrix"] * (self.rng.random() < 0.25)]
        is_hard = level < 2 and self.rng.random() < 0.4
        self.natives = [name for name, gate in NATIVE.items() if gate.definition or is_hard]

    def standard(self, width):
        circuit, angle = QuantumCircuit(width), self.rng.uniform(-3, 3)
        if width == 1:
            circuit.u(angle, 0.4, angle / 2, 0)
        elif width == 3:
            circuit.ccx(0, 1, 2)
        elif (name := self.rng.choice(["cx", "cx", "cz", "swap", "rzz", "cry"])) in ("rzz", "cry"):
            getattr(circuit, name)(angle, 0, 1)
        else:
            getattr(circuit, name)(0, 1)
        return circuit

    def gate(self, width, depth, in_equivalence):
        """A gate and its matrix. Inside an equivalence, Qiskit reads no definitions."""
        kind = self.rng.choice(self.TRANSLATABLE if in_equivalence else self.kinds)
        offered = ("hop", "kick") if in_equivalence else self.natives
        natives = [name for name in offered if NATIVE[name].num_qubits == width]
        if kind == "native" and natives:
            name = self.rng.choice(natives)
            return NATIVE[name], Operator(MEANINGS[name])
        if kind in ("standard", "native", "equivalences", "matrix") or depth == 0:
            body = self.standard(width)
            if kind == "equivalences":
                return by_equivalence(body, body.decompose()), Operator(body)
            gate = MatrixOnly(Operator(body).data) if kind == "matrix" else body.data[0].operation
            return gate, Operator(body)
        body, plain = self.bodies(width, self.rng.randint(1, 3), depth - 1, kind == "equivalence")
        body.global_phase = plain.global_phase = 0.2
        if kind == "barrier":
            body.barrier()
        if kind == "instruction":
            return body.to_instruction(), Operator(plain)
        if kind == "equivalence":
            return by_equivalence(body), Operator(plain)
        names = {1: ["h", "x", "unitary"], 2: ["cz", "swap", "unitary"], 3: ["ccx", "unitary"]}
        name = self.rng.choice(names[width]) if kind == "namesake" else f"own_{next(NUMBERS)}"
        return defined(name, body), Operator(plain)

    def bodies(self, width, length, depth, in_equivalence=False):
        custom, plain = QuantumCircuit(width), QuantumCircuit(width)
        for _ in range(length):
            on = self.rng.sample(range(width), min(width, self.rng.choice([1, 1, 2, 2, 2, 2, 3])))
            gate, matrix = self.gate(len(on), depth, in_equivalence)
            custom.append(gate, on)
            plain.unitary(matrix, on)
        return custom, plain

    def circuits(self):
        parts = [self.bodies(WIDTH, length, 3) for length in (4, 2, 2, 2)]
        is_dynamic = self.rng.random() < 0.4
        return [self.joined(each, is_dynamic) for each in zip(*parts, strict=True)]

    @staticmethod
    def joined(parts, is_dynamic):
        circuit = QuantumCircuit(WIDTH, WIDTH * is_dynamic)
        circuit.u(1.1, 0.3, 0.7, range(WIDTH))
        if not is_dynamic:
            for part in parts:
                circuit.compose(part, inplace=True)
            return circuit
        circuit.compose(parts[0], inplace=True)
        circuit.measure(0, 0)
        with circuit.if_test((0, True)) as otherwise:
            circuit.compose(parts[1], inplace=True)
        with otherwise, circuit.for_loop(range(2)):
            circuit.compose(parts[2], inplace=True)
        circuit.compose(parts[3], inplace=True)
        circuit.u(0.6, 0.9, 0.2, range(WIDTH))
        circuit.measure(range(WIDTH), range(WIDTH))
        return circuit


def check_nested(seed):
    """Says whether Qiskit compiled it too."""
    level = seed % 4
    circuit, plain = Maker(seed, level).circuits()
    after = {}

    def note(pass_, dag, **_):
        after[pass_.name()] = Counter(dag.count_ops())

    routed = ours(circuit, level, note)
    assert_right(plain, routed)
    try:
        control = generate_preset_pass_manager(level, target=DEVICE, seed_transpiler=1).run(circuit)
    except QiskitError:
        return False
    expected = census(control)
    assert census(routed)["barrier"] >= expected["barrier"]
    # From level 2, Qiskit's last stage merges a native gate with its neighbours where that gains.
    kept = census(routed) if level < 2 else after["QuellLayout"]
    for name in ("hop", "sealed", "kick"):
        assert kept[name] >= expected[name], name
    return True


@pytest.mark.skipif(support.QISKIT < (2, 4), reason="Qiskit leaves nested bodies untranslated")
@pytest.mark.parametrize("first", range(0, 60, 20))
def test_nested_gates_of_every_kind_compile_and_keep_what_qiskit_keeps(first):
    assert sum(map(check_nested, range(first, first + 20))) >= 8


def inside(flow, body):
    if not flow:
        return body
    circuit = QuantumCircuit(body.num_qubits)
    circuit.for_loop(range(2), None, body, circuit.qubits, [])
    return circuit


def fenced_off(gate, *uses):
    """Or Qiskit would resynthesise them all into one."""
    steps = (step for on in uses for step in (("append", gate, on), ("barrier",)))
    return circuit_of(gate.num_qubits, *steps)


everywhere = pytest.mark.parametrize(
    ("level", "flow"), [(level, flow) for level in range(4) for flow in (False, True)]
)


@everywhere
@pytest.mark.parametrize("width", [1, 2])
def test_barriers_in_a_definition_keep_an_echo(width, level, flow):
    name, on = ("x", "cz")[width - 1], range(width)
    fenced = defined("fenced", circuit_of(width, (name, *on), ("barrier",)))
    circuit = inside(flow, circuit_of(2, *[("append", fenced, on)] * 2))
    assert census(ours(circuit, level)) == Counter({name: 2, "barrier": 2, "for_loop": flow})


@everywhere
@pytest.mark.parametrize("name", ["hop", "skew", "kick"])
def test_a_wrapped_native_gate_is_kept(name, level, flow):
    width = NATIVE[name].num_qubits
    wrapper = circuit_of(width, ("append", NATIVE[name], range(width))).to_gate()
    circuit = inside(flow, circuit_of(WIDTH, *(("append", wrapper, on[:width]) for on in FORWARD)))
    options = {"target": DEVICE, "optimization_level": level, "initial_layout": range(WIDTH)}
    for routed in (
        ours(circuit, level, initial_layout=range(WIDTH)),
        transpile(circuit, **options, **STAGES),
    ):
        assert census(routed) == Counter({name: 3, "for_loop": flow})


@everywhere
def test_a_one_way_gate_is_turned_by_its_definition(level, flow):
    circuit = inside(flow, fenced_off(NATIVE["skew"], [0, 1], [1, 0], [0, 1]))
    routed = ours(circuit, level)
    assert (census(routed)["skew"], census(routed)["cz"]) == (2, 1)
    assert routed.metadata["quell"]["swaps"] == 0
    support.assert_runs_on(routed, DEVICE)


@pytest.mark.parametrize("level", range(4))
def test_a_gate_that_few_places_have_is_written_out_in_the_others(level):
    steps = [("append", NATIVE["rare"], pair) for pair in FORWARD]
    circuit = circuit_of(WIDTH, *steps, *(("append", NATIVE["nudge"], [q]) for q in range(WIDTH)))
    routed = ours(circuit, level)
    assert [census(routed)[name] for name in ("rare", "nudge", "cz")] == [1, 1, 4]
    assert routed.metadata["quell"]["two_qubit_gates"] == 5
    assert_right(circuit, routed)


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("name", ["rare", "nudge"])
def test_qubits_are_placed_where_their_gate_is_native(name, level):
    width = NATIVE[name].num_qubits
    circuit = fenced_off(NATIVE[name], *[range(width)] * 20)
    assert census(ours(circuit, level)) == {name: 20, "barrier": 20}


@pytest.mark.parametrize("level", [0, 1])
def test_a_one_way_gate_without_a_definition_is_turned_by_swaps(level):
    wrapper = circuit_of(
        2, ("append", NATIVE["valve"], [0, 1]), ("append", NATIVE["valve"], [1, 0])
    )
    plain = circuit_of(2, ("ch", 0, 1), ("ch", 1, 0))
    assert_right(plain, ours(circuit_of(2, ("append", wrapper.to_gate(), [0, 1])), level))


def test_a_native_gate_with_an_equivalence_is_turned_by_that():
    gate, target = by_equivalence(MEANINGS["skew"]), support.line(2, "cz")
    target.add_instruction(gate, {(0, 1): InstructionProperties(1e-7, 0.001)})
    circuit = circuit_of(2, ("append", gate, [0, 1]), ("append", gate, [1, 0]))
    kept = census(quell.generate_pass_manager(1, target=target).run(circuit))
    assert (kept[gate.name], kept["cz"]) == (1, 1)


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("entries", [1, 2])
def test_a_gate_known_only_by_equivalence_may_be_inside_a_block(entries, level):
    tilt = by_equivalence(*[MEANINGS["kick"], MEANINGS["kick"].decompose()][:entries])
    circuit, plain = (
        circuit_of(2, ("cx", 0, 1), middle, ("cx", 0, 1))
        for middle in [("append", tilt, [0]), ("ry", 0.5, 0)]
    )
    assert_right(plain, ours(circuit, level))


def test_equivalences_that_run_in_a_circle_get_qiskits_error():
    first = Gate(f"equivalent_{next(NUMBERS)}", 1, [])
    second = by_equivalence(circuit_of(1, ("append", first, [0])))
    SessionEquivalenceLibrary.set_entry(first, [circuit_of(1, ("append", second, [0]))])
    with pytest.raises(TranspilerError, match="Unable to translate"):
        ours(circuit_of(1, ("append", first, [0])), 2)


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("name", ["unitary", "cz", "swap", "rzz", "measure"])
def test_a_namesake_means_its_definition(name, level):
    circuit = support.complete(WIDTH, rounds=2)
    circuit.append(defined(name, MEANINGS["sealed"]), [0, 2])
    assert_right(circuit, ours(circuit, level))


@pytest.mark.parametrize("angle", [0.3, Parameter("t")], ids=["bound", "unbound"])
def test_a_standard_gate_that_is_defined_anew_stays_native(angle):
    target = support.line(2, "cz")
    target.add_instruction(RZZGate(Parameter("a")), dict(target["cz"]))
    again = defined("rzz", circuit_of(2, ("cx", 0, 1), ("p", angle, 1), ("cx", 0, 1)), [angle])
    circuit = circuit_of(2, ("append", again, [0, 1]))
    routed = quell.generate_pass_manager(1, target=target).run(circuit)
    assert census(routed) == {"rzz": 1}
    if not circuit.parameters:
        support.assert_same_operator(circuit, routed)


def test_a_gate_that_the_caller_synthesises_is_left_to_them():
    class ByHop(HighLevelSynthesisPlugin):
        def run(self, high_level_object, **options):
            return circuit_of(2, ("append", NATIVE["hop"], [0, 1]))

    circuit = circuit_of(2, ("append", defined("mine", MEANINGS["hop"]), [0, 1]))
    assert census(ours(circuit, 2, hls_config=HLSConfig(mine=[ByHop()]))) == {"hop": 1}


def test_a_bare_pass_moves_nothing_across_a_barrier_in_a_definition():
    circuit = qasm2.loads(
        """include "qelib1.inc"; gate fenced a, b { cz a, b; barrier a, b; } qreg q[3];
        fenced q[0], q[1]; fenced q[1], q[2]; fenced q[0], q[2];
        fenced q[0], q[1]; fenced q[1], q[2]; fenced q[0], q[2];"""
    )
    for index, item in enumerate(circuit.data):
        item.operation.label = str(index)
        circuit.data[index] = item.replace(item.operation)
    routed = quell.QuellLayout(DEVICE, resynthesis=True)(circuit)
    assert [item.label for item in routed.data if item.name == "fenced"] == list("012345")
    assert np.allclose(
        Operator.from_circuit(routed).data, np.kron(np.eye(2), Operator(circuit).data)
    )
