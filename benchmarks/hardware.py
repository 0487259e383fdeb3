"""Compares `quell.estimate` with published runs on IBM's chips. Nothing is fitted to them."""

from __future__ import annotations

import argparse
import json
import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from pathlib import Path
from statistics import fmean, median

import numpy as np

import qiskit_quell as quell
from fetch_data import MANIFEST
from hardware_runs import Run, eagle_runs, heron_runs
from hardware_scores import Measured, informative
from pages import Table
from qiskit_quell._files.devices.lookup import load_device
from qiskit_quell._idle import ZZ

CLEAR = 3
"""How many standard errors make a difference clear."""
LARGEST_EAGLE_LOSS = 2
"""By the judge, so that no change to Quell changes which runs count."""


@dataclass(frozen=True)
class Point:
    chip: str
    source: str
    measured: Measured
    gates: int
    loss: float


@cache
def published_zz(chip: str, folder: Path) -> ZZ:
    """The Eagle runs' calibrations have none, so that of the chips' snapshots stands in."""
    saved = folder / "heron" / f"{chip}_calibration.json"
    zz = load_device(str(saved) if saved.is_file() else chip.removeprefix("ibm_")).zz
    if zz is None:
        raise ValueError(f"no ZZ is published for {chip}")
    return zz


def point(run: Run, measured: Measured, zz: ZZ) -> Point:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Quell: ")
        estimate = quell.estimate(run.circuit, run.target, zz=zz)
    return Point(run.chip, run.source, measured, estimate.two_qubit_gates, estimate.loss)


def clear_pairs(points: Iterable[Point]) -> list[tuple[Point, Point]]:
    """Runs of one source whose results differ clearly, the better first.

    Repeats of one compiled circuit are no pair, since there is nothing to choose between them.
    """
    by_source = defaultdict(list)
    for each in sorted(points, key=lambda each: -each.measured.value):
        by_source[each.source].append(each)
    return [
        (better, worse)
        for alike in by_source.values()
        for better, worse in combinations(alike, 2)
        if (better.gates, better.loss) != (worse.gates, worse.loss)
        and better.measured.value - worse.measured.value
        > CLEAR * math.hypot(better.measured.error, worse.measured.error)
    ]


def agreement(pairs: Sequence[tuple[Point, Point]], cost: Callable[[Point], float]) -> float:
    """The share of pairs in which the better run costs less. A tie counts half, as a guess does."""
    return fmean((1 + np.sign(cost(worse) - cost(better))) / 2 for better, worse in pairs)


def slope(losses: Sequence[float], measured: Sequence[float]) -> float:
    """The k up to 100 for which exp(-k loss) is nearest to what was measured, by least squares.

    A line through logarithms would have to drop the runs that gave 0 or less.
    """
    tried = np.geomspace(0.01, 100, 10_000)
    return float(min(tried, key=lambda k: np.sum((np.exp(-k * np.array(losses)) - measured) ** 2)))


def summary(points: Sequence[Point]) -> dict[str, str]:
    pairs = clear_pairs(points)
    close = [(a, b) for a, b in pairs if max(a.loss, b.loss) < 1.1 * min(a.loss, b.loss)]
    measured, losses = [each.measured.value for each in points], [each.loss for each in points]

    def right(among: Sequence[tuple[Point, Point]], cost: Callable[[Point], float]) -> str:
        return f"{agreement(among, cost):.0%} of {len(among)}" if among else "no pairs"

    return {
        "Runs": str(len(points)),
        "Median measured": f"{median(measured):.3f}",
        "Median estimated success": f"{math.exp(-median(losses)):.3f}",
        "Median loss": f"{median(losses):.2f}",
        "Slope": f"{slope(losses, measured):.2f}",
        "Pairs that the loss ranks rightly": right(pairs, lambda each: each.loss),
        "The same, where the losses are within 10%": right(close, lambda each: each.loss),
        "Pairs that the count of two-qubit gates ranks rightly": right(pairs, lambda e: e.gates),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="see docs/performance.md")
    parser.add_argument("--cache", type=Path, help="a folder to keep the simulations' results in")
    parser.add_argument("--page", type=Path, help="a page of the manual to write the table into")
    args = parser.parse_args()
    names = (
        name for files in json.loads(MANIFEST.read_text())["sources"].values() for name in files
    )
    if absent := [n for n in names if n.startswith("hardware/") and not (args.data / n).is_file()]:
        parser.error(f"{args.data} lacks {len(absent)} files, such as {absent[0]}; run make data")
    folder = args.data / "hardware"
    sets = {
        "Heron": informative(heron_runs(folder / "heron"), math.inf, args.cache),
        "Eagle": informative(eagle_runs(folder / "eagle"), LARGEST_EAGLE_LOSS, args.cache),
    }
    points = defaultdict(list)
    for title, runs in sets.items():
        for run, measured in runs:
            zz = published_zz(run.chip, folder)
            points[title].append(point(run, measured, {}))
            points[f"{title}, with ZZ"].append(point(run, measured, zz))
    for title, column in points.items():
        for chip in sorted({each.chip for each in column}):
            figures = summary([each for each in column if each.chip == chip])
            print(f"{title}, {chip}: {'; '.join(map(' '.join, figures.items()))}")
    columns = {title: summary(column) for title, column in points.items()}
    rows = {title: [column[title] for column in columns.values()] for title in columns["Heron"]}
    table = Table("hardware", ["Figure", *columns], rows)
    print(f"\n{table.markdown()}")
    if args.page:
        table.write_into(args.page)


if __name__ == "__main__":
    main()
