"""What decoupling gains on a simulated chip, for each kind of coherent idle error."""

from __future__ import annotations

import random
from typing import Any

from qiskit import QuantumCircuit

import qiskit_quell as quell
from cases import PAPER_GRAPHS, target_from
from maxcut import MaxCut

WIDTH = 5
SHOTS = 20_000


def waiting_in_superposition() -> QuantumCircuit:
    circuit = QuantumCircuit(WIDTH, WIDTH)
    circuit.h(circuit.qubits)
    circuit.delay(5, unit="us")
    circuit.h(circuit.qubits)
    circuit.measure(circuit.qubits, circuit.clbits)
    return circuit


def main() -> None:
    target = target_from({"num_qubits": WIDTH, "edges": [(q, q + 1) for q in range(WIDTH - 1)]})
    rng = random.Random(0)
    detuning = {qubit: rng.gauss(0, 25e3) for qubit in range(WIDTH)}
    errors: dict[str, dict[str, Any]] = {
        "none": {},
        "detuning": {"detuning_hz": detuning},
        "detuning and ZZ": {"detuning_hz": detuning, "zz_hz": 50e3},
    }
    problem = MaxCut(PAPER_GRAPHS["complete5"])
    qaoa = problem.circuit(list(problem.optimised_angles(2))[-1])
    print(f"{'coherent errors':18}{'decoupling':12}{'survives 5 us':>14}{'QAOA ratio':>12}")
    for name, coherent in errors.items():
        chip = quell.SimulatedChip(target, seed=0, **coherent)
        for decoupling in (None, "uniform", "staggered"):
            manager = quell.generate_pass_manager(3, target=target, decoupling=decoupling)
            circuits = [manager.run(circuit) for circuit in (waiting_in_superposition(), qaoa)]
            waited, cuts = chip.run(circuits, shots=SHOTS).result().get_counts()
            survival = waited.get("0" * WIDTH, 0) / SHOTS
            print(
                f"{name:18}{decoupling or 'none':12}{survival:14.3f}{problem.ratio(cuts)[0]:12.3f}"
            )


if __name__ == "__main__":
    main()
