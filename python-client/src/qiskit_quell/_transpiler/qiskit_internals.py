"""What the passes assume of Qiskit beyond its documentation, which is all that Qiskit keeps stable.

Nothing undocumented is imported with this module, since every `transpile` loads Quell's plugins.
Each assumption has a test in `test_qiskit_internals.py`.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

import qiskit
from qiskit.circuit import CircuitInstruction, QuantumCircuit
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.passmanager import PropertySet
from qiskit.transpiler import PassManager, PassManagerConfig, Target, generate_preset_pass_manager
from qiskit.transpiler.preset_passmanagers.plugin import passmanager_stage_plugins


def default_init(config: PassManagerConfig, level: int | None) -> PassManager | None:
    """The first stage that Qiskit would run, had no `init_method` been named."""
    if not is_clifford_t(config.target):
        return passmanager_stage_plugins("init")["default"].pass_manager(config, level)
    shared = (
        "target",
        "initial_layout",
        "approximation_degree",
        "unitary_synthesis_method",
        "unitary_synthesis_plugin_config",
        "hls_config",
        "qubits_initially_zero",
    )
    return generate_preset_pass_manager(
        level, **{name: getattr(config, name) for name in shared}
    ).init


def is_clifford_t(target: Target | None) -> bool:
    """Such a basis has a pipeline of its own, whose stages are no plugins."""
    try:
        from qiskit.transpiler.preset_passmanagers.common import is_clifford_t_basis
    except ImportError:
        _warn_of_missing("is_clifford_t_basis")
        return False
    return target is not None and bool(is_clifford_t_basis(list(target.operation_names)))


def split_at(stage: PassManager, kind: type) -> tuple[list[Any], list[Any]]:
    """The tasks of a preset stage before its first pass of a kind, and those from that pass on.

    Ask only for a pass that the stage should have. If it has none, this warns, and the second list
    is empty. At levels 2 and 3 the first stage should have `ElidePermutations`, `Split2QUnitaries`
    and, except for Clifford+T, `ConsolidateBlocks`.
    """
    tasks = list(stage.to_flow_controller().tasks)
    for at, task in enumerate(tasks):
        if isinstance(task, kind):
            return tasks[:at], tasks[at:]
    _warn_of_missing(f"{kind.__name__} in the preset stage")
    return tasks, []


def extend(circuit: QuantumCircuit, instructions: Iterable[CircuitInstruction]) -> None:
    """Appends without checks. The documented way takes a Python call for each instruction."""
    if (at_once := getattr(getattr(circuit, "_data", None), "extend", None)) is not None:
        at_once(instructions)
    else:
        for item in instructions:
            circuit._append(item)


def start_times(dag: DAGCircuit, starts: Iterable[int]) -> dict[DAGOpNode, int]:
    """A schedule for a DAG that is fresh from a circuit, whose nodes are in the circuit's order."""
    return dict(zip(dag.op_nodes(), starts, strict=True))


def is_searched_layout(properties: PropertySet) -> bool:
    """Whether Qiskit's default search chose the layout. Level 0's trivial one is no search's."""
    return any(properties[name] is not None for name in ("VF2Layout_stop_reason", "is_swap_mapped"))


def is_no_guard(node: DAGOpNode) -> bool:
    """Qiskit's layout stage guards the final measurements with a barrier; Quell needs none."""
    return bool(node.label != "qiskit.transpiler.internal.routing.protection.barrier")


def _warn_of_missing(what: str) -> None:
    warnings.warn(
        f"Quell: Qiskit {qiskit.__version__} has no {what}, so circuits may come out noisier "
        "than they could; upgrade qiskit-quell",
        stacklevel=3,
    )
