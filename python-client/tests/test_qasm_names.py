"""A name is kept where the format allows it, and otherwise its change is told."""

from pathlib import Path

import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qpy
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit.classical import types

from qiskit_quell._cli.main import main
from qiskit_quell._files.circuits import encode_circuit, read_circuit
from sample_files import circuit_in, with_warnings, written

START = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'


def measuring_into(*names):
    circuit = QuantumCircuit(QuantumRegister(2, "q"), *(ClassicalRegister(1, n) for n in names))
    circuit.ecr(0, 1)
    circuit.measure(0, circuit.clbits)
    return circuit


def encoded(circuit, form):
    data, said = with_warnings(lambda path: encode_circuit(circuit, path, form, form), Path("out"))
    return data.decode(), "".join(said)


def test_openqasm_3_is_read_with_its_own_names(tmp_path):
    text = f"""{START} qubit[2] Data; qubit Lone; bit[2] итог = measure Data; bit[1] _c;
        let First = Data[0:0]; x First; if (итог == 1) _c[0] = measure Lone;"""
    circuit = circuit_in(tmp_path, text)
    assert [each.name for each in (*circuit.qregs, *circuit.cregs)] == [
        "Data",
        "First",
        "итог",
        "_c",
    ]
    assert (circuit.num_qubits, circuit.num_clbits) == (3, 3)
    assert circuit.data[1].clbits == (circuit.cregs[0][1],)
    assert circuit.data[2].qubits == (circuit.qubits[0],)
    assert circuit.data[3].operation.condition == (circuit.cregs[0], 1)


def test_a_single_bit_is_said_to_lose_its_name(tmp_path):
    written(tmp_path, "in.qasm", f"{START}qubit q; bit _bit0;\nbit Flag = measure q;")
    (circuit, _), said = with_warnings(read_circuit, tmp_path / "in.qasm")
    assert said == ["the bit 'Flag' loses its name, which bit[1] would keep (line 4)"]
    assert circuit.data[0].clbits == (circuit.clbits[1],)


def test_openqasm_3_is_written_in_any_script(tmp_path):
    circuit = measuring_into("итог", "счёт", "Result", "结果")
    circuit.rz(Parameter("угол"), 0)
    text, said = encoded(circuit, "qasm3")
    read = circuit_in(tmp_path, text)
    assert (read.cregs, read.parameters[0].name, said) == (circuit.cregs, "угол", "")


@pytest.mark.parametrize(
    ("form", "name"),
    [
        *(("qasm2", name) for name in ("итог", "Result", "my bits", "gate", "q")),
        *(("qasm3", name) for name in ("my bits", "input", "x", "π", "2й", "a\nb")),
    ],
)
def test_a_register_that_is_renamed_is_named(tmp_path, form, name):
    text, said = encoded(measuring_into("kept", name), form)
    kept, renamed = (qasm2.loads(text) if form == "qasm2" else circuit_in(tmp_path, text)).cregs
    assert kept.name == "kept"
    assert said == f"writing the register {name!r} as {renamed.name}, since the name is not allowed"


def test_inputs_variables_and_gates_that_are_renamed_are_named():
    circuit = measuring_into("ecr")
    for angle in ParameterVector("t", 11):
        circuit.rz(angle, 0)
    text, said = encoded(circuit, "qasm3")
    assert "the input 't[10]' as _t_10_, the gate 'ecr' as ecr_0," in said
    assert said.endswith("Qiskit will sort the inputs in another order, so bind them by name")
    circuit = measuring_into("c")
    circuit.add_input("in", types.Bool())
    circuit.add_var("a count", 3)
    circuit.add_stretch("a gap")
    text, said = encoded(circuit, "qasm3")
    assert "input 'in' as in_0, the variable 'a count' as _a_count, the variable 'a gap'" in said
    assert "input bool in_0;" in text


def test_a_batch_names_each_file_whose_register_is_renamed(tmp_path, capsys):
    (folder := tmp_path / "in").mkdir()
    for name in "ab":
        with (folder / f"{name}.qpy").open("wb") as file:
            qpy.dump(measuring_into("итог"), file)
    chip, output = written(tmp_path, "chip.json", "[[0, 1]]"), tmp_path / "out"
    assert (
        main(["batch", str(folder), "--device", chip, "-o", str(output), "--format", "qasm2"]) == 0
    )
    said = capsys.readouterr().err
    for path in output.glob("?.*"):
        assert f"{path}: writing the register 'итог' as reg_____" in said
    assert said.count("итог") == 2
