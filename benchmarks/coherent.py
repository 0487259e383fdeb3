"""What static ZZ and detuning do to a compiled circuit's state, with none of Quell's code."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction
from qiskit.quantum_info import Statevector, state_fidelity
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator

from judge import delay_seconds

MAX_QUBITS = 17
Coupling = Mapping[tuple[int, int], float]


def timed(
    circuit: QuantumCircuit, target: Target
) -> list[tuple[float, float, CircuitInstruction, tuple[int, ...]]]:
    """Start, end, instruction and qubits of all but barriers and delays, as late as possible."""
    clock: dict[int, float] = defaultdict(float)
    events = []
    for item in reversed(circuit.data):
        qubits = tuple(circuit.find_bit(q).index for q in item.qubits)
        end = start = min(clock[q] for q in qubits)
        if item.name == "delay":
            start -= delay_seconds(item.operation, target)
        elif item.name != "barrier":
            start -= target[item.name][qubits].duration or 0.0
            events.append((start, end, item, qubits))
        clock.update(dict.fromkeys(qubits, start))
    events.reverse()  # The sort is stable, so gates that take no time keep their order.
    return sorted(events, key=lambda event: round(event[0] * 1e12))


def final_state(
    circuit: QuantumCircuit, target: Target, zz: Coupling, detuning: Sequence[float]
) -> Statevector:
    """ZZ turns the phase of |11> at all times, but for the pair's own gate. An ecr is an echo."""
    events = timed(circuit, target)
    wire = {q: i for i, q in enumerate(sorted({q for *_, qubits in events for q in qubits}))}
    if len(wire) > MAX_QUBITS:
        raise ValueError(f"{len(wire)} qubits are too many to simulate")
    gates = QuantumCircuit(len(wire))
    alone = dict.fromkeys(wire, events[0][0])
    together = {pair: events[0][0] for pair in zz if set(pair) <= set(wire)}
    for start, end, item, qubits in events:
        echoes = item.name == "ecr"
        for pair, since in together.items():
            if set(pair) & set(qubits):
                angle = -2 * math.pi * zz[pair] * max(0.0, start - since)
                gates.cp(angle, wire[pair[0]], wire[pair[1]])
                together[pair] = max(since, end if echoes or set(pair) == set(qubits) else start)
        for q in qubits:
            gates.rz(2 * math.pi * detuning[q] * max(0.0, start - alone[q]), wire[q])
            alone[q] = end if echoes else start
        if item.name != "measure":
            gates.append(item.operation, [wire[q] for q in qubits])
    gates.save_statevector()
    return AerSimulator(method="statevector").run(gates, shots=1).result().get_statevector()


def coherent_loss(
    circuit: QuantumCircuit, target: Target, zz: Coupling, detuning: Sequence[float]
) -> float:
    ideal = final_state(circuit, target, {}, [0.0] * target.num_qubits)
    actual = final_state(circuit, target, zz, detuning)
    return -math.log(max(state_fidelity(ideal, actual), 1 / ideal.dim))
