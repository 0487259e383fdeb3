"""Quell inside Qiskit's pass managers."""

import json
import subprocess
import sys

import pytest
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.transpiler import CouplingMap, Layout, PassManager, TranspilerError

import qiskit_quell as quell
import support

BOTH = {"layout_method": "quell", "routing_method": "quell"}


def tangled():
    """It needs swaps on a line, and has a swap of its own for levels 2 and 3 to elide."""
    circuit = support.complete(4)
    circuit.swap(0, 2)
    circuit.cx(2, 3)
    circuit.cry(0.3, 0, 1)
    circuit.swap(0, 3)
    return circuit


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("stages", [BOTH, {"layout_method": "quell"}, {"routing_method": "quell"}])
@pytest.mark.parametrize("initial_layout", [None, [4, 0, 2, 1]])
@pytest.mark.parametrize(
    "device",
    [
        {"target": support.line(5, "ecr")},
        {"coupling_map": CouplingMap.from_line(5)},
        {"coupling_map": CouplingMap.from_line(5), "basis_gates": ["u", "cz"]},
    ],
)
def test_either_or_both_stages(level, stages, initial_layout, device):
    options = {"optimization_level": level, "initial_layout": initial_layout}
    routed = transpile(tangled(), **options, **device, **stages)
    support.assert_same_operator(tangled(), routed, atol=1e-6)
    assert all(max(pair) - min(pair) == 1 for pair in support.couplers_used(routed))
    assert ("quell" in routed.metadata) == ("routing_method" in stages)
    if initial_layout:
        assert routed.layout.initial_index_layout(filter_ancillas=True) == initial_layout


def test_a_layout_object_and_several_registers():
    left, right = QuantumRegister(2, "left"), QuantumRegister(2, "ancilla")
    circuit = QuantumCircuit(left, right).compose(tangled())
    layout = Layout({right[1]: 0, left[0]: 4, right[0]: 2, left[1]: 1})
    routed = transpile(circuit, target=support.line(5), initial_layout=layout, **BOTH)
    assert routed.layout.initial_index_layout(filter_ancillas=True) == [4, 1, 2, 0]
    support.assert_same_operator(circuit, routed, atol=1e-6)
    support.assert_same_operator(circuit, transpile(circuit, target=support.line(5), **BOTH), 1e-6)


@pytest.mark.parametrize("stages", [BOTH, {"routing_method": "quell"}])
def test_final_measurements_stay_final_and_no_barrier_is_added(stages):
    circuit = QuantumCircuit(5, 5)
    circuit.h(2)
    circuit.cx(2, 0)
    circuit.measure(2, 2)
    circuit.compose(support.complete(4), [0, 1, 3, 4], inplace=True)
    routed = transpile(circuit, target=support.line(5), optimization_level=1, **stages)
    assert "barrier" not in routed.count_ops()
    assert "measure" not in routed.remove_final_measurements(inplace=False).count_ops()


@pytest.mark.parametrize("width", [0, 1, 3])
def test_circuits_without_two_qubit_gates(width):
    circuit = QuantumCircuit(width, global_phase=0.5)
    for qubit in range(width // 2):
        circuit.h(qubit)
    routed = transpile(circuit, target=support.line(3), **BOTH)
    assert routed.metadata["quell"]["stop_reason"] == "completed"
    support.assert_same_operator(circuit, routed)


def test_opaque_gates_and_delays_come_back_untouched():
    circuit = QuantumCircuit(3)
    for pair in [(0, 1), (1, 2), (2, 0)]:
        circuit.append(Gate("mystery", 2, [0.5], label="mine"), pair)
    circuit.delay(40, 1, "ns")
    routed = PassManager([quell.QuellLayout(support.line(3))]).run(circuit)
    assert routed.count_ops() == {"mystery": 3, "swap": 1, "delay": 1}
    assert {item.label for item in routed.data if item.name == "mystery"} == {"mine"}


def test_quell_swap_twice_composes_its_final_layouts():
    star = CouplingMap([(0, 1), (0, 2), (0, 3)])
    passes = [quell.QuellLayout(CouplingMap.from_line(4)), quell.QuellSwap(star)]
    routed = PassManager(passes).run(tangled())
    assert all(0 in pair for pair in support.couplers_used(routed))
    support.assert_same_operator(tangled(), routed)


def test_metadata_is_plain_json_and_the_source_is_left_alone():
    circuit = support.complete(4, gamma=Parameter("gamma"))
    circuit.metadata = {"mine": 1}
    routed = quell.generate_pass_manager(3, target=support.line(4)).run(circuit)
    summary = json.loads(json.dumps(routed.metadata))["quell"]
    assert circuit.metadata == {"mine": 1}
    assert routed.metadata["mine"] == 1
    assert summary["method"] == "search"
    assert summary["loss"] == pytest.approx(sum(summary["loss_parts"].values()))
    assert summary["two_qubit_gates"] == len(support.couplers_used(routed))


def test_one_seed_gives_one_circuit(fez):
    first, again = (
        transpile(support.complete(7), fez, seed_transpiler=5, **BOTH) for _ in range(2)
    )
    assert first == again


def test_a_time_limit_is_reported(fez):
    manager = quell.generate_pass_manager(1, fez, effort="thorough", time_limit=1e-6)
    assert manager.run(support.complete(9)).metadata["quell"]["stop_reason"] == "time_limit"


def test_compiling_without_quell_loads_neither_grpc_nor_java():
    program = """
import sys, qiskit, qiskit_quell._transport.embedded
qiskit.transpile(qiskit.QuantumCircuit(2), coupling_map=[[0, 1]])
assert "qiskit_quell._stages" in sys.modules
assert "grpc" not in sys.modules and qiskit_quell._transport.embedded._server is None
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"effort": "hard"}, "effort must be one of fast, default, thorough, got 'hard'"),
        ({"objective": None}, "objective must be"),
        ({"time_limit": -1}, "time_limit must be a positive"),
        ({"crosstalk": "table.json"}, "must be a CrosstalkTable"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(quell.QuellError, match=message):
        quell.generate_pass_manager(3, target=support.line(3), **options)


def test_bad_circuits_and_devices_are_named_and_the_server_carries_on():
    def route(circuit, device):
        return PassManager([quell.QuellLayout(device)]).run(circuit)

    toffoli = QuantumCircuit(3)
    toffoli.ccx(0, 1, 2)
    for circuit, device, message in [
        (QuantumCircuit(4), support.line(3), "the circuit has 4 qubits and the device 3"),
        (toffoli, support.line(3), '"ccx" acts on 3 qubits'),
    ]:
        with pytest.raises(quell.QuellError, match=message):
            route(circuit, device)
    assert issubclass(quell.QuellError, TranspilerError)
    support.assert_same_operator(tangled(), route(tangled(), support.line(4)))


def test_quell_swap_refuses_a_circuit_that_is_not_placed():
    with pytest.raises(quell.QuellError, match="all 5 qubits of the device, got 4"):
        PassManager([quell.QuellSwap(support.line(5))]).run(tangled())
