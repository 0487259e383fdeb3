"""`quell schedule`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from .._characterize.scheduling import schedule_experiments
from .._errors import QuellError
from .._files.access import is_stream, require_apart, require_writable, write_atomically
from .._files.stored import write_document
from .._wording import joined
from . import flags, terminal

_FORMAT = "quell-schedule"
_PICTURES = (".svg", ".png", ".pdf")


def add_command(parser: argparse.ArgumentParser) -> None:
    parser.description = "Prints the fewest batches in which a chip's crosstalk can be measured."
    parser.set_defaults(run=_run)
    add = parser.add_argument
    flags.add_device(parser)
    add("-o", "--output", type=Path, metavar="FILE", help="also write the schedule as JSON")
    add("--plot", type=Path, metavar="FILE", help="draw each coupler's batch, as SVG, PNG or PDF")
    flags.add_json(parser)
    flags.add_couplers(parser)
    add(
        "--time-limit", type=float, metavar="SECONDS", help="then take the best so far; default: 60"
    )
    flags.add_seed_and_server(parser)


def _run(arguments: argparse.Namespace) -> None:
    output, plot = arguments.output, arguments.plot
    flags.require_time_limit(arguments)
    if plot and plot.suffix.lower() not in _PICTURES:
        raise QuellError(f"{plot}: the plot's name must end in one of {', '.join(_PICTURES)}")
    for path in filter(None, (output, plot)):
        require_writable(path)
        require_apart(path, Path(arguments.device))
    require_apart(plot, output)
    target = flags.load_chip(arguments.device, arguments.instance).target
    with terminal.stage("Scheduling"):
        schedule = schedule_experiments(
            target,
            couplers=arguments.couplers,
            seed=arguments.seed,
            time_limit=arguments.time_limit,
            server=arguments.server,
        )
    fields = {
        "lower_bound": schedule.lower_bound,
        "proven_optimal": schedule.proven_optimal,
        "batches": [
            [{"coupler": coupler, "spectators": schedule.spectators[coupler]} for coupler in batch]
            for batch in schedule.batches
        ],
    }
    shown = sys.stderr if output and is_stream(output) else sys.stdout
    if arguments.json:
        print(terminal.as_json(_FORMAT, **fields), file=shown)
    else:
        for number, batch in enumerate(schedule.batches, 1):
            print(f"batch {number}:", *map(joined, batch), file=shown)
        print(schedule._summary(), file=shown)
    if output:
        write_document(output, _FORMAT, 1, **fields)
        terminal.wrote(output)
    if plot:
        with terminal.stage(f"Drawing {plot}"):
            from .._report.schedule import draw_schedule

            write_atomically(plot, draw_schedule(schedule).figure.render(plot.suffix[1:].lower()))
        terminal.wrote(plot)
