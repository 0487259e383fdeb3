"""`quell route`."""

from __future__ import annotations

import argparse
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import PassManager, Target, generate_preset_pass_manager

from .._data.estimate import best_first
from .._estimate.api import chip_for, estimate_on
from .._estimate.placement import Chip
from .._estimate.ranking import on_each_that_fits, run_if_it_fits, warn_of
from .._files.access import is_stream, require_apart, require_writable, write_atomically
from .._files.circuits import encode_circuit, read_circuit
from .._observables import Observables
from .._report.page import warn_unless_html
from .._stages import generate_pass_manager
from . import flags, terminal
from .route_summary import Compilation, Summary


def add_command(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Places, routes and translates a circuit, and prints what it will cost. Success is the "
        "estimated chance of a run without error, and loss is -ln(success)."
    )
    parser.set_defaults(run=_run)
    add = parser.add_argument
    add("circuit", type=Path, help="OpenQASM 2 or 3, or QPY")
    add("-o", "--output", type=Path, metavar="FILE", help="where to write the routed circuit")
    add("--compare", action="store_true", help="also show what Qiskit's own router gives")
    add("--report", type=Path, metavar="FILE", help="also write an HTML report, with the chip")
    flags.add_json(parser)
    flags.add_compilation(parser, several_devices=True)


def _run(arguments: argparse.Namespace) -> None:
    output, report = arguments.output, arguments.report
    tables = [
        *(arguments.crosstalk or ()),
        *(arguments.zz or ()),
        *flags.observable_files(arguments),
    ]
    options = flags.compilation_options(arguments)
    for path in filter(None, (output, report)):
        require_writable(path)
        require_apart(path, *map(Path, arguments.device), *tables)
    require_apart(report, output, arguments.circuit)
    warn_unless_html(report)
    with terminal.stage(f"Reading {arguments.circuit}"):
        circuit, form = read_circuit(arguments.circuit)
    summary = _compile_all(circuit, arguments, options)
    if output:
        with terminal.stage(f"Writing {output}"):
            routed = summary.best.circuit
            write_atomically(output, encode_circuit(routed, output, arguments.format, form))
        terminal.wrote(output)
    if report:
        with terminal.stage(f"Drawing {report}"):
            summary.write_report(report, arguments.circuit.name)
        terminal.wrote(report)
    # What goes to a pipe is not to be mixed with the table.
    is_piped = any(path and is_stream(path) for path in (output, report))
    text = summary.as_json(output, report) if arguments.json else summary.as_text()
    print(text, file=sys.stderr if is_piped else sys.stdout)


def _compile_all(
    circuit: QuantumCircuit, arguments: argparse.Namespace, options: dict[str, Any]
) -> Summary:
    chips = flags.load_chips(arguments)
    names = [Path(name).name for name in arguments.device]
    if len(set(names)) < len(names):
        names = arguments.device
    _reach(options["server"])
    compile_with = partial(
        _compile, circuit, options["server"], Observables.of(options.get("observables"))
    )

    def with_quell(index: int) -> tuple[Compilation, Chip]:
        chip = chips[index]
        manager = generate_pass_manager(
            target=chip.target, crosstalk=chip.crosstalk, **chip.idle.as_options(), **options
        )
        ours = compile_with("Quell", manager, names[index], chip)
        warn_of(ours.estimate, ours.circuit, f"on {names[index]}")
        return ours, chip

    fitting, left_out = on_each_that_fits(names, with_quell)
    fitting.sort(key=lambda each: best_first(each[0].estimate))
    theirs = None
    if arguments.compare:
        best, chip = fitting[0]
        shared = {key: options[key] for key in ("optimization_level", "seed_transpiler")}
        manager = generate_preset_pass_manager(target=chip.target, **shared)
        theirs = compile_with("Qiskit", manager, best.device, chip)
    return Summary([ours for ours, _ in fitting], left_out, theirs, bool(arguments.decoupling))


def _reach(server: str | None) -> None:
    """Asks a trivial question, so that the server's start is no part of a compilation's time."""
    with terminal.stage("Reaching the server"):
        one_qubit = chip_for(Target.from_configuration(["measure"], 1), None)
        estimate_on(QuantumCircuit(1), one_qubit, server)


def _compile(
    circuit: QuantumCircuit,
    server: str | None,
    observables: Observables,
    router: str,
    manager: PassManager,
    device: str,
    chip: Chip,
) -> Compilation:
    with terminal.stage(f"Compiling for {device} with {router}"):
        began = time.perf_counter()
        routed = run_if_it_fits(manager.run, circuit)
        seconds = time.perf_counter() - began
    with terminal.stage(f"Estimating the loss on {device}"):
        estimate = estimate_on(routed, chip, server, observables)
    return Compilation(router, device, routed, estimate, seconds)
