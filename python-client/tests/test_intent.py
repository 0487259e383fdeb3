"""Layouts, orders, swaps, layers and boxes that the user chose."""

import itertools
from contextlib import nullcontext
from statistics import geometric_mean

import pytest
import samplomatic
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import RZZGate, efficient_su2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import InstructionProperties, PassManager, generate_preset_pass_manager
from qiskit.transpiler.passes import SetLayout
from qiskit.transpiler.preset_passmanagers.common import generate_embed_passmanager
from qiskit_ibm_runtime.fake_provider import FakeMiami, FakeTorino

import qiskit_quell as quell
import support
from judge import score
from workloads import from_file

QUELL = {"layout_method": "quell", "routing_method": "quell", "seed_transpiler": 1}


@pytest.mark.parametrize("level", [1, 2, 3])
def test_the_router_alone_is_no_worse_than_the_default(level):
    device, ratios = FakeTorino().target, []
    for width, seed in itertools.product((3, 6), range(3)):
        circuit = synth_qft_full(width).measure_all(inplace=False)
        options = {"target": device, "optimization_level": level, "seed_transpiler": seed}
        routed = transpile(circuit, routing_method="quell", **options)
        support.assert_same_outcomes(circuit, routed)
        assert routed.count_ops()["barrier"] == 1
        ratios.append(
            score(routed, device, []).loss / score(transpile(circuit, **options), device, []).loss
        )
    assert max(ratios) <= 1.01
    assert geometric_mean(ratios) < 1


def test_the_router_alone_keeps_a_layout_that_the_user_chose():
    device, circuit, sites = support.line(6), support.complete(3), [5, 0, 2]
    pinned = transpile(circuit, target=device, routing_method="quell", initial_layout=sites)
    trivial = transpile(circuit, target=device, routing_method="quell", layout_method="trivial")
    manager = generate_preset_pass_manager(2, target=device, routing_method="quell")
    manager.layout = PassManager(SetLayout(sites)) + generate_embed_passmanager(device)
    starts = [r.layout.initial_index_layout(True) for r in (pinned, trivial, manager.run(circuit))]
    assert starts == [sites, [0, 1, 2], sites]


@pytest.mark.parametrize("layout", [None, [0, 1, 2]])
def test_level_0_keeps_the_order_on_each_qubit(layout):
    circuit, pairs = QuantumCircuit(3), [(0, 1), (1, 2)] * 2
    circuit.sx(range(3))
    for pair in pairs:
        circuit.cz(*pair)
    options = {"optimization_level": 0, "initial_layout": layout}
    routed = transpile(circuit, target=support.line(3, "cz"), **options, **QUELL)
    site = routed.layout.initial_index_layout()
    assert support.couplers_used(routed) == [{site[a], site[b]} for a, b in pairs]


def test_level_0_stays_on_a_noisy_coupler_that_the_user_pinned():
    device = support.target(3, {(0, 1): 0.4, (1, 2): 0.001, (0, 2): 0.001})
    circuit = QuantumCircuit(2)
    circuit.cx(0, 1)
    routed = transpile(circuit, target=device, optimization_level=0, initial_layout=[0, 1], **QUELL)
    assert support.couplers_used(routed) == [{0, 1}]


def test_a_circuit_as_wide_as_the_device_loses_needless_swaps():
    circuit = synth_qft_full(6).measure_all(inplace=False)
    routed = quell.generate_pass_manager(2, GenericBackendV2(6, seed=1)).run(circuit)
    assert routed.count_ops()["cx"] == 30


def twirled(width, layers):
    circuit = QuantumCircuit(width, width)
    for layer in layers:
        with circuit.box([samplomatic.Twirl()]):
            circuit.rx(0.3, range(width))
            for pair in layer:
                circuit.cz(*pair)
    with circuit.box([samplomatic.Twirl()]):
        circuit.measure(range(width), range(width))
    return circuit


@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize("chip", ["line", "torino"])
def test_twirled_boxes_keep_their_swaps_and_build(level, chip):
    device = support.line(6, "cz") if chip == "line" else FakeTorino().target
    if "box" not in device:
        device.add_instruction(support.CONTROL_FLOW["box"], name="box")
    layers = [[(0, 1), (2, 3), (4, 5)], [(0, 2), (1, 5)], [(0, 3), (1, 2)], [(0, 5), (2, 4)]]
    circuit = twirled(6, layers)
    routed = transpile(circuit, target=device, optimization_level=level, **QUELL)
    assert [item.operation.annotations for item in routed.data] == [
        item.operation.annotations for item in circuit.data
    ]
    support.assert_runs_on(routed, device)
    support.assert_same_outcomes(circuit, routed)
    samplomatic.build(routed)


@pytest.mark.parametrize("is_forced", [False, True])
def test_a_twirled_box_does_not_count_on_a_fractional_gate(is_forced):
    device = support.target(3, {(0, 1): 1, (1, 2): 0.02}, "cz")
    working = InstructionProperties(1e-7, 0.001)
    device.add_instruction(RZZGate(Parameter("a")), {(0, 1): working, (1, 0): working})
    with pytest.warns(match="dead ones") if is_forced else nullcontext():
        routed = quell.generate_pass_manager(
            1, target=device, qubits=[0, 1] if is_forced else None
        ).run(twirled(2, [[(0, 1)]]))
    assert set(routed.layout.final_index_layout()) == ({0, 1} if is_forced else {1, 2})
    samplomatic.build(routed)


@pytest.mark.parametrize("level", range(4))
def test_barriers_keep_the_number_of_distinct_layers(level, fez):
    circuit = QuantumCircuit(12)
    for _, first in itertools.product(range(4), (0, 1)):
        circuit.rx(0.3, range(12))
        for qubit in range(first, 11, 2):
            circuit.cz(qubit, qubit + 1)
        circuit.barrier()
    routed = transpile(circuit, fez, optimization_level=level, **QUELL)
    layers = [[]]
    for item in routed.data:
        if item.name == "barrier":
            layers.append([])
        elif len(item.qubits) == 2:
            layers[-1].append(frozenset(support.sites(routed, item)))
    assert len(layers) == 9
    assert len({frozenset(layer) for layer in layers[:-1]}) == 2


def test_a_long_ring_closes_on_a_square_lattice():
    routed = transpile(efficient_su2(100, entanglement="circular"), FakeMiami(), **QUELL)
    assert routed.count_ops()["cz"] == 300


@pytest.mark.parametrize(("name", "by_hand"), [("lucj24", 3.16), ("lucj40", 6.93)])
def test_lucj_is_quieter_than_with_ffsims_layout(data, fez, name, by_hand):
    if not (file := data / "chemistry" / f"{name}.qpy").exists():
        pytest.skip("the LUCJ circuits are made with ffsim, and cannot be fetched")
    circuit = from_file(file)
    assert score(quell.generate_pass_manager(3, fez).run(circuit), fez.target, []).loss < by_hand
