"""The exact distribution of a circuit's classical bits, following every measurement's branches."""

import operator
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from qiskit.circuit import CASE_DEFAULT, Clbit
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator

BINARY = {
    "BIT_AND": operator.and_,
    "BIT_OR": operator.or_,
    "BIT_XOR": operator.xor,
    "LOGIC_AND": operator.and_,
    "LOGIC_OR": operator.or_,
    "EQUAL": operator.eq,
    "NOT_EQUAL": operator.ne,
    "LESS": operator.lt,
}


@dataclass(frozen=True)
class Branch:
    state: np.ndarray
    """Its norm is the branch's probability."""
    memory: dict
    """By the number of a bit, or by a variable."""
    leaving: str | None = None

    def after(self, matrix, axes):
        count = len(axes)
        gate = np.asarray(matrix).reshape((2,) * 2 * count)
        state = np.tensordot(gate, self.state, (range(count, 2 * count), axes[::-1]))
        return replace(self, state=np.moveaxis(state, range(count), axes[::-1]))

    def storing(self, place, value):
        return replace(self, memory=self.memory | {place: value})

    @property
    def probability(self):
        return np.vdot(self.state, self.state).real


def outcomes(circuit):
    active = [item for item in circuit.data if item.name not in ("barrier", "delay")]
    used = dict.fromkeys(qubit for item in active for qubit in item.qubits)
    wires = {bit: index for bits in (used, circuit.clbits) for index, bit in enumerate(bits)}
    state = np.zeros((2,) * len(used), complex)
    state.flat[0] = 1
    distribution = defaultdict(float)
    for branch in run(circuit, wires, [Branch(state, {})]):
        bits = sum(branch.memory.get(bit, 0) << bit for bit in range(circuit.num_clbits))
        distribution[bits] += branch.probability
    return distribution


def run(circuit, wires, branches):
    for item in circuit.data:
        if item.name not in ("barrier", "delay"):
            branches = [
                after
                for branch in branches
                for after in ([branch] if branch.leaving else step(item, wires, branch))
                if after.probability > 1e-14
            ]
    return branches


def step(item, wires, branch):
    name, operation = item.name, item.operation
    axes = [wires[qubit] for qubit in item.qubits]

    def body(block, branches):
        inner = zip([*block.qubits, *block.clbits], [*item.qubits, *item.clbits], strict=True)
        return run(block, {bit: wires[outer] for bit, outer in inner}, branches)

    def loop(blocks, repeats):
        running, finished = [branch], []
        for block in blocks:
            finished += [each for each in running if not repeats(each)]
            ended = body(block, [each for each in running if repeats(each)])
            finished += [
                replace(each, leaving=None) for each in ended if each.leaving == "break_loop"
            ]
            running = [
                replace(each, leaving=None) for each in ended if each.leaving != "break_loop"
            ]
        return running + finished

    if name == "measure":
        bit = wires[item.clbits[0]]
        return [branch.after(np.diag([1 - v, v]), axes).storing(bit, v) for v in (0, 1)]
    if name == "reset":
        return [branch.after(matrix, axes) for matrix in ([[1, 0], [0, 0]], [[0, 1], [0, 0]])]
    if name == "store":
        place = operation.lvalue if operation.lvalue.standalone else wires[operation.lvalue.var]
        return [branch.storing(place, value(operation.rvalue, wires, branch))]
    if name in ("break_loop", "continue_loop"):
        return [replace(branch, leaving=name)]
    if name == "box":
        return body(operation.body, [branch])
    if name == "if_else":
        block = operation.params[1 - value(operation.condition, wires, branch)]
        return [branch] if block is None else body(block, [branch])
    if name == "switch_case":
        target = value(operation.target, wires, branch)
        cases = (
            b for values, b in operation.cases_specifier() if {target, CASE_DEFAULT} & {*values}
        )
        block = next(cases, None)
        return [branch] if block is None else body(block, [branch])
    if name == "for_loop":
        indices, counter, block = operation.params
        bound = [
            block.assign_parameters({counter: i}, strict=False) if counter is not None else block
            for i in indices
        ]
        return loop(bound, lambda _: True)
    if name == "while_loop":
        return loop(
            [operation.blocks[0]] * 12, lambda each: value(operation.condition, wires, each)
        )
    return [branch.after(Operator(operation).data, axes)]


def value(node, wires, branch):
    def of(inner):
        return value(inner, wires, branch)

    if isinstance(node, tuple):
        return int(of(node[0]) == node[1])
    if isinstance(node, Clbit):
        return branch.memory.get(wires[node], 0)
    if not isinstance(node, expr.Expr):
        return sum(of(bit) << index for index, bit in enumerate(node))
    if isinstance(node, expr.Var):
        return branch.memory[node] if node.standalone else of(node.var)
    if isinstance(node, expr.Value):
        return int(node.value)
    if isinstance(node, expr.Unary):
        return int(not of(node.operand))
    return int(BINARY[node.op.name](of(node.left), of(node.right)))
