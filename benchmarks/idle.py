"""Decoupling under static ZZ and detuning: what is lost with it, and what time it takes.

ZZ is what IBM publishes for each snapshot. Detunings are not published, so they are drawn.
"""

from __future__ import annotations

import argparse
import os
import time
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import networkx as nx
import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import XGate
from qiskit.transpiler import PassManager, Target, passes
from qiskit_ibm_runtime import fake_provider

import qiskit_quell as quell
from cases import device, qaoa, qasm
from coherent import Coupling, coherent_loss
from judge import score
from workloads import from_file, ghz, hamlib, measured, qft

CHIPS = ("boston", "pittsburgh", "berlin", "brisbane")
DETUNING_HZ = 3e3
TIMED_SEEDS = 5
Compiler = Callable[[QuantumCircuit, Target, Coupling], QuantumCircuit]


@cache
def static_zz(chip: str) -> Coupling:
    """In hertz. IBM names a pair by joining its numbers, and writes 0 for one not measured."""
    backend = getattr(fake_provider, f"Fake{chip.title()}")()
    named = {entry.name: entry.value * 1e9 for entry in backend.properties().general}
    pairs = {(min(pair), max(pair)) for pair in backend.coupling_map}
    found = {(a, b): named.get(f"zz_{a}{b}") or named.get(f"zz_{b}{a}") for a, b in pairs}
    return {pair: hertz for pair, hertz in found.items() if hertz}


def with_qiskit(
    padding: Callable[..., Any] | None, circuit: QuantumCircuit, target: Target, _: Coupling
) -> QuantumCircuit:
    compiled = transpile(circuit, target=target, optimization_level=3, seed_transpiler=0)
    if padding is None:
        return compiled
    schedule = passes.ALAPScheduleAnalysis(target=target)
    return PassManager([schedule, padding(target=target)]).run(compiled)


def with_quell(
    decoupling: str | None, circuit: QuantumCircuit, target: Target, zz: Coupling, seed: int = 0
) -> QuantumCircuit:
    return quell.generate_pass_manager(
        3, target=target, decoupling=decoupling, zz=zz, seed_transpiler=seed
    ).run(circuit)


COMPILERS: dict[str, Compiler] = {
    "qiskit": partial(with_qiskit, None),
    "qiskit_xx": partial(
        with_qiskit, partial(passes.PadDynamicalDecoupling, dd_sequence=[XGate()] * 2)
    ),
    "qiskit_context": partial(with_qiskit, passes.ContextAwareDynamicalDecoupling),
    "quell": partial(with_quell, None),
    "quell_staggered": partial(with_quell, "staggered"),
    "quell_auto": partial(with_quell, "auto"),
}


def circuits(data: Path) -> list[QuantumCircuit]:
    return [
        qasm(data, "qasmbench", "adder_n10"),
        qasm(data, "qasmbench", "sat_n11"),
        qaoa(nx.random_regular_graph(3, 12, seed=1), 2),
        hamlib(data / "hamlib/uccsd_lih_jw10.json"),
        qft(12),
        measured(ghz(14)),
        from_file(data / "feynman/grover_5.qasm"),
    ]


def compare_losses(data: Path, chips: list[str]) -> None:
    """The judge's loss plus the simulated one, and how often `drift` is close to the latter."""
    close = []
    for chip in chips:
        target, zz = device(data, chip), static_zz(chip)
        drawn = list(np.random.default_rng(0).normal(0, DETUNING_HZ, target.num_qubits))
        losses = defaultdict(list)
        for circuit in circuits(data):
            for name, compiler in COMPILERS.items():
                result = compiler(circuit, target, zz)
                simulated = coherent_loss(result, target, zz, drawn)
                losses[name].append(score(result, target, []).loss + simulated)
                drift = quell.estimate(result, target, zz=zz, detuning=DETUNING_HZ).parts["drift"]
                close.append(
                    abs(drift - simulated) <= 0.03 or drift / 2.5 <= simulated <= drift * 2.5
                )
        print(chip, *(f"{name} {geometric_mean(v):.3f}" for name, v in losses.items()), flush=True)
    print(f"drift is within a factor of 2.5, or within 0.03: {sum(close)} of {len(close)}")


def compare_times(data: Path, chips: list[str]) -> None:
    """The two take turns in going first, so that neither gains by the other's warming up."""
    os.environ["QUELL_CACHE_MB"] = "0"
    for circuit in circuits(data):
        with_quell("auto", circuit, device(data, chips[0]), static_zz(chips[0]))
    for chip in chips:
        target, zz, ratios = device(data, chip), static_zz(chip), []
        ways: list[tuple[str | None, Coupling]] = [(None, {}), ("auto", zz)]
        for circuit in circuits(data):
            seconds = defaultdict(list)
            for seed in range(TIMED_SEEDS):
                for decoupling, given in ways[:: (-1) ** seed]:
                    began = time.perf_counter()
                    with_quell(decoupling, circuit, target, given, seed)
                    seconds[decoupling].append(time.perf_counter() - began)
            ratios.append(median(seconds["auto"]) / median(seconds[None]))
        print(
            f"{chip}: {geometric_mean(ratios):.2f} times the time without ZZ or pulses", flush=True
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=("loss", "time"))
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--chips", nargs="+", default=list(CHIPS))
    arguments = parser.parse_args()
    compare = compare_losses if arguments.figure == "loss" else compare_times
    compare(arguments.data, arguments.chips)


if __name__ == "__main__":
    main()
