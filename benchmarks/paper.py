"""The paper's evaluation on a simulated chip: QAOA on its three graphs, by each router."""

from __future__ import annotations

import argparse
import json
import random
from collections.abc import Callable
from itertools import pairwise
from math import prod
from pathlib import Path
from typing import Any

import networkx as nx
from matplotlib import rc_context
from matplotlib.figure import Figure
from qiskit import QuantumCircuit
from qiskit.transpiler import PassManager, Target, generate_preset_pass_manager

import contenders
import qiskit_quell as quell
from cases import PAPER_GRAPHS, Crosstalk, crosstalk_in, target_from
from maxcut import MaxCut

# The paper's Ramsey experiments oscillate at 10 to 100 kHz. Its values by qubit are not published.
DETUNING_SPREAD_HZ = 25e3
PANELS = {"ratio": "approximation ratio", "swaps": "swaps", "depth": "two-qubit depth"}

Router = Callable[[QuantumCircuit], tuple[QuantumCircuit, int]]


def synthetic_chip() -> tuple[Target, Crosstalk]:
    """A 27-qubit snapshot, with ten random pairs that span the paper's range of added errors."""
    from qiskit_ibm_runtime.fake_provider import FakeMumbaiV2

    target = FakeMumbaiV2().target
    spectators = quell.schedule_experiments(target).spectators
    pairs = sorted((coupler, qubit) for coupler in spectators for qubit in spectators[coupler])
    chosen = random.Random(0).sample(pairs, 10)
    return target, [(*pair, 0.09 * 0.7**rank) for rank, pair in enumerate(chosen)]


def best_line(target: Target, length: int) -> list[int]:
    fidelity = {pair: 1 - properties.error for pair, properties in target["cx"].items()}
    chip: nx.Graph[int] = nx.Graph(list(fidelity))
    paths = (
        path for start in chip for path in nx.all_simple_paths(chip, start, set(chip), length - 1)
    )
    lines = (path for path in paths if len(path) == length)
    return max(lines, key=lambda line: prod(fidelity[pair] for pair in pairwise(line)))


def counting_swaps(manager: PassManager) -> Router:
    def run(circuit: QuantumCircuit) -> tuple[QuantumCircuit, int]:
        seen = [0]
        result = manager.run(
            circuit, callback=lambda dag, **_: seen.append(dag.count_ops().get("swap", 0))
        )
        return result, result.metadata.get("quell", {}).get("swaps", max(seen))

    return run


def routers(target: Target, rows: Crosstalk, width: int) -> dict[str, Router]:
    def ours(**options: Any) -> Router:
        table = quell.CrosstalkTable.from_added_errors(rows)
        return counting_swaps(
            quell.generate_pass_manager(3, target=target, crosstalk=table, **options)
        )

    def qiskit(**options: Any) -> Router:
        return counting_swaps(
            generate_preset_pass_manager(3, target=target, seed_transpiler=0, **options)
        )

    def tket(circuit: QuantumCircuit) -> tuple[QuantumCircuit, int]:
        result = contenders.tket(circuit, target, rows, 0)
        return result, result.metadata["swaps"]

    line = {"initial_layout": best_line(target, width), "routing_method": "sabre"}
    return {
        "Quell's search + DD": ours(decoupling="uniform"),
        "Quell's search": ours(),
        "noise-aware TAP + DD (M1)": ours(method="tap", decoupling="uniform"),
        "TAP at λ = 0 + DD (M2)": ours(
            method="tap", tap=quell.TapOptions(noise_weight=0), decoupling="uniform"
        ),
        "best line, SABRE (M3)": qiskit(**line),
        "best line, SABRE + DD (M4)": qiskit(**line, scheduling_method="quell"),
        "Qiskit's default": qiskit(),
        "tket (M6)": tket,
    }


