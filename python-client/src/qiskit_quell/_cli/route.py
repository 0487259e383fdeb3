"""`quell route`."""

from __future__ import annotations

import argparse
import math
import sys
import time
from pathlib import Path

from qiskit import QuantumCircuit
from qiskit.transpiler import PassManager, Target, generate_preset_pass_manager

from .._crosstalk import CrosstalkTable
from .._options import EFFORTS, METHODS, OBJECTIVES, SOLVERS, TapOptions
from .._stages import generate_pass_manager
from .circuit_files import read_circuit, write_circuit
from .devices import load_device
from .score import score


def add_command(parser: argparse.ArgumentParser) -> None:
    parser.description = "Places, routes and translates a circuit, and prints what it will cost."
    parser.set_defaults(run=_run)
    add = parser.add_argument
    add("circuit", type=Path, help="an OpenQASM 2 file")
    add("--device", required=True, help="the name of an IBM snapshot, such as fez")
    add("-o", "--output", type=Path, metavar="FILE", help="where to write the routed circuit")
    add("--crosstalk", type=Path, metavar="FILE", help="a crosstalk table to route around")
    add("--compare", action="store_true", help="also show what Qiskit's own router gives")
    add("--effort", choices=EFFORTS, default="default")
    add("--objective", choices=OBJECTIVES, default="loss")
    add("--method", choices=METHODS, default="search", help="tap is the paper's integer program")
    add("--noise-weight", type=float, metavar="LAMBDA", help="for tap; default: 0.5")
    add("--solver", choices=SOLVERS, help="for tap; default: gurobi if licensed, else highs")
    add("--time-limit", type=float, metavar="SECONDS", help="then take the best plan so far")
    add("--optimization-level", type=int, choices=range(4), default=3, help="default: 3")
    add("--seed", type=int, default=0, help="default: 0")
    add("--server", metavar="HOST:PORT", help="default: QUELL_SERVER, or an embedded server")


def _run(arguments: argparse.Namespace) -> None:
    circuit = read_circuit(arguments.circuit)
    crosstalk = CrosstalkTable.load(arguments.crosstalk) if arguments.crosstalk else None
    target = load_device(arguments.device)
    level = arguments.optimization_level
    shared = {"target": target, "seed_transpiler": arguments.seed}
    tap = TapOptions(noise_weight=arguments.noise_weight, solver=arguments.solver)
    manager = generate_pass_manager(
        level,
        crosstalk=crosstalk,
        effort=arguments.effort,
        objective=arguments.objective,
        method=arguments.method,
        tap=None if tap == TapOptions() else tap,
        time_limit=arguments.time_limit,
        server=arguments.server,
        **shared,
    )
    routed, row = _compile("Quell", manager, circuit, target, crosstalk)
    if arguments.output:
        write_circuit(arguments.output, routed)
    rows = [row]
    if arguments.compare:
        default = generate_preset_pass_manager(level, **shared)
        rows.append(_compile("Qiskit", default, circuit, target, crosstalk)[1])
    header = (
        f"{'router':8}{'2q gates':>10}{'2q depth':>10}{'loss':>10}{'success':>10}{'seconds':>9}"
    )
    # A circuit that goes to a pipe is not to be mixed with the table.
    piped = arguments.output and not arguments.output.is_file()
    if model := routed.metadata.get("quell", {}).get("allocation"):
        rows.append(
            f"allocation model ({routed.metadata['quell']['solver']}): objective "
            f"{model['objective']:.5f}, bound {model['bound']:.5f}, gap {model['gap']:.1%}"
        )
    print(header, *rows, sep="\n", file=sys.stderr if piped else sys.stdout)


def _compile(
    name: str,
    manager: PassManager,
    circuit: QuantumCircuit,
    target: Target,
    crosstalk: CrosstalkTable | None,
) -> tuple[QuantumCircuit, str]:
    began = time.perf_counter()
    result = manager.run(circuit)
    seconds = time.perf_counter() - began
    cost = score(result, target, crosstalk)
    success = math.exp(-cost.loss)
    shown = f"{success:.1%}" if success >= 1e-3 else f"{success:.0e}"
    return (
        result,
        f"{name:8}{cost.gates:10}{cost.depth:10}{cost.loss:10.3f}{shown:>10}{seconds:9.2f}",
    )
