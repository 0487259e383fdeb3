"""`estimate` and `rank_backends`, through the real server."""

import math
import pickle
import subprocess
import sys

import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import CCXGate, RZZGate
from qiskit.transpiler import CouplingMap, InstructionProperties, Target
from qiskit_ibm_runtime.fake_provider import FakeBrisbane, FakeLimaV2, FakeManilaV2

import qiskit_quell as quell
import support
from judge import score, with_readout
from processes import Server
from qiskit_quell._data.measurement import ChipStamp

LINE = support.line(5)
WAITING_RATE = 1 / (6 * 150e-6) + 1 / (3 * 150e-6)


def loss(error):
    return -math.log1p(-error)


def bell(width=2):
    circuit = QuantumCircuit(width, 2)
    circuit.sx(0)
    circuit.cx(0, 1)
    circuit.measure([0, 1], [0, 1])
    return circuit


@pytest.mark.parametrize("measured", [True, False])
@pytest.mark.parametrize("chip", ["fez", FakeBrisbane, FakeLimaV2], ids=["cz", "ecr", "cx"])
def test_qiskits_circuit_has_the_judges_figures(fez, chip, measured):
    backend = fez if chip == "fez" else chip()
    circuit = support.complete(4, gamma=Parameter("gamma"))
    if measured:
        circuit.measure_all()
    compiled = transpile(circuit, backend, seed_transpiler=0)
    judged = score(with_readout(compiled), backend.target, [])
    estimate = quell.estimate(compiled, backend)
    assert estimate.loss - estimate.parts["drift"] == pytest.approx(judged.loss, rel=1e-9)
    assert quell.estimate(compiled, backend.target).loss == pytest.approx(judged.loss, rel=1e-9)
    assert (estimate.two_qubit_gates, estimate.two_qubit_depth) == (judged.gates, judged.depth)
    assert estimate.success == pytest.approx(math.exp(-sum(estimate.parts.values())))
    assert estimate.warnings == []


def test_each_cause_is_what_the_calibration_says():
    circuit = QuantumCircuit(3, 1)
    circuit.sx(2)
    circuit.cx(0, 1)
    circuit.delay(1000, 0, "dt")
    circuit.delay(2, 0, "us")
    circuit.cx(0, 1)
    circuit.barrier()
    circuit.measure(2, 0)
    table = quell.CrosstalkTable.from_added_errors([((1, 0), 2, 0.05)])
    estimate = quell.estimate(circuit, LINE, table)
    assert estimate.parts == pytest.approx(
        {
            "gates": loss(3e-4) + 2 * loss(0.005),
            "readout": loss(0.01),
            "waiting": 2 * 3e-6 * WAITING_RATE,
            "crosstalk": 2 * loss(0.05),
            "drift": 0,
        }
    )
    assert estimate.duration_seconds == pytest.approx(2 * 320e-9 + 3e-6 + 800e-9)
    assert pickle.loads(pickle.dumps(estimate)) == estimate


def test_a_scheduled_circuit_costs_what_it_did_before(fez):
    circuit = support.complete(4).measure_all(inplace=False)
    plain, padded = (
        quell.estimate(transpile(circuit, fez, seed_transpiler=0, scheduling_method=how), fez)
        for how in (None, "alap")
    )
    assert padded.loss == pytest.approx(plain.loss, rel=1e-6)


def test_a_branch_and_a_loop_that_always_breaks_count_once_as_in_the_routers_own_estimate():
    circuit = QuantumCircuit(3, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)) as otherwise:
        circuit.cx(0, 1)
    with otherwise, circuit.for_loop(range(50)):
        circuit.cx(1, 2)
        circuit.break_loop()
    routed = quell.generate_pass_manager(0, target=LINE, initial_layout=[2, 3, 4]).run(circuit)
    estimate, planned = quell.estimate(routed, LINE), routed.metadata["quell"]
    assert estimate.two_qubit_gates == planned["two_qubit_gates"] == 2
    assert estimate.two_qubit_depth == planned["two_qubit_depth"]
    assert estimate.parts["gates"] == pytest.approx(2 * loss(0.005))
    assert estimate.loss == pytest.approx(planned["loss"], rel=0.05)


