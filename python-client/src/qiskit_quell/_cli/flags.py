"""Flags that several commands have."""

from __future__ import annotations

import argparse
import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from .._crosstalk.table import CrosstalkTable
from .._errors import QuellError
from .._estimate.placement import Chip
from .._estimate.ranking import with_idle_errors, with_tables
from .._files.circuits import FORMATS
from .._files.devices import lookup
from .._files.observables import read_observables
from .._files.zz import read_zz_data
from .._idle import MOST_HERTZ, IdleErrors
from .._observables import Observables
from .._options import DECOUPLINGS, EFFORTS, METHODS, OBJECTIVES, PRESERVED, SOLVERS, TapOptions
from .._sites import SiteChoice
from . import terminal

T = TypeVar("T")

_LABEL = re.compile("[IXYZ]+")


class LastCounts(argparse.Action):
    """For a flag that other commands let one repeat."""

    def __call__(
        self, parser: object, namespace: argparse.Namespace, values: Any, option_string: Any = None
    ) -> None:
        if (earlier := getattr(namespace, self.dest)) not in (None, values):
            warnings.warn(
                f"this command takes one {option_string}, so {earlier} is ignored", stacklevel=2
            )
        setattr(namespace, self.dest, values)


def add_device(parser: argparse.ArgumentParser, meaning: str = lookup.HELP) -> None:
    parser.add_argument("--device", "--backend", action=LastCounts, required=True, help=meaning)
    add_instance(parser)


def add_instance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--instance",
        metavar="NAME",
        help="the IBM instance that has the chip and pays for jobs, by its name or CRN; "
        "default: your saved account's",
    )


def add_seed_and_server(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seed", type=_seed, default=0, help="one seed gives one result; default: 0")
    add(
        "--server",
        metavar="HOST:PORT",
        help="a running Quell server; default: QUELL_SERVER, or else one is started",
    )


def _seed(text: str) -> int:
    if not re.fullmatch(r"\d{1,18}", text, re.ASCII):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a whole number from 0, of up to 18 digits"
        )
    return int(text)


def _hertz(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) <= MOST_HERTZ:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of hertz from 0 to 1e9, as 3e3 is")


def add_couplers(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--couplers", type=_coupler, nargs="+", metavar="A-B", help="only these couplers"
    )


def _coupler(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"[qQ]?(\d+)[-_][qQ]?(\d+)", text, re.ASCII)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a coupler such as 22-25")
    return int(match[1]), int(match[2])


def _entries(text: str) -> list[str]:
    """A list as people type it, or paste it from Python."""
    tight = re.sub(r"\s*([-:=])\s*", r"\1", text.strip().strip("[](){}"))
    return re.findall(r"[^,\s]+", tight) or [text]


def _qubits(text: str) -> list[int]:
    qubits: list[int] = []
    for entry in _entries(text):
        match = re.fullmatch(r"[qQ]?(\d{1,6})(?:-[qQ]?(\d{1,6}))?", entry, re.ASCII)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise argparse.ArgumentTypeError(f"{entry!r} is no qubit or range, such as 5 or 40-79")
        qubits += range(int(match[1]), int(match[2] or match[1]) + 1)
    return qubits


def _pins(text: str) -> list[tuple[int, int]]:
    pins = []
    for entry in _entries(text):
        if not (match := re.fullmatch(r"[qQ]?(\d{1,6})[:=][qQ]?(\d{1,6})", entry, re.ASCII)):
            raise argparse.ArgumentTypeError(
                f"{entry!r} is not a qubit of the circuit and one of the device, such as 0:42"
            )
        pins.append((int(match[1]), int(match[2])))
    return pins


def _chosen_qubits(arguments: argparse.Namespace) -> dict[str, Any]:
    """Only those that are given, so that other batches keep the digests of their journals."""
    pinned: dict[int, int] = {}
    for qubit, site in arguments.pinned or ():
        if pinned.setdefault(qubit, site) != site:
            raise QuellError(f"--pinned: repeats qubit {qubit}, on {pinned[qubit]} and on {site}")
    choice = SiteChoice.of(arguments.qubits, pinned)
    given = {"qubits": choice.allowed, "pinned": dict(choice.pins)}
    return {name: value for name, value in given.items() if value}


def _promise(arguments: argparse.Namespace) -> dict[str, Any]:
    """Only what is not the default, so that other batches keep the digests of their journals."""
    if not 0 <= (budget := arguments.infidelity_budget) < 1:
        raise QuellError(f"--infidelity-budget must be from 0 to less than 1, got {budget:g}")
    given = {"preserve": arguments.preserve, "infidelity_budget": budget}
    return {name: value for name, value in given.items() if value not in ("operator", 0)}


def observable_files(arguments: argparse.Namespace) -> list[Path]:
    return [Path(text) for text in arguments.observable or () if not _LABEL.fullmatch(text)]


