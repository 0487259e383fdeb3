"""The fast way through OpenQASM 3 gives the circuit of Qiskit's Python importer, or its error."""

import random
import re

import openqasm3
import pytest
from qiskit import qasm3, transpile
from qiskit.circuit.random import random_circuit

import qiskit_quell as quell
import support
from sample_files import circuit_in

START = """OPENQASM 3.0;
include "stdgates.inc";
input float theta;
gate own(a, b) k, l { rz(a/2) k; cx k, l; gphase(b); }
qubit[3] q; qubit lone; qubit[1] short; bit[2] c; bit flag;
let pair = q[1:2];
"""
STATEMENTS = [
    "h q[0];",
    "id q[1];",
    "CX q[2], lone;",
    "U(1, -pi/2, 3*π/4) short[0];",
    "u2(1e-3, -.5) pair[0];",
    "rz(2 - -3*2.5 + pi/2*3) q[1];",
    "rz(7/2) q[1];",
    "rz(tau) q[1];",
    "rx(2*theta) q[1];",
    "own(1, 2) q[1], q[0];",
    "inv @ s q[0];",
    "ctrl @ x q[0], q[1];",
    "gphase(0.25);",
    "cx lone, q;",
    "x q[-1];",
    "reset q[2];",
    "barrier q[2], lone, q[0];",
    "barrier q[1], pair[0];",
    "barrier;",
    "delay[16dt] q[0];",
    "c[1] = measure q[0];",
    "measure lone -> flag;",
    "if (flag) x q[0];",
    "if (c == 1) y q[0]; else z q[1];",
    "if (c[0]) { h q[1]; c[1] = measure lone; } else { s q[0]; sx q[0]; }",
    "for int i in {0, 1} h q[0];",
    "for int pi in [0:1] { rz(pi) q[0]; sx q[0]; }",
    "box { x q[0]; cz q[0], q[2]; }",
]


def shown(angle):
    """Qiskit numbers the variables of loops across circuits."""
    return re.sub(r"_loop_i_\d+", "i", str(angle + 0.0))


def contents(circuit):
    """All that a circuit is, without the identity of its bits and parameters."""
    items = [
        (
            item.name,
            [circuit.find_bit(bit).index for bit in (*item.qubits, *item.clbits)],
            [shown(angle) for angle in item.params if not item.is_control_flow()],
            [contents(block) for block in getattr(item.operation, "blocks", ())],
            item.name == "own" and contents(item.operation.definition),
        )
        for item in circuit.data
    ]
    registers = [(register.name, register.size) for register in (*circuit.qregs, *circuit.cregs)]
    return registers, circuit.num_qubits, str(circuit.global_phase), bool(circuit.layout), items


@pytest.mark.filterwarnings("ignore:.*(divides whole numbers|loses its name)")
@pytest.mark.parametrize("seed", range(4))
def test_any_mixture_gives_the_same_circuit(tmp_path, seed):
    statements, gap = random.Random(seed).sample(STATEMENTS, len(STATEMENTS)), " \n"[seed % 2]
    text = START + gap.join(f"{statement}{gap}sx q[0];" for statement in statements)
    assert contents(circuit_in(tmp_path, text)) == contents(qasm3.loads(text))


@pytest.mark.parametrize("device", [None, support.line(6)], ids=["virtual", "physical"])
def test_an_exported_circuit_hardly_reaches_the_python_parser(tmp_path, monkeypatch, device):
    circuit = random_circuit(5, 6, max_operands=2, measure=True, reset=True, seed=3)
    circuit = transpile(circuit, target=device, basis_gates=None if device else ["rz", "sx", "cz"])
    text, parsed, parse = qasm3.dumps(circuit), [], openqasm3.parse
    expected = qasm3.loads(text)
    monkeypatch.setattr(openqasm3, "parse", lambda code: parsed.append(code) or parse(code))
    assert contents(circuit_in(tmp_path, text)) == contents(expected)
    assert "".join(parsed).count(";") <= 5 < len(circuit) / 10


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("cx q[1], pair[0];", "duplicate"),
        ("x q[3];", "index out of range"),
        ("x c[0];", "required a qubit"),
        ("cx q[0];", "does not match"),
        ("rz q[0];", "missing 1 required"),
        ("rz(pi/0) q[0];", "division by zero"),
        ("own(1) q[0], q[1];", "incorrect number of parameters"),
        ("x $0;", "Physical qubit"),
        ("q[0] = measure q[1];", "required a bit"),
        ("foo q[0];", "gate 'foo' is not defined"),
    ],
)
def test_a_fault_within_a_run_has_its_line(tmp_path, statement, message):
    text = START + "x q[0];\n" * 1010 + f"{statement}\nx q[0];"
    with pytest.raises(quell.QuellError, match=f"line 1017: .*{message}"):
        circuit_in(tmp_path, text)
