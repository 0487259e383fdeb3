"""Dynamical decoupling."""

from __future__ import annotations

from itertools import pairwise
from math import lcm
from typing import Any

import rustworkx
from qiskit.circuit import Delay, Qubit
from qiskit.circuit.library import XGate
from qiskit.dagcircuit import DAGCircuit, DAGNode, DAGOutNode
from qiskit.transpiler import Target
from qiskit.transpiler.passes import PadDelay

from .._errors import QuellError
from .._targets import connectivity, error_of, seconds_of

_MOST_PULSES = 10


class PadWithX(PadDelay):
    """Fills each idle window of a scheduled circuit with equally spaced X gates.

    A window gets ten, as in the paper, or else the largest even number that fits the device's
    alignment and shortest delay. No other operation moves. A qubit that is still in |0>, or whose
    last operation is over, has nothing to protect.

    Pulses at the same times on two neighbours leave their ZZ coupling as it is. Staggering puts one
    qubit's pulses midway between the other's, which cancels it wherever their windows coincide.
    """

    def __init__(self, target: Target, staggered: bool) -> None:
        super().__init__(target=target)
        if target is None or not target.dt or "x" not in target or "delay" not in target:
            raise QuellError(
                "decoupling needs a target with dt, durations, and x and delay gates, "
                "as a backend or its snapshot has"
            )
        self._grid = lcm(target.pulse_alignment, target.granularity)
        self._shortest_delay = target.min_length
        self._colors: dict[int, int] = _coloring(target) if staggered else {}
        self._awake: set[Qubit] = set()

    def _pre_runhook(self, dag: DAGCircuit) -> None:
        super()._pre_runhook(dag)
        self._awake = set()

    def _apply_scheduled_op(
        self, dag: DAGCircuit, t_start: int, oper: Any, qubits: Any, clbits: Any = ()
    ) -> None:
        super()._apply_scheduled_op(dag, t_start, oper, qubits, clbits)
        if oper.name not in ("barrier", "delay", "rz"):
            on = [qubits] if isinstance(qubits, Qubit) else qubits
            (self._awake.difference_update if oper.name == "reset" else self._awake.update)(on)

    def _pad(
        self,
        dag: DAGCircuit,
        qubit: Qubit,
        t_start: int,
        t_end: int,
        next_node: DAGNode,
        prev_node: DAGNode,
    ) -> None:
        index = dag.find_bit(qubit).index
        width = self.target.seconds_to_dt(seconds_of(self.target, "x", (index,)))
        can_pulse = width > 0 and error_of(self.target, "x", (index,)) < 1
        wanted = can_pulse and qubit in self._awake and not isinstance(next_node, DAGOutNode)
        clock = t_start
        for start in self._pulse_starts(index, t_start, t_end, width) if wanted else ():
            if start > clock:
                self._apply_scheduled_op(dag, clock, Delay(start - clock), qubit)
            self._apply_scheduled_op(dag, start, XGate(), qubit)
            clock = start + width
        if t_end > clock:
            self._apply_scheduled_op(dag, clock, Delay(t_end - clock), qubit)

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


def _coloring(target: Target) -> dict[int, int]:
    size, couplers = connectivity(target)
    graph: rustworkx.PyGraph[int, None] = rustworkx.PyGraph()
    graph.add_nodes_from(range(size))
    graph.add_edges_from_no_data(couplers)
    return dict(rustworkx.two_color(graph) or rustworkx.graph_greedy_color(graph))
