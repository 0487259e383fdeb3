"""`qubits=` and `pinned=`."""

import random
from pathlib import Path

import numpy as np
import pytest
from qiskit import QuantumCircuit, qpy
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import CouplingMap, PassManager

import qiskit_quell as quell
import support
from qiskit_quell._cli.main import main

ADDER = Path(__file__).parents[2] / "examples" / "adder.qasm"
GRID = support.target(
    16,
    {
        edge: 0.002 + 0.0005 * (7 * sum(edge) % 13)
        for edge in CouplingMap.from_grid(4, 4, bidirectional=False).get_edges()
    },
)
HOOK = [0, 1, 2, 3, 7, 11, 15]
"""Its ends are nearer through the rest of the grid."""


def touched(circuit):
    return {site for item in circuit.data for site in support.sites(circuit, item)}


def starts(circuit):
    return circuit.layout.initial_index_layout(filter_ancillas=True)


def dynamic():
    circuit = QuantumCircuit(5, 5)
    circuit.h(0)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.cx([0, 1, 2, 3], [2, 3, 4, 0])
        circuit.cx(0, 1)
    with circuit.for_loop(range(3)):
        circuit.cx([0, 0, 0], [4, 3, 2])
    circuit.measure(range(5), range(5))
    return circuit


def measured(circuit):
    circuit.measure_all()
    return circuit


def with_idle_qubits():
    circuit = QuantumCircuit(6)
    circuit.h(1)
    circuit.cx(1, 3)
    circuit.x(4)
    circuit.delay(160, 5)
    circuit.barrier()
    return circuit


def toffolis():
    circuit = QuantumCircuit(5)
    circuit.h(range(3))
    for qubit in range(5):
        circuit.ccx(qubit, (qubit + 1) % 5, (qubit + 3) % 5)
    return measured(circuit)


CIRCUITS = {
    "qaoa": measured(support.complete(6, rounds=2)),
    "fourier": measured(synth_qft_full(6)),
    "toffolis": toffolis(),
    "dynamic": dynamic(),
    "idle": with_idle_qubits(),
}


@pytest.mark.parametrize("name", CIRCUITS)
@pytest.mark.parametrize(("level", "method"), [(0, "search"), (3, "search"), (1, "tap")])
def test_only_the_allowed_qubits_are_touched_and_pins_hold(name, level, method):
    circuit, rng = CIRCUITS[name], random.Random(name + str(level))
    for count in (0, 2):
        pinned = dict(
            zip(rng.sample(range(circuit.num_qubits), count), rng.sample(HOOK, count), strict=True)
        )
        options = {"effort": "fast", "method": method, "qubits": HOOK, "pinned": pinned}
        routed = quell.generate_pass_manager(level, target=GRID, **options).run(circuit)
        assert routed.num_qubits == 16
        assert touched(routed) | set(starts(routed)) <= set(HOOK)
        assert {qubit: starts(routed)[qubit] for qubit in pinned} == pinned
        support.assert_runs_on(routed, GRID)
        support.assert_same_outcomes(circuit, routed)


def test_the_rest_is_placed_around_a_pin(fez):
    chain = QuantumCircuit(8)
    chain.cx(range(7), range(1, 8))
    routed = quell.generate_pass_manager(2, fez, pinned={3: 45}).run(chain)
    assert starts(routed)[3] == 45
    assert routed.count_ops()["cz"] == 7


def test_a_given_layout_keeps_to_the_allowed_qubits_too():
    circuit = QuantumCircuit(2)
    circuit.cx(0, 1)
    manager = quell.generate_pass_manager(1, target=GRID, qubits=HOOK, initial_layout=[1, 11])
    assert touched(manager.run(circuit)) == {1, 2, 3, 7, 11}


def test_separate_groups_may_use_separate_parts():
    circuit = QuantumCircuit(4)
    circuit.cx([0, 2], [1, 3])
    routed = quell.generate_pass_manager(2, target=GRID, qubits=[0, 1, 14, 15]).run(circuit)
    assert touched(routed) == {0, 1, 14, 15}


