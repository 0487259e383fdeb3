"""Gates in OpenQASM mean what the language says, and a standard one is known by what it does."""

import json
import random
from functools import partial

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag, schur

from qiskit_quell._cli.main import main
from qiskit_quell._files.circuits import read_circuit
from sample_files import circuit_in, with_warnings, written

STANDARD = get_standard_gate_name_mapping()
START = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'


def u(theta, phi, lam):
    """As the specification of OpenQASM 3 gives it."""
    turn, left, right = np.exp(1j * np.array([theta, phi, lam]))
    rows = [
        [1 + turn, -1j * right * (1 - turn)],
        [1j * left * (1 - turn), left * right * (1 + turn)],
    ]
    return np.array(rows) / 2


def u3(theta, phi, lam):
    return np.exp(-0.5j * (theta + phi + lam)) * u(theta, phi, lam)


def power(exponent, matrix):
    values, vectors = schur(matrix.astype(complex))
    return vectors @ np.diag(np.diag(values) ** exponent) @ vectors.conj().T


def control(matrix):
    return block_diag(np.eye(len(matrix)), matrix)


MODIFIERS = {
    "ctrl": control,
    "negctrl": lambda matrix: block_diag(matrix, np.eye(len(matrix))),
    "inv": lambda matrix: matrix.conj().T,
    **{f"pow({exponent})": partial(power, exponent) for exponent in (2, -3, 0.5, -0.3)},
}
DEFINITIONS = """
gate plain(z, a, m) k { U(z, a, m) k; u3(m, z, a) k; gphase(a); }
gate root(t, s) k { pow(0.5) @ p(t) k; inv @ U(s, t, 1) k; }
gate outer(b, a) k { root(b, a) k; plain(a, b, 2) k; }
gate pair(t) j, k { ctrl @ U(t, 1, 2) j, k; negctrl @ gphase(t) k; }
gate fixed q { U(1, 2, 3) q; U(2, 1, 1) q; }
gate u(theta, phi, lam) k { U(theta, phi, lam) k; }
gate sxdg k { rx(-pi/2) k; }
gate s_dg k { U(1, 2, 3) k; }
"""


def plain(z, a, m):
    return np.exp(1j * a) * u3(m, z, a) @ u(z, a, m)


def root(t, s):
    return u(s, t, 1).conj().T @ power(0.5, u(0, 0, t))


def pair(t):
    return np.kron(np.eye(2), np.diag([np.exp(1j * t), 1])) @ control(u(t, 1, 2))


CALLS = {
    "U(1.0, 0.4, 0.7)": u(1.0, 0.4, 0.7),
    "U(7, -4, 2)": u(7, -4, 2),
    "u3(5, 0.4, 3)": u3(5, 0.4, 3),
    "u2(0.4, 5)": u3(np.pi / 2, 0.4, 5),
    "u1(4)": u(0, 0, 4),
    "rx(7)": u3(7, -np.pi / 2, np.pi / 2),
    "cu(1, 2, 3, 0.5)": control(u(1, 2, 3)),
    "gphase(4)": np.exp([[4j]]),
    "plain(1, 2, 3)": plain(1, 2, 3),
    "root(4, 1)": root(4, 1),
    "outer(5, 1)": plain(1, 5, 2) @ root(5, 1),
    "pair(4)": pair(4),
    "fixed": u(2, 1, 1) @ u(1, 2, 3),
    "u(5, 2, 3)": u(5, 2, 3),
    "sxdg": u3(-np.pi / 2, -np.pi / 2, np.pi / 2),
    "s_dg": u(1, 2, 3),
}


@pytest.mark.parametrize("call", CALLS)
def test_modifiers_give_the_languages_matrix(tmp_path, call):
    rng = random.Random(call)
    chains = [[each] for each in MODIFIERS] + [rng.sample(list(MODIFIERS), 3) for _ in range(4)]
    lines, matrices = [], []
    for chain in chains:
        chain, matrix = ["ctrl", *chain], CALLS[call]
        for modifier in reversed(chain):
            matrix = MODIFIERS[modifier](matrix)
        qubits = ",".join(f"q[{q}]" for q in reversed(range(len(matrix).bit_length() - 1)))
        lines.append(f"{' @ '.join([*chain, call])} {qubits};")
        matrices.append(matrix)
    circuit = circuit_in(tmp_path, f"{START}qubit[5] q; qubit[1] r;{DEFINITIONS}{''.join(lines)}")
    for line, item, matrix in zip(lines, circuit.data, matrices, strict=True):
        found = Operator(item.operation).reverse_qargs().data
        np.testing.assert_allclose(found, matrix, atol=1e-8, err_msg=line)


