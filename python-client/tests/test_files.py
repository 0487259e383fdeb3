"""Circuits, devices and crosstalk tables in files, clean and as people save them."""
# ruff: noqa: E501 - the samples are lines of files.

import csv
import io
import json
import os
import subprocess

import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, qpy
from qiskit.circuit import Parameter
from qiskit.quantum_info import Statevector

import qiskit_quell as quell
import support
from qiskit_quell._cli.main import main
from qiskit_quell._files.circuits import read_circuit
from qiskit_quell._files.devices.lookup import load_device
from qiskit_quell._transpiler.device_message import device_message
from sample_files import (
    CROSSTALK_CSV,
    EDGES,
    NEWER_CSV,
    OLDER_CSV,
    QASM2,
    as_workbook,
    iqm_json,
    written,
)


def as_european(text):
    output = io.StringIO()
    rows = [[cell.replace(".", ",") for cell in row] for row in csv.reader(text.splitlines())]
    csv.writer(output, delimiter=";").writerows(rows)
    return output.getvalue()


ENCODINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}
SHEETS = ENCODINGS | {
    "semicolons and decimal commas": lambda text: as_european(text).encode(),
    "upper case": lambda text: text.upper().encode(),
    "no hyphens": lambda text: text.replace("Single-qubit", "Single qubit").encode(),
    "empty rows": lambda text: text.replace("\n", "\n,,,\n").encode(),
    "a title": lambda text: f"Measured on Monday, 9 a.m.\n\n{text}".encode(),
    "a workbook": as_workbook,
    "a workbook with a title": lambda text: as_workbook(f"Monday\n\n{text}"),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "a code page": lambda text: text.replace("(us)", "(µs)").encode("cp1252", "replace"),
}


def device(path):
    return device_message(load_device(str(path)).target, None)


READERS = [
    ("older.csv", OLDER_CSV, device, SHEETS),
    ("newer.csv", NEWER_CSV, device, SHEETS),
    ("table.csv", CROSSTALK_CSV, quell.CrosstalkTable.load, SHEETS),
    ("edges.json", EDGES, device, ENCODINGS | {"upper case": SHEETS["upper case"]}),
    ("iqm.json", iqm_json(), device, ENCODINGS),
    ("two.qasm", QASM2, read_circuit, ENCODINGS),
    ("three.qasm", "OPENQASM 3;\nqubit[2] q;\nU(π, 0, 1) q[1];\n", read_circuit, ENCODINGS),
]


@pytest.mark.filterwarnings("ignore:.*so using the")
@pytest.mark.parametrize(
    ("name", "text", "read", "save"),
    [
        pytest.param(name, text, read, save, id=f"{name}, {label}")
        for name, text, read, ways in READERS
        for label, save in ways.items()
    ],
)
def test_another_way_of_saving_gives_the_same_result(tmp_path, name, text, read, save):
    path = tmp_path / name
    path.write_bytes(text.encode())
    clean = read(path)
    path.write_bytes(save(text))
    assert read(path) == clean


@pytest.mark.filterwarnings("ignore:.*so using the")
def test_ibms_own_downloads(tmp_path, data):
    files = sorted((data / "calibration").iterdir())
    source, output = written(tmp_path, "in.qasm", QASM2), tmp_path / "out.qpy"
    shapes = []
    for file in files:
        assert main(["route", source, "--device", str(file), "-o", str(output)]) == 0
        target = load_device(str(file)).target
        routed, _ = read_circuit(output)
        support.assert_runs_on(routed, target)
        support.assert_same_outcomes(read_circuit(tmp_path / "in.qasm")[0], routed)
        shapes.append((target.num_qubits, len(device(file).coupling_map.couplers)))
    assert shapes == [(156, 176), (156, 176), (156, 176), (127, 144), (133, 150)]


def dumped(circuit, form):
    if form == "qasm3":
        return qasm3.dumps(circuit)
    data = io.BytesIO()
    qpy.dump(circuit, data)
    return data.getvalue()


