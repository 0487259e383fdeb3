"""The benchmarks' own machinery: fetching their data, and simulating with Aer's noise."""

import json
import math
import re
import subprocess
import sys
from functools import partial

import pytest
from qiskit import QuantumCircuit, transpile

import fetch_data
import support
from aer_fidelity import fidelity


def publish(repository, files):
    for name, content in files.items():
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        (repository / name).write_bytes(content)
    git = ["git", "-C", repository, "-c", "user.name=Quell", "-c", "user.email=quell@localhost"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Publish"]):
        subprocess.run([*git, *command], check=True, capture_output=True)
    return subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()


def as_published(name, content):
    """A file of the data under another path, in the form that its source has."""
    folder, base = name.split("/")
    if folder == "hamlib":
        paulis = json.loads(content)["paulis"]
        return f"terms/{base}", json.dumps({"paulis": ["I" * len(paulis[0]), *paulis]}, indent=4)
    if base == "ehningen.json":
        chip = json.loads(content)
        couplers = dict(zip(map(tuple, chip["edges"]), chip["edge_error"], strict=True))
        errors = {
            "sq_errors": chip["qubit_error"],
            "cx_errors": couplers | {pair[::-1]: error for pair, error in couplers.items()},
            "crosstalk": {
                (r["spectator"], tuple(r["gate"])): r["added_error"] for r in chip["crosstalk"]
            },
        }
        return "data/errors.txt", repr(errors)
    if folder == "devices":
        edges = [tuple(edge[::-1]) for edge in json.loads(content)["edges"]]
        return f"{base}.py", f"raise SystemExit\nCHIPS = {{'chip': {edges}, 'other': [1, 2]}}"
    return f"some/where/{base}", content.decode()


def test_the_data_is_fetched_whole_from_local_copies_of_its_sources(data, tmp_path):
    manifest = json.loads(fetch_data.MANIFEST.read_text())
    pinned = manifest["commits"]  # A copy made here cannot have their commits.
    sources = {name: files for name, files in manifest["sources"].items() if name not in pinned}
    for source, names in sources.items():
        if source != "computed":
            files = (as_published(name, (data / name).read_bytes()) for name in names)
            publish(tmp_path / source, {name: text.encode() for name, text in files})
    fetched = tmp_path / "fetched"
    command = [sys.executable, fetch_data.__file__, fetched, "--host", tmp_path.as_uri()]
    run = subprocess.run(command, check=False, capture_output=True, text=True)
    assert run.returncode == 1
    assert re.findall(r"^(\S+): (?:cannot fetch|does not have)", run.stderr, re.M) == list(pinned)
    for name in (name for names in sources.values() for name in names):
        assert b"".join((fetched / name).read_bytes().split()) == b"".join(
            (data / name).read_bytes().split()
        )
    assert fetch_data.fetch(fetched, str(tmp_path / "gone"), sources, {}) == []


def test_a_changed_or_missing_source_is_named_and_the_rest_is_fetched(tmp_path):
    publish(tmp_path / "one", {"a.qasm": b"qreg q[1];\r\n", "b.qasm": b"qreg q[3];"})
    wanted = {"x/a.qasm": b"qreg q[1];\n", "x/b.qasm": b"qreg q[2];"}
    files = {name: fetch_data.digest(content) for name, content in wanted.items()}
    sources = {"gone": files, "one": files}
    unreachable, changed = fetch_data.fetch(tmp_path / "data", tmp_path.as_uri(), sources, {})
    assert unreachable.startswith("gone: cannot fetch it")
    assert changed == "one: does not have x/b.qasm as they were"
    assert [path.name for path in (tmp_path / "data" / "x").iterdir()] == ["a.qasm"]


@pytest.mark.parametrize("is_lazy", ["true", "false"])
def test_a_pinned_source_gives_its_files_as_they_were_at_the_commit(tmp_path, is_lazy):
    source = tmp_path / "one"
    commit = publish(source, {"deep/down/a.json": b"[1]", "b.zip": b"PK\x00\r\n", "c": b""})
    publish(source, {"deep/down/a.json": b"[2]"})
    subprocess.run(["git", "-C", source, "config", "uploadpack.allowFilter", is_lazy], check=True)
    wanted = {"x/a.json": b"[1]", "x/b.zip": b"PK\x00\r\n"}
    sources = {"one": {name: fetch_data.digest(content) for name, content in wanted.items()}}
    fetch = partial(fetch_data.fetch, tmp_path / "data", tmp_path.as_uri(), sources)
    assert fetch({"one": "1" * 40})[0].startswith("one: cannot fetch it")
    assert fetch({"one": commit}) == []
    assert {name: (tmp_path / "data" / name).read_bytes() for name in wanted} == wanted


def test_aers_noise_follows_the_qubits_in_use():
    circuit = QuantumCircuit(2, 2)
    circuit.x(0)
    circuit.measure([0, 1], [0, 1])
    chip = support.target(4, {(0, 1): 0.01, (1, 2): 0.01, (2, 3): 0.01}, readout=[0, 0.2, 0.1, 0])
    for layout, expected in (([3, 0], 1), ([2, 1], 0.9 * 0.8)):
        compiled = transpile(circuit, target=chip, initial_layout=layout)
        assert fidelity({"01": 1}, compiled, chip) == pytest.approx(expected, abs=0.01)


def test_aers_noise_includes_waiting():
    circuit = QuantumCircuit(2, 1)
    circuit.x(0)
    circuit.barrier()
    circuit.delay(150_000, 1)
    circuit.barrier()
    circuit.measure(0, 0)
    chip = support.target(2, {(0, 1): 0.01}, readout=[0, 0])
    assert fidelity({"1": 1}, circuit, chip) == pytest.approx(1 / math.e, abs=0.01)
