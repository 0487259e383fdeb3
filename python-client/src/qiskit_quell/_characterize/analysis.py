"""From counts to measurements, their significance, and the table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from math import pi
from operator import or_

import numpy as np
from scipy import stats

from .._crosstalk.table import CrosstalkTable
from .._data.crosstalk import CrosstalkRow
from .._data.measurement import Curve, Experiment, Measurement
from . import fits
from .circuits import ends_odd, ramsey_phase
from .jobs import Outcome, bits_of
from .outage import NOT_MEASURED
from .plan import Batch, Lane, Plan
from .sequences import GATES_PER_CLIFFORD

_LEVEL = 0.05
_SEVERE_ERROR = 0.02


def measure_pairs(plan: Plan, outcomes: Sequence[Outcome]) -> Iterator[Measurement]:
    for index, batch in enumerate(plan.batches):
        yield from _measure(batch, [one for one in outcomes if one.trial.batch == index])


def is_unmeasured(measurement: Measurement) -> bool:
    return (measurement.reason or "").startswith(NOT_MEASURED)


def make_table(
    plan: Plan, pairs: Sequence[Measurement], significance: str, previous: CrosstalkTable | None
) -> CrosstalkTable:
    earlier = set(map(_key, previous.measurements if previous else ()))
    pairs = [m for m in pairs if not (is_unmeasured(m) and _key(m) in earlier)]
    measurements = []
    for experiment in plan.settings.experiments:
        family = [m for m in pairs if m.experiment == experiment]
        measurements += sorted(judge(family, significance), key=_key)
    rows = [
        CrosstalkRow((m.driven[0], m.driven[1]), m.spectator[0], min(1, m.added_error or 0), m.err)
        for m in measurements
        if m.experiment == "cxrb" and m.status == "significant"
    ]
    if previous is not None:
        # A fit that failed says nothing against a row that is known.
        known = {("cxrb", tuple(sorted(row.coupler)), (row.spectator,)) for row in previous.rows}
        new = {_key(m) for m in measurements if m.status != "failed" or _key(m) not in known}
        fresh = set(map(_key, measurements))
        measurements += [m for m in previous.measurements if _key(m) not in fresh]
        rows += [
            row
            for row in previous.rows
            if ("cxrb", tuple(sorted(row.coupler)), (row.spectator,)) not in new
        ]
    rows.sort(key=lambda row: -(row.added_error or 0))
    return CrosstalkTable(tuple(rows), plan.device, plan.date, tuple(measurements))


def _key(measurement: Measurement) -> tuple[str, tuple[int, ...], tuple[int, ...]]:
    return measurement.experiment, measurement.driven, measurement.spectator


def judge(family: Sequence[Measurement], significance: str) -> list[Measurement]:
    """Marks the significant ones: each alone at 95%, or by Benjamini and Hochberg's rule."""
    p_values = np.array([1.0 if m.p_value is None else m.p_value for m in family])
    if significance == "fdr" and family:
        p_values = stats.false_discovery_control(p_values)
    judged = []
    for measurement, p_value in zip(family, p_values, strict=True):
        if p_value <= _LEVEL:
            measurement = replace(measurement, status="significant")
        elif 2 * (measurement.added_error_std or 0) > _SEVERE_ERROR:
            measurement = _failed(measurement, "too uncertain to rule out severe crosstalk")
        judged.append(measurement)
    return judged


def _failed(measurement: Measurement, reason: str) -> Measurement:
    alone, with_drive = (c and Curve(c.signal) for c in (measurement.alone, measurement.with_drive))
    pair = measurement.experiment, measurement.driven, measurement.spectator
    return Measurement(
        *pair, "failed", reason, lengths=measurement.lengths, alone=alone, with_drive=with_drive
    )


def _measure(batch: Batch, outcomes: Sequence[Outcome]) -> Iterator[Measurement]:
    """A pair counts as measured only if every circuit of its batch had it."""
    trials = [one.trial for one in outcomes]
    measured = {outage: outage.without(batch).measured for outage in {o.outage for o in outcomes}}
    lost = reduce(or_, measured)
    tables = [(bits_of(one.counts), measured[one.outage]) for one in outcomes if one.counts]
    weights = [np.array(list(one.counts.values())) for one in outcomes]
    shots = np.array([weight.sum() for weight in weights], dtype=float)
    phases = [
        pi + ramsey_phase(t.sample) if batch.experiment == "ramsey" else pi * ends_odd(t.sample)
        for t in trials
    ]
    lengths = np.array([trial.length for trial in trials])
    driven = np.array([int(trial.driven) for trial in trials])
    sequences = np.array([t.sample * (batch.lengths[-1] + 1) + t.length for t in trials])
    for lane in batch.lanes:
        for spectator in lane.spectators:
            if reason := lost.spoiling(batch, lane, spectator):
                yield Measurement(_experiment_of(batch), lane.driven, spectator, "failed", reason)
                continue
            odd = [
                w @ (bits[:, [qubits.index(qubit) for qubit in spectator]].sum(axis=1) % 2)
                for (bits, qubits), w in zip(tables, weights, strict=True)
            ]
            points = fits.Points(
                lengths, driven, np.array(phases), sequences, 1 - np.array(odd) / shots, shots
            )
            yield measure_pair(batch, lane, spectator, points)