def test_a_controlled_u_of_inputs_has_the_phase(tmp_path):
    text = f"{START}input float w; qubit[2] q;{DEFINITIONS} ctrl @ U(w, 1, 2) q[1], q[0];"
    circuit = circuit_in(tmp_path, text + "pair(2 * w) q[1], q[0];").assign_parameters([2.5])
    assert Operator(circuit) == Operator(pair(5) @ control(u(2.5, 1, 2)))


def test_a_run_of_plain_statements_in_a_definition_has_the_phase(tmp_path):
    text = "qubit a; qubit b; gate g a { U(1, 2, 3) a; U(2, 1, 1) a; } ctrl @ g b, a;"
    assert Operator(circuit_in(tmp_path, text)) == Operator(control(CALLS["fixed"]))


def test_a_root_of_an_unbound_angle_is_named(tmp_path):
    written(tmp_path, "in.qasm", f"{START}input float w; qubit[1] q;\npow(0.5) @ p(w) q;")
    _, said = with_warnings(read_circuit, tmp_path / "in.qasm")
    assert said == ["a root scales an unbound angle, which suits -pi to pi (line 4)"]


def test_braket_and_qiskit_mean_u_without_the_phase(tmp_path):
    brakets = circuit_in(tmp_path, "qubit[2] q; i q[0]; ctrl @ U(1, 2, 3) q[1], q[0];")
    assert Operator(brakets) == Operator(control(np.exp(-0.5j) * u(1, 2, 3)))
    circuit = QuantumCircuit(2)
    circuit.h(0)
    circuit.cx(0, 1)
    with pytest.warns(UserWarning, match="reading cx as Qiskit means it"):
        assert circuit_in(tmp_path, qasm3.dumps(circuit, includes=())) == circuit


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_a_standard_gate_that_qiskit_defines_in_a_file_is_itself_again(tmp_path, dumps):
    circuit = QuantumCircuit(3)
    for name in (
        "ecr",
        "iswap",
        "dcx",
        "r",
        "rzx",
        "ryy",
        "rzz",
        "sxdg",
        "xx_plus_yy",
        "ccz",
        "cs",
    ):
        kind = STANDARD[name]
        gate = kind.base_class(*[0.3, -1.1][: len(kind.params)])
        circuit.append(gate, range(kind.num_qubits))
    assert circuit_in(tmp_path, dumps(circuit)) == circuit


@pytest.mark.parametrize("start", ['include "qelib1.inc";', START], ids=["2", "3"])
@pytest.mark.parametrize(
    "definition",
    [
        "rzz(t) a, b { cx a, b; rz(-t) b; cx a, b; }",
        "rzz(t) a, b { cx a, b; rz(0.31) b; cx a, b; }",
        "rzz(t) a, b { cx a, b; rz(1.00000001 * t) b; cx a, b; }",
        "rzx(t) b, a { h b; cx a, b; rz(t) b; cx a, b; h b; }",
        "iswap(t) a, b { cx a, b; }",
    ],
)
def test_a_gate_that_only_resembles_the_standard_one_keeps_its_meaning(tmp_path, start, definition):
    name, _, rest = definition.partition("(")
    read = [
        circuit_in(tmp_path, f"{start} qreg q[2]; gate {each}({rest} {each}(2) q[0], q[1];")
        for each in (name, "other")
    ]
    assert np.array_equal(*(Operator(each).data for each in read))


def test_a_barrier_keeps_a_definition_from_being_the_standard_gate(tmp_path):
    text = "qreg q[2]; gate swap a, b { CX a, b; barrier a, b; CX b, a; CX a, b; } swap q[0], q[1];"
    assert "barrier" in circuit_in(tmp_path, text).data[0].operation.definition.count_ops()


@pytest.mark.parametrize("start", ['include "qelib1.inc";', START], ids=["2", "3"])
def test_ecr_defined_through_rzx_costs_one_gate(tmp_path, capsys, start):
    text = f"""{start} qreg q[3];
        gate rzx(t) a, b {{ h b; cx a, b; rz(t) b; cx a, b; h b; }}
        gate ecr a, b {{ rzx(pi/4) a, b; x a; rzx(-pi/4) a, b; }}
        gate layer a, b {{ ecr a, b; }}
        ecr q[0], q[1]; layer q[1], q[2];"""
    chip = written(tmp_path, "chip.json", '{"edges": [[0, 1], [1, 2]], "two_qubit_gate": "ecr"}')
    source = written(tmp_path, "in.qasm", text)
    assert main(["route", source, "--device", chip, "--optimization-level", "0", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["two_qubit_gates"] == 2
