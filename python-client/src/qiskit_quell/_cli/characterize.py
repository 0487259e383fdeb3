"""`quell characterize`."""

from __future__ import annotations

import argparse
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from qiskit.providers import BackendV2

from .._characterize.api import LENGTHS, SAMPLES, SHOTS
from .._crosstalk.measurement import Experiment
from .._crosstalk.table import CrosstalkTable
from .._errors import QuellError
from .._files.access import require_apart, require_writable
from .._files.devices import lookup
from .._simulated.chip import SimulatedChip
from . import flags

if TYPE_CHECKING:
    from .._characterize.session import Session

_ROWS_SHOWN = 10
_DEFAULT_OUTPUT = Path("crosstalk.json")


def add_command(parser: argparse.ArgumentParser) -> None:
    parser.description = "Measures a chip's crosstalk. If it is interrupted, run it again."
    parser.set_defaults(run=_run)
    add = parser.add_argument
    add(
        "--backend", required=True, help="your account's, as ibm_fez; any other device is simulated"
    )
    add("-o", "--output", type=Path, metavar="FILE", help=f"default: {_DEFAULT_OUTPUT}")
    add("--report", type=Path, metavar="FILE", help="also write an HTML report")
    add("--dry-run", action="store_true", help="print circuits, shots and time, and run nothing")
    add(
        "--run-dir",
        type=Path,
        metavar="DIR",
        help="for job ids and counts; default: the output's name with .run",
    )
    add("--plant", type=Path, metavar="FILE", help="the crosstalk of a simulated chip")
    add("--previous", type=Path, metavar="FILE", help="keep this table's other pairs")
    subset = parser.add_mutually_exclusive_group()
    flags.add_couplers(subset)
    subset.add_argument(
        "--worst", type=int, metavar="N", help="only the N worst couplers in --previous"
    )
    add("--also", nargs="+", default=(), choices=get_args(Experiment)[1:], help="more experiments")
    add("--lengths", type=int, nargs="+", default=LENGTHS, metavar="M", help="default: %(default)s")
    add(
        "--samples",
        type=int,
        default=SAMPLES,
        help="sequences of each length; default: %(default)s",
    )
    add("--shots", type=int, default=SHOTS, help="default: %(default)s")
    add(
        "--significance",
        choices=("fdr", "paper"),
        default="fdr",
        help="paper tests each pair at 95%%",
    )
    flags.add_seed_and_server(parser)


def _run(arguments: argparse.Namespace) -> None:
    from .._characterize.session import Session, settings_for

    output = arguments.output or _DEFAULT_OUTPUT
    run_dir = arguments.run_dir or output.with_suffix(".run")
    _require_nothing_lost(arguments, output, run_dir)
    if output.suffix.lower() == ".csv":
        raise QuellError(f"{output}: a measured table is JSON; end its name in .json")
    previous = CrosstalkTable.load(arguments.previous) if arguments.previous else None
    couplers = arguments.couplers if arguments.worst is None else _worst(previous, arguments.worst)
    backend = _backend(arguments)
    sizes = arguments.lengths, arguments.samples, arguments.shots
    settings = settings_for(backend, arguments.also, couplers, *sizes, arguments.seed)
    session = Session(backend, settings, run_dir, arguments.server)
    if arguments.dry_run:
        _preview(session)
        return
    table = session.run(None, arguments.significance, previous, None)
    table.save(output)
    if arguments.report:
        from .._report.crosstalk import write_report

        write_report(arguments.report, table)
    _summarise(table)


def _require_nothing_lost(arguments: argparse.Namespace, output: Path, run_dir: Path) -> None:
    inputs = [arguments.plant, Path(arguments.backend)]
    for path in filter(None, (output, arguments.report)):
        require_writable(path)
        require_apart(path, *inputs)
        inputs.append(path)
    is_updated = arguments.previous and arguments.previous.resolve() == output.resolve()
    is_ours = arguments.output or is_updated or (run_dir / "plan.json").exists()
    if output.exists() and not is_ours and not arguments.dry_run:
        raise QuellError(f"{output}: holds another run's table; name the output with -o")


def _backend(arguments: argparse.Namespace) -> BackendV2:
    device = lookup.load_device(arguments.backend, snapshot_will_do=False)
    if device.live is not None:
        if arguments.plant:
            raise QuellError(f"--plant is for a simulated chip, and {device.name} is a real one")
        return device.live
    planted = CrosstalkTable.load(arguments.plant) if arguments.plant else None
    return SimulatedChip(device.target, planted, name=device.name, seed=arguments.seed)


def _worst(table: CrosstalkTable | None, count: int) -> list[tuple[int, int]]:
    if table is None or count < 1:
        raise QuellError("--worst needs a positive number, and a table in --previous")
    rows = sorted(table.rows, key=lambda row: (row.added_error or 0, row.err or 0), reverse=True)
    return list(dict.fromkeys((min(row.coupler), max(row.coupler)) for row in rows))[:count]


def _preview(session: Session) -> None:
    from .._characterize.plan import estimated_seconds

    plan, jobs = session.preview()
    trials = [trial for job in jobs for trial in job]
    for experiment, count in Counter(batch.experiment for batch in plan.batches).items():
        lanes = [lane for b in plan.batches if b.experiment == experiment for lane in b.lanes]
        print(
            f"{experiment}: {sum(len(lane.spectators) for lane in lanes)} pairs in {count} batches"
        )
    print(
        f"to send: {len(trials)} circuits of {plan.shots} shots "
        f"({len(trials) * plan.shots} in all) in {len(jobs)} jobs\nestimated time on the chip: "
        f"{estimated_seconds(plan, session.backend, trials):.0f} s, without queueing and loading"
    )


def _summarise(table: CrosstalkTable) -> None:
    from .._characterize.analysis import correlation

    label = "simulated " if table.device and table.device.simulated else ""
    for experiment in dict.fromkeys(m.experiment for m in table.measurements):
        outcomes = Counter(m.status for m in table.measurements if m.experiment == experiment)
        found = outcomes["significant"]
        parts = [
            f"{label}{experiment}: {found} of {outcomes.total()} pairs significant",
            f"{outcomes['failed']} failed",
            correlation(table, experiment),
        ]
        print(", ".join(filter(None, parts)))
    if table.rows:
        print(f"{'coupler':10}{'spectator':>10}{'added error':>13}{'ERR':>8}")
    for row in table.rows[:_ROWS_SHOWN]:
        added = "" if row.added_error is None else f"{row.added_error:.4f}"
        err = "" if row.err is None else f"{row.err:.1f}"
        print(f"{'-'.join(map(str, row.coupler)):10}{row.spectator:10}{added:>13}{err:>8}")
