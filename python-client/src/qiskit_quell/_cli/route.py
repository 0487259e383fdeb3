"""`quell route`."""

from __future__ import annotations

import argparse
import math
import sys
import time
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import PassManager, generate_preset_pass_manager

from .._files.access import is_stream, require_apart, require_writable, write_atomically
from .._files.circuits import encode_circuit, read_circuit
from .._stages import generate_pass_manager
from . import flags
from .score import score

_HEADER = ("router", "2q gates", "2q depth", "loss", "success", "seconds")


def add_command(parser: argparse.ArgumentParser) -> None:
    parser.description = "Places, routes and translates a circuit, and prints what it will cost."
    parser.set_defaults(run=_run)
    add = parser.add_argument
    add("circuit", type=Path, help="OpenQASM 2 or 3, or QPY")
    add("-o", "--output", type=Path, metavar="FILE", help="where to write the routed circuit")
    add("--compare", action="store_true", help="also show what Qiskit's own router gives")
    add(
        "--report",
        type=Path,
        metavar="FILE",
        help="draw the result over the chip's errors, as HTML",
    )
    flags.add_compilation(parser)


def _run(arguments: argparse.Namespace) -> None:
    circuit, form = read_circuit(arguments.circuit)
    output = arguments.output
    for path in filter(None, (output, arguments.report)):
        require_writable(path)
    require_apart(arguments.report, output, arguments.circuit)
    options = flags.compilation_options(arguments)
    routed, row = _compile("Quell", generate_pass_manager(**options), circuit, options)
    rows = [_HEADER, row]
    if arguments.compare:
        shared = {key: options[key] for key in ("optimization_level", "target", "seed_transpiler")}
        rows.append(_compile("Qiskit", generate_preset_pass_manager(**shared), circuit, options)[1])
    if output:
        write_atomically(output, encode_circuit(routed, output, arguments.format, form))
    if arguments.report:
        from .._report.route import write_report

        title = f"{arguments.circuit.name} on {Path(arguments.device).name}"
        write_report(arguments.report, title, routed, options["target"], options["crosstalk"], rows)
    lines = [f"{row[0]:8}" + "".join(f"{cell:>10}" for cell in row[1:]) for row in rows]
    if model := routed.metadata.get("quell", {}).get("allocation"):
        lines.append(
            f"allocation model ({routed.metadata['quell']['solver']}): objective "
            f"{model['objective']:.5f}, bound {model['bound']:.5f}, gap {model['gap']:.1%}"
        )
    # A circuit that goes to a pipe is not to be mixed with the table.
    print(*lines, sep="\n", file=sys.stderr if output and is_stream(output) else sys.stdout)


def _compile(
    name: str, manager: PassManager, circuit: QuantumCircuit, options: dict[str, Any]
) -> tuple[QuantumCircuit, tuple[str, str, str, str, str, str]]:
    began = time.perf_counter()
    result = manager.run(circuit)
    seconds = time.perf_counter() - began
    cost = score(result, options["target"], options["crosstalk"])
    success = math.exp(-cost.loss)
    shown = f"{success:.1%}" if success >= 1e-3 else f"{success:.0e}"
    return result, (
        name,
        str(cost.gates),
        str(cost.depth),
        f"{cost.loss:.3f}",
        shown,
        f"{seconds:.2f}",
    )