def test_only_the_circuits_own_qubits_are_read_afterwards():
    circuit = QuantumCircuit(3)
    circuit.cx(0, 1)
    compiled = transpile(circuit, target=LINE, initial_layout=[3, 4, 0])
    assert quell.estimate(compiled, LINE).parts["readout"] == pytest.approx(3 * loss(0.01))
    # A file has no layout, so the idle qubit cannot be told from an ancilla.
    for reread in (qasm2.loads(qasm2.dumps(compiled)), qasm3.loads(qasm3.dumps(compiled))):
        assert quell.estimate(reread, LINE).parts["readout"] == pytest.approx(2 * loss(0.01))


def test_a_native_gate_that_a_file_defines_keeps_its_price():
    device = support.line(3, "ecr")
    compiled = transpile(bell(), target=device, seed_transpiler=0)
    reread = QuantumCircuit.from_qasm_str(qasm2.dumps(compiled))
    assert quell.estimate(reread, device).loss == quell.estimate(compiled, device).loss


def test_further_native_gates_have_their_own_prices_and_bounds():
    device = support.line(3)
    device.add_instruction(CCXGate(), {(0, 1, 2): InstructionProperties(1e-6, 0.03)})
    device.add_instruction(
        RZZGate(Parameter("a")),
        {(0, 1): InstructionProperties(1e-7, 0.002)},
        angle_bounds=[(0, math.pi / 2)],
    )
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    circuit.rzz(0.5, 0, 1)
    circuit.rzz(Parameter("b"), 0, 1)
    gates = quell.estimate(circuit, device).parts["gates"]
    assert gates == pytest.approx(loss(0.03) + 2 * loss(0.002))
    circuit.rzz(2, 0, 1)
    with pytest.raises(quell.QuellError, match=r"instruction 3, rzz .* angles \[2.0\]"):
        quell.estimate(circuit, device)


@pytest.mark.parametrize("couplers", [CouplingMap.from_line(2), None])
def test_a_device_without_calibration_is_typical_and_says_so(couplers):
    device = Target.from_configuration(["rz", "sx", "cx", "measure"], 2, couplers)
    circuit = bell()
    circuit.rz(1, 0)
    with pytest.warns(UserWarning, match="typical ones stand in"):
        parts = quell.estimate(circuit, device).parts
    assert parts["gates"] == pytest.approx(loss(3e-4) + loss(0.005))
    assert parts["readout"] == pytest.approx(2 * loss(0.01))


def test_gates_on_dead_couplers_are_a_warning():
    device = support.target(3, {(0, 1): 1, (1, 2): 0.01})
    with pytest.warns(UserWarning, match=r"1 two-qubit gate runs on dead couplers: \(0, 1\)"):
        estimate = quell.estimate(bell(), device)
    assert len(estimate.warnings) == 1
    assert estimate.parts["gates"] == pytest.approx(loss(3e-4) + loss(0.75))


def inside_a_branch(circuit):
    body = QuantumCircuit(2)
    body.x(0)
    body.cx(1, 0)
    circuit.if_test((0, 1), body, [4, 2], [])


@pytest.mark.parametrize(
    ("device", "add", "message"),
    [
        (LINE, lambda c: c.h(3), "instruction 4, h on qubit 3: it has no h. Is the circuit comp"),
        (LINE, lambda c: c.cx(4, 1), "instruction 4, cx on qubits 4, 1: it has cx elsewhere"),
        (LINE, inside_a_branch, "instruction 1 in the if_else at instruction 4, cx on qubits 2, 4"),
        (FakeLimaV2().target, inside_a_branch, "instruction 4, if_else .* it has no if_else"),
        (support.line(3), lambda c: None, "^the circuit has 5 qubits and the device 3$"),
    ],
)
def test_the_first_instruction_that_cannot_run_is_named(device, add, message):
    circuit = bell(5)
    add(circuit)
    circuit.y(0)
    with pytest.raises(quell.QuellError, match=message):
        quell.estimate(circuit, device)


