"""`quell characterize`."""

from __future__ import annotations

import argparse
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from qiskit.providers import BackendV2

from .._characterize.api import LENGTHS, SAMPLES, SHOTS
from .._crosstalk.table import CrosstalkTable
from .._data.measurement import Experiment
from .._errors import QuellError
from .._files.access import require_apart, require_writable
from .._files.devices import lookup
from .._report.page import warn_unless_html
from .._simulated.chip import SimulatedChip
from .._wording import counted
from . import flags, terminal

if TYPE_CHECKING:
    from .._characterize.session import Session

_ROWS_SHOWN = 10
_DEFAULT_OUTPUT = Path("crosstalk.json")


def add_command(parser: argparse.ArgumentParser) -> None:
    parser.description = "Measures a chip's crosstalk. If it is interrupted, run it again."
    parser.set_defaults(run=_run)
    add = parser.add_argument
    flags.add_device(
        parser, "your account's chip, as ibm_fez; a snapshot, as fez, or a file is simulated"
    )
    add(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help=f"where to write the crosstalk table; default: {_DEFAULT_OUTPUT}",
    )
    add("--report", type=Path, metavar="FILE", help="also write an HTML report")
    add("--dry-run", action="store_true", help="print what would be sent and billed, and stop")
    add(
        "--run-dir",
        type=Path,
        metavar="DIR",
        help="where job ids and counts are kept; default: the output's name with .run",
    )
    add("--plant", type=Path, metavar="FILE", help="a table of the crosstalk to simulate")
    add(
        "--previous",
        type=Path,
        metavar="FILE",
        help="an earlier table, whose pairs are kept unless they are measured again",
    )
    subset = parser.add_mutually_exclusive_group()
    flags.add_couplers(subset)
    subset.add_argument(
        "--worst", type=int, metavar="N", help="only the N worst couplers in --previous"
    )
    _add_experiment(parser)
    flags.add_seed_and_server(parser)


def _add_experiment(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--also",
        nargs="+",
        default=(),
        choices=get_args(Experiment)[1:],
        metavar="KIND",
        help="more experiments, of %(choices)s; a-b drives a and watches b, where cx is a coupler "
        "and sq a qubit",
    )
    add(
        "--lengths",
        type=int,
        nargs="+",
        default=LENGTHS,
        metavar="M",
        help=f"numbers of driven gates in a circuit; default: {' '.join(map(str, LENGTHS))}",
    )
    add(
        "--samples",
        type=int,
        default=SAMPLES,
        metavar="N",
        help="random sequences of each length; default: %(default)s",
    )
    add(
        "--shots",
        type=int,
        default=SHOTS,
        metavar="N",
        help="how often each circuit runs; default: %(default)s",
    )
    add(
        "--significance",
        choices=("fdr", "paper"),
        default="fdr",
        help="fdr, the default, keeps false alarms to 5%% of the rows; paper tests each pair "
        "alone at 95%%",
    )


def _run(arguments: argparse.Namespace) -> None:
    from .._characterize.progress import Progress
    from .._characterize.session import Session, settings_for

    output = arguments.output or _DEFAULT_OUTPUT
    run_dir = arguments.run_dir or output.with_suffix(".run")
    _require_nothing_lost(arguments, output, run_dir)
    if output.suffix.lower() in (".csv", ".xlsx"):
        raise QuellError(f"{output}: a measured table is JSON; end its name in .json")
    warn_unless_html(arguments.report)
    previous = _table(arguments.previous)
    couplers = arguments.couplers if arguments.worst is None else _worst(previous, arguments.worst)
    backend = _backend(arguments)
    sizes = arguments.lengths, arguments.samples, arguments.shots
    settings = settings_for(backend, arguments.also, couplers, *sizes, arguments.seed)
    session = Session(backend, settings, run_dir, arguments.server, Progress(stage=terminal.stage))
    if arguments.dry_run:
        _preview(session, backend)
        return
    table = session.run(arguments.significance, previous)
    terminal.say(f"the counts are in {run_dir}")
    table.save(output)
    terminal.wrote(output)
    if arguments.report:
        with terminal.stage("Drawing the report"):
            from .._characterize.report import write_report

            write_report(arguments.report, table)
        terminal.wrote(arguments.report)
    _summarise(table)


