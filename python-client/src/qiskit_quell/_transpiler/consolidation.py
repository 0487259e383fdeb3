"""Keeps a circuit's rotations in sight of the server.

At levels 2 and 3, Qiskit's first stage merges runs of gates into matrices, which hide the rotations
that rewriting works on. The server prices such runs itself, and Qiskit resynthesises them later.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
from qiskit.circuit import Gate, QuantumCircuit
from qiskit.circuit.library import (
    RXXGate,
    RYYGate,
    RZZGate,
    UnitaryGate,
    get_standard_gate_name_mapping,
)
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.synthesis import TwoQubitWeylDecomposition
from qiskit.transpiler import PassManager, Target, TransformationPass
from qiskit.transpiler.passes import ConsolidateBlocks, Split2QUnitaries

from .custom_gates import matrix_of
from .qiskit_internals import is_clifford_t, split_at

_SWAP = [0, 2, 1, 3]
# Each takes fifteen rotations, so with more of them rewriting cannot win.
_MOST_MATRICES = 0.1


def without_consolidation(init: PassManager, target: Target, kept: Collection[str]) -> PassManager:
    """For the first stage of levels 2 and 3. Custom gates that are `kept` stay as they are."""
    if not is_clifford_t(target):
        before, rest = split_at(init, ConsolidateBlocks)
        init = PassManager([*before, MergeIfSeparable(kept), *rest[1:]])
    before, rest = split_at(init, Split2QUnitaries)
    return PassManager([*before, *rest[:1], _ExpandPairs(kept), *rest[1:]])


class MergeIfSeparable(TransformationPass):
    """Merges only the runs that need no coupler, or are a swap, which the next pass then splits."""

    def __init__(self, kept: Collection[str]) -> None:
        super().__init__()
        self._kept = kept

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        entangling = set()
        for run in dag.collect_2q_runs():
            wide = [at for at, node in enumerate(run) if node.num_qubits == 2]
            if len(wide) < 2:
                continue
            # The one-qubit gates at either end make no difference, and the rest often repeats.
            core, pair = run[wide[0] : wide[-1] + 1], run[wide[0]].qargs
            if (shape := _shape(core, pair[0])) in entangling:
                continue
            if (matrix := _product(core, pair, self._kept)) is None:
                continue
            if _is_separable(matrix) or _is_separable(matrix[_SWAP]):
                whole = _product(run, pair, self._kept)
                block, product = (core, matrix) if whole is None else (run, whole)
                merged = UnitaryGate(product, check_input=False)
                dag.replace_block_with_op(block, merged, {pair[0]: 0, pair[1]: 1}, False)
            elif shape is not None:
                entangling.add(shape)
        return dag


def _shape(run: Sequence[DAGOpNode], first: object) -> tuple[object, ...] | None:
    """Equal for runs of the same standard gates; None if there is another."""
    if not all(map(DAGOpNode.is_standard_gate, run)):
        return None
    return tuple((node.name, node.qargs[0] == first, *node.params) for node in run)


def _product(
    run: Sequence[DAGOpNode], pair: Sequence[object], kept: Collection[str]
) -> np.ndarray | None:
    product = np.eye(4, dtype=complex)
    for node in run:
        matrix = node.matrix if node.is_standard_gate() else matrix_of(node.op, kept)
        if matrix is None:
            return None
        on_first = node.qargs[0] == pair[0]
        if len(matrix) == 4:
            product = (matrix if on_first else matrix[_SWAP][:, _SWAP]) @ product
        else:
            product = (matrix @ product.reshape((2, 2, 4) if on_first else (2, 8))).reshape(4, 4)
    return product


def _is_separable(matrix: np.ndarray) -> bool:
    """Then its entries, arranged by the qubit that they belong to, have rank 1."""
    by_qubit = matrix.reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)
    gram = by_qubit @ by_qubit.conj().T
    return bool(np.vdot(gram, gram).real > 16 - 1e-12)


class _ExpandPairs(TransformationPass):
    """Writes other gates on two qubits in standard ones, or they would rule out rewriting."""

    def __init__(self, kept: Collection[str]) -> None:
        super().__init__()
        self._kept = kept

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        names = dag.count_ops(recurse=False).keys() - get_standard_gate_name_mapping().keys()
        custom = dag.named_nodes(*names)
        while custom:
            node = custom.pop()
            if len(node.qargs) == 2 and self._has_gates(node):
                inner = dag.substitute_node_with_dag(node, circuit_to_dag(node.op.definition))
                custom += inner.values()
        matrices = [
            node
            for node in dag.named_nodes("unitary")
            if len(node.qargs) == 2 and isinstance(node.op, UnitaryGate)
        ]
        if matrices and len(matrices) <= _MOST_MATRICES * len(dag.two_qubit_ops()):
            for node in matrices:
                rotations = _as_rotations(node.op.to_matrix())
                dag.substitute_node_with_dag(node, circuit_to_dag(rotations))
        return dag

    def _has_gates(self, node: DAGOpNode) -> bool:
        if node.is_standard_gate() or node.name == "unitary" or node.name in self._kept:
            return False
        return isinstance(node.op, Gate) and node.op.definition is not None


def _as_rotations(matrix: np.ndarray) -> QuantumCircuit:
    parts = TwoQubitWeylDecomposition(matrix, fidelity=None)
    circuit = QuantumCircuit(2, global_phase=parts.global_phase)
    circuit.unitary(parts.K2r, 0)
    circuit.unitary(parts.K2l, 1)
    for gate, coordinate in ((RXXGate, parts.a), (RYYGate, parts.b), (RZZGate, parts.c)):
        circuit.append(gate(-2 * coordinate), (0, 1))
    circuit.unitary(parts.K1r, 0)
    circuit.unitary(parts.K1l, 1)
    return circuit
