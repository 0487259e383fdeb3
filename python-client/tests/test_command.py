"""`quell route`, and what all commands share."""

import fcntl
import json
import os
import pty
import struct
import subprocess
import termios
from contextlib import suppress
from pathlib import Path

import pytest
from qiskit import QuantumCircuit

import qiskit_quell as quell
import support
from qiskit_quell._cli.main import _parser, main
from qiskit_quell._files.circuits import read_circuit

ADDER = Path(__file__).parents[2] / "examples" / "adder.qasm"


def route(*words):
    return main(["route", *map(str, words)])


def test_routes_a_file_and_compares(tmp_path, capsys, fez):
    output = tmp_path / "routed.qasm"
    assert route(ADDER, "--device", "fez", "-o", output, "--compare") == 0
    routed = QuantumCircuit.from_qasm_file(str(output))
    support.assert_runs_on(routed, fez.target)
    support.assert_same_outcomes(QuantumCircuit.from_qasm_file(str(ADDER)), routed)
    header, ours, theirs = (line.split() for line in capsys.readouterr().out.splitlines())
    assert "success" in header
    assert ours[:2] == ["Quell", str(routed.count_ops()["cz"])]
    assert theirs[0] == "Qiskit"
    assert float(ours[3]) < float(theirs[3])
    assert header[-4:] == ["readout", "waiting", "crosstalk", "drift"]
    assert sum(map(float, ours[-5:])) == pytest.approx(float(ours[3]), abs=0.003)


def test_several_devices_are_ranked_and_the_best_is_written(tmp_path, capsys, fez):
    output, report = tmp_path / "routed.qasm", tmp_path / "report.html"
    devices = ["--device", "manila", "--backend", "fez", "--device", "kolkata"]
    files = ["-o", output, "--report", report]
    assert route(ADDER, *devices, *files, "--effort", "fast", "--compare") == 0
    shown = capsys.readouterr()
    starts = [" ".join(line.split()[:2]) for line in shown.out.splitlines()]
    rows = ["device router", "fez Quell", "fez Qiskit", "kolkata Quell"]
    assert starts == [*rows, "ZZ counts", "best: fez"]
    assert "ZZ counts only on kolkata, which flatters fez." in shown.out
    assert shown.err.splitlines() == [
        "quell: warning: manila is left out: the circuit has 8 qubits and the device 5",
        f"wrote {output}",
        f"wrote {report}",
    ]
    support.assert_runs_on(read_circuit(output)[0], fez.target)
    page = report.read_text(encoding="utf-8")
    for words in ("kolkata", "manila is left out", "Quell: layout", "Qiskit: layout"):
        assert words in page


def test_json_has_the_figures_of_the_written_circuit(tmp_path, capsys, fez):
    output = tmp_path / "routed.qpy"
    assert route(ADDER, "--backend", "fez", "--json", "--compare", "-o", output) == 0
    result = json.loads(capsys.readouterr().out)
    routed, _ = read_circuit(output)
    estimate = quell.estimate(routed, fez)
    assert (result["format"], result["version"], result["device"]) == ("quell-route", 1, "fez")
    assert (result["loss"], result["parts"]) == (estimate.loss, estimate.parts)
    assert result["final_layout"] == routed.layout.final_index_layout()
    assert result["qiskit"]["loss"] > result["ranking"][0]["loss"] == result["loss"]
    assert result["output"] == str(output)


def test_a_batch_prints_json_and_names_its_files(tmp_path, capsys):
    folder, output = tmp_path / "in", tmp_path / "out"
    folder.mkdir()
    (folder / "fits.qasm").write_text("qreg q[2]; CX q[0],q[1];")
    (folder / "wide\x1b.qasm").write_text("qreg q[8];")
    for is_repeated in (False, True):
        assert main(["batch", str(folder), "-o", str(output), "--backend", "lima", "--json"]) == 1
        shown = capsys.readouterr()
        result = json.loads(shown.out)
        (done,), (failure,) = result["circuits"], result["failures"]
        assert (done["source"], done["two_qubit_gates"]) == ("fits.qasm", 1)
        assert done["done_before"] == is_repeated != (f"wrote {done['output']}" in shown.err)
        assert failure["source"] == "wide\x1b.qasm"
        assert "wide\\x1b.qasm: the circuit has 8 qubits and the device 5" in shown.err


def test_the_comparison_says_when_qiskit_runs_over_dead_couplers(tmp_path, capsys):
    source, chip = tmp_path / "in.qasm", tmp_path / "chip.json"
    source.write_text("qreg q[3]; CX q[0],q[1]; CX q[1],q[2]; CX q[0],q[2];")
    chip.write_text('{"edges": [[0, 1], [1, 2], [0, 2]], "edge_error": [0.01, 0.01, 1]}')
    assert route(source, "--device", chip, "--compare", "--optimization-level", "0") == 0
    assert capsys.readouterr().out.splitlines()[-1] == (
        "Qiskit's circuit runs 1 gate over dead couplers (0-2), where gates always fail. "
        "Quell's goes around them."
    )