def test_passes_batches_and_rankings_take_them():
    circuit, options = CIRCUITS["qaoa"], {"pinned": {np.int64(0): 15}, "effort": "fast"}
    ranking = quell.rank_backends(circuit, [GRID] * 2, qubits=iter(HOOK), **options)
    results = [
        PassManager([quell.QuellLayout(GRID, qubits=np.array(HOOK), **options)]).run(circuit),
        *quell.transpile_batch([circuit, circuit], GRID, qubits=iter(HOOK), **options),
        *(place.circuit for place in ranking),
    ]
    for routed in results:
        assert touched(routed) <= set(HOOK)
        assert starts(routed)[0] == 15


def test_a_ranking_leaves_out_a_device_that_lacks_them():
    with pytest.warns(UserWarning, match="backend 0 is left out: qubits: .* not qubits 11, 15"):
        ranking = quell.rank_backends(CIRCUITS["qaoa"], [support.line(8), GRID], 1, qubits=HOOK)
    assert [place.name for place in ranking] == ["backend 1"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"qubits": [4, 5]}, "qubits: too few; the circuit has 3 qubits, and only 2 .*: 4, 5"),
        ({"qubits": [0, 1, 14, 15]}, r"not connected, but in 2 parts: \[0, 1\], \[14, 15\]"),
        ({"qubits": [0, 1, 2, 1]}, "qubits: repeats qubit 1$"),
        ({"qubits": [0, 1, 16, 99]}, "has qubits 0 to 15, and not qubits 16, 99"),
        ({"qubits": [0, 1, -1]}, "-1 is not a qubit's number"),
        ({"qubits": []}, "qubits is empty"),
        ({"qubits": 5}, "must be a list of the device's qubits, got 5"),
        ({"pinned": [1, 2]}, "pinned must map"),
        ({"pinned": {0: 4, 2: 4}}, "repeats the device's qubit 4, for qubits 0 and 2"),
        ({"pinned": {0: 16}}, "pinned: the device has qubits 0 to 15, and not qubit 16"),
        ({"pinned": {3: 0}}, "pinned: 3 is out of range; there are 3 qubits in the circuit"),
        ({"pinned": {0: 9}, "qubits": HOOK}, "qubits does not list qubit 9"),
        (
            {"pinned": {0: 0, 1: 15}, "qubits": [0, 1, 14, 15]},
            "pinned: qubits 0 and 1 share a gate, but no couplers connect .* 0 and 15",
        ),
        ({"pinned": {0: 0}, "initial_layout": [0, 1, 2]}, "leave either it or pinned out"),
        ({"qubits": HOOK, "initial_layout": [0, 1, 5]}, "on qubit 5, which is not among those"),
        ({"qubits": HOOK, "routing_method": "sabre"}, "leave routing_method out"),
    ],
)
def test_a_bad_choice_is_named(options, message):
    with pytest.raises(quell.QuellError, match=message):
        quell.generate_pass_manager(1, target=GRID, **options).run(support.complete(3))


def test_they_are_refused_where_they_would_be_ignored():
    with pytest.raises(quell.QuellError, match="need a device with a coupling map"):
        quell.generate_pass_manager(1, basis_gates=["cx", "u"], qubits=[1, 2])
    with pytest.raises(quell.QuellError, match="use QuellLayout"):
        PassManager([quell.QuellSwap(GRID, pinned={0: 1})]).run(QuantumCircuit(16))


def test_the_commands_take_them(tmp_path, capsys):
    flags = ["--device", "kolkata", "--effort", "fast", "--qubits", "[11-14, 16]", "--qubits"]
    flags += ["19-26", "--pinned", "0:26,1=25", "--format", "qpy"]
    assert main(["route", str(ADDER), "-o", str(tmp_path / "a.qpy"), *flags]) == 0
    with (tmp_path / "a.qpy").open("rb") as file:
        (routed,) = qpy.load(file)
    assert touched(routed) <= {11, 12, 13, 14, 16, *range(19, 27)}
    assert starts(routed)[:2] == [26, 25]
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a.qasm").write_text(ADDER.read_text())
    assert main(["batch", str(tmp_path / "in"), "-o", str(tmp_path / "out"), *flags]) == 0
    with (tmp_path / "out" / "a.qpy").open("rb") as file:
        assert qpy.load(file) == [routed]
    capsys.readouterr()
    assert main(["route", str(ADDER), *flags, "--pinned", "0:24", "--json"]) != 0
    assert "repeats qubit 0, on 26 and on 24" in capsys.readouterr().err