@pytest.mark.parametrize("out", ["qasm2", "qasm3", "qpy"])
@pytest.mark.parametrize("form", ["qasm2", "qasm3", "qpy"])
def test_each_format_goes_in_and_comes_out_with_its_layouts(tmp_path, form, out):
    can_write_if = out != "qasm2" or support.QISKIT >= (2, 3)
    text = QASM2 if can_write_if else QASM2.replace("if (c == 1) ", "")
    circuit = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    source = written(tmp_path, "in", text if form == "qasm2" else dumped(circuit, form))
    chip, output = written(tmp_path, "chip.json", EDGES), tmp_path / f"out.{out}"
    assert main(["route", source, "--device", chip, "-o", str(output)]) == 0
    routed, found = read_circuit(output)
    assert found == out
    support.assert_same_outcomes(circuit, routed)
    if out == "qpy":
        ends = routed.layout.final_index_layout()
    else:
        ends = json.loads(output.read_text().rpartition("// final_layout:")[2])
    last = {
        routed.find_bit(i.clbits[0]).index: support.sites(routed, i)[0]
        for i in routed.data
        if i.name == "measure"
    }
    assert ends == [last[bit] for bit in range(3)]


def test_what_openqasm_2_cannot_say_becomes_3_unless_2_was_asked_for(tmp_path, capsys):
    source = written(tmp_path, "in.qpy", dumped(support.complete(3, gamma=Parameter("g")), "qpy"))
    command = ["route", source, "--device", "manila", "-o", str(tmp_path / "out.qasm")]
    assert main([*command, "--format", "qasm2"]) == 1
    assert not (tmp_path / "out.qasm").exists()
    assert main(command) == 0
    assert "is OpenQASM 3" in capsys.readouterr().err
    assert read_circuit(tmp_path / "out.qasm")[0].num_parameters == 1


@pytest.mark.parametrize("name", ["swap", "rzz"])
def test_a_files_own_gate_keeps_its_meaning_under_a_legacy_name(tmp_path, name):
    angle = "(t)" * (name == "rzz")
    text = f"qreg q[2]; creg c[2]; gate {name}{angle} a,b {{ U(pi,0,pi) a; CX a,b; }} {name}{angle.replace('t', '1')} q[0],q[1]; measure q -> c;"
    output = tmp_path / "out.qasm"
    assert (
        main(["route", written(tmp_path, "in.qasm", text), "--device", "manila", "-o", str(output)])
        == 0
    )
    assert support.outcomes(read_circuit(output)[0]) == pytest.approx({3: 1})


@pytest.mark.parametrize("start", ["OPENQASM 2.0; qreg q[2];", "OPENQASM 3; qubit[2] q;"])
def test_an_included_gate_keeps_its_angles_and_its_meaning(tmp_path, start):
    written(tmp_path, "inner.inc", "gate flip a { U(pi,0,pi) a; } // no line end")
    written(tmp_path, "outer.inc", 'include "inner.inc"; gate swap a,b { flip b; }')
    text = f'{start} // include "absent.inc";\ninclude "outer.inc"; swap q[0],q[1];'
    written(tmp_path, "in.qasm", text)
    assert Statevector(read_circuit(tmp_path / "in.qasm")[0]).equiv(Statevector.from_label("10"))


@pytest.mark.parametrize(
    ("included", "message"),
    [
        ("\n\n\nfoo q;", "own.inc, line 4: 'foo'"),
        ("\n\n\n", "in.qasm, line 3: 'bar'"),
        ('\ninclude "in.qasm";', "own.inc, line 2: in.qasm includes itself"),
        ('include "absent.inc";', "own.inc, line 1: there is no file"),
    ],
)
def test_an_error_around_an_include_names_its_own_file_and_line(tmp_path, included, message):
    written(tmp_path, "own.inc", included)
    written(tmp_path, "in.qasm", 'qreg q[1];\ninclude "own.inc";\nbar q;')
    with pytest.raises(quell.QuellError, match=message):
        read_circuit(tmp_path / "in.qasm")


