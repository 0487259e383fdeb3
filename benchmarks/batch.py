"""`transpile_batch` at the fast effort against Qiskit's level 3 with its parallelism on."""

from __future__ import annotations

import multiprocessing
import os
import time
from collections.abc import Callable
from statistics import geometric_mean
from typing import Any

os.environ |= {"QISKIT_PARALLEL": "TRUE", "QUELL_CACHE_MB": "0"}

from qiskit import QuantumCircuit
from qiskit.transpiler import generate_preset_pass_manager

import qiskit_quell as quell
from cases import without_dead_couplers
from farm_circuits import mixed


def main() -> None:
    from qiskit_ibm_runtime.fake_provider import FakeFez

    target = without_dead_couplers(FakeFez().target)
    # Building a pass manager starts Qiskit's threads, after which SABRE hangs in a forked worker.
    multiprocessing.set_start_method("spawn")
    circuits = mixed(200, 8, 40)
    shared: dict[str, Any] = {"optimization_level": 3, "seed_transpiler": 0}
    qiskit = generate_preset_pass_manager(target=target, **shared)
    cores = os.cpu_count()
    contenders: dict[str, Callable[[], list[QuantumCircuit]]] = {
        # With all cores, where Qiskit's default is half.
        "qiskit, a process for each core": lambda: qiskit.run(circuits, num_processes=cores),
        "qiskit, one process with threads": lambda: qiskit.run(circuits, num_processes=1),
        "quell, with its server's start": lambda: quell.transpile_batch(
            circuits, target, effort="fast", progress=False, **shared
        ),
        "quell, warm": lambda: quell.transpile_batch(
            circuits, target, effort="fast", progress=False, **shared
        ),
    }
    baseline: tuple[float, list[float]] | None = None
    for name, compile_all in contenders.items():
        began = time.perf_counter()
        results = compile_all()
        seconds = time.perf_counter() - began
        losses = [quell.estimate(result, target).loss for result in results]
        baseline = baseline or (seconds, losses)
        ratios = [ours / theirs for ours, theirs in zip(losses, baseline[1], strict=True)]
        print(
            f"{name:34}{seconds:6.1f} s ({seconds / baseline[0]:.2f})  "
            f"loss {geometric_mean(ratios):.2f} "
            f"(worst {max(ratios):.2f}; higher in {sum(ratio > 1 for ratio in ratios)}, "
            f"by over 5% in {sum(ratio > 1.05 for ratio in ratios)})",
            flush=True,
        )


if __name__ == "__main__":
    main()
