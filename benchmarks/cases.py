"""The benchmark's devices and circuits, by name."""

from __future__ import annotations

import json
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import networkx as nx
from qiskit import QuantumCircuit
from qiskit.circuit import Delay, Measure, Parameter, Reset
from qiskit.circuit.library import CXGate, RZGate, SXGate, XGate
from qiskit.transpiler import CouplingMap, InstructionProperties, QubitProperties, Target

Crosstalk = list[tuple[tuple[int, int], int, float]]
"""Rows of (driven coupler, spectator qubit, error added to the spectator)."""


@dataclass(frozen=True)
class Case:
    family: str
    name: str
    device: str
    build: Callable[[], QuantumCircuit]


@cache
def device(data: Path, name: str) -> Target:
    """A file in data/devices, "hexD" for distance-D heavy-hex, else an IBM snapshot like "fez"."""
    path = data / "devices" / f"{name}.json"
    if path.exists():
        return target_from(json.loads(path.read_text()))
    if name.startswith("hex"):
        lattice = CouplingMap.from_heavy_hex(int(name[3:]), bidirectional=False)
        return target_from({"num_qubits": lattice.size(), "edges": list(lattice.get_edges())})
    from qiskit_ibm_runtime import fake_provider

    return without_dead_couplers(getattr(fake_provider, f"Fake{name.title()}")().target)


def target_from(spec: dict[str, Any]) -> Target:
    size, edges = spec["num_qubits"], spec["edges"]
    # The files hold no durations or coherence times; these are typical of a 27-qubit Falcon.
    target = Target(
        num_qubits=size,
        dt=1e-9,
        qubit_properties=[QubitProperties(t1=150e-6, t2=150e-6) for _ in range(size)],
    )
    edge_error = spec.get("edge_error", [0.008] * len(edges))
    qubit_error = spec.get("qubit_error", [0.003] * size)
    couplers = {}
    for (a, b), error in zip(edges, edge_error, strict=True):
        couplers[a, b] = couplers[b, a] = InstructionProperties(320e-9, error)
    target.add_instruction(CXGate(), couplers)

    def on_every_qubit(duration: float, errors: list[float]) -> dict[tuple[int], Any]:
        return {(q,): InstructionProperties(duration, errors[q]) for q in range(size)}

    target.add_instruction(RZGate(Parameter("a")), on_every_qubit(0, [0] * size))
    target.add_instruction(SXGate(), on_every_qubit(32e-9, [3e-4] * size))
    target.add_instruction(XGate(), on_every_qubit(32e-9, [3e-4] * size))
    target.add_instruction(Reset(), on_every_qubit(900e-9, [0] * size))
    # qubit_error is the mean of the readout and one-qubit errors.
    target.add_instruction(Measure(), on_every_qubit(800e-9, [2 * e - 3e-4 for e in qubit_error]))
    target.add_instruction(Delay(Parameter("t")), {(q,): None for q in range(size)})
    return target


def without_dead_couplers(source: Target) -> Target:
    """Qiskit routes through couplers whose error is 1; hiding them keeps the contest fair."""
    target = Target(
        num_qubits=source.num_qubits, dt=source.dt, qubit_properties=source.qubit_properties
    )
    for name in source.operation_names:
        operation = source.operation_from_name(name)
        if isinstance(operation, type):
            target.add_instruction(operation, name=name)
            continue
        alive = {
            qubits: properties
            for qubits, properties in source[name].items()
            if len(qubits) != 2 or (getattr(properties, "error", None) or 0) < 1
        }
        target.add_instruction(operation, alive, name=name)
    return target


@cache
def crosstalk(data: Path, name: str) -> Crosstalk:
    path = data / "devices" / f"{name}.json"
    return crosstalk_in(json.loads(path.read_text())) if path.exists() else []


def crosstalk_in(spec: dict[str, Any]) -> Crosstalk:
    return [(tuple(r["gate"]), r["spectator"], r["added_error"]) for r in spec.get("crosstalk", [])]


def qaoa(graph: nx.Graph[int], reps: int = 1) -> QuantumCircuit:
    """MaxCut QAOA with a linear ramp of angles."""
    circuit = QuantumCircuit(graph.number_of_nodes())
    circuit.h(circuit.qubits)
    for rep in range(reps):
        ramp = (rep + 0.5) / reps
        for a, b in graph.edges:
            circuit.rzz(0.9 * ramp, a, b)
        circuit.rx(-1.2 * (1 - ramp), circuit.qubits)
    circuit.measure_all()
    return without_barriers(circuit)


