"""MaxCut by QAOA: optimised angles, and approximation ratios."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import networkx as nx
import numpy as np
from qiskit import QuantumCircuit
from scipy.optimize import minimize


class MaxCut:
    def __init__(self, graph: nx.Graph[int]) -> None:
        self.graph = graph
        self.width = graph.number_of_nodes()
        states = np.arange(2**self.width)
        cuts = np.sum([(states >> a ^ states >> b) & 1 for a, b in graph.edges], axis=0)
        self._cuts = cuts
        self._ratios = cuts / cuts.max()
        self.guessing = float(self._ratios.mean())

    def ratio(self, counts: Mapping[str, int]) -> tuple[float, float]:
        """The mean over the shots, and its standard error."""
        shots = np.repeat([self._ratios[int(bits, 2)] for bits in counts], list(counts.values()))
        return float(shots.mean()), float(shots.std() / np.sqrt(len(shots)))

    def ideal_ratio(self, angles: np.ndarray) -> float:
        state = np.full(2**self.width, 2 ** (-self.width / 2), dtype=complex)
        for gamma, beta in angles.reshape(-1, 2):
            state *= np.exp(1j * gamma * np.arange(self._cuts.max() + 1))[self._cuts]
            c, s = np.cos(beta / 2), -1j * np.sin(beta / 2)
            for _ in range(self.width):  # Each turn mixes the top qubit and makes it the lowest.
                state = (state.reshape(2, -1).T @ np.array([[c, s], [s, c]])).ravel()
        return float(np.abs(state) ** 2 @ self._ratios)

    def optimised_angles(self, most_rounds: int) -> Iterator[np.ndarray]:
        """For each number of rounds, starting from the last one's angles stretched over it."""
        angles = np.array([[0.5, -0.6]])
        for rounds in range(1, most_rounds + 1):
            old, new = np.linspace(0, 1, len(angles)), np.linspace(0, 1, rounds)
            start = np.column_stack([np.interp(new, old, column) for column in angles.T])
            best = minimize(lambda flat: -self.ideal_ratio(flat), start.ravel(), tol=1e-4)
            angles = best.x.reshape(-1, 2)
            yield angles

    def circuit(self, angles: np.ndarray) -> QuantumCircuit:
        circuit = QuantumCircuit(self.width, self.width)
        circuit.h(circuit.qubits)
        for gamma, beta in angles:
            for a, b in self.graph.edges:
                circuit.rzz(gamma, a, b)
            circuit.rx(beta, circuit.qubits)
        circuit.measure(circuit.qubits, circuit.clbits)
        return circuit
