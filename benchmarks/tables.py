"""Writes the scoreboard's --json file into the tables of the README and the manual.

Rows that the file has no figures for stay as they are.
"""

from __future__ import annotations

import argparse
import json
import re
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from statistics import geometric_mean

from pages import ROOT, Table

Board = dict[str, dict[str, dict[str, float]]]
"""Figures by "contender/family" and then by case."""

FAMILIES = {
    "pauli": "Hamiltonians",
    "wide": "Benchpress, on 30 to 120 qubits",
    "toffoli": "Reversible logic",
    "fourier": "Fourier transforms",
    "general": "QASMBench",
    "qaoa": "MaxCut",
    "paper": "The paper's MaxCut, with crosstalk",
    "native": "Already designed for the chip",
    "queko": "QUEKO, which needs no swap",
    "held_out": "MQT Bench, on three other chips",
}
_EXPERIMENTS = {
    "molecules": "A Trotter step on 8 to 14 qubits",
    "states": "UCCSD, spin chains, GHZ and graph states",
    "oracles": "Grover's search and quantum walks",
}
_RATIOS = ("gates", "depth", "loss", "seconds")
_PATIENT = {
    "qiskit_1s": "Qiskit, for a second",
    "quell": "Quell, default",
    "quell_thorough": "Quell, thorough",
}
_README, _PERFORMANCE = "README.md", "docs/performance.md"


def _means(board: Board, key: str, figures: Sequence[str] = _RATIOS) -> list[str]:
    if key not in board:
        return [""] * len(figures)
    cases = board[key].values()
    return [f"{geometric_mean(case[figure] for case in cases):.2f}" for figure in figures]


def families(board: Board) -> dict[str, Table]:
    measured = {key.split("/")[1] for key in board if key.startswith("quell/")}
    if unknown := measured - FAMILIES.keys():
        raise ValueError(f"FAMILIES does not describe {', '.join(sorted(unknown))}")
    short: dict[str, list[str] | None] = dict.fromkeys(FAMILIES)
    full = dict(short)
    for family in measured:
        default = _means(board, f"quell/{family}")
        short[family] = [FAMILIES[family], *default]
        full[family] = [*default, *_means(board, f"quell_fast/{family}")]
    headline = ["Family", "Circuits", "Two-qubit gates", "Their depth", "Loss", "Time to compile"]
    titles = ["Gates", "Depth", "Loss", "Time"]
    both_efforts = ["Family", *titles, *(f"Fast: {title.lower()}" for title in titles)]
    return {
        _README: Table("families", headline, short),
        _PERFORMANCE: Table("families", both_efforts, full),
    }


def more_time(board: Board) -> dict[str, Table]:
    shown = ("general", "qaoa")
    header = ["Compiler", *(f"{family}: {title}" for family in shown for title in ("loss", "time"))]
    rows: dict[str, list[str] | None] = {}
    for contender, title in _PATIENT.items():
        means = (_means(board, f"{contender}/{family}", ("loss", "seconds")) for family in shown)
        cells = list(chain.from_iterable(means))
        rows[title] = cells if all(cells) else None
    return {_PERFORMANCE: Table("more-time", header, rows)}


def scale(board: Board) -> dict[str, Table]:
    short, full = {}, {}
    for name, case in board.get("quell/scale", {}).items():
        qubits, gates = map(int, re.findall(r"\d+", name)[:2])
        size = f"{gates:,} on {qubits:,} qubits"
        times = (case["own_seconds"], case["own_seconds"] / case["seconds"])
        short[size] = [f"{time:.{int(time < 10)}f} s" for time in times]
        full[size] = [*(f"{case[figure]:.2f}" for figure in _RATIOS[:3]), *short[size]]
    first, last = "Two-qubit gates", ["Quell", "Qiskit"]
    return {
        _README: Table("scale", [first, *last], short),
        _PERFORMANCE: Table("scale", [first, "Gates", "Depth", "Loss", *last], full),
    }


def results(board: Board) -> dict[str, Table]:
    rows: dict[str, list[str] | None] = {}
    for family, circuits in _EXPERIMENTS.items():
        keys = (f"{each}/{family}" for each in ("quell", "quell_results", "quell_rough"))
        cells = [_means(board, key, ["loss"])[0] for key in keys]
        rows[family] = [circuits, *cells] if all(cells) else None
    header = ["Family", "Circuits", "Operator kept", "Results kept", "And a budget of 0.005"]
    return dict.fromkeys((_README, "docs/results.md"), Table("results", header, rows))


KINDS = {"families": families, "results": results, "more-time": more_time, "scale": scale}


def write(kind: str, board: Board, root: Path) -> None:
    qiskits = [case for key in board if key.startswith("qiskit/") for case in board[key].values()]
    if {case["seconds"] for case in qiskits} != {1}:
        raise ValueError("the ratios are not to Qiskit's; name qiskit as the first contender")
    for page, table in KINDS[kind](board).items():
        measured = [first for first, cells in table.rows.items() if cells is not None]
        if not measured:
            raise ValueError(f"there are no figures for the table {kind}")
        table.write_into(root / page)
        print(f"{page}: wrote {'; '.join(measured)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=KINDS)
    parser.add_argument("ratios", type=Path)
    parser.add_argument("--root", type=Path, default=ROOT, help="the folder of the README")
    args = parser.parse_args()
    try:
        write(args.table, json.loads(args.ratios.read_text()), args.root)
    except (OSError, ValueError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
