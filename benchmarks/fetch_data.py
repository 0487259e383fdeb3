"""Fetches the public data of the benchmarks and tests from the repositories that publish it.

data.json names each file's repository and a digest of its content. A file is found by that digest
and not by its path, so it may move upstream, and what arrives is what the figures were measured on.
Of a repository whose commit data.json names, only the files of the wanted names are downloaded.
Nothing from a repository is run. Files that are already right are left alone.
"""

from __future__ import annotations

import argparse
import ast
import hashlib
import itertools
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

MANIFEST = Path(__file__).with_name("data.json")
_LARGEST_FILE = 20 << 20
# What parsing or converting a file of some other kind raises.
_UNSUITABLE = (SyntaxError, ValueError, TypeError, LookupError, RecursionError)


def digest(content: bytes) -> str:
    """Without white space, which editors and git's line ends change."""
    return hashlib.sha256(b"".join(content.split())).hexdigest()[:20]


def _json(document: object) -> bytes:
    return json.dumps(document).encode()


def _edge_list(pairs: Iterable[Any]) -> dict[str, Any]:
    edges = sorted({(min(a, b), max(a, b)) for a, b in pairs})
    return {"num_qubits": max(b for _, b in edges) + 1, "edges": edges}


def _papers_chip(errors: dict[str, Any]) -> dict[str, Any]:
    chip, alone = _edge_list(errors["cx_errors"]), errors["sq_errors"]
    return chip | {
        "qubit_error": alone,
        "edge_error": [errors["cx_errors"][edge] for edge in chip["edges"]],
        "crosstalk": [
            {"gate": gate, "spectator": q, "added_error": added, "err": 1 + added / alone[q]}
            for (q, gate), added in errors["crosstalk"].items()
        ],
    }


def bicycle_edges() -> list[tuple[int, int]]:
    """The Tanner graph of the [[72, 12, 6]] code: A = x^3 + y + y^2 and B = y^3 + x + x^2."""
    a, b = [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)]
    links = [(0, 1, a, 1), (0, 2, b, 1), (3, 1, b, -1), (3, 2, a, -1)]
    return [
        (36 * check + 6 * x + y, 36 * data + 6 * ((x + sign * dx) % 6) + (y + sign * dy) % 6)
        for x, y in itertools.product(range(6), repeat=2)
        for check, data, shifts, sign in links
        for dx, dy in shifts
    ]


def _candidates(path: Path) -> Iterator[bytes]:
    """The file itself, and whatever can be taken from it in the forms that the benchmarks read."""
    content = path.read_bytes()
    yield content
    with suppress(*_UNSUITABLE):
        if path.suffix == ".json":
            terms = json.loads(content)
            kept = [at for at, paulis in enumerate(terms["paulis"]) if paulis.strip("I")]
            for keys in (["paulis"], ["paulis", "coeffs"]):
                yield _json({key: [terms[key][at] for at in kept] for key in keys})
        elif path.suffix == ".txt":
            yield _json(_papers_chip(ast.literal_eval(content.decode())))
        elif path.suffix == ".py":
            for node in ast.walk(ast.parse(content)):
                if isinstance(node, ast.List):
                    with suppress(*_UNSUITABLE):
                        yield _json(_edge_list(ast.literal_eval(node)))


def _git(*words: str) -> None:
    subprocess.run(["git", *words], check=True, env=os.environ | {"GIT_TERMINAL_PROMPT": "0"})


def _contents_of(address: str, commit: str | None, names: Iterable[str]) -> Iterator[bytes]:
    with tempfile.TemporaryDirectory() as folder:
        lazily = ["--filter=blob:none", "--no-checkout"] if commit else []
        _git("clone", "--quiet", "--depth", "1", *lazily, "--", address, folder)
        if commit:
            anywhere = [f":(glob)**/{Path(name).name}" for name in names]
            _git("-C", folder, "fetch", "--quiet", "--depth", "1", "origin", commit)
            _git("-C", folder, "checkout", "--quiet", commit, "--", *anywhere)
        for path in sorted(Path(folder).rglob("*")):
            is_plain = path.is_file() and not path.is_symlink() and ".git" not in path.parts
            if is_plain and path.stat().st_size <= _LARGEST_FILE:
                yield from _candidates(path)


def fetch(
    data: Path, host: str, sources: dict[str, dict[str, str]], commits: dict[str, str]
) -> list[str]:
    """Returns a sentence for each source that did not give all of its files."""
    problems = []
    for source, files in sources.items():
        wanted = {
            code: name
            for name, code in files.items()
            if not (data / name).is_file() or digest((data / name).read_bytes()) != code
        }
        if not wanted:
            continue
        print(f"{source}: looking for {len(wanted)} files", flush=True)
        computed = [_json(_edge_list(bicycle_edges()))]
        published = _contents_of(f"{host}/{source}", commits.get(source), list(wanted.values()))
        try:
            for content in computed if source == "computed" else published:
                if name := wanted.pop(digest(content), None):
                    (data / name).parent.mkdir(parents=True, exist_ok=True)
                    (data / name).write_bytes(content)
        except (OSError, subprocess.CalledProcessError) as error:
            problems.append(f"{source}: cannot fetch it: {error}")
            continue
        if wanted:
            problems.append(f"{source}: does not have {', '.join(wanted.values())} as they were")
    return problems


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder to fill")
    parser.add_argument("--host", default="https://github.com", help="or a mirror's, or a folder")
    args = parser.parse_args()
    manifest = json.loads(MANIFEST.read_text())
    problems = fetch(args.data, args.host, manifest["sources"], manifest["commits"])
    for name in manifest["unpublished"]:
        if not (args.data / name).exists():
            print(f"{name} is published nowhere, so its cases are left out")
    if problems:
        sys.exit("\n".join(problems))
    print(f"{args.data} has all the published data")


if __name__ == "__main__":
    main()
