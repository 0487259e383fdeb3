"""How often the body of a loop runs."""

from __future__ import annotations

from qiskit.circuit import ControlFlowOp, ForLoopOp, WhileLoopOp

from .._proto.circuit_pb2 import ControlFlow

_MOST_TURNS = 2**62


def describe_loop(flow: ControlFlow, instruction: ControlFlowOp) -> None:
    """Where the turns are not known, the server assumes some."""
    flow.loop = isinstance(instruction, ForLoopOp | WhileLoopOp)
    if isinstance(instruction, ForLoopOp) and isinstance(instruction.params[0], range | tuple):
        flow.turns = len(instruction.params[0][:_MOST_TURNS])
