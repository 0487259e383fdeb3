"""Which qubits each kind of experiment drives and watches, in the server's fewest batches."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qiskit.transpiler import Target

from .._errors import QuellError
from .._options import Options
from .plan import Batch, Kind, Lane, Settings
from .scheduling import Qubits, schedule_experiments, schedule_groups
from .sequences import GATES_PER_CLIFFORD, NativeGates

Pairing = tuple[Qubits, Sequence[Qubits]]


def make_batches(target: Target, settings: Settings, server: str | None) -> list[Batch]:
    gates = NativeGates(target)
    options = Options(seed=settings.seed, server=server)
    schedule = schedule_experiments(
        target, couplers=settings.couplers, seed=settings.seed, server=server
    )
    neighbours = schedule.spectators
    by_coupler = [[(c, [(q,) for q in neighbours[c]]) for c in batch] for batch in schedule.batches]
    batches = []
    for experiment in settings.experiments:
        pairings: Sequence[Sequence[Pairing]] = by_coupler
        if experiment == "sq-cx":
            pairings = [[(neighbours[c], [c]) for c in batch] for batch in schedule.batches]
        elif experiment == "sq-sq":
            qubits = sorted({qubit for coupler in neighbours for qubit in coupler})
            found = schedule_groups(target, options, [(qubit,) for qubit in qubits])
            pairings = [[(q, [(s,) for s in around]) for q, around in batch] for batch in found]
        elif experiment == "cx-cx":
            groups = [
                (*a, *b)
                for a in sorted(neighbours)
                for b in sorted(neighbours)
                if not {*a} & {*b} and {*b} & {*neighbours[a]}
            ]
            found = schedule_groups(target, options, groups)
            pairings = [[(group[:2], [group[2:]]) for group, _ in batch] for batch in found]
        batches += [_batch(gates, experiment, settings.lengths, batch) for batch in pairings]
    batches = [batch for batch in batches if batch.lanes]
    if not batches:
        raise QuellError("there is nothing to measure: no working coupler has a neighbouring qubit")
    return batches


def _batch(
    gates: NativeGates, experiment: Kind, lengths: Qubits, pairings: Iterable[Pairing]
) -> Batch:
    lanes = []
    for driven, spectators in pairings:
        if not driven or not spectators:
            continue
        gates.require_pulses(*driven, *(qubit for qubits in spectators for qubit in qubits))
        seconds = gates.pulse_seconds(driven[0])
        if experiment in ("cxrb", "ramsey"):
            seconds = gates.entangler(driven).seconds
        elif experiment != "sq-sq":
            coupler = spectators[0] if experiment == "sq-cx" else driven
            seconds = GATES_PER_CLIFFORD * gates.entangler(coupler).seconds + 4 * seconds
        lanes.append(Lane(driven, tuple(spectators), seconds))
    if experiment in ("cx-sq", "sq-cx", "cx-cx"):  # Two-qubit Cliffords decay sooner.
        lengths = tuple(sorted({*lengths[:3], *(max(1, length // 4) for length in lengths)}))
    return Batch(experiment, lengths, tuple(lanes))