def test_a_gate_against_its_couplers_direction_cannot_run():
    circuit = QuantumCircuit(2)
    circuit.ecr(1, 0)
    with pytest.raises(quell.QuellError, match="only the other way round"):
        quell.estimate(circuit, support.line(2, "ecr"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: quell.estimate([bell(), 3], LINE), r"compiled\[1\] must be a .* int"),
        (lambda: quell.estimate(bell(), "fez"), "a BackendV2 or a Target, got str"),
        (lambda: quell.estimate(bell(), LINE, "table.json"), "crosstalk must be a CrosstalkTable"),
        (
            lambda: quell.estimate(bell(), LINE, quell.CrosstalkTable.from_err([((0, 1), 9, 2)])),
            "^crosstalk row 0: qubit 9 is out of range; there are 5 qubits$",
        ),
        (lambda: quell.rank_backends(bell(), []), "there are none"),
        (lambda: quell.rank_backends(bell(), LINE), "a list of backends, got Target"),
        (lambda: quell.rank_backends(bell(), [LINE], target=LINE), "target cannot be given"),
        (lambda: quell.rank_backends(bell(), [LINE, LINE], effort="hard"), "^effort must be"),
        (lambda: quell.rank_backends(bell(), [LINE, LINE], crosstalk=[None]), "1 crosstalk table"),
        (
            lambda: quell.rank_backends(bell(), [LINE, LINE], crosstalk=quell.CrosstalkTable()),
            "does not name any of these devices",
        ),
        (
            lambda: quell.rank_backends(bell(6), [LINE, FakeLimaV2()]),
            "fits none .* backend 0: the circuit has 6 qubits and the device 5; fake_lima: ",
        ),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(quell.QuellError, match=message):
        call()


def test_backends_are_ranked_and_those_that_do_not_fit_are_left_out(fez):
    circuit = support.complete(4).measure_all(inplace=False)
    circuit.reset(0)
    manila, noisy = FakeManilaV2(), support.target(4, {(0, 1): 0.2, (1, 2): 0.2, (2, 3): 0.2})
    split = support.target(6, {(0, 1): 0.01, (1, 2): 0.01, (3, 4): 0.01, (4, 5): 0.01})
    resetless = Target.from_configuration(["u", "cx", "measure"], 4, CouplingMap.from_line(4))
    backends = [noisy, support.line(3), manila, split, fez, resetless]
    with pytest.warns(UserWarning, match="left out") as warned:
        ranking = quell.rank_backends(circuit, iter(backends), effort="fast", seed_transpiler=3)
    assert [str(each.message)[:50] for each in warned[:2]] == [
        "Quell: backend 1 is left out: the circuit has 4 qu",
        "Quell: backend 3 is left out: the circuit does not",
    ]
    assert "backend 5 is left out" in str(warned[2].message)
    assert [place.backend for place in ranking] == [fez, manila, noisy]
    best = ranking[0]
    again = quell.generate_pass_manager(3, fez, effort="fast", seed_transpiler=3).run(circuit)
    assert best.circuit == again
    assert best.estimate == quell.estimate(again, fez)


def test_a_server_that_is_down_is_no_misfit():
    with Server() as server:
        address = server.address
    with pytest.raises(quell.QuellError, match=r"^cannot reach"):
        quell.rank_backends(bell(), [LINE, LINE], server=address)


def test_a_measured_table_counts_on_its_own_backend():
    manila, lima = FakeManilaV2(), FakeLimaV2()
    rows = [((q, q + 1), s, 0.3) for q in range(4) for s in range(5) if s not in (q, q + 1)]
    table = quell.CrosstalkTable(
        quell.CrosstalkTable.from_added_errors(rows).rows,
        ChipStamp.of("ibmq_manila", manila.target),
    )
    circuit = support.complete(3).measure_all(inplace=False)
    for crosstalk in (table, [table, None]):
        with pytest.warns(UserWarning, match="flatters the others"):
            first, second = quell.rank_backends(circuit, [manila, lima], 1, crosstalk=crosstalk)
        assert (first.backend, first.estimate.parts["crosstalk"]) == (lima, 0)
        assert second.estimate.parts["crosstalk"] > 0.3


def test_importing_quell_loads_nothing_heavy():
    heavy = {"matplotlib", "grpc", "qiskit_ibm_runtime", "qiskit_aer"}
    code = f"import sys, qiskit_quell._cli.main; print(sorted({heavy} & sys.modules.keys()))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
