"""Unbound angles: expressions stay small, no parameter is lost, and any binding is right."""

import io
import math
import random
import re
from itertools import combinations, cycle

import numpy as np
import pytest
from qiskit import QuantumCircuit, generate_preset_pass_manager, qpy
from qiskit.circuit import Parameter, ParameterExpression, ParameterVector
from qiskit.circuit.library import (
    PauliEvolutionGate,
    XXPlusYYGate,
    evolved_operator_ansatz,
    pauli_feature_map,
    qaoa_ansatz,
)
from qiskit.quantum_info import SparsePauliOp, Statevector, random_statevector
from qiskit.transpiler import CouplingMap, Target

import qiskit_quell as quell
import support
from qiskit_quell._transpiler.angle_sum import AngleSum

X = ParameterVector("x", 8)
SHAPES = {
    "multiple": lambda a, b, c: 2 * a,
    "sum": lambda a, b, c: a * b + c,
    "half of a sum": lambda a, b, c: (a * b + c) / 2,
    "difference": lambda a, b, c: a * b - (b - c),
    "product": lambda a, b, c: 2 * (math.pi - a) * (math.pi - b) * (math.pi - c),
    "function": lambda a, b, c: (a * b).sin() / (2 + c.cos()),
}


def size(circuit):
    """How often its expressions name a parameter or a function."""
    values = [circuit.global_phase, *(value for item in circuit.data for value in item.params)]
    return sum(
        len(re.findall(r"\b[^\W\d]+", str(v))) for v in values if isinstance(v, ParameterExpression)
    )


def compiled(circuit, device=None, level=2):
    """Checks it against Qiskit's, and returns the name of the search that won."""
    line = support.line(circuit.num_qubits)
    # Measurements lower the margin for rewriting. Behind a barrier, they remove no gate.
    measured = circuit.measure_all(inplace=False)
    ours = quell.generate_pass_manager(level, effort="fast", target=device or line).run(measured)
    # Always for the line, since Qiskit takes minutes to write some of these in r gates.
    qiskits = generate_preset_pass_manager(level, target=line, seed_transpiler=1).run(measured)
    assert list(ours.parameters) == list(qiskits.parameters)
    assert size(ours) <= 2 * size(qiskits)
    ours.data = [item for item in ours.data if item.name not in ("measure", "barrier")]
    count, layout = circuit.num_parameters, ours.layout
    for values in (np.random.default_rng(1).uniform(-4, 4, count), np.zeros(count)):
        # Anew each time, since Qiskit 2.2's evolve multiplies it by the phase in place.
        state = random_statevector(2**circuit.num_qubits, seed=1)
        start = placed(state, layout.initial_index_layout())
        end = placed(state.evolve(circuit.assign_parameters(values)), layout.final_index_layout())
        actual = start.evolve(ours.assign_parameters(values)).data
        sign = -1 if support.QISKIT < (2, 3) and np.vdot(end.data, actual).real < 0 else 1
        np.testing.assert_allclose(sign * actual, end.data, atol=1e-7)
    return ours.metadata["quell"]["search"]


def placed(state, sites):
    axes = state.data.reshape([2] * len(sites)).T
    return Statevector(np.moveaxis(axes, range(len(sites)), sites).T.flatten())


def with_terms(angles, width=5, gate="p"):
    """Rotations about Z on three qubits, in which a Pauli network wins."""
    circuit = QuantumCircuit(width)
    circuit.h(range(width))
    for angle, (a, b, c) in zip(angles, cycle(combinations(range(width), 3))):
        circuit.cx([a, b], [b, c])
        getattr(circuit, gate)(angle, c)
        circuit.cx([b, a], [c, b])
    return circuit


@pytest.mark.parametrize("width", [4, 6, 8])
def test_a_feature_map_with_full_entanglement(width):
    assert compiled(pauli_feature_map(width, paulis=["Z", "ZZ", "ZZZ"])) == "pauli_network"


def test_a_feature_map_with_other_axes():
    circuit = pauli_feature_map(6, paulis=["Z", "YY", "ZXZ"], entanglement="linear")
    assert compiled(circuit, level=3) == "pauli_network"


def test_a_feature_map_with_long_products():
    assert compiled(pauli_feature_map(7, reps=1, paulis=["Z", "ZZZZZZ"])) == "pauli_network"


def test_a_coupled_cluster_ansatz():
    strings = ["XXXY", "XXYX", "XYXX", "YXXX", "YYYX", "YYXY", "YXYY", "XYYY"]
    signs = [1, 1, -1, -1, -1, -1, 1, 1]
    doubles = [
        SparsePauliOp.from_sparse_list(zip(strings, [on] * 8, np.divide(signs, 8), strict=True), 6)
        for on in [(0, 1, 2, 3), (0, 1, 4, 5), (0, 2, 3, 5)]
    ]
    assert compiled(evolved_operator_ansatz(doubles, reps=2)) == "pauli_network"