def _table(path: Path | None) -> CrosstalkTable | None:
    if path is None:
        return None
    with terminal.stage(f"Reading {path}"):
        return CrosstalkTable.load(path)


def _require_nothing_lost(arguments: argparse.Namespace, output: Path, run_dir: Path) -> None:
    inputs = [arguments.plant, Path(arguments.device)]
    for path in filter(None, (output, arguments.report)):
        require_writable(path)
        require_apart(path, *inputs)
        inputs.append(path)
    is_updated = arguments.previous and arguments.previous.resolve() == output.resolve()
    is_ours = arguments.output or is_updated or (run_dir / "plan.json").exists()
    if output.exists() and not is_ours and not arguments.dry_run:
        raise QuellError(f"{output}: holds another run's table; name the output with -o")


def _backend(arguments: argparse.Namespace) -> BackendV2:
    with terminal.stage(f"Loading {arguments.device}"):
        device = lookup.load_device(arguments.device, arguments.instance, snapshot_will_do=False)
    if device.live is not None:
        if arguments.plant:
            raise QuellError(f"--plant is for a simulated chip, and {device.name} is a real one")
        return device.live
    planted = _table(arguments.plant)
    return SimulatedChip(device.target, planted, name=device.name, seed=arguments.seed)


def _worst(table: CrosstalkTable | None, count: int) -> list[tuple[int, int]]:
    if table is None or count < 1:
        raise QuellError("--worst needs a positive number, and a table in --previous")
    rows = sorted(table.rows, key=lambda row: (row.added_error or 0, row.err or 0), reverse=True)
    return list(dict.fromkeys((min(row.coupler), max(row.coupler)) for row in rows))[:count]


def _preview(session: Session, backend: BackendV2) -> None:
    is_simulated = isinstance(backend, SimulatedChip)
    plan, cost = session.preview(lookup.snapshot_named(backend.name) if is_simulated else None)
    for experiment, count in Counter(batch.experiment for batch in plan.batches).items():
        pairs = sum(batch.pairs for batch in plan.batches if batch.experiment == experiment)
        print(f"{experiment}: {counted(pairs, 'pair')} in {counted(count, 'batch', 'batches')}")
    print(f"to send: {cost.work}")
    print(f"billed time{' on the real chip' * is_simulated}: {cost.time}")
    if cost.payer:
        print(f"billed instance: {cost.payer}")


def _summarise(table: CrosstalkTable) -> None:
    from .._characterize.analysis import correlation, is_unmeasured

    label = "simulated " if table.device and table.device.simulated else ""
    for experiment in dict.fromkeys(m.experiment for m in table.measurements):
        family = [m for m in table.measurements if m.experiment == experiment]
        outcomes = Counter("lost" if is_unmeasured(m) else m.status for m in family)
        found = outcomes["significant"]
        parts = [
            f"{label}{experiment}: {found} of {outcomes.total()} pairs significant",
            f"{outcomes['failed']} failed",
            f"{outcomes['lost']} not measured" if outcomes["lost"] else None,
            correlation(table, experiment),
        ]
        print(", ".join(filter(None, parts)))
    if table.rows:
        print(f"{'coupler':10}{'spectator':>10}{'added error':>13}{'ERR':>8}")
    for row in table.rows[:_ROWS_SHOWN]:
        added = "" if row.added_error is None else f"{row.added_error:.4f}"
        err = "" if row.err is None else f"{row.err:.1f}"
        print(f"{'-'.join(map(str, row.coupler)):10}{row.spectator:10}{added:>13}{err:>8}")
