"""Each contender compiles a circuit for a device, as its users would, in Qiskit's level 3."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import networkx as nx
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import Target, generate_preset_pass_manager

from cases import Crosstalk
from judge import score

Contender = Callable[[QuantumCircuit, Target, Crosstalk, int], QuantumCircuit]


def qiskit(circuit: QuantumCircuit, target: Target, _: Crosstalk, seed: int) -> QuantumCircuit:
    """LightSABRE with VF2 layout and VF2PostLayout: the default."""
    return generate_preset_pass_manager(3, target=target, seed_transpiler=seed).run(circuit)


def qiskit_1s(
    circuit: QuantumCircuit, target: Target, crosstalk: Crosstalk, seed: int
) -> QuantumCircuit:
    """The lowest loss among as many seeds as compile in one second; scoring is not charged."""
    results, spent = [], 0.0
    for offset in count():
        start = time.perf_counter()
        results.append(qiskit(circuit, target, crosstalk, 1000 * seed + offset))
        spent += time.perf_counter() - start
        if spent >= 1:
            break
    return min(results, key=lambda result: score(result, target, crosstalk).loss)


def tket(circuit: QuantumCircuit, target: Target, _: Crosstalk, seed: int) -> QuantumCircuit:
    """tket's noise-aware placement and router, finished by Qiskit's optimiser."""
    from pytket import Circuit, OpType
    from pytket.architecture import Architecture
    from pytket.extensions.qiskit import qiskit_to_tk, tk_to_qiskit
    from pytket.mapping import LexiLabellingMethod, LexiRouteRoutingMethod
    from pytket.passes import DecomposeSwapsToCXs, DelayMeasures, FullMappingPass
    from pytket.placement import NoiseAwarePlacement
    from pytket.unit_id import Node

    native = next(name for name in ("cz", "ecr", "cx") if name in target)
    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from((a, b, {"error": p.error}) for (a, b), p in target[native].items())
    graph = graph.subgraph(max(nx.connected_components(graph), key=len))
    chip = Architecture(list(graph.edges))
    placement = NoiseAwarePlacement(
        chip,
        link_errors={(Node(a), Node(b)): graph[a][b]["error"] for a, b in graph.edges},
        readout_errors={Node(q): target["measure"][q,].error for q in graph},
    )
    flat = transpile(circuit, basis_gates=["u", "cx", "reset"], optimization_level=2)
    routed: Circuit = qiskit_to_tk(flat)
    methods = [LexiLabellingMethod(), LexiRouteRoutingMethod()]
    FullMappingPass(chip, placement, methods).apply(routed)
    swaps = routed.n_gates_of_type(OpType.SWAP) + routed.n_gates_of_type(OpType.BRIDGE)
    DelayMeasures(allow_partial=True).apply(routed)
    DecomposeSwapsToCXs(chip).apply(routed)
    placed = tk_to_qiskit(routed)
    wide = QuantumCircuit(target.num_qubits, placed.num_clbits).compose(placed)
    wide.metadata = {"swaps": swaps}
    return transpile(
        wide,
        target=target,
        optimization_level=3,
        layout_method="trivial",
        routing_method="none",
        seed_transpiler=seed,
    )


def quell(
    circuit: QuantumCircuit, target: Target, crosstalk: Crosstalk, seed: int, **options: Any
) -> QuantumCircuit:
    import qiskit_quell

    table = qiskit_quell.CrosstalkTable.from_added_errors(crosstalk)
    manager = qiskit_quell.generate_pass_manager(
        3, target=target, crosstalk=table, seed_transpiler=seed, **options
    )
    return manager.run(circuit)


CONTENDERS: dict[str, Contender] = {
    "qiskit": qiskit,
    "qiskit_1s": qiskit_1s,
    "tket": tket,
    "quell": quell,
    "quell_swaps": partial(quell, rewrite=False),
    "quell_fast": partial(quell, effort="fast"),
    "quell_thorough": partial(quell, effort="thorough"),
    "quell_results": partial(quell, preserve="results"),
    "quell_rough": partial(quell, preserve="results", infidelity_budget=0.005),
}
CHECKS: dict[str, dict[str, Any]] = {
    "quell_results": {"from_zero": True},
    "quell_rough": {"from_zero": True, "infidelity": 0.01},
}
"""How `same_outcomes` checks those that do not keep the whole operator."""