@pytest.mark.parametrize(
    ("flag", "name", "text", "message"),
    [
        ("circuit", "a.qasm", "OPENQASM 3;\nqubit[2] q;\nh q[0", "a.qasm, line 3"),
        ("circuit", "a.qasm", "OPENQASM 3;\nqubit q;\nfoo q;", "a.qasm, line 3: gate 'foo'"),
        ("circuit", "a.qasm", "qreg q[99999999999];", "too large"),
        ("circuit", "a.qpy", dumped(support.complete(3), "qpy")[:150], "a.qpy: not QPY"),
        ("circuit", "a.qpy", dumped([QuantumCircuit(1)] * 2, "qpy"), "holds 2 circuits"),
        ("circuit", "a.qasm", "qreg q[1]; reset q[99999999999999999999999];", "too large"),
        ("circuit", "a.png", b"\x89PNG\r\n\x1a\n\xff", "a.png, line 1"),
        ("--device", "d.csv", "", "d.csv: found no header row"),
        (
            "--device",
            "d.csv",
            NEWER_CSV.replace("0.053", "low"),
            "line 3, readout assignment error: 'low'",
        ),
        ("--device", "d.csv", NEWER_CSV.replace("45.5", '"1,234"'), "decimal mark or a thousands"),
        ("--device", "d.csv", NEWER_CSV.replace("45.5", "45,5"), "line 2: has more cells"),
        ("--device", "d.csv", NEWER_CSV.replace(",1:68,", ",2:24,"), "names other couplers"),
        ("--device", "d.csv", NEWER_CSV.replace("1:0.007", "01:00.0"), "import it as text"),
        (
            "--device",
            "d.csv",
            NEWER_CSV.replace("\n2,", "\n1,"),
            "line 4, qubit: '1' has a row already",
        ),
        ("--device", "d.csv", NEWER_CSV[:-12], "line 4: ends before"),
        ("--device", "d.csv", NEWER_CSV.rsplit("\n", 2)[0], "names qubit 2, which has no row"),
        ("--device", "d.csv", NEWER_CSV.replace("T1 (us)", "T1"), "has no unit"),
        ("--device", "d.json", '{"edges": [[0, 1],\n]}', "d.json, line"),
        ("--device", "d.json", '{"edges": [[0, 1], [2]]}', "edges[1]: coupler [2] is not two"),
        ("--device", "d.json", '{"edges": [[0, 5]], "num_qubits": 3}', "num_qubits must be"),
        ("--device", "d.json", '{"edges": [], "edges": []}', "'edges' twice"),
        (
            "--device",
            "d.json",
            '{"qubits": [[{"name": "T1", "value": "x"}]], "gates": []}',
            "qubits[0][0].value",
        ),
        ("--device", "d.csv", NEWER_CSV.replace("CZ error", "CZ eror"), "may mean 'CZ error'"),
        ("--device", "d.csv", NEWER_CSV.replace("1:0.007", "1:0.007;1:0.1"), "two values"),
        ("--device", "d.json", '{"edges": [[0, 1.5]]}', "1.5 is not a qubit's number"),
        ("--device", "d.json", '{"edges": [[0, 1]], "two_qubit_gate": "h"}', "is none of cx, cz"),
        ("--device", "d.xlsx", as_workbook(NEWER_CSV)[:900], "not an .xlsx workbook"),
        ("--device", "d.xls", b"\xd0\xcf\x11\xe0" + bytes(500), "save it as .xlsx or CSV"),
        (
            "--crosstalk",
            "t.csv",
            "coupler,spectater,err\n0-1,2,4",
            "'spectater' may mean 'spectator'",
        ),
        ("--crosstalk", "t.csv", "coupler,spectator,err\n#REF!,2,4", "line 2, coupler: '#REF!'"),
        ("--crosstalk", "t.csv", "coupler,spectator,err\n0-1,2.5,4", "'2.5' is not a qubit's"),
        ("--crosstalk", "t.csv", "coupler,spectator,err\nQB1-QB2,QB3,4", "is not two qubits"),
        ("--crosstalk", "t.csv", "coupler,spectator,err\n03-May,2,4", "line 2, coupler: '03-May'"),
        ("--crosstalk", "t.csv", "coupler,spectator,err\n0-1,2,high", "'high' is not a number"),
        ("--crosstalk", "t.csv", "coupler,spectator,err\n0-1,2", "line 2: has neither"),
        ("--crosstalk", "t.csv", "coupler,spectator,err,ERR\n", "two columns called 'err'"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_a_broken_file_gets_one_line_and_the_old_output_stays(
    tmp_path, capfd, flag, name, text, message
):
    output = written(tmp_path, "out.qasm", "precious")
    given = {"circuit": written(tmp_path, "in.qasm", "qreg q[1];"), "--device": "manila"}
    given[flag] = written(tmp_path, name, text)
    assert main(["route", given.pop("circuit"), *sum(given.items(), ()), "-o", output]) == 1
    (line,) = capfd.readouterr().err.splitlines()
    assert name in line
    assert message in line
    assert (tmp_path / "out.qasm").read_text() == "precious"


def test_without_an_account_only_routing_may_use_the_snapshot(tmp_path):
    clean = {key: value for key, value in os.environ.items() if not key.startswith("QISKIT_IBM")}
    home = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    for command, code, message in [
        (["schedule", "--device"], 0, "so ibm_manila is its snapshot"),
        (["characterize", "--backend"], 1, "needs an account"),
    ]:
        done = subprocess.run(
            [support.QUELL, *command, "ibm_manila"],
            env=clean | home,
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
        )
        assert (done.returncode, message in done.stderr) == (code, True), done.stderr
