"""`quell batch`."""

from __future__ import annotations

import argparse
import math
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from qiskit import QuantumCircuit

from .. import _bars, _values
from .._errors import QuellError
from .._estimate.api import estimate_on
from .._estimate.placement import Chip
from .._files.access import locked_folder, write_atomically
from .._files.circuits import SUFFIXES, CircuitFile, encode_circuit
from .._idle import PublishedZZ
from .._observables import Observables
from .._wording import chance
from . import flags, terminal
from .batch_journal import Entry, Journal, digest

_DASK_PATIENCE_SECONDS = 60


def add_command(parser: argparse.ArgumentParser) -> None:
    parser.description = "Compiles every circuit in a folder. If it is interrupted, run it again."
    parser.set_defaults(run=_run)
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help=f"searched for {', '.join(SUFFIXES)}")
    add("-o", "--output", type=Path, metavar="OUT", required=True, help="a folder for the results")
    add("--dask", metavar="ADDRESS", help="compile on the cluster of this Dask scheduler")
    add("--concurrency", type=int, metavar="N", help="circuits under way at once in each process")
    flags.add_json(parser)
    flags.add_compilation(parser)


def _run(arguments: argparse.Namespace) -> None:
    from .._batch.runner import compile_all, portable

    began = time.perf_counter()
    if arguments.concurrency is not None:
        _values.count("--concurrency", arguments.concurrency, 1)
    options = flags.compilation_options(arguments)
    with terminal.stage(f"Looking through {arguments.folder}"):
        outputs = _outputs(arguments.folder, arguments.output, arguments.format)
    (chip,) = flags.load_chips(arguments)
    device = {"target": chip.target, "crosstalk": chip.crosstalk} | chip.idle.as_options()
    options = portable(None, options | device, travels=True)
    with (
        _executor(arguments.dask) as executor,
        locked_folder(arguments.output),
        _bars.bar(None, total=len(outputs), unit="circuit") as bar,
    ):
        batch = _Batch(arguments, outputs, chip, options, bar)
        outcomes = compile_all(
            batch.unfinished(), len(outputs), options, executor, arguments.concurrency
        )
        with closing(outcomes):
            for (source, work, form), outcome in outcomes:
                batch.save(source, work, form, outcome)
    batch.summarise(time.perf_counter() - began, arguments.json)