def evaluate(target: Target, rows: Crosstalk, most_rounds: int, shots: int) -> list[dict[str, Any]]:
    rng = random.Random(0)
    detuning = {qubit: rng.gauss(0, DETUNING_SPREAD_HZ) for qubit in range(target.num_qubits)}
    table = quell.CrosstalkTable.from_added_errors(rows)
    chip = quell.SimulatedChip(target, table, detuning_hz=detuning, seed=0)
    results = []
    for graph_name, graph in PAPER_GRAPHS.items():
        problem = MaxCut(graph)
        methods = routers(target, rows, problem.width)
        for angles in problem.optimised_angles(most_rounds):
            ideal = problem.ideal_ratio(angles)
            for method, route in methods.items():
                routed, swaps = route(problem.circuit(angles))
                ratio, error = problem.ratio(chip.run(routed, shots=shots).result().get_counts())
                depth = routed.depth(lambda item: len(item.qubits) == 2 and not item.is_directive())
                case = {"graph": graph_name, "p": len(angles), "method": method}
                limits = {"ideal": ideal, "guessing": problem.guessing}
                results.append(
                    case | limits | {"ratio": ratio, "error": error, "swaps": swaps, "depth": depth}
                )
                print(
                    f"{graph_name:10} p={len(angles)} {method:28} ratio {ratio:.3f} ± {error:.3f}  "
                    f"(guessing {problem.guessing:.3f}, ideal {ideal:.3f})  "
                    f"swaps {swaps:3}  depth {depth:3}",
                    flush=True,
                )
    return results


def plot(results: list[dict[str, Any]], title: str, path: Path) -> None:
    figure = Figure(figsize=(11, 9), layout="constrained")
    figure.suptitle(title)
    grid = figure.subplots(len(PAPER_GRAPHS), len(PANELS), sharex=True)
    for row, graph in zip(grid, PAPER_GRAPHS, strict=True):
        for method, marker in zip(
            dict.fromkeys(r["method"] for r in results), "oosv^^xD", strict=True
        ):
            own = [r for r in results if (r["graph"], r["method"]) == (graph, method)]
            rounds = [r["p"] for r in own]
            for axes, figure_name in zip(row, PANELS, strict=True):
                errors = [r["error"] for r in own] if figure_name == "ratio" else None
                values = [r[figure_name] for r in own]
                axes.errorbar(
                    rounds, values, errors, marker=marker, markersize=4, linewidth=1, label=method
                )
                axes.set_title(f"{graph}: {PANELS[figure_name]}", size=10)
        for limit, style in (("ideal", "dashed"), ("guessing", "dotted")):
            row[0].plot(
                rounds, [r[limit] for r in own], color="black", linestyle=style, label=limit
            )
    figure.supxlabel("QAOA rounds p", size=10)
    figure.legend(
        *grid[0][0].get_legend_handles_labels(),
        loc="outside right center",
        frameon=False,
        fontsize=9,
    )
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "quell"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--chip", type=Path, help="the paper's device and crosstalk; see docs/paper.md"
    )
    parser.add_argument("--plot", type=Path, required=True)
    parser.add_argument("--rounds", type=int, default=7, choices=range(1, 8))
    parser.add_argument("--shots", type=int, default=2000)
    args = parser.parse_args()
    if args.chip:
        try:
            spec = json.loads(args.chip.read_text("utf-8-sig"))
            target, rows = target_from(spec), crosstalk_in(spec)
        except (OSError, ValueError, KeyError) as error:
            parser.error(f"{args.chip} is not a chip as in docs/paper.md: {error!r}")
        title = f"Simulated, with the errors and crosstalk in {args.chip.name}"
    else:
        target, rows = synthetic_chip()
        title = "Simulated, on the snapshot of ibmq_mumbai with synthetic crosstalk"
    print(title)
    results = evaluate(target, rows, args.rounds, args.shots)
    plot(results, title.replace("$", r"\$"), args.plot)


if __name__ == "__main__":
    main()
