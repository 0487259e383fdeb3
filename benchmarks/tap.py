"""The paper's method on its three graphs: against its plain model, and against the search."""

from __future__ import annotations

import argparse
import os
import time
from pathlib import Path
from typing import Any

import networkx as nx

import qiskit_quell as quell
from cases import crosstalk, device, qaoa
from judge import score


def _pairs(text: str) -> list[list[tuple[int, int]]]:
    return [[(int(pair[0]), int(pair[1])) for pair in part.split()] for part in text.split("/")]


LAYERS = {
    "line": [[(q, q + 1) for q in range(first, 13, 2)] for first in (0, 1)],
    "complete": _pairs("01 23 / 02 13 / 03 12 / 04 / 14 / 24 / 34"),
    "3-regular": _pairs("07 12 38 45 69 / 09 17 25 34 68 / 05 16 29 37 48"),
}
SECTIONS = ("start", "listed", "weights", "search")


def run(
    data: Path, label: str, graph: str, rounds: int = 1, limit: float | None = None, **tap: Any
) -> None:
    """Prints one row. With no options for the paper's method, the search runs."""
    target, rows = device(data, "ehningen"), crosstalk(data, "ehningen")
    circuit = qaoa(nx.Graph(pair for layer in LAYERS[graph] for pair in layer), rounds)
    began = time.perf_counter()
    routed = quell.generate_pass_manager(
        3,
        target=target,
        crosstalk=quell.CrosstalkTable.from_added_errors(rows),
        method="tap" if tap else "search",
        tap=quell.TapOptions(**tap) if tap else None,
        time_limit=limit,
    ).run(circuit)
    seconds = time.perf_counter() - began
    summary, cost = routed.metadata["quell"], score(routed, target, rows)
    row = f"{graph:10} p={rounds} {label:18}{seconds:7.2f} s  swaps {summary['swaps']:2}"
    row += f"  gates {cost.gates:3}  loss {cost.loss:.3f}"
    if model := summary.get("allocation"):
        row += f"  objective {model['objective']:.5f}  bound {model['bound']:.5f}"
        row += f"  variables {model['variables']}  windows {model['windows']}"
    print(row, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="see docs/performance.md")
    parser.add_argument("--only", choices=SECTIONS, nargs="+", default=SECTIONS)
    args = parser.parse_args()
    os.environ["QUELL_CACHE_MB"] = "0"  # Every search is paid for.
    run(args.data, "warm-up", "complete", limit=2, layers=None)
    if "start" in args.only:
        for form in ("convex_hull", "mccormick"):
            for plain in (False, True):
                label = f"{form} {'plain' * plain}"
                run(
                    args.data,
                    label,
                    "line",
                    1,
                    120,
                    layers=LAYERS["line"],
                    linearization=form,
                    plain=plain,
                )
    for graph, layers in LAYERS.items():
        if "listed" in args.only:
            run(args.data, "listed layers", graph, limit=10, layers=layers)
        for weight in (0, 0.1, 0.5, 0.9, 0.99, 1) if "weights" in args.only else ():
            run(args.data, f"lambda {weight}", graph, limit=5, noise_weight=weight)
        for rounds in (1, 3) if "search" in args.only else ():
            run(args.data, "tap", graph, rounds, layers=None)
            run(args.data, "search", graph, rounds)


if __name__ == "__main__":
    main()
