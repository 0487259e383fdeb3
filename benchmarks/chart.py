"""Draws each case's loss, relative to Qiskit's, from the scoreboard's --json file."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from statistics import geometric_mean

import matplotlib as mpl
from matplotlib.figure import Figure

from tables import FAMILIES

CONTENDERS = {
    "quell": ("default effort", "#1f5fa8", -0.17),
    "quell_fast": ("fast", "#d9822b", 0.17),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ratios", type=Path)
    parser.add_argument("chart", type=Path)
    args = parser.parse_args()
    ratios = json.loads(args.ratios.read_text())
    families = [family for family in FAMILIES if f"quell/{family}" in ratios]

    figure = Figure(figsize=(7.5, 5), layout="constrained")
    axes = figure.subplots()
    for contender, (label, colour, offset) in CONTENDERS.items():
        for row, family in enumerate(families):
            losses = [case["loss"] for case in ratios[f"{contender}/{family}"].values()]
            heights = [row + offset] * len(losses)
            axes.scatter(losses, heights, 22, colour, alpha=0.6, lw=0, label=None if row else label)
            axes.scatter(geometric_mean(losses), row + offset, 170, "black", marker="|")
    axes.axvline(1, color="grey", linestyle="--", label="Qiskit, level 3")
    axes.set_yticks(range(len(families)), families)
    axes.invert_yaxis()
    axes.set_xlim(left=0)
    axes.set_xlabel("Loss relative to Qiskit's (lower is better; bars mark geometric means)")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    mpl.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "quell"})
    figure.savefig(args.chart, metadata={"Date": None})


if __name__ == "__main__":
    main()
