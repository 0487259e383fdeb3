"""What the embedded server adds to a fresh process, relative to Qiskit's own start-up."""

from __future__ import annotations

import subprocess
import sys
from statistics import median

RUNS = 7

# Nothing runs between building Quell's pass manager and using it, so the JVM gets no head start.
PROGRAM = """
import time
began = time.perf_counter()
import qiskit
line = qiskit.transpiler.CouplingMap.from_line(5)
qiskit.generate_preset_pass_manager(3, coupling_map=line, basis_gates=["u", "cx"])
qiskit_seconds = time.perf_counter() - began

circuit = qiskit.QuantumCircuit(3)
circuit.ccx(0, 1, 2)

def compile_with_quell():
    began = time.perf_counter()
    import qiskit_quell
    qiskit_quell.generate_pass_manager(3, coupling_map=line, basis_gates=["u", "cx"]).run(circuit)
    return time.perf_counter() - began

cold = compile_with_quell()
print(qiskit_seconds, cold - min(compile_with_quell() for _ in range(5)))
"""


def main() -> None:
    runs = []
    for _ in range(RUNS):
        output = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, check=True)
        runs.append([float(figure) for figure in output.stdout.split()])
    qiskit, added = (median(column) for column in zip(*runs, strict=True))
    print(f"Qiskit starts in {qiskit:.2f} s; Quell adds {added:.2f} s: ratio {added / qiskit:.2f}")


if __name__ == "__main__":
    main()
