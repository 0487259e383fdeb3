"""Dynamical decoupling."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from math import lcm
from numbers import Real

import rustworkx
from qiskit.circuit import CONTROL_FLOW_OP_NAMES, Delay, Instruction, Qubit
from qiskit.circuit.library import XGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.transpiler import Target, TransformationPass, TranspileLayout

from .._errors import QuellError
from .._options import Options
from .._targets import connectivity, error_of, seconds_of
from .qiskit_internals import start_times

_MOST_PULSES = 10


def _require_timing(target: Target | None) -> None:
    if target is None or not target.dt or "x" not in target or "delay" not in target:
        raise QuellError(
            "decoupling needs a target with dt, durations, and x and delay gates, "
            "as a backend or its snapshot has"
        )


def has_unknown_times(dag: DAGCircuit) -> bool:
    """Whether only the device can schedule it."""
    if dag.count_ops(recurse=False).keys() & {"store", *CONTROL_FLOW_OP_NAMES}:
        return True
    return not all(isinstance(node.op.duration, Real) for node in dag.named_nodes("delay"))


class PulseByPrice(TransformationPass):
    """Adds the X gates that the server finds to pay, and schedules the circuit if that can be."""

    def __init__(self, target: Target, options: Options) -> None:
        super().__init__()
        _require_timing(target)
        self._target, self._options = target, replace(options, idle=options.idle.on(target))

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        from .compiled_message import CompiledMessage, listed
        from .padding import Padding
        from .priced_decoupling import ask_for_pulses, with_pulses

        circuit, target = dag_to_circuit(dag, copy_operations=False), self._target
        message = CompiledMessage(circuit, target, None, self._options.idle, for_pulses=True)
        if (layout := TranspileLayout.from_property_set(dag, self.property_set)) is not None:
            message.circuit.own_qubits.extend(layout.final_index_layout())
        if has_unknown_times(dag):
            response = ask_for_pulses(message, target, self._options.server)
            result = circuit_to_dag(with_pulses(circuit, response.fills), copy_operations=False)
            pulses = sum(len(fill.delay_ticks) - 1 for fill in response.fills)
        else:
            padding = Padding(circuit, listed(circuit), target)
            response = ask_for_pulses(message, target, self._options.server, padding.schedule)
            padded, starts, pulses = padding.filled(response.fills)
            result = circuit_to_dag(padded, copy_operations=False)
            self.property_set["node_start_time"] = start_times(result, starts)
        if summary := (dag.metadata or {}).get("quell"):
            said = [*summary["warnings"], *(warning.message for warning in response.warnings)]
            result.metadata = dag.metadata | {
                "quell": summary | {"warnings": said, "pulses": pulses}
            }
        return result


class PadWithX(TransformationPass):
    """Fills each delay of a scheduled and padded circuit with equally spaced X gates.

    A window gets ten, as in the paper, or else the largest even number that fits the device's
    alignment and shortest delay. No other operation moves. A qubit that is still in |0>, or whose
    last operation is over, has nothing to protect.

    Pulses at the same times on two neighbours leave their ZZ coupling as it is. Staggering puts one
    qubit's pulses midway between the other's, which cancels it wherever their windows coincide.
    """

    def __init__(self, target: Target, staggered: bool) -> None:
        super().__init__()
        _require_timing(target)
        self._target = target
        self._grid = lcm(target.pulse_alignment, target.granularity)
        self._shortest_delay = target.min_length
        self._colors: dict[int, int] = _coloring(target) if staggered else {}

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        for index, qubit in enumerate(dag.qubits):
            width = self._target.seconds_to_dt(seconds_of(self._target, "x", (index,)))
            if width > 0 and error_of(self._target, "x", (index,)) < 1:
                for window in _windows(dag, qubit):
                    self._fill(dag, window, index, width)
        return dag

    def _fill(self, dag: DAGCircuit, window: DAGOpNode, qubit: int, width: int) -> None:
        start_of = self.property_set["node_start_time"]
        clock = start_of.pop(window)
        end = clock + window.op.duration
        timed: dict[int, Instruction] = {}
        for start in self._pulse_starts(qubit, clock, end, width):
            if start > clock:
                timed[clock] = Delay(start - clock)
            timed[start] = XGate()
            clock = start + width
        if end > clock:
            timed[clock] = Delay(end - clock)
        filling = DAGCircuit()
        filling.add_qubits(window.qargs)
        for operation in timed.values():
            filling.apply_operation_back(operation, window.qargs, check=False)
        added = dag.substitute_node_with_dag(window, filling)
        for key, start in zip(sorted(added), timed, strict=True):
            start_of[added[key]] = start

    def _pulse_starts(self, qubit: int, begin: int, end: int, width: int) -> list[int]:
        # A third colour, which only a chip with odd cycles has, pulses at another rate.
        slower, is_shifted = divmod(self._colors.get(qubit, 0), 2)
        for count in range(max(2, _MOST_PULSES - 2 * slower), 0, -2):
            period = (end - begin) / count
            lead = period - width if is_shifted else (period - width) / 2
            ideal = [begin + lead + pulse * period for pulse in range(count)]
            starts = [self._grid * round(time / self._grid) for time in ideal]
            starts[-1] = min(starts[-1], (end - width) // self._grid * self._grid)
            gaps = [b - a - width for a, b in pairwise([begin - width, *starts, end])]
            if all(gap == 0 or gap >= self._shortest_delay for gap in gaps):
                return starts
        return []


def _windows(dag: DAGCircuit, qubit: Qubit) -> list[DAGOpNode]:
    """The delays in which the qubit has a state to protect."""
    windows, is_awake = [], False
    for node in list(dag.nodes_on_wire(qubit, only_ops=True))[:-1]:
        if node.name == "delay" and is_awake:
            windows.append(node)
        elif node.name not in ("barrier", "delay", "rz"):
            is_awake = node.name != "reset"
    return windows


def _coloring(target: Target) -> dict[int, int]:
    size, couplers = connectivity(target)
    graph: rustworkx.PyGraph[int, None] = rustworkx.PyGraph()
    graph.add_nodes_from(range(size))
    graph.add_edges_from_no_data(couplers)
    return dict(rustworkx.two_color(graph) or rustworkx.graph_greedy_color(graph))
