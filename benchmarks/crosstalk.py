"""Schedules on the paper's chips, and its crosstalk measured back from a simulated chip."""

from __future__ import annotations

import argparse
import json
import random
import time
from pathlib import Path

import networkx as nx
from qiskit.transpiler import CouplingMap, Target

import qiskit_quell as quell
from cases import PAPER_GRAPHS, Crosstalk, crosstalk, device, qaoa
from judge import score

NUMBERINGS = 20
SEVERE = 0.02


def schedules(data: Path) -> None:
    hexagons = nx.hexagonal_lattice_graph(5, 5)
    heavy_hex = nx.Graph((corner, side) for side in hexagons.edges for corner in side)
    chips = {
        "heavy-hex, 164 qubits": list(nx.convert_node_labels_to_integers(heavy_hex).edges),
        "11 x 11 grid": list(CouplingMap.from_grid(11, 11).get_edges()),
        "bicycle144": json.loads((data / "devices" / "bicycle144.json").read_text())["edges"],
    }
    quell.schedule_experiments([(0, 1)])  # The server's start is not timed.
    for name, edges in chips.items():
        outcomes, seconds = set(), []
        for seed in range(NUMBERINGS):
            size = max(map(max, edges)) + 1
            number = random.Random(seed).sample(range(size), size)
            began = time.perf_counter()
            found = quell.schedule_experiments([(number[a], number[b]) for a, b in edges])
            seconds.append(time.perf_counter() - began)
            outcomes.add((len(found.batches), found.lower_bound))
        print(f"{name}: (batches, bound) {outcomes}, slowest of {NUMBERINGS} {max(seconds):.2f} s")


def measure_back(name: str, target: Target, rows: Crosstalk, seed: int) -> quell.CrosstalkTable:
    chip = quell.SimulatedChip(target, quell.CrosstalkTable.from_added_errors(rows), seed=seed)
    began = time.perf_counter()
    table = quell.characterize(chip, seed=seed, progress=False)
    seconds = time.perf_counter() - began
    truth = {(frozenset(coupler), qubit): error for coupler, qubit, error in rows}
    found = {(frozenset(row.coupler), row.spectator): row.added_error or 0 for row in table.rows}
    worst = max(
        abs(found.get(pair, 0) / error - 1) for pair, error in truth.items() if error > SEVERE
    )
    failed = sum(m.status == "failed" for m in table.measurements)
    print(
        f"{name}, seed {seed}: {len(table.measurements)} pairs, "
        f"found {len(found.keys() & truth)} of {len(truth)}, "
        f"{len(found.keys() - truth)} false alarms, {failed} failed fits, "
        f"severe pairs within {worst:.1%}, {seconds:.0f} s",
        flush=True,
    )
    return table


def routed_loss(target: Target, rows: Crosstalk, table: quell.CrosstalkTable | None) -> list[float]:
    manager = quell.generate_pass_manager(3, target=target, crosstalk=table)
    circuits = [qaoa(graph, rounds) for graph in PAPER_GRAPHS.values() for rounds in (1, 3)]
    return [score(manager.run(circuit), target, rows).loss for circuit in circuits]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="see docs/performance.md")
    data = parser.parse_args().data
    schedules(data)
    target, rows = device(data, "ehningen"), crosstalk(data, "ehningen")
    best = routed_loss(target, rows, quell.CrosstalkTable.from_added_errors(rows))
    for seed in (None, 0, 1, 2, 3, 4):
        table = None if seed is None else measure_back("Ehningen", target, rows, seed)
        ratios = [
            loss / least for loss, least in zip(routed_loss(target, rows, table), best, strict=True)
        ]
        print(
            f"  loss with {'this' if table else 'no'} table / with the true one:",
            *(f"{r:.3f}" for r in ratios),
        )
    large = device(data, "brisbane")
    schedule = quell.schedule_experiments(large)
    pairs = [
        (coupler, qubit) for coupler, qubits in schedule.spectators.items() for qubit in qubits
    ]
    planted = [
        (*pair, row[2])
        for pair, row in zip(random.Random(0).sample(sorted(pairs), 10), rows, strict=True)
    ]
    measure_back(f"Brisbane in {len(schedule.batches)} batches", large, planted, 0)


if __name__ == "__main__":
    main()