def test_a_terminal_shows_each_stage(tmp_path):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 200, 0, 0))
    words = ["route", ADDER, "--device", "kolkata", "--effort", "fast", "-o", tmp_path / "o.qasm"]
    with subprocess.Popen([support.QUELL, *words], stdout=subprocess.PIPE, stderr=theirs) as run:
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while more := os.read(ours, 4096):
                shown += more
        assert run.stdout.read().startswith(b"router")
    os.close(ours)
    for stage in (b"Reading", b"Loading kolkata", b"Compiling for kolkata", b"Writing", b"wrote"):
        assert stage in shown
    assert shown.index(b"Reaching the server") < shown.index(b"Compiling"), "which alone is timed"


def test_every_flag_has_help_and_a_device_is_also_a_backend():
    (commands,) = (action for action in _parser()._actions if action.choices)
    for name, command in commands.choices.items():
        assert [action.dest for action in command._actions if not action.help] == []
        spellings = [set(action.option_strings) for action in command._actions]
        assert name == "serve" or {"--device", "--backend"} in spellings


def test_a_report_that_promises_another_format_is_a_warning(tmp_path, capsys):
    source = tmp_path / "in.qasm"
    source.write_text("qreg q[2]; CX q[0],q[1];")
    assert route(source, "--device", "lima", "--report", tmp_path / "r.pdf") == 0
    assert "r.pdf will hold HTML, though its name ends in .pdf" in capsys.readouterr().err


def test_a_decoupled_circuit_is_written_in_a_format_that_keeps_its_delays(tmp_path, capsys):
    source, output = tmp_path / "in.qasm", tmp_path / "out.qasm"
    source.write_text(
        "qreg q[3]; creg c[3]; U(1,0,0) q; CX q[0],q[1]; CX q[1],q[2]; measure q -> c;"
    )
    assert route(source, "--device", "manila", "--decoupling", "uniform", "-o", output) == 0
    assert "is OpenQASM 3" in capsys.readouterr().err
    routed, _ = read_circuit(output)
    assert {item.operation.unit for item in routed.data if item.name == "delay"} == {"dt"}
    support.assert_same_outcomes(read_circuit(source)[0], routed)


def test_a_negative_seed_is_a_wrong_flag(capsys):
    with pytest.raises(SystemExit, match="2"):
        route(ADDER, "--device", "fez", "--seed", "-1")
    assert "--seed: '-1' is not" in capsys.readouterr().err


def test_a_report_never_takes_the_circuits_place(tmp_path, capsys):
    assert route(ADDER, "--device", "fez", "-o", tmp_path / "a", "--report", tmp_path / "a") == 1
    assert "named twice" in capsys.readouterr().err


def test_a_crosstalk_file_moves_the_circuit(tmp_path, capsys):
    source, output, table = (tmp_path / name for name in ("in.qasm", "out.qasm", "table.json"))
    source.write_text(
        "qreg q[3]; creg c[3]; U(1,0,0) q; CX q[0],q[1]; CX q[1],q[2]; measure q -> c;"
    )

    def layout(*flags):
        assert route(source, "--device", "FakeManilaV2", "-o", output, *flags) == 0
        return json.loads(output.read_text().splitlines()[-1].removeprefix("// final_layout:"))

    a, b, c = layout()
    rows = [((a, b), c, 0.5), ((b, c), a, 0.5), ((0, 4), 2, 0.5)]
    quell.CrosstalkTable.from_added_errors(rows).save(table)
    assert set(layout("--crosstalk", table)) != {a, b, c}
    assert "quell: warning: dropped the crosstalk" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("qreg q[1];\nfoo q;", [], "in.qasm, line 2: "),
        ("", [], "declares no qubits"),
        ("qreg q[9];", [], "9 qubits and the device 5"),
        ("qreg q[1];", ["--device", "fezz"], "try fez"),
        ("qreg q[1];", ["--crosstalk", "absent.json"], "absent.json: cannot read"),
        ("qreg q[1];", ["--time-limit", "0"], "--time-limit must be"),
        ("qreg q[1];", ["--noise-weight", "0.9"], "need --method tap"),
        ("OPENQASM 3; qubit q; delay[160dt] q;", ["--format", "qasm2"], "has no delays"),
        (
            "qreg q[1]; creg c[1]; measure q -> c; if (c == 1) U(1,0,0) q;",
            ["--decoupling", "uniform", "--device", "fez"],
            "cannot schedule if_else",
        ),
    ],
)
def test_a_failure_is_one_line_and_keeps_the_old_output(tmp_path, capsys, text, flags, message):
    (tmp_path / "in.qasm").write_text(text)
    output = tmp_path / "out.qasm"
    output.write_text("precious")
    device = [] if "--device" in flags else ["--device", "manila"]
    assert route(tmp_path / "in.qasm", *device, "-o", output, *flags) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert output.read_text() == "precious"
