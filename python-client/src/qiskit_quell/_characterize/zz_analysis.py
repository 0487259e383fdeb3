"""From the counts of Ramsey's experiment to ZZ and detunings.

A spectator's frequency beside a neighbour in |0> is its detuning, and what |1> adds is their ZZ.
That neighbour often relaxes during the wait, which would make a small ZZ look far smaller. So it is
read too, and only the shots in which it stayed in |1> count.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from math import pi, sqrt
from operator import or_

import numpy as np

from .._data.zz import Frequency
from . import fits
from .circuits import ramsey_phase
from .jobs import Outcome, bits_of
from .plan import Batch, Lane, Plan, Trial

_LEAST_CONTRAST = 0.2
_LEAST_SHOTS = 4
_LEAST_SIGNAL_TO_NOISE = 4
_MOST_STD_HZ = 5e3
_MOST_RELATIVE_STD = 0.1

Readings = tuple[Frequency, Frequency]
"""From one end of a coupler: its ZZ, and that end's detuning."""


def read_pairs(plan: Plan, outcomes: Sequence[Outcome]) -> Iterator[Readings]:
    for index, batch in enumerate(plan.batches):
        yield from _read_batch(batch, [one for one in outcomes if one.trial.batch == index])


def _read_batch(batch: Batch, outcomes: Sequence[Outcome]) -> Iterator[Readings]:
    measured = {outage: outage.without(batch).measured for outage in {o.outage for o in outcomes}}
    lost = reduce(or_, measured)
    tables = [
        (bits_of(one.counts), measured[one.outage], np.array(list(one.counts.values())))
        for one in outcomes
        if one.counts
    ]
    for lane in batch.lanes:
        for spectator in lane.spectators:
            if reason := lost.spoiling(batch, lane, spectator):
                yield _failed(lane, spectator, reason)
                continue
            joint = [
                np.bincount(
                    2 * bits[:, qubits.index(lane.driven[0])] + bits[:, qubits.index(spectator[0])],
                    weights,
                    minlength=4,
                )
                for bits, qubits, weights in tables
            ]
            yield read_pair(lane, spectator, [o.trial for o in outcomes], np.array(joint))


def read_pair(
    lane: Lane, spectator: tuple[int, ...], trials: Sequence[Trial], joint: fits.Vector
) -> Readings:
    """`joint` has each trial's counts of 00, 01, 10 and 11, with the spectator's bit last."""
    try:
        fit = fits.fit(_points(lane, trials, joint.reshape(-1, 2, 2)), oscillating=True)
    except fits.FitError as error:
        return _failed(lane, spectator, str(error))
    if fit.values[fits.AMPLITUDE] < _LEAST_SIGNAL_TO_NOISE * fit.std((fits.AMPLITUDE, 1)):
        return _failed(lane, spectator, "the spectator's signal is lost in the noise")
    hertz = 1 / (2 * pi * lane.step_seconds)
    alone, beside_one = (hertz * float(fit.values[i]) for i in (fits.TURN, fits.DRIVEN_TURN))
    zz_std = fit.std((fits.TURN, -hertz), (fits.DRIVEN_TURN, hertz))
    return (
        Frequency(_coupler(lane, spectator), beside_one - alone, zz_std),
        Frequency(spectator, alone, fit.std((fits.TURN, hertz))),
    )


def _points(lane: Lane, trials: Sequence[Trial], counts: fits.Vector) -> fits.Points:
    """`counts` is by trial, the neighbour's bit and the spectator's.

    A neighbour in |0> reads 1 with some chance e, which the reference shows. With the weight
    bit - e for each shot, those in which it has relaxed cancel on average.
    """
    length = np.array([trial.length for trial in trials])
    sample = np.array([trial.sample for trial in trials])
    flipped = np.array([trial.driven for trial in trials])
    by_neighbour = counts.sum(axis=2)

    def share_of_ones(chosen: np.ndarray) -> float:
        return float(by_neighbour[chosen, 1].sum() / by_neighbour[chosen].sum())

    misread = share_of_ones(~flipped)
    if share_of_ones(flipped & (length == length.min())) - misread < _LEAST_CONTRAST:
        raise fits.FitError(f"qubit {lane.driven[0]} reads much the same in |0> and |1>")
    weights = np.where(flipped[:, None], [-misread, 1 - misread], 1.0)
    total = (weights * by_neighbour).sum(axis=1)
    worth = total.clip(0) ** 2 / (weights**2 * by_neighbour).sum(axis=1).clip(1e-9)
    kept = worth >= _LEAST_SHOTS
    if len({*length[kept & flipped]}) < 3:
        raise fits.FitError(f"too few shots found qubit {lane.driven[0]} still in |1>")
    return fits.Points(
        length[kept],
        flipped[kept].astype(np.int64),
        pi + np.array([ramsey_phase(each) for each in sample[kept]]),
        (sample * (length.max() + 1) + length)[kept],
        (weights * counts[:, :, 0]).sum(axis=1)[kept] / total[kept],
        worth[kept],
    )


def _coupler(lane: Lane, spectator: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(sorted((*lane.driven, *spectator)))


def _failed(lane: Lane, spectator: tuple[int, ...], reason: str) -> Readings:
    return Frequency(_coupler(lane, spectator), reason=reason), Frequency(spectator, reason=reason)


def combine(pairs: Iterable[Readings]) -> list[Frequency]:
    """One row for each coupler and each qubit."""
    readings = defaultdict(list)
    for pair in pairs:
        for reading in pair:
            readings[reading.qubits].append(reading)
    return list(map(_mean, readings.values()))


def _mean(readings: Sequence[Frequency]) -> Frequency:
    """Weighted by precision. If they differ by more than that explains, the uncertainty grows."""
    fitted = [(one.hz, one.hz_std) for one in readings if one.hz is not None]
    if not fitted:
        return readings[0]
    values, stds = np.array(fitted, dtype=float).T
    weights = stds**-2
    mean = float(np.average(values, weights=weights))
    scatter = float(weights @ (values - mean) ** 2) / max(1, len(values) - 1)
    std = sqrt(max(1.0, scatter) / weights.sum())
    if not std <= max(_MOST_STD_HZ, _MOST_RELATIVE_STD * abs(mean)):
        return Frequency(readings[0].qubits, reason=f"it is uncertain by {std / 1e3:.3g} kHz")
    return Frequency(readings[0].qubits, round(mean, 1), round(std, 1))
