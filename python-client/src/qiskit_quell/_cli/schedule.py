"""`quell schedule`."""

from __future__ import annotations

import argparse
from pathlib import Path

from .._characterize.scheduling import schedule_experiments
from .._errors import QuellError
from .._files.access import require_writable, write_atomically
from .._files.devices import lookup
from .._files.stored import write_document
from .._targets import connectivity
from . import flags

_PICTURES = (".svg", ".png", ".pdf")


def add_command(parser: argparse.ArgumentParser) -> None:
    parser.description = "Prints the fewest batches in which a chip's crosstalk can be measured."
    parser.set_defaults(run=_run)
    add = parser.add_argument
    add("--device", required=True, help=lookup.HELP)
    add("-o", "--output", type=Path, metavar="FILE", help="also write the schedule as JSON")
    add("--plot", type=Path, metavar="FILE", help="draw the coloured chip as SVG, PNG or PDF")
    flags.add_couplers(parser)
    add(
        "--time-limit", type=float, metavar="SECONDS", help="then take the best so far; default: 60"
    )
    flags.add_seed_and_server(parser)


def _run(arguments: argparse.Namespace) -> None:
    plot = arguments.plot
    if plot and plot.suffix.lower() not in _PICTURES:
        raise QuellError(f"{plot}: the plot's name must end in one of {', '.join(_PICTURES)}")
    for path in filter(None, (arguments.output, plot)):
        require_writable(path)
    target = lookup.load_device(arguments.device).target
    schedule = schedule_experiments(
        target,
        couplers=arguments.couplers,
        seed=arguments.seed,
        time_limit=arguments.time_limit,
        server=arguments.server,
    )
    for number, batch in enumerate(schedule.batches, 1):
        print(f"batch {number}:", *(f"{a}-{b}" for a, b in batch))
    proof = (
        "proven optimal"
        if schedule.proven_optimal
        else f"at least {schedule.lower_bound} are needed"
    )
    pairs = sum(map(len, schedule.spectators.values()))
    print(f"{len(schedule.batches)} batches for {pairs} pairs of coupler and spectator: {proof}")
    if arguments.output:
        write_document(
            arguments.output,
            "quell-schedule",
            1,
            lower_bound=schedule.lower_bound,
            proven_optimal=schedule.proven_optimal,
            batches=[
                [
                    {"coupler": coupler, "spectators": schedule.spectators[coupler]}
                    for coupler in batch
                ]
                for batch in schedule.batches
            ],
        )
    if plot:
        from .._report.chip import schedule_figure
        from .._report.page import render

        figure = schedule_figure(*connectivity(target), schedule)
        write_atomically(plot, render(figure, plot.suffix[1:].lower()))