def test_qaoa_with_cubic_terms():
    terms = [("ZZZ", on, 0.1 * sum(on)) for on in combinations(range(5), 3)]
    circuit = qaoa_ansatz(SparsePauliOp.from_sparse_list(terms, 5), reps=2)
    assert compiled(circuit) == "pauli_network"


@pytest.mark.parametrize("basis", [["rz", "sx", "cx"], ["u", "cx"], ["r", "cz"]], ids="-".join)
@pytest.mark.parametrize("shape", SHAPES)
def test_merged_rotations_and_a_symbolic_phase(shape, basis):
    angles = [SHAPES[shape](*symbols) for symbols in combinations(X, 3)]
    circuit = with_terms(angles)
    circuit.global_phase = angles[3]
    device = Target.from_configuration([*basis, "measure"], 5, CouplingMap.from_line(5))
    assert compiled(circuit, device) == "pauli_network"


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize("gate", ["cp", "crx", "rzz", "ryy"])
def test_swaps_fused_into_symbolic_gates(gate, level):
    circuit, rng = QuantumCircuit(5, global_phase=X[7] * X[0]), random.Random(1)
    for pair, shape in zip(combinations(range(5), 2), cycle(SHAPES.values())):
        getattr(circuit, gate)(shape(*rng.sample(list(X), 3)), *pair)
    routed = quell.generate_pass_manager(level, target=support.line(5)).run(circuit)
    assert routed.metadata["quell"]["fused_swaps"] > 0
    compiled(circuit, level=level)


WITHOUT_EFFECT = {
    "zero times": lambda circuit, t: circuit.rz(0 * t, 0),
    "minus itself": lambda circuit, t: circuit.p(t - t + 0.3, 0),
    "beside another": lambda circuit, t: circuit.p(X[0] + 0 * t, 0),
    "undone": lambda circuit, t: (circuit.rx(t, 0), circuit.rx(-t, 0)),
    "axis of no turn": lambda circuit, t: circuit.r(0, t, 0),
    "phase of no exchange": lambda circuit, t: circuit.append(XXPlusYYGate(0, t), [0, 1]),
    "zero coefficient": lambda circuit, t: circuit.append(
        PauliEvolutionGate(SparsePauliOp("XXYZ", 0.0), t), range(4)
    ),
    "only in the phase": lambda circuit, t: setattr(circuit, "global_phase", t),
}


@pytest.mark.parametrize("name", WITHOUT_EFFECT)
def test_a_parameter_without_effect_is_kept(name):
    circuit = with_terms([*X, *X])
    WITHOUT_EFFECT[name](circuit, Parameter("t"))
    assert compiled(circuit) == "pauli_network"


def test_a_shared_parameter_is_written_once_however_often_it_merges():
    circuit = with_terms([X[0]] * 400)
    routed = quell.generate_pass_manager(2, target=support.line(5), effort="fast").run(circuit)
    assert sum(item.is_parameterized() for item in routed.data) == 10
    assert str(routed.global_phase).count("x[0]") == 1


@pytest.mark.parametrize("factor", [1, -1, 0.5, 2])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_phase_grows_linearly_and_has_the_right_value(shape, factor):
    values = dict(zip(X, np.linspace(0.2, 1.7, 8), strict=True))
    total, terms = AngleSum(), [SHAPES[shape](*symbols) for symbols in combinations(X, 3)]
    for term in terms:
        total.add(term, factor)
    total.add(0.25)
    phase = total.added_to_phase(0.5)
    assert len(str(phase)) < sum(2 * len(str(term)) + 60 for term in terms)
    expected = 0.75 + factor * sum(term.bind_all(values) for term in terms)
    bound = QuantumCircuit(1, global_phase=phase).assign_parameters(values, strict=False)
    assert math.remainder(bound.global_phase - expected, math.tau) == pytest.approx(0, abs=1e-10)


def test_expressions_that_print_alike_are_kept_apart():
    a, b, c = X[:3]
    alike = [a / -(b * c), (a / -b) * c, a + b, Parameter("x[0] + x[1]")]
    total = AngleSum()
    for value in alike:
        total.add(value)
    assert len(total.parts()) == 4


@pytest.mark.skipif(support.QISKIT < (2, 3), reason="Qiskit's own result does not fit QPY")
def test_a_phase_of_many_parameters_fits_qpy_where_qiskits_does():
    circuit, line = with_terms(ParameterVector("t", 500)), support.line(5)
    ours = quell.generate_pass_manager(2, target=line, effort="fast").run(circuit)
    assert ours.metadata["quell"]["search"] == "pauli_network"
    for result in (generate_preset_pass_manager(2, target=line).run(circuit), ours):
        qpy.dump(result, file := io.BytesIO())
        assert qpy.load(io.BytesIO(file.getvalue()))[0].num_parameters == 500
