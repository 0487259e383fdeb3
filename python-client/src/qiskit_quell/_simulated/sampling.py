"""Draws a circuit's shots, one group of entangled qubits at a time."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction
from qiskit.quantum_info import PTM, Choi

from .._errors import QuellError
from .._targets import error_of
from .fusion import Channel, Readout, fuse
from .noise import ChipNoise

_LARGEST_GROUP = 24
# Up to this size of a state, numpy is done before Aer has loaded the circuit.
_MOST_ENTRIES = 2**15
_PROJECTIONS = np.array([np.outer(pole, pole) / 2 for pole in ([1.0, 0, 0, 1], [1.0, 0, 0, -1])])

Steps = list[Channel | Readout]


def sample(
    circuit: QuantumCircuit, noise: ChipNoise, shots: int, rng: np.random.Generator
) -> np.ndarray:
    """A row of classical bits for each shot."""
    outcomes: dict[Readout, np.ndarray] = {}
    for steps in _groups(fuse(circuit, noise)):
        first, last = steps[0], steps[-1]
        if len(steps) == 2 and isinstance(first, Channel) and isinstance(last, Readout):
            z = first.matrix[3, 0] + first.matrix[3, 3]  # A lone qubit's channel is its answer.
            outcomes[last] = rng.random(shots) < (1 - z) / 2
        elif readouts := sum(isinstance(step, Readout) for step in steps):
            entries = 4 ** len({qubit for step in steps for qubit in step.qubits}) * 2**readouts
            outcomes |= (_exactly if entries <= _MOST_ENTRIES else _on_aer)(steps, shots, rng)
    bits = np.zeros((shots, circuit.num_clbits), dtype=bool)
    for readout in sorted(outcomes, key=lambda readout: readout.position):
        flips = rng.random(shots) < min(0.5, error_of(noise.target, "measure", readout.qubits))
        clbit = circuit.find_bit(circuit.data[readout.position].clbits[0]).index
        bits[:, clbit] = outcomes[readout] ^ flips
    return bits


def _groups(steps: Steps) -> list[Steps]:
    from scipy.cluster.hierarchy import DisjointSet

    entangled = DisjointSet(qubit for step in steps for qubit in step.qubits)
    for step in steps:
        entangled.merge(step.qubits[0], step.qubits[-1])
    groups: dict[int, Steps] = defaultdict(list)
    for step in steps:
        groups[entangled[step.qubits[0]]].append(step)
    return list(groups.values())


def _exactly(steps: Steps, shots: int, rng: np.random.Generator) -> dict[Readout, np.ndarray]:
    """The state has an axis of four Paulis for each qubit, and then one for each readout so far."""
    qubits = sorted({qubit for step in steps for qubit in step.qubits})
    state = np.zeros((4,) * len(qubits))
    state[(slice(None, None, 3),) * len(qubits)] = 1  # |0> is (I + Z) / 2.
    readouts = []
    for step in steps:
        # In a transfer matrix the first qubit varies fastest.
        axes = [qubits.index(qubit) for qubit in reversed(step.qubits)]
        order = [*axes, *(axis for axis in range(state.ndim) if axis not in axes)]
        front = state.transpose(order)
        flat = front.reshape(4 ** len(axes), -1)
        if isinstance(step, Readout):
            readouts.append(step)
            front = (_PROJECTIONS @ flat).transpose(1, 2, 0).reshape(*front.shape, 2)
            order.append(state.ndim)
        else:
            front = (step.matrix @ flat).reshape(front.shape)
        state = front.transpose([order.index(axis) for axis in range(len(order))])
    chances = state[(0,) * len(qubits)].clip(0)
    drawn = rng.choice(chances.size, shots, p=chances.ravel() / chances.sum())
    bits = np.array(np.unravel_index(drawn, chances.shape), dtype=bool)
    return dict(zip(readouts, bits, strict=True))


def _on_aer(steps: Steps, shots: int, rng: np.random.Generator) -> dict[Readout, np.ndarray]:
    qubits = sorted({qubit for step in steps for qubit in step.qubits})
    if len(qubits) > _LARGEST_GROUP:
        raise QuellError(
            f"the circuit entangles {len(qubits)} qubits, and the limit is {_LARGEST_GROUP}"
        )
    # Readouts that end their qubit go last, where Aer can draw all shots from one state.
    last = {qubit: step for step in steps for qubit in step.qubits}
    ordered = sorted(steps, key=lambda s: isinstance(s, Readout) and last[s.qubits[0]] is s)
    readouts = [step for step in ordered if isinstance(step, Readout)]
    circuit = QuantumCircuit(len(qubits), len(readouts))
    for step in ordered:
        wires = [qubits.index(qubit) for qubit in step.qubits]
        if isinstance(step, Readout):
            circuit.measure(wires[0], readouts.index(step))
        else:
            circuit.append(Instruction("kraus", len(wires), 0, _kraus(step.matrix)), wires)
    seed = int(rng.integers(2**31))
    memory = (
        _aer().run(circuit, shots=shots, memory=True, seed_simulator=seed).result().get_memory()
    )
    bits = np.array([[digit == "1" for digit in reversed(shot)] for shot in memory])
    return dict(zip(readouts, bits.T, strict=True))


@cache
def _aer() -> Any:
    from qiskit_aer import AerSimulator

    return AerSimulator(fusion_enable=False)


def _kraus(transfer: np.ndarray) -> list[np.ndarray]:
    """The likeliest first, since Aer tries them in order."""
    weights, vectors = np.linalg.eigh(Choi(PTM(transfer)).data)
    side = round(len(weights) ** 0.5)
    return [
        np.sqrt(weight) * vector.reshape(side, side).T.copy()
        for weight, vector in zip(weights[::-1], vectors.T[::-1], strict=True)
        if weight > 1e-12
    ]