def banded(width: int, gates: int) -> QuantumCircuit:
    """Random CX gates between qubits at most seven apart on a ring."""
    rng = random.Random(0)
    circuit = QuantumCircuit(width)
    for _ in range(gates):
        a = rng.randrange(width)
        b = (a + rng.randrange(1, 8)) % width
        circuit.cx(a, b)
        circuit.sx(a)
        circuit.t(b)
    return circuit


def qasm(data: Path, folder: str, name: str) -> QuantumCircuit:
    circuit = QuantumCircuit.from_qasm_file(str(data / folder / f"{name}.qasm"))
    if not circuit.num_clbits:
        circuit.measure_all()
    return without_barriers(circuit)


def without_barriers(circuit: QuantumCircuit) -> QuantumCircuit:
    """Barriers raise the loss, and no contender should gain by dropping them."""
    circuit.data = [item for item in circuit.data if item.name != "barrier"]
    return circuit


PAPER_GRAPHS = {
    "line14": nx.path_graph(14),
    "regular10": nx.random_regular_graph(3, 10, seed=333),
    "complete5": nx.complete_graph(5),
}
LARGE_GRAPHS = {
    "regular20": (nx.random_regular_graph(3, 20, seed=1), 3),
    "regular50": (nx.random_regular_graph(3, 50, seed=1), 1),
    "regular100": (nx.random_regular_graph(3, 100, seed=1), 1),
    "random30": (nx.gnp_random_graph(30, 0.3, seed=1), 1),
    "complete20": (nx.complete_graph(20), 1),
}
GENERAL = """adder_n10 adder_n64 bigadder_n18 bv_n70 dnn_n51 hhl_n7 knn_n67 multiplier_n15
multiplier_n45 qf21_n15 qft_n18 qft_n63 qpe_n9 qram_n20 qugan_n71 QV_n32 sat_n11 seca_n11
square_root_n18 swap_test_n83""".split()  # noqa: SIM905
QUEKO_DEVICES = {"16": "aspen4", "20": "tokyo", "53": "rochester", "54": "sycamore"}


def all_cases(data: Path) -> list[Case]:
    cases = [
        Case("paper", f"{name}_p{reps}", "ehningen", partial(qaoa, graph, reps))
        for name, graph in PAPER_GRAPHS.items()
        for reps in (1, 3)
    ]
    for chip in ("fez", "miami"):
        cases += [
            Case("qaoa", f"{name}_p{reps}", chip, partial(qaoa, graph, reps))
            for name, (graph, reps) in LARGE_GRAPHS.items()
        ]
        cases += [
            Case("general", name, chip, partial(qasm, data, "qasmbench", name))
            for name in GENERAL
            if (name, chip) != ("square_root_n18", "miami")  # Miami has no reset.
        ]
    for path in sorted((data / "queko").glob("*.qasm")):
        chip = QUEKO_DEVICES[path.name[:2]]
        cases.append(Case("queko", path.stem, chip, partial(qasm, data, "queko", path.stem)))
    return cases


def scale_cases() -> list[Case]:
    """Qiskit takes minutes on these, so they run only on request."""
    sizes = [(100, 10_000, "hex7"), (100, 100_000, "hex7"), (1000, 20_000, "hex21")]
    return [Case("scale", f"banded{n}_{g}", chip, partial(banded, n, g)) for n, g, chip in sizes]


HELD_OUT = {
    "ae": 14,
    "bv": 40,
    "cdkm_ripple_carry_adder": 20,
    "dj": 30,
    "draper_qft_adder": 16,
    "ghz": 60,
    "graphstate": 40,
    "grover": 6,
    "qaoa": 16,
    "qftentangled": 24,
    "qpeinexact": 20,
    "qwalk": 7,
    "randomcircuit": 16,
    "vqe_su2": 24,
    "vqe_two_local": 12,
    "wstate": 40,
}


def mqt_bench(name: str, width: int) -> QuantumCircuit:
    from mqt.bench import BenchmarkLevel, get_benchmark

    return without_barriers(get_benchmark(name, BenchmarkLevel.INDEP, width))


def held_out_cases() -> list[Case]:
    """MQT Bench circuits on other chips: a check that what was tuned on the rest carries over."""
    return [
        Case("held_out", f"{name}_{width}", chip, partial(mqt_bench, name, width))
        for chip in ("brisbane", "torino", "berlin")
        for name, width in HELD_OUT.items()
    ]