def _observables(arguments: argparse.Namespace) -> dict[str, Any]:
    """Only if there are any, so that other batches keep the digests of their journals."""
    given: list[Any] = []
    for text in arguments.observable or ():
        if _LABEL.fullmatch(text):
            given.append(text)
        elif Path(text).exists():
            given += read_observables(Path(text))
        else:
            raise QuellError(f"--observable: {text!r} is no label of I, X, Y and Z, and no file")
    return {"observables": Observables.of(given if len(given) > 1 else given[0])} if given else {}


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_compilation(parser: argparse.ArgumentParser, several_devices: bool = False) -> None:
    """With `several_devices`, `device`, `crosstalk` and `zz` are lists."""
    add = parser.add_argument
    table = "a table of crosstalk to route around, as JSON, CSV or xlsx"
    each = "; repeat it to give one for each device" * several_devices
    if several_devices:
        choice = f"{lookup.HELP}; repeat it to rank several, and take the best"
        add("--device", "--backend", action="append", required=True, help=choice)
        add_instance(parser)
    else:
        add_device(parser)
    repeated: Any = "append" if several_devices else LastCounts
    add("--crosstalk", type=Path, action=repeated, metavar="FILE", help=table + each)
    zz = parser.add_mutually_exclusive_group().add_argument
    zz(
        "--zz",
        type=Path,
        action=repeated,
        metavar="FILE",
        help=f"static ZZ in place of what the device publishes, as JSON, CSV or xlsx{each}",
    )
    zz("--no-zz", action="store_true", help="count no static ZZ, even if it is published")
    add(
        "--detuning",
        type=_hertz,
        metavar="HERTZ",
        help="the spread of the qubits' frequency errors; default: that of a measured --zz, "
        "else 3000 if there is ZZ, else 0",
    )
    add("--format", choices=FORMATS, help="of the output; default: by its name, else the input's")
    add("--effort", choices=EFFORTS, help="how long to search; default: fast at levels 0 and 1")
    add("--objective", choices=OBJECTIVES, default="loss", help="what to minimise; default: loss")
    add(
        "--method",
        choices=METHODS,
        default="search",
        help="tap is the integer program of Wagner, Egger and Liers; default: search",
    )
    add(
        "--noise-weight",
        type=float,
        metavar="LAMBDA",
        help="for tap, from 0 (fewest swaps) to 1 (least noise); default: 0.5",
    )
    add("--solver", choices=SOLVERS, help="for tap; default: gurobi if licensed, else highs")
    add(
        "--qubits",
        type=_qubits,
        action="extend",
        metavar="LIST",
        help="use only these qubits of the device, such as 3,5,40-79",
    )
    add(
        "--pinned",
        type=_pins,
        action="extend",
        metavar="LIST",
        help="start these qubits of the circuit on these of the device, such as 0:42,3:45",
    )
    add(
        "--preserve",
        choices=PRESERVED,
        default="operator",
        help="results keeps only what is read after a start from zero; default: operator",
    )
    add(
        "--infidelity-budget",
        type=float,
        default=0.0,
        metavar="SHARE",
        help="drop small rotations up to this estimated infidelity, such as 0.005; default: 0",
    )
    add(
        "--observable",
        action="append",
        metavar="LABEL|FILE",
        help="what an Estimator will read, such as IIZZ with qubit 0 at the right, or a file of "
        "terms; compiles for its signal, and forecasts it; may be repeated",
    )
    add("--no-rewrite", action="store_true", help="only insert swaps, and replace no gates")
    add(
        "--decoupling",
        choices=DECOUPLINGS,
        help="schedule, with X gates in idle windows; auto puts them only where they pay",
    )
    add("--time-limit", type=float, metavar="SECONDS", help="for a circuit's whole compilation")
    add("--optimization-level", type=int, choices=range(4), default=3, help="Qiskit's; default: 3")
    add_seed_and_server(parser)


def require_time_limit(arguments: argparse.Namespace) -> None:
    if (limit := arguments.time_limit) is not None and not limit > 0:
        raise QuellError(f"--time-limit must be a positive number of seconds, got {limit:g}")


def compilation_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `generate_pass_manager`, but for those that a `Chip` holds."""
    require_time_limit(arguments)
    if (weight := arguments.noise_weight) is not None and not 0 <= weight <= 1:
        raise QuellError(f"--noise-weight must be from 0 to 1, got {weight:g}")
    tap = TapOptions(noise_weight=weight, solver=arguments.solver)
    if tap != TapOptions() and arguments.method != "tap":
        raise QuellError("--noise-weight and --solver need --method tap")
    as_given = (
        "optimization_level",
        "effort",
        "objective",
        "method",
        "decoupling",
        "time_limit",
        "server",
    )
    return (
        {name: getattr(arguments, name) for name in as_given}
        | _chosen_qubits(arguments)
        | _promise(arguments)
        | _observables(arguments)
        | {
            "tap": None if tap == TapOptions() else tap,
            "seed_transpiler": arguments.seed,
            "rewrite": False if arguments.no_rewrite else None,
        }
    )


def load_chips(arguments: argparse.Namespace) -> list[Chip]:
    """The devices of `add_compilation`, each with its crosstalk, ZZ and detuning."""
    crosstalk = _load_tables(CrosstalkTable.load, arguments.crosstalk)
    zz = _load_tables(read_zz_data, arguments.zz)
    names = [arguments.device] if isinstance(arguments.device, str) else arguments.device
    chips = with_tables([load_chip(name, arguments.instance) for name in names], crosstalk)
    return with_idle_errors(chips, {} if arguments.no_zz else zz, arguments.detuning)


def _load_tables(
    read: Callable[[Path], T], paths: Path | Sequence[Path] | None
) -> T | list[T] | None:
    tables = []
    for path in [paths] if isinstance(paths, Path) else paths or ():
        with terminal.stage(f"Reading {path}"):
            tables.append(read(path))
    return tables if len(tables) > 1 else next(iter(tables), None)


def load_chip(name: str, instance: str | None = None) -> Chip:
    with terminal.stage(f"Loading {name}"):
        device = lookup.load_device(name, instance)
    idle = IdleErrors.of(device.zz, None, device.target).on(device.target)
    return Chip(device.name, device.target, device.calibrated, None, idle)
