"""The circuits of every experiment.

A lane is a row of steps between barriers. In each step every spectator runs one Clifford, or in
Ramsey's experiment nothing, while the drive runs beside it. The reference has the same Cliffords,
and a delay as long as the drive. One step before the drive prepares the spectators, and one after
it returns them, so that every driven step counts in full. For ZZ the steps are one wait.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import pi

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Barrier
from qiskit.circuit.library import RZGate, SXGate, XGate

from .plan import Kind, Lane, Plan, Trial
from .sequences import NativeGates, Step

REGISTER = "spectators"


def ends_odd(sample: int) -> bool:
    """Every other sequence ends in 1, which tells the decay's floor from a bias of the readout."""
    return sample % 2 == 1


def ramsey_phase(sample: int) -> float:
    return sample * pi / 2


def circuits_for(
    plan: Plan, gates: NativeGates, trials: Sequence[Trial]
) -> Iterator[QuantumCircuit]:
    for (index, sample, length), group in groupby(trials, key=lambda trial: trial[:3]):
        batch = plan.batches[index]
        rng = np.random.default_rng([plan.settings.seed, index, sample, length])
        lanes = [_arms(gates, batch.experiment, lane, length, sample, rng) for lane in batch.lanes]
        for trial in group:
            bits = ClassicalRegister(len(batch.measured), REGISTER)
            name = "_".join(map(str, (batch.experiment, *trial)))
            circuit = QuantumCircuit(gates.register, bits, name=name)
            append = circuit._append  # Documented, and ten times as quick as append.
            for arms in lanes:
                for instruction in arms[trial.driven]:
                    append(instruction)
            circuit.measure(batch.measured, bits)
            yield circuit


def _arms(
    gates: NativeGates,
    experiment: Kind,
    lane: Lane,
    length: int,
    sample: int,
    rng: np.random.Generator,
) -> tuple[Step, Step]:
    """The lane's instructions without the drive, and with it."""
    if experiment == "zz":
        return _zz_arms(gates, lane, length, sample)
    sequences = [
        _watch(gates, experiment, qubits, length, sample, rng) for qubits in lane.spectators
    ]
    watched = [[item for step in steps for item in step] for steps in zip(*sequences, strict=True)]
    if experiment in ("cxrb", "ramsey"):
        entangler = gates.entangler(lane.driven)
        drives = [[gates.instruction(entangler.gate, *entangler.qubits)]] * length
        waits = [gates.wait(lane.driven, entangler.seconds)] * length
    else:
        drives = _random_drive(gates, experiment, lane, watched[1:-1], rng)
        waits = [gates.wait(lane.driven, gates.seconds(step)) for step in drives]
    qubits = [*lane.driven, *(qubit for qubits in lane.spectators for qubit in qubits)]
    barrier = gates.instruction(Barrier(len(qubits)), *qubits)

    def interleaved(middle: list[Step]) -> Step:
        steps = zip(watched, [[], *middle, []], strict=True)
        return [item for own, beside in steps for item in (*own, *beside, barrier)]

    return interleaved(waits), interleaved(drives)


def _zz_arms(gates: NativeGates, lane: Lane, length: int, sample: int) -> tuple[Step, Step]:
    """The spectators wait in superposition, beside a qubit in |0> or in |1>."""
    qubits = [*lane.driven, *(qubit for (qubit,) in lane.spectators)]
    barrier = gates.instruction(Barrier(len(qubits)), *qubits)
    reference = [barrier]
    for (qubit,) in lane.spectators:
        pulse = gates.instruction(SXGate(), qubit)
        turn = gates.instruction(RZGate(ramsey_phase(sample)), qubit)
        # The phase grows from the middle of one pulse to the middle of the other.
        seconds = gates.aligned(length * lane.step_seconds - gates.pulse_seconds(qubit))
        reference += [pulse, *gates.wait((qubit,), seconds), turn, pulse]
    reference.append(barrier)
    return reference, [gates.instruction(XGate(), *lane.driven), *reference]


def _watch(
    gates: NativeGates,
    experiment: Kind,
    qubits: tuple[int, ...],
    length: int,
    sample: int,
    rng: np.random.Generator,
) -> list[Step]:
    if experiment == "ramsey":
        pulse = gates.instruction(SXGate(), *qubits)
        turn = gates.instruction(RZGate(ramsey_phase(sample)), *qubits)
        return [[pulse], *([] for _ in range(length)), [turn, pulse]]
    if len(qubits) == 1:
        return gates.one_qubit_sequence(qubits[0], length + 1, ends_odd(sample), rng)
    return gates.two_qubit_sequence(qubits, length + 1, ends_odd(sample), rng)


def _random_drive(
    gates: NativeGates,
    experiment: Kind,
    lane: Lane,
    watched: list[Step],
    rng: np.random.Generator,
) -> list[Step]:
    if experiment.startswith("cx"):
        return gates.two_qubit_sequence(lane.driven, len(watched), False, rng)[:-1]
    drives: list[Step] = [[] for _ in watched]
    for drive, step in zip(drives, watched, strict=True):
        seconds = gates.seconds(step)
        for qubit in lane.driven:
            # As many Cliffords as fit, or a long step would be mostly undriven.
            count = max(1, int(seconds / (gates.pulse_seconds(qubit) or 1.0) + 1e-6))
            for clifford in gates.one_qubit_sequence(qubit, count, False, rng)[:-1]:
                drive.extend(clifford)
    return drives
