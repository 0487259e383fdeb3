"""Routes three rounds of QAOA on a 3-regular graph with Quell, and with Qiskit's own router."""

from qiskit import QuantumCircuit, transpile
from qiskit_ibm_runtime.fake_provider import FakeFez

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

backend = FakeFez()
settings = {"optimization_level": 3, "seed_transpiler": 0}
quell = transpile(circuit, backend, layout_method="quell", routing_method="quell", **settings)
default = transpile(circuit, backend, **settings)

print(f"QAOA on {WIDTH} qubits, for {backend.name}")
for name, result in [("Quell", quell), ("Qiskit", default)]:
    depth = result.depth(lambda item: item.name == "cz")
    print(f"{name:8}{result.count_ops()['cz']:5} two-qubit gates in {depth:4} layers")
