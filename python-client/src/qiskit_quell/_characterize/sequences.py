"""Random Clifford sequences in a device's native gates, as one list of instructions per step."""

from __future__ import annotations

from functools import cache
from math import lcm, pi
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import CircuitInstruction, Delay, Gate
from qiskit.circuit.library import RZGate, SXGate, XGate
from qiskit.quantum_info import Clifford, random_clifford
from qiskit.synthesis import synth_clifford_bm
from qiskit.transpiler import PassManager, Target, generate_preset_pass_manager

from .._errors import QuellError
from .._targets import error_of, seconds_of

Step = list[CircuitInstruction]

GATES_PER_CLIFFORD = 1.5
"""The mean number of two-qubit gates in a two-qubit Clifford."""

# Up to a final turn about Z, which the next step absorbs, each of the 24 one-qubit Cliffords is
# some quarter turns about Z and then some about X. The 16 that tilt the Z axis each need one sx.
_MOVES = [(about_z, about_x) for about_z in range(4) for about_x in (0, 1, 1, 1, 1, 2)]

Bloch = tuple[int, int, int]


@cache
def _turned(state: Bloch, about_z: int, about_x: int) -> Bloch:
    x, y, z = state
    for _ in range(about_z):
        x, y = -y, x
    for _ in range(about_x):
        y, z = -z, y
    return x, y, z


class Entangler(NamedTuple):
    seconds: float
    gate: Gate
    qubits: tuple[int, ...]


class NativeGates:
    """Makes instructions on the device's qubits."""

    def __init__(self, target: Target) -> None:
        self.register = QuantumRegister(target.num_qubits or 0, "q")
        self._target = target
        self._moves: dict[int, dict[tuple[int, int], Step]] = {}

    def instruction(self, operation: object, *qubits: int) -> CircuitInstruction:
        return CircuitInstruction(operation, [self.register[qubit] for qubit in qubits])

    def require_pulses(self, *qubits: int) -> None:
        for qubit in qubits:
            if name := self._missing_on(qubit):
                raise QuellError(f"the experiments need {name} on qubit {qubit}, which lacks it")

    def _missing_on(self, qubit: int) -> str | None:
        names = "rz", "sx", "x", "measure", "delay"
        return next((n for n in names if not self._target.instruction_supported(n, (qubit,))), None)

    def works(self, part: tuple[int, ...]) -> bool:
        """IBM takes a faulty qubit or coupler out of the target, or gives a coupler the error 1."""
        if len(part) == 1:
            return self._missing_on(part[0]) is None
        try:
            name = self.entangler(part).gate.name
        except QuellError:
            return False
        return max(error_of(self._target, name, pair) for pair in (part, part[::-1])) < 1

    def pulse_seconds(self, qubit: int) -> float:
        return seconds_of(self._target, "sx", (qubit,))

    def entangler(self, coupler: tuple[int, ...]) -> Entangler:
        """In its quicker direction, which is the one that the hardware drives."""
        for name in ("cz", "ecr", "cx"):
            timed = [
                (seconds, pair)
                for pair in (coupler, coupler[::-1])
                if (seconds := seconds_of(self._target, name, pair))
            ]
            if timed:
                return Entangler(
                    min(timed)[0], self._target.operation_from_name(name), min(timed)[1]
                )
        raise QuellError(f"the experiments need cz, ecr or cx with a duration on coupler {coupler}")

    def seconds(self, step: Step) -> float:
        clock: dict[int, float] = {}
        for item in step:
            qubits = tuple(map(self.register.index, item.qubits))
            end = max(clock.get(qubit, 0.0) for qubit in qubits)
            clock |= dict.fromkeys(qubits, end + seconds_of(self._target, item.name, qubits))
        return max(clock.values(), default=0.0)

    def aligned(self, seconds: float) -> float:
        """The nearest time after which a pulse or a measurement may begin."""
        target = self._target
        if not target.dt:
            return seconds
        tick = target.dt * lcm(target.granularity, target.pulse_alignment, target.acquire_alignment)
        return float(round(seconds / tick) * tick)

    def wait(self, qubits: tuple[int, ...], seconds: float) -> Step:
        dt = self._target.dt
        delay = Delay(round(seconds / dt), "dt") if dt else Delay(seconds, "s")
        return [self.instruction(delay, qubit) for qubit in qubits if seconds]

    def one_qubit_sequence(
        self, qubit: int, count: int, ends_in_one: bool, rng: np.random.Generator
    ) -> list[Step]:
        """`count` random Cliffords, and one that returns the qubit to |0> or |1>."""
        moves = [_MOVES[index] for index in rng.integers(len(_MOVES), size=count)]
        state = (0, 0, 1)
        for move in moves:
            state = _turned(state, *move)
        goal = (0, 0, -1 if ends_in_one else 1)
        moves.append(next(move for move in _MOVES if _turned(state, *move) == goal))
        steps = self._steps_on(qubit)
        return [steps[move] for move in moves]

    def _steps_on(self, qubit: int) -> dict[tuple[int, int], Step]:
        if qubit not in self._moves:
            about_z = [[], *([RZGate(turns * pi / 2)] for turns in (1, 2, -1))]
            about_x = [[], [SXGate()], [XGate()]]
            self._moves[qubit] = {
                (z, x): [self.instruction(gate, qubit) for gate in about_z[z] + about_x[x]]
                for z, x in set(_MOVES)
            }
        return self._moves[qubit]

    def two_qubit_sequence(
        self, coupler: tuple[int, ...], count: int, ends_odd: bool, rng: np.random.Generator
    ) -> list[Step]:
        """`count` random Cliffords, and one that returns the qubits to |00> or |01>."""
        cliffords = [random_clifford(2, rng) for _ in range(count)]
        product = Clifford.from_label("II")
        for clifford in cliffords:
            product = product.compose(clifford)
        cliffords.append(product.adjoint().compose(Clifford.from_label("IX" if ends_odd else "II")))
        abstract = QuantumCircuit(2)
        for clifford in cliffords:
            abstract.compose(synth_clifford_bm(clifford), inplace=True)
            abstract.barrier()
        entangler = self.entangler(coupler)
        native = _translator(entangler.gate.name).run(abstract)
        place = {
            bit: self.register[q] for bit, q in zip(native.qubits, entangler.qubits, strict=True)
        }
        steps: list[Step] = [[]]
        for item in native.data:
            if item.name == "barrier":
                steps.append([])
            else:
                steps[-1].append(item.replace(qubits=[place[bit] for bit in item.qubits]))
        return steps[:-1]


@cache
def _translator(entangler: str) -> PassManager:
    return generate_preset_pass_manager(
        1,
        basis_gates=["rz", "sx", "x", entangler],
        coupling_map=[[0, 1]],
        layout_method="trivial",
        routing_method="none",
    )
