"""Which qubits wait beside which, and for how long, to measure ZZ and detuning.

Two neighbours that both wait in superposition would turn each other. So the qubits are split into
sides without an inner coupler, of which most chips have two, and one side is watched at a time.
Each qubit outside it is flipped once, for all its watched neighbours together. The server colours
the flipped qubits so that no two in a batch share a neighbour. Every coupler is thus measured from
both ends.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from statistics import median

import numpy as np
import rustworkx
from qiskit.transpiler import Target

from .._errors import QuellError
from .._files.doubts import some_of
from .._options import Options
from .._targets import connectivity, lifetimes
from .._wording import joined
from .plan import Batch, Lane, Settings
from .progress import warn
from .scheduling import Qubits, schedule_groups
from .sequences import NativeGates

# Frequencies up to half a turn for each step, 2.5 MHz, can be told apart.
_STEP_SECONDS = 200e-9
_USUAL_T2 = 100e-6
_LONGEST_WAIT_SECONDS = (20e-6, 400e-6)
_SHORT_WAITS, _LONG_WAITS = 5, 11

Coupler = tuple[int, int]


def make_zz_batches(target: Target, settings: Settings, server: str | None) -> list[Batch]:
    gates = NativeGates(target)
    couplers = _couplers(target, gates, settings.couplers)
    slowest = max(gates.pulse_seconds(qubit) for coupler in couplers for qubit in coupler)
    step = gates.aligned(max(_STEP_SECONDS, 2 * slowest))
    lengths = _lengths(target, step)
    options = Options(seed=settings.seed, server=server)
    batches = []
    for side in _sides(target, couplers):
        watched: dict[Qubits, list[Qubits]] = defaultdict(list)
        for flipped, qubit in sorted([*couplers, *(coupler[::-1] for coupler in couplers)]):
            if qubit in side:
                watched[(flipped,)].append((qubit,))
        for batch in schedule_groups(target, options, list(watched)):
            lanes = tuple(Lane(flipped, tuple(watched[flipped]), step) for flipped, _ in batch)
            batches.append(Batch("zz", lengths, lanes))
    return batches


def _couplers(
    target: Target, gates: NativeGates, wanted: Sequence[Coupler] | None
) -> list[Coupler]:
    """A coupler whose gate is dead is measured too, since its ZZ is still there."""
    existing = connectivity(target)[1]
    if unknown := sorted({*(wanted or ())} - {*existing}):
        raise QuellError(f"couplers: {unknown[0]} is not in the coupling map")
    asked = existing if wanted is None else wanted
    working = [(a, b) for a, b in asked if gates.works((a,)) and gates.works((b,))]
    if not working:
        gates.require_pulses(*(qubit for coupler in asked for qubit in coupler))
        raise QuellError("there is nothing to measure: there are no couplers")
    if lost := sorted({*asked} - {*working}):
        warn(f"couplers with a qubit out of service are left out: {some_of([*map(joined, lost)])}")
    return working


def _sides(target: Target, couplers: Sequence[Coupler]) -> list[set[int]]:
    used = {qubit for coupler in couplers for qubit in coupler}
    size, existing = connectivity(target)
    graph = rustworkx.PyGraph[int, None]()
    graph.add_nodes_from(range(size))
    graph.add_edges_from_no_data([coupler for coupler in existing if used.issuperset(coupler)])
    colours = rustworkx.two_color(graph) or rustworkx.graph_greedy_color(graph)
    return [{q for q in used if colours[q] == colour} for colour in sorted({*colours.values()})]


def _lengths(target: Target, step: float) -> tuple[int, ...]:
    """Waits near T2 give the precision, and each shorter one counts the turns of the next."""
    t2 = median([t2 for _, t2 in lifetimes(target) if t2] or [_USUAL_T2])
    longest = max(float(np.clip(1.2 * t2, *_LONGEST_WAIT_SECONDS)) / step, 50)
    short = np.geomspace(1, longest / 8, _SHORT_WAITS, endpoint=False)
    long = np.geomspace(longest / 8, longest, _LONG_WAITS)
    return tuple(sorted({round(length) for length in (*short, *long)}))
