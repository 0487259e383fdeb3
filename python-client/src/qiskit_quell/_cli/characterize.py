"""`quell characterize`."""

from __future__ import annotations

import argparse
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from qiskit.providers import BackendV2

from .._characterize.api import LENGTHS, SAMPLES, SHOTS, ZZ_SHOTS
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


def add_command(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Measures a chip's crosstalk, or its static ZZ and detuning. "
        "If it is interrupted, run it again."
    )
    parser.set_defaults(run=_run)
    add = parser.add_argument
    flags.add_device(
        parser, "your account's chip, as ibm_fez; a snapshot, as fez, or a file is simulated"
    )
    add(
        "--measure",
        choices=("crosstalk", "zz"),
        default="crosstalk",
        help="zz is each coupler's static ZZ and each qubit's detuning; default: crosstalk",
    )
    add(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="where to write the table; default: crosstalk.json or zz.json",
    )
    add("--report", type=Path, metavar="FILE", help="also write an HTML report")
    add("--dry-run", action="store_true", help="print what would be sent and billed, and stop")
    add(
        "--run-dir",
        type=Path,
        metavar="DIR",
        help="where job ids and counts are kept; default: the output's name with .run",
    )
    add("--plant", type=Path, metavar="FILE", help="a table of the crosstalk or ZZ to simulate")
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
    add(
        "--shots",
        type=int,
        metavar="N",
        help=f"how often each circuit runs; default: {SHOTS}, or {ZZ_SHOTS} for zz",
    )
    flags.add_seed_and_server(parser)
    _add_experiment(parser)


def _add_experiment(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("only for crosstalk").add_argument
    add(
        "--also",
        nargs="+",
        choices=get_args(Experiment)[1:],
        metavar="KIND",
        help="more experiments, of %(choices)s; a-b drives a and watches b, where cx is a coupler "
        "and sq a qubit",
    )
    add(
        "--lengths",
        type=int,
        nargs="+",
        metavar="M",
        help=f"numbers of driven gates in a circuit; default: {' '.join(map(str, LENGTHS))}",
    )
    add(
        "--samples",
        type=int,
        metavar="N",
        help=f"random sequences of each length; default: {SAMPLES}",
    )
    add(
        "--significance",
        choices=("fdr", "paper"),
        help="fdr, the default, keeps false alarms to 5%% of the rows; paper tests each pair "
        "alone at 95%%",
    )


def _run(arguments: argparse.Namespace) -> None:
    from .._characterize.progress import Progress
    from .._characterize.session import Session
    from .characterize_subjects import Crosstalk, StaticZZ, Subject

    output = arguments.output or Path(f"{arguments.measure}.json")
    run_dir = arguments.run_dir or output.with_suffix(".run")
    _require_nothing_lost(arguments, output, run_dir)
    if output.suffix.lower() in (".csv", ".xlsx"):
        raise QuellError(f"{output}: a measured table is JSON; end its name in .json")
    warn_unless_html(arguments.report)
    subject: Subject[Any] = (StaticZZ if arguments.measure == "zz" else Crosstalk)(arguments)
    with terminal.stage(f"Loading {arguments.device}"):
        device = lookup.load_device(arguments.device, arguments.instance, snapshot_will_do=False)
    if device.live is not None and arguments.plant:
        raise QuellError(f"--plant is for a simulated chip, and {device.name} is a real one")
    backend = subject.simulated(device) if device.live is None else device.live
    progress = Progress(stage=terminal.stage)
    session = Session(backend, subject.settings(backend), run_dir, arguments.server, progress)
    if arguments.dry_run:
        _preview(session, backend)
        return
    table = subject.measure(session)
    terminal.say(f"the counts are in {run_dir}")
    table.save(output)
    terminal.wrote(output)
    if arguments.report:
        with terminal.stage("Drawing the report"):
            subject.write_report(arguments.report, table)
        terminal.wrote(arguments.report)
    subject.summarise(table)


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