def _experiment_of(batch: Batch) -> Experiment:
    assert batch.experiment != "zz"
    return batch.experiment


def measure_pair(
    batch: Batch, lane: Lane, spectator: tuple[int, ...], points: fits.Points
) -> Measurement:
    alone, with_drive = (_signal(points, batch.lengths, driven) for driven in (0, 1))
    measurement = Measurement(
        _experiment_of(batch),
        lane.driven,
        spectator,
        "insignificant",
        lengths=batch.lengths,
        alone=Curve(alone),
        with_drive=Curve(with_drive),
    )
    is_ramsey = batch.experiment == "ramsey"
    try:
        fit = fits.fit(points, is_ramsey)
    except fits.FitError as error:
        return _failed(measurement, str(error))
    values = [float(value) for value in (*fit.values, 0, 0)]
    amplitude = 2 * values[fits.AMPLITUDE]
    measurement = replace(
        measurement,
        alone=Curve(alone, amplitude, values[fits.DECAY], values[fits.TURN] or None),
        with_drive=Curve(
            with_drive, amplitude, values[fits.DRIVEN_DECAY], values[fits.DRIVEN_TURN] or None
        ),
    )
    return _with_shift(measurement, fit, lane) if is_ramsey else _with_errors(measurement, fit)


def _signal(points: fits.Points, lengths: Sequence[int], driven: int) -> tuple[float, ...]:
    """The part of the outcomes that follows the cosine of their phase."""
    signal = []
    for length in lengths:
        own = (points.length == length) & (points.driven == driven)
        basis = np.column_stack([np.cos(points.phase), np.sin(points.phase)])[own].round(9)
        signal.append(np.linalg.lstsq(basis, 2 * points.even[own] - 1, rcond=None)[0][0])
    return tuple(round(float(value), 4) for value in signal)


def _with_errors(measurement: Measurement, fit: fits.Fit) -> Measurement:
    """As in interleaved benchmarking: the drive's own decay is the ratio of the two."""
    alone, driven = (float(fit.values[index]) for index in (fits.DECAY, fits.DRIVEN_DECAY))
    gates = GATES_PER_CLIFFORD if measurement.experiment in ("cx-sq", "cx-cx") else 1
    scale = (1 - 0.5 ** len(measurement.spectator)) / gates
    added = scale * (1 - driven / alone)
    added_std = fit.std(
        (fits.DECAY, scale * driven / alone**2), (fits.DRIVEN_DECAY, -scale / alone)
    )
    p_value = float(stats.t.sf(added / added_std, fit.degrees_of_freedom))
    measurement = replace(
        measurement, added_error=added, added_error_std=added_std, p_value=p_value
    )
    if 1 - alone < 2 * fit.std((fits.DECAY, 1)):  # A ratio to an unresolved error means nothing.
        return measurement
    err = (1 - driven) / (1 - alone)
    err_std = fit.std((fits.DECAY, err / (1 - alone)), (fits.DRIVEN_DECAY, -1 / (1 - alone)))
    return replace(measurement, err=err, err_std=err_std)


def _with_shift(measurement: Measurement, fit: fits.Fit, lane: Lane) -> Measurement:
    hertz = 1 / (2 * pi * lane.step_seconds)
    shift = hertz * float(fit.values[fits.DRIVEN_TURN] - fit.values[fits.TURN])
    std = fit.std((fits.TURN, -hertz), (fits.DRIVEN_TURN, hertz))
    return replace(
        measurement,
        alone_hz=hertz * float(fit.values[fits.TURN]),
        shift_hz=shift,
        shift_hz_std=std,
        p_value=float(2 * stats.t.sf(abs(shift) / std, fit.degrees_of_freedom)),
    )


def paired_with_cxrb(table: CrosstalkTable, experiment: Experiment) -> list[tuple[float, float]]:
    """For each pair in both: CXRB's ERR, and the other's ERR or the size of its shift."""
    cxrb = {_key(m)[1:]: m.err for m in table.measurements if m.experiment == "cxrb"}
    return [
        (err, abs(other))
        for m in table.measurements
        if m.experiment == experiment
        and (err := cxrb.get(_key(m)[1:])) is not None
        and (other := m.shift_hz if experiment == "ramsey" else m.err) is not None
    ]


def correlation(table: CrosstalkTable, experiment: Experiment) -> str | None:
    """Pearson's, in words; None for an experiment on other pairs than CXRB's."""
    pairs = paired_with_cxrb(table, experiment)
    if len(pairs) < 3 or experiment == "cxrb":
        return None
    r, p_value = stats.pearsonr(*zip(*pairs, strict=True))
    return f"correlation with CXRB {r:.2f} (p = {p_value:.1g}, {len(pairs)} pairs)"
