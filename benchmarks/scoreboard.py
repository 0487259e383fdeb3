"""Compiles the benchmark with each contender and prints its ratios to the first one named."""

from __future__ import annotations

import argparse
import json
import os
import re
import sys
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median

from cases import Case, all_cases, crosstalk, device, held_out_cases, scale_cases
from contenders import CHECKS, CONTENDERS
from experiments import experiment_cases
from judge import same_outcomes, score, with_readout
from wide import wide_cases
from workloads import workload_cases

FIGURES = ("gates", "depth", "loss", "seconds")
UNSTEADY = 1.15
"""A case counts as that if its seeds' losses differ by more."""
Figures = dict[str, float]


def measure(data: Path, case: Case, contender: str, seeds: int, check: bool) -> Figures:
    """The median of each figure over the seeds, and the highest loss over the lowest."""
    circuit, target, table = case.build(), device(data, case.device), crosstalk(data, case.device)
    runs = []
    for seed in range(seeds):
        start = time.perf_counter()
        result = CONTENDERS[contender](circuit, target, table, seed)
        seconds = time.perf_counter() - start
        runs.append({"seconds": seconds, **vars(score(with_readout(result), target, table))})
        verdict = same_outcomes(circuit, result, **CHECKS.get(contender, {})) if check else None
        if verdict is False:
            sys.exit(f"{contender} changed what {case.name} computes on {case.device}")
        runs[-1]["checked"] = float(verdict is True)
    losses = [run["loss"] or 1 for run in runs]
    medians = {figure: median(run[figure] for run in runs) for figure in runs[0]}
    return medians | {"spread": max(losses) / min(losses)}


def compare(
    data: Path,
    cases: Sequence[Case],
    contenders: Sequence[str],
    seeds: int = 3,
    check: bool = False,
) -> dict[tuple[str, str], dict[str, Figures]]:
    """Prints a row per run; returns each case's ratios by (contender, family)."""
    ratios: dict[tuple[str, str], dict[str, Figures]] = defaultdict(dict)
    for contender in contenders:
        measure(
            data, all_cases(data)[0], contender, 1, False
        )  # Imports and start-up are not timed.
    for case in cases:
        # tket's results carry no layout to check against.
        rows = [measure(data, case, name, seeds, check and name != "tket") for name in contenders]
        for contender, row in zip(contenders, rows, strict=True):
            # A result without two-qubit gates would make a geometric mean 0.
            ratio = {figure: (row[figure] or 1) / (rows[0][figure] or 1) for figure in FIGURES}
            ratio |= {"own_seconds": row["seconds"], "spread": row["spread"]}
            ratios[contender, case.family][f"{case.name}/{case.device}"] = ratio
            cells = "  ".join(f"{f} {row[f]:8.5g} ({ratio[f]:.2f})" for f in FIGURES)
            note = "  unchecked" if check and not row["checked"] else ""
            print(f"{case.name:28}{case.device:10}{contender:15}{cells}{note}", flush=True)
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("contenders", nargs="+", choices=CONTENDERS)
    parser.add_argument("--data", type=Path, required=True, help="see docs/performance.md")
    parser.add_argument("--json", type=Path, help="also write each case's ratios, and its seconds")
    parser.add_argument("--only", default="", help="a regular expression on family/name/device")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--check", action="store_true", help="simulate each narrow result")
    parser.add_argument("--scale", action="store_true", help="run the large cases instead")
    parser.add_argument("--held-out", action="store_true", help="run MQT Bench circuits instead")
    parser.add_argument("--experiments", action="store_true", help="run those from zero instead")
    args = parser.parse_args()
    if not (args.data / "devices").is_dir():
        parser.error(f"{args.data} has no devices folder; see docs/performance.md")
    os.environ["QUELL_CACHE_MB"] = "0"  # Every search is paid for.
    offered = all_cases(args.data) + workload_cases(args.data) + wide_cases(args.data)
    if args.scale or args.held_out:
        offered = scale_cases() if args.scale else held_out_cases()
    if args.experiments:
        offered = experiment_cases(args.data)
    cases = [c for c in offered if re.search(args.only, f"{c.family}/{c.name}/{c.device}")]
    ratios = compare(args.data, cases, args.contenders, args.seeds, args.check)
    if args.json:
        args.json.write_text(json.dumps({"/".join(key): rows for key, rows in ratios.items()}))
    print(f"\nGeometric mean (worst case) relative to {args.contenders[0]}")
    for (contender, family), rows in sorted(ratios.items()):
        if contender != args.contenders[0]:
            columns = {figure: [row[figure] for row in rows.values()] for figure in FIGURES}
            cells = [f"{f} {geometric_mean(v):.2f} ({max(v):.2f})" for f, v in columns.items()]
            cells.append(f"unsteady {sum(row['spread'] > UNSTEADY for row in rows.values())}")
            print(f"{contender:15}{family:9}{len(rows):3} cases  " + "  ".join(cells))


if __name__ == "__main__":
    main()
