"""Many small circuits relative to Qiskit, and large ones relative to their time limit."""

from __future__ import annotations

import os
import random
import time
from collections.abc import Callable
from functools import partial
from statistics import median

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.random import random_circuit
from qiskit.converters import circuit_to_dag
from qiskit.providers import BackendV2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap
from qiskit_ibm_runtime.fake_provider import FakeFez, FakeLagosV2

import qiskit_quell as quell
from cases import scale_cases

RUNS = 3
TIME_LIMIT = 2


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def small_circuits(backend: BackendV2) -> None:
    circuits = [random_circuit(6, 6, max_operands=2, measure=True, seed=n) for n in range(200)]
    qiskit = partial(transpile, circuits, backend, optimization_level=1, seed_transpiler=0)
    ours = partial(qiskit, layout_method="quell", routing_method="quell")
    _, *warm = [(seconds(qiskit), seconds(ours)) for _ in range(1 + RUNS)]
    theirs, own = map(median, zip(*warm, strict=True))
    times = f"Qiskit {theirs:.2f} s, Quell {own:.2f} s, ratio {own / theirs:.2f}"
    print(f"200 small circuits for {backend.name}: {times}")


def many_bodies(width: int, count: int) -> QuantumCircuit:
    draw = random.Random(0)
    circuit = QuantumCircuit(width, 1)
    for _ in range(count):
        circuit.measure(draw.randrange(width), 0)
        with circuit.if_test((circuit.clbits[0], 1)):
            for _ in range(3):
                circuit.cx(*draw.sample(range(width), 2))
    return circuit


def time_limits() -> None:
    long = max((case.build() for case in scale_cases()), key=len)
    cases = {
        "100,000 two-qubit gates": (long, CouplingMap.from_heavy_hex(7)),
        "1,000 bodies on 500 sites": (many_bodies(100, 1000), CouplingMap.from_grid(20, 25)),
    }
    for name, (circuit, chip) in cases.items():
        target = GenericBackendV2(chip.size(), coupling_map=chip, control_flow=True, seed=0).target
        layout = quell.QuellLayout(target, time_limit=TIME_LIMIT, resynthesis=True, rewrite=True)
        dag = circuit_to_dag(circuit)
        runs = []
        for _ in range(RUNS):
            layout.property_set.clear()
            runs.append(seconds(partial(layout.run, dag)) / TIME_LIMIT)
        print(f"{name}: {', '.join(f'{run:.2f}' for run in runs)} times the limit")


def main() -> None:
    os.environ["QUELL_CACHE_MB"] = "0"  # Every search is paid for.
    small_circuits(FakeLagosV2())
    small_circuits(FakeFez())
    time_limits()


if __name__ == "__main__":
    main()
