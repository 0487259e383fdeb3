"""How rewriting scales with the number of rotations, and how PHOENIX compares."""

from __future__ import annotations

import argparse
import os
import random
import time
from pathlib import Path
from statistics import geometric_mean

from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import SparsePauliOp

import qiskit_quell as quell
from cases import device
from contenders import CONTENDERS
from judge import score
from workloads import evolution, hamlib_terms, measured


def excitations(width: int, count: int) -> SparsePauliOp:
    """Strings as the Jordan-Wigner mapping gives them, eight for each four orbitals."""
    rng, terms = random.Random(0), []
    for _ in range(count // 8):
        a, b, c, d = sorted(rng.sample(range(width), 4))
        between = [*range(a + 1, b), *range(c + 1, d)]
        for axes in ("XXXY", "XXYX", "XYXX", "YXXX", "YYYX", "YYXY", "YXYY", "XYYY"):
            terms.append(
                (axes + "Z" * len(between), [a, b, c, d, *between], rng.uniform(0.05, 0.35))
            )
    return SparsePauliOp.from_sparse_list(terms, width)


def scaling(data: Path) -> None:
    target, seconds = device(data, "fez"), []
    for count, limit in ((200, None), (1000, None), (10_000, None), (10_000, 2)):
        circuit = transpile(
            measured(evolution(excitations(20, count))),
            basis_gates=["cx", "h", "sx", "sxdg", "rz", "x"],
            optimization_level=0,
        )
        router = quell.QuellLayout(target, rewrite=True, resynthesis=True, time_limit=limit)
        began = time.perf_counter()
        found = router(circuit).metadata["quell"]
        seconds.append(time.perf_counter() - began)
        print(
            f"{count} rotations in {circuit.size()} gates, time limit {limit}: "
            f"{seconds[-1]:.1f} s, {found['two_qubit_gates']} gates by {found['search']}",
            flush=True,
        )
    print(f"ten times the rotations takes {seconds[2] / seconds[1]:.1f} times as long")


def with_phoenix(terms: SparsePauliOp) -> QuantumCircuit:
    """It reorders terms that do not commute, so its operator is another Trotter step."""
    import phoenix

    hamiltonian = phoenix.Hamiltonian(terms.paulis.to_labels(), terms.coeffs.real)
    circuit = QuantumCircuit(terms.num_qubits)
    circuit.x(circuit.qubits[::2])
    return measured(circuit.compose(phoenix.compile_hamiltonian_simulation(hamiltonian)))


def comparison(data: Path) -> None:
    ratios: dict[str, list[tuple[float, ...]]] = {"phoenix": [], "quell": []}
    for path in sorted((data / "hamlib").glob("*.json")):
        terms = hamlib_terms(path)
        circuit, simplified = measured(evolution(terms)), with_phoenix(terms)
        for target in (device(data, "fez"), device(data, "miami")):
            base = score(CONTENDERS["qiskit"](circuit, target, [], 0), target, [])
            for name, (router, source) in {
                "phoenix": ("qiskit", simplified),
                "quell": ("quell", circuit),
            }.items():
                own = score(CONTENDERS[router](source, target, [], 0), target, [])
                ratios[name].append(
                    (own.gates / base.gates, own.depth / base.depth, own.loss / base.loss)
                )
    for name, rows in ratios.items():
        print(
            name,
            "gates, depth, loss:",
            *(f"{geometric_mean(c):.2f}" for c in zip(*rows, strict=True)),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="see docs/performance.md")
    parser.add_argument("part", choices=("scaling", "phoenix"))
    args = parser.parse_args()
    os.environ["QUELL_CACHE_MB"] = "0"
    (scaling if args.part == "scaling" else comparison)(args.data)


if __name__ == "__main__":
    main()
