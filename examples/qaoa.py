"""Routes three rounds of QAOA on a 3-regular graph with Quell, and with Qiskit's own router."""

from qiskit import QuantumCircuit, transpile
from qiskit_ibm_runtime.fake_provider import FakeBoston

import qiskit_quell as quell

WIDTH = 20
EDGES = [(q, (q + 1) % WIDTH) for q in range(WIDTH)]
EDGES += [(q, (q + 7) % WIDTH) for q in range(0, WIDTH, 2)]

circuit = QuantumCircuit(WIDTH)
circuit.h(circuit.qubits)
for gamma, beta in [(0.15, -1.0), (0.45, -0.6), (0.75, -0.2)]:
    for a, b in EDGES:
        circuit.rzz(gamma, a, b)
    circuit.rx(beta, circuit.qubits)
circuit.measure_all()

backend = FakeBoston()
plain = quell.generate_pass_manager(3, backend, seed_transpiler=0)
pulsed = quell.generate_pass_manager(3, backend, decoupling="auto", seed_transpiler=0)
compiled = {
    "Qiskit": transpile(circuit, backend, optimization_level=3, seed_transpiler=0),
    "Quell": plain.run(circuit),
    "Quell, decoupled": pulsed.run(circuit),
}

print(f"QAOA on {WIDTH} qubits, for {backend.name}")
for name, result in compiled.items():
    estimate = quell.estimate(result, backend)
    print(
        f"{name:16}{estimate.two_qubit_gates:4} two-qubit gates in {estimate.two_qubit_depth:3} "
        f"layers; estimated chance of no error {estimate.success:.2%}"
    )
