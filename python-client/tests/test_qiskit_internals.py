"""What Quell assumes of Qiskit beyond its documentation, and what happens if that changes."""

import subprocess
import sys

import pytest
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.circuit import Parameter
from qiskit.converters import circuit_to_dag
from qiskit.passmanager import PropertySet
from qiskit.transpiler import CouplingMap, PassManager, Target
from qiskit.transpiler.passes import ConsolidateBlocks, ElidePermutations, Split2QUnitaries
from qiskit.transpiler.preset_passmanagers import common

import qiskit_quell as quell
import support
from qiskit_quell._transpiler import qiskit_internals as internals

CLIFFORD_T = Target.from_configuration(["h", "s", "t", "cx"], 3, CouplingMap.from_line(3))
TARGETS = pytest.mark.parametrize("target", [support.line(3), CLIFFORD_T], ids=["rz", "t"])


def kinds(stage):
    return [type(task) for task in stage.to_flow_controller().tasks]


@TARGETS
@pytest.mark.parametrize("level", range(4))
def test_without_quells_router_the_first_stage_is_qiskits(target, level):
    ours = generate_preset_pass_manager(level, target=target, init_method="quell").init
    assert kinds(ours) == kinds(generate_preset_pass_manager(level, target=target).init)


@TARGETS
@pytest.mark.parametrize("level", range(4))
def test_the_passes_that_quell_edits_occur_once_and_in_order_at_levels_2_and_3_only(target, level):
    edited = [ElidePermutations, ConsolidateBlocks, Split2QUnitaries]
    init = generate_preset_pass_manager(level, target=target).init
    found = [kind for kind in kinds(init) if kind in edited]
    if target is CLIFFORD_T:
        edited.remove(ConsolidateBlocks)
    assert found == (edited if level >= 2 else [])
    for kind in found:
        before, rest = internals.split_at(init, kind)
        assert type(rest[0]) is kind
        assert list(map(type, before + rest)) == kinds(init)


@pytest.mark.filterwarnings("error:Quell")
@TARGETS
@pytest.mark.parametrize("level", range(4))
def test_quells_first_stage_misses_no_pass_and_does_not_consolidate(target, level):
    assert ConsolidateBlocks not in kinds(quell.generate_pass_manager(level, target=target).init)


def test_a_fresh_dags_nodes_are_in_the_circuits_order():
    circuit = QuantumCircuit(3)
    for qubit in (2, 0, 1, 0):
        circuit.delay(10 + len(circuit), qubit)
    times = internals.start_times(circuit_to_dag(circuit), [10, 11, 12, 13])
    assert [node.op.duration for node in times] == list(times.values())


def test_a_missing_pass_is_named():
    only = Split2QUnitaries()
    with pytest.warns(UserWarning, match="has no ElidePermutations"):
        assert internals.split_at(PassManager([only]), ElidePermutations) == ([only], [])


def test_a_renamed_function_is_named_and_survived(monkeypatch):
    assert internals.is_clifford_t(CLIFFORD_T)
    monkeypatch.delattr(common, "is_clifford_t_basis")
    with pytest.warns(UserWarning, match="has no is_clifford_t_basis"):
        assert not internals.is_clifford_t(CLIFFORD_T)


def test_the_plugins_load_without_qiskits_undocumented_modules():
    program = """
import sys, qiskit
for name in ("builtin_plugins", "common"):
    sys.modules[f"qiskit.transpiler.preset_passmanagers.{name}"] = None
    vars(qiskit.transpiler.preset_passmanagers).pop(name, None)
import qiskit_quell._stages
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=120)


class WithDocumentedAppendOnly:
    def __init__(self, circuit):
        self._append = circuit._append


@pytest.mark.parametrize("view", [lambda circuit: circuit, WithDocumentedAppendOnly])
def test_extending_keeps_instructions_and_parameters(view):
    source = support.complete(3, gamma=Parameter("gamma"))
    source.measure_all()
    copy = source.copy_empty_like()
    assert hasattr(copy._data, "extend"), "the quick way is gone"
    internals.extend(view(copy), source.data)
    assert copy == source
    assert copy.parameters == source.parameters


def after_layout(circuit, level, **options):
    seen = {}
    stage = generate_preset_pass_manager(level, target=support.line(4), **options).layout
    stage.run(circuit, callback=lambda **state: seen.update(state))
    return seen["dag"], PropertySet(seen["property_set"])


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("edges", [[(0, 2)], [(0, 1), (1, 2), (0, 2)]], ids=["fits", "triangle"])
def test_a_searched_layout_is_told_from_a_trivial_or_given_one(level, edges):
    circuit = support.qaoa(3, edges)
    assert internals.is_searched_layout(after_layout(circuit, level)[1]) == (level > 0)
    assert not internals.is_searched_layout(
        after_layout(circuit, level, initial_layout=[2, 1, 0])[1]
    )


def test_qiskits_guard_is_told_from_the_users_barrier():
    circuit = QuantumCircuit(3, 3)
    circuit.cx([0, 1, 0], [1, 2, 2])
    circuit.barrier(label="mine")
    circuit.h(0)
    circuit.measure(range(3), range(3))
    barriers = after_layout(circuit, 2)[0].named_nodes("barrier")
    assert len(barriers) == 2
    assert [node.label for node in barriers if internals.is_no_guard(node)] == ["mine"]
