"""Parses the command line, and turns errors into one line and an exit code."""

from __future__ import annotations

import argparse
import io
import os
import signal
import subprocess
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version

from qiskit.exceptions import QiskitError

from .._errors import QuellError
from .._transport.java import server_command
from . import batch, characterize, route, schedule, terminal

_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words[:1] == ["serve"]:
            return _serve(words[1:])
        os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # It would log each failed handshake.
        if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
            sys.stdout.reconfigure(errors="backslashreplace")  # On Windows a pipe is not UTF-8.
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            warnings.simplefilter("ignore", DeprecationWarning)  # They are for programmers.
            arguments = _parser().parse_args(words)
            arguments.run(arguments)
    except QiskitError as error:
        terminal.say(f"quell: {' '.join(error.message.split())}")
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="quell", description="A noise-aware qubit router.")
    parser.add_argument("--version", action="version", version=f"quell {version('qiskit-quell')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    route.add_command(commands.add_parser("route", help="compile a circuit for a device"))
    batch.add_command(commands.add_parser("batch", help="compile a folder of circuits"))
    schedule.add_command(commands.add_parser("schedule", help="plan crosstalk experiments"))
    characterize.add_command(commands.add_parser("characterize", help="measure crosstalk or ZZ"))
    commands.add_parser("serve", help="run the gRPC server; see quell serve --help")
    return parser


def _serve(flags: list[str]) -> int:
    """The server reads its own flags, and takes this process's place to get its signals."""
    command = [*server_command(), *flags]
    try:
        if os.name == "posix":
            os.execv(command[0], command)
        return _run_through_ctrl_c(command)
    except OSError as error:
        raise QuellError(f"cannot start the server with {command[0]}: {error}") from error


def _run_through_ctrl_c(command: list[str]) -> int:
    """The server gets Ctrl-C too, and finishes its calls. Python would kill it at once."""
    before = signal.signal(signal.SIGINT, lambda *_: None)  # A child would inherit SIG_IGN.
    try:
        return subprocess.call(command)
    finally:
        signal.signal(signal.SIGINT, before)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    terminal.say(f"quell: warning: {' '.join(str(message).removeprefix('Quell: ').split())}")
