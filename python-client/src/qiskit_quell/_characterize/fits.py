"""Fits one spectator's two arms together, so that they share preparation and readout errors.

The chance of an even outcome at length m is B + A * alpha^m * cos(turn * m + phase). Each arm has
its own alpha. In randomized benchmarking the turn is 0 and the phase is 0 or pi, as the sequence
should end in 0 or in 1, which leaves A * alpha^m + B. In Ramsey's experiment the turn is fitted.

Method: weighted least squares from the best point of a grid, with binomial weights from the model.
Sequences scatter by more than their shots explain, so an uncertainty is the larger of two: that of
the weights, scaled up to the residuals, and a jackknife over the sequences.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

Vector = NDArray[np.float64]

AMPLITUDE, FLOOR, DECAY, DRIVEN_DECAY, TURN, DRIVEN_TURN = range(6)
_LEAST_AMPLITUDE = 0.05
_DECAYS = 1 - np.geomspace(1e-5, 1, 40)
# Beyond the physical range at both ends, so that an estimate at the edge has a true uncertainty.
_LOWER = np.array([0, 0, -0.5, -0.5, -4, -4])
_UPPER = np.array([1, 1, 1.001, 1.001, 4, 4])


class FitError(Exception):
    """The data do not give a result. The message says why."""


@dataclass(frozen=True)
class Points:
    """One entry for each circuit."""

    length: NDArray[np.int64]
    driven: NDArray[np.int64]
    phase: Vector
    sequence: NDArray[np.int64]
    """Circuits that ran the same Cliffords have the same number."""
    even: Vector
    """The share of shots with an even number of ones."""
    shots: Vector


@dataclass(frozen=True)
class Fit:
    values: Vector
    covariances: tuple[Vector, Vector]
    degrees_of_freedom: int

    def std(self, *terms: tuple[int, float]) -> float:
        """Of a function of the values, given as (parameter, derivative)."""
        gradient = np.zeros(len(self.values))
        for parameter, derivative in terms:
            gradient[parameter] = derivative
        return sqrt(max(0.0, *(float(gradient @ c @ gradient) for c in self.covariances)))


def fit(points: Points, oscillating: bool) -> Fit:
    values = _start(points, oscillating)
    bounds = _LOWER[: len(values)], _UPPER[: len(values)]
    for _ in range(2):
        expected = np.clip(_model(values, points)[0], 0, 1)
        weight = 1 / np.sqrt((expected * (1 - expected) + 1 / points.shots) / points.shots)
        solution = least_squares(
            lambda v, w: (_model(v, points)[0] - points.even) * w,
            values,
            lambda v, w: _model(v, points)[1] * w[:, None],
            bounds,
            x_scale="jac",
            args=(weight,),
        )
        values = solution.x
    if values[AMPLITUDE] < _LEAST_AMPLITUDE or values[DECAY] < 0.5:
        raise FitError("the spectator shows no signal even alone")
    if not solution.success:
        raise FitError("the fit did not converge")
    return _with_uncertainty(values, solution.jac, solution.fun, points.sequence)


def _model(values: Vector, points: Points) -> tuple[Vector, Vector]:
    """The prediction, and its derivative by each parameter."""
    m, rows = points.length, np.arange(len(points.length))
    decay = values[DECAY + points.driven]
    angle = points.phase + (values[TURN + points.driven] * m if len(values) > TURN else 0)
    slopes = np.zeros((len(m), len(values)))
    slopes[:, AMPLITUDE] = decay**m * np.cos(angle)
    slopes[:, FLOOR] = 1
    slopes[rows, DECAY + points.driven] = values[AMPLITUDE] * m * decay ** (m - 1) * np.cos(angle)
    if len(values) > TURN:
        slopes[rows, TURN + points.driven] = -values[AMPLITUDE] * m * decay**m * np.sin(angle)
    return values[FLOOR] + values[AMPLITUDE] * slopes[:, AMPLITUDE], slopes


def _start(points: Points, oscillating: bool) -> Vector:
    centred = points.even - points.even.mean()
    turns = np.linspace(-np.pi, np.pi, 8 * points.length.max() + 1) if oscillating else np.zeros(1)
    turns /= np.gcd.reduce(points.length)  # Faster turns would look the same at these lengths.
    best = []
    for driven in (0, 1):
        arm = points.driven == driven
        waves = np.cos(np.outer(turns, points.length[arm]) + points.phase[arm])
        envelopes = _DECAYS[:, None] ** points.length[arm]
        # The squared error of an amplitude of 0.45, by decay and turn, less what all share.
        weighted = envelopes * points.shots[arm] / points.shots.max()
        misfit = 0.45 * weighted * envelopes @ (waves**2).T - 2 * weighted * centred[arm] @ waves.T
        decay, turn = np.unravel_index(np.argmin(misfit), misfit.shape)
        best.append((_DECAYS[decay], turns[turn]))
    values = [0.45, np.clip(points.even.mean(), 0.01, 0.99), *np.array(best).T.ravel()]
    return np.array(values if oscillating else values[:TURN])


def _with_uncertainty(
    values: Vector, slopes: Vector, residuals: Vector, sequence: NDArray[np.int64]
) -> Fit:
    information = slopes.T @ slopes
    groups = [sequence == number for number in np.unique(sequence)]
    shifts = np.array(
        [
            _inverse(information - slopes[own].T @ slopes[own]) @ slopes[own].T @ residuals[own]
            for own in groups
        ]
    )
    scatter = max(1.0, float(residuals @ residuals) / (len(residuals) - len(values)))
    covariances = scatter * _inverse(information), shifts.T @ shifts
    return Fit(values, covariances, max(1, len(groups) - len(values)))


def _inverse(information: Vector) -> Vector:
    """The tiny ridge gives a parameter that the data do not fix a huge variance, not an error."""
    return np.asarray(np.linalg.inv(information + 1e-9 * np.eye(len(information))), dtype=float)
