"""Schedules of crosstalk experiments."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from qiskit.providers import BackendV2
from qiskit.transpiler import CouplingMap, Target

from .._data.measurement import ChipStamp
from .._data.schedule import ScheduleData
from .._errors import QuellError
from .._options import Options
from .._values import qubit_pair

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._proto.scheduling_pb2 import ScheduleExperimentsResponse

Pairs = Iterable[Sequence[int]]
Qubits = tuple[int, ...]


@dataclass(frozen=True, repr=False)
class ExperimentSchedule(ScheduleData):
    """Batches of couplers whose crosstalk can be measured at the same time.

    `schedule_experiments` makes one. A notebook shows it as a table, with the chip.
    """

    def plot(self) -> Figure:
        """Draws the chip, with the number of its batch on each coupler."""
        from .._report.schedule import draw_schedule

        return draw_schedule(self).figure

    def __repr__(self) -> str:
        return f"ExperimentSchedule({self._summary()})"

    def _repr_html_(self) -> str:
        from .._report.notebook import schedule_html

        return schedule_html(self)


def schedule_experiments(
    backend_or_edges: BackendV2 | Target | CouplingMap | Pairs,
    *,
    couplers: Pairs | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    server: str | None = None,
) -> ExperimentSchedule:
    """Finds the fewest batches in which every coupler's crosstalk can be measured.

    Args:
        backend_or_edges: The chip. Its dead couplers are not driven.
        couplers: Schedule only these.
        seed: One seed gives one schedule.
        time_limit: Seconds after which the best schedule so far is taken. Default: 60.
        server: As in `generate_pass_manager`.
    """
    chosen = None if couplers is None else _pairs("couplers", couplers)
    if chosen == []:  # To the server, no couplers means all.
        return ExperimentSchedule([], {}, 0, proven_optimal=True)
    chip = chip_of(backend_or_edges)
    response = _request_schedule(
        chip,
        Options(seed=seed, time_limit=time_limit, server=server),
        couplers=[{"first": a, "second": b} for a, b in chosen or ()],
    )
    batches = [
        {(one.driven[0], one.driven[1]): tuple(one.spectators) for one in batch.experiments}
        for batch in response.batches
    ]
    return ExperimentSchedule(
        [list(batch) for batch in batches],
        {coupler: qubits for batch in batches for coupler, qubits in batch.items()},
        response.lower_bound,
        response.proven_optimal,
        ChipStamp.of("", chip),
    )


def schedule_groups(
    target: Target, options: Options, groups: Sequence[Qubits]
) -> list[list[tuple[Qubits, Qubits]]]:
    """Batches of groups of driven qubits, each with its spectators."""
    if not groups:
        return []
    response = _request_schedule(target, options, groups=[{"sites": group} for group in groups])
    return [
        [(tuple(one.driven), tuple(one.spectators)) for one in batch.experiments]
        for batch in response.batches
    ]


def _request_schedule(
    chip: Target | CouplingMap, options: Options, **experiments: Any
) -> ScheduleExperimentsResponse:
    from .._proto.scheduling_pb2 import ScheduleExperimentsRequest
    from .._transpiler.device_message import device_message
    from .._transport import client

    request = ScheduleExperimentsRequest(
        device=device_message(chip, None),
        seed=int(options.seed or 0) % 2**64,
        time_limit_seconds=options.time_limit,
        **experiments,
    )
    response = client.schedule(request, options.server)
    for warning in response.warnings:
        warnings.warn(f"Quell: {warning.message}", stacklevel=3)
    return response


def chip_of(device: BackendV2 | Target | CouplingMap | Pairs) -> Target | CouplingMap:
    if isinstance(device, BackendV2):
        return device.target
    if isinstance(device, Target | CouplingMap):
        return device
    edges = _pairs("edges", device)
    if not edges:
        raise QuellError("edges: there are none")
    if (highest := max(map(max, edges))) >= 2**16:  # CouplingMap makes every qubit up to it.
        raise QuellError(f"edges: qubit {highest} is beyond any chip's numbers")
    return CouplingMap([list(edge) for edge in edges])


def _pairs(name: str, pairs: object) -> list[tuple[int, int]]:
    if not isinstance(pairs, Iterable) or isinstance(pairs, str):
        raise QuellError(f"{name} must be pairs of qubits, got {pairs!r}")
    return [qubit_pair(f"{name}[{index}]", pair) for index, pair in enumerate(pairs)]