def _outputs(folder: Path, output: Path, form: str | None) -> dict[str, Path]:
    """Each circuit's name below the folder, in order, and where its result goes."""
    if not folder.is_dir():
        raise QuellError(f"{folder}: is not a folder")
    destination = output.resolve()
    if folder.resolve().is_relative_to(destination):
        raise QuellError(f"{output}: holds the circuits themselves, which results could overwrite")
    sources: dict[Path, str] = {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        is_hidden = any(part.startswith(".") for part in name.parts)
        if path.suffix.lower() in SUFFIXES and not (
            is_hidden or path.is_dir() or path.resolve().is_relative_to(destination)
        ):
            result = output / (
                name.with_suffix(".qpy" if form == "qpy" else ".qasm") if form else name
            )
            if sources.setdefault(result, name.as_posix()) != name.as_posix():
                raise QuellError(
                    f"{result}: would be the result of both {sources[result]} and {name}"
                )
    if not sources:
        raise QuellError(f"{folder}: has no file that ends in {', '.join(SUFFIXES)}")
    return {source: result for result, source in sources.items()}


@contextmanager
def _executor(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        import distributed

        with terminal.stage(f"Connecting to {address}"):
            client = distributed.Client(address, timeout=10)
    except ImportError:
        raise QuellError("--dask needs the package distributed; install it with pip") from None
    except (OSError, ValueError) as error:
        raise QuellError(f"cannot reach the Dask scheduler at {address}: {error}") from error
    with client:
        try:
            with terminal.stage("Waiting for a worker"):
                # An adaptive cluster starts its first worker only when it has a task.
                client.submit(int, pure=False).result(_DASK_PATIENCE_SECONDS)
        except distributed.TimeoutError:  # Not the built-in one before Python 3.11.
            if not client.nthreads():
                raise QuellError(f"the Dask scheduler at {address} has no workers") from None
        if (threads := max(client.nthreads().values(), default=1)) > 1:
            warnings.warn(
                f"a Dask worker has {threads} threads, which must take turns in Qiskit; "
                f"it would be faster with --nworkers {threads} --nthreads 1",
                stacklevel=1,
            )
        yield client.get_executor(pure=False)


class _Batch:
    def __init__(
        self,
        arguments: argparse.Namespace,
        outputs: dict[str, Path],
        chip: Chip,
        options: dict[str, Any],
        bar: Any,
    ) -> None:
        self._folder: Path = arguments.folder
        self._format: str | None = arguments.format
        self._outputs = outputs
        self._chip = chip
        self._server: str | None = options["server"]
        self._observables = Observables.of(options.get("observables"))
        self._bar = bar
        self._journal = Journal(arguments.output)
        self._settings = _settings(options, self._format)
        if arguments.zz is not None or arguments.detuning is not None:
            del self._settings[1:]  # No release that wrote the older forms had these flags.
        self._done: list[Entry] = []
        self._skipped: set[str] = set()
        self._failures: dict[str, str] = {}

    def unfinished(self) -> Iterator[tuple[tuple[str, str, str], QuantumCircuit]]:
        for source, output in self._outputs.items():
            try:
                file = CircuitFile(self._folder / source)
                works = [digest(file.content, settings) for settings in self._settings]
                entry = self._journal.finished(source, works, output)
                if entry is None:
                    circuit, form = file.parse()
                    yield (source, works[0], form), circuit
                    continue
                self._done.append(entry)
                self._skipped.add(source)
            except QuellError as error:
                self._failures[source] = str(error)
            self._bar.update()

    def save(self, source: str, work: str, form: str, outcome: QuantumCircuit | Exception) -> None:
        self._bar.update()
        output = self._outputs[source]
        try:
            if isinstance(outcome, Exception):
                raise QuellError(getattr(outcome, "message", None) or repr(outcome))
            cost = estimate_on(outcome, self._chip, self._server, self._observables)
            data = encode_circuit(outcome, output, self._format, form)
            output.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(output, data)
        except (QuellError, OSError) as error:
            self._failures[source] = f"{self._folder / source}: {error}"
            return
        terminal.wrote(output)
        figures = cost.two_qubit_gates, cost.loss, bool(cost._placement.zz), cost.signal
        self._done.append(Entry(source, work, digest(data), *figures))
        self._journal.add(self._done[-1])

    def summarise(self, seconds: float, as_json: bool) -> None:
        failures = {
            source: " ".join(text.split()) for source, text in sorted(self._failures.items())
        }
        for failure in failures.values():
            terminal.say(f"quell: {failure}")
        compiled, skipped = len(self._done) - len(self._skipped), len(self._skipped)
        gates = sum(entry.two_qubit_gates for entry in self._done)
        typical = median(entry.loss for entry in self._done) if self._done else None
        if as_json:
            summary = terminal.as_json(
                "quell-batch-summary",
                compiled=compiled,
                done_before=skipped,
                failed=len(failures),
                seconds=seconds,
                two_qubit_gates=gates,
                median_loss=typical,
                circuits=[self._record(e) for e in sorted(self._done, key=lambda e: e.source)],
                failures=[{"source": source, "error": text} for source, text in failures.items()],
            )
            print(summary)
        else:
            print(
                f"{compiled} compiled, {skipped} done before, {len(failures)} failed, "
                f"in {seconds:.1f} s"
            )
            if typical is not None:
                print(f"{gates} two-qubit gates; median loss {typical:.3f}, {self._about_zz()}")
            if signals := [entry.signal for entry in self._done if entry.signal is not None]:
                print(f"median signal {chance(median(signals))}")
        if failures:
            raise QuellError(f"{len(failures)} failed; running again tries only those")

    def _about_zz(self) -> str:
        with_zz, done = sum(entry.counts_zz for entry in self._done), len(self._done)
        if 0 < with_zz < done:
            return f"with ZZ for {with_zz} of {done}"
        return "with ZZ" if with_zz else "without ZZ"

    def _record(self, entry: Entry) -> dict[str, object]:
        return {
            "source": entry.source,
            "output": str(self._outputs[entry.source]),
            "loss": entry.loss,
            "success": math.exp(-entry.loss),
            "signal": entry.signal,
            "counts_zz": entry.counts_zz,
            "two_qubit_gates": entry.two_qubit_gates,
            "done_before": entry.source in self._skipped,
        }


def _settings(options: dict[str, Any], form: str | None) -> list[bytes]:
    """All that decides a result, which where it is computed does not.

    The other forms are as older journals recorded it: without ZZ and detuning, and in the first
    journals also without instructions or rewriting.
    """
    from .._transpiler.device_message import device_message

    target = options["target"]
    device = device_message(target, options["crosstalk"])
    whole = device.SerializeToString(deterministic=True)
    device.calibration.ClearField("instructions")
    apart = ("target", "crosstalk", "zz", "detuning", "server")
    rest = {key: value for key, value in options.items() if key not in apart}
    names = sorted(target.operation_names)
    without_zz = whole + repr((names, sorted(rest.items()), form)).encode()
    zz = options["zz"]
    now = without_zz + repr((zz, isinstance(zz, PublishedZZ), options["detuning"])).encode()
    del rest["rewrite"]
    rest["effort"] = rest["effort"] or "default"
    first = device.SerializeToString(deterministic=True)
    return [now, without_zz, first + repr((names, sorted(rest.items()), form)).encode()]
