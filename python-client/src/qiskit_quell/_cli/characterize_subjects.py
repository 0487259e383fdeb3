"""What `quell characterize` does differently for crosstalk and for ZZ."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Protocol, TypeVar

from qiskit.providers import BackendV2

from .._characterize.analysis import correlation, is_unmeasured
from .._characterize.api import LENGTHS, SAMPLES, SHOTS, ZZ_SHOTS
from .._characterize.crosstalk import crosstalk_settings, measure_crosstalk
from .._characterize.plan import Settings
from .._characterize.session import Session
from .._characterize.zz import measure_zz, zz_settings
from .._characterize.zz_table import ZZTable
from .._crosstalk.table import CrosstalkTable
from .._errors import QuellError
from .._files.devices.lookup import Device
from .._simulated.chip import SimulatedChip
from .._wording import joined, printable
from . import terminal

T = TypeVar("T")

_ROWS_SHOWN = 10


class Subject(Protocol[T]):
    """`T` is its table."""

    def simulated(self, device: Device) -> SimulatedChip: ...
    def settings(self, backend: BackendV2) -> Settings: ...
    def measure(self, session: Session) -> T: ...
    def write_report(self, path: Path, table: T) -> None: ...
    def summarise(self, table: T) -> None: ...


class Crosstalk:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self._flags = arguments
        self._previous = _read(CrosstalkTable.load, arguments.previous)
        worst = arguments.worst
        self._couplers = arguments.couplers if worst is None else _worst(self._previous, worst)

    def simulated(self, device: Device) -> SimulatedChip:
        planted = _read(CrosstalkTable.load, self._flags.plant)
        return SimulatedChip(device.target, planted, name=device.name, seed=self._flags.seed)

    def settings(self, backend: BackendV2) -> Settings:
        flags = self._flags
        sizes = flags.lengths or LENGTHS, _or(flags.samples, SAMPLES), _or(flags.shots, SHOTS)
        return crosstalk_settings(backend, flags.also or (), self._couplers, *sizes, flags.seed)

    def measure(self, session: Session) -> CrosstalkTable:
        return measure_crosstalk(session, self._flags.significance or "fdr", self._previous)

    def write_report(self, path: Path, table: CrosstalkTable) -> None:
        from .._characterize.report import write_report

        write_report(path, table)

    def summarise(self, table: CrosstalkTable) -> None:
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


class StaticZZ:
    def __init__(self, arguments: argparse.Namespace) -> None:
        for flag in ("worst", "also", "lengths", "samples", "significance"):
            if getattr(arguments, flag) is not None:
                raise QuellError(f"--{flag} is for crosstalk, and not for --measure zz")
        self._flags = arguments
        self._previous = _read(ZZTable.load, arguments.previous)

    def simulated(self, device: Device) -> SimulatedChip:
        planted = _or(_read(ZZTable.load, self._flags.plant), ZZTable(()))
        return SimulatedChip(
            device.target,
            zz_hz=planted,
            detuning_hz=planted.detunings,
            name=device.name,
            seed=self._flags.seed,
        )

    def settings(self, backend: BackendV2) -> Settings:
        flags = self._flags
        return zz_settings(backend, flags.couplers, _or(flags.shots, ZZ_SHOTS), flags.seed)

    def measure(self, session: Session) -> ZZTable:
        return measure_zz(session, self._previous)

    def write_report(self, path: Path, table: ZZTable) -> None:
        from .._report.zz import write_zz_report

        write_zz_report(path, table)

    def summarise(self, table: ZZTable) -> None:
        print(printable(f"static ZZ of {table._summary()}"))
        if table:
            print(f"{'coupler':10}{'ZZ (kHz)':>16}")
        for row in table._largest_first(2)[: min(len(table), _ROWS_SHOWN)]:
            print(f"{joined(row.qubits):10}{row.in_kilohertz:>16}")


def _or(given: T | None, default: T) -> T:
    return default if given is None else given


def _read(load: Callable[[Path], T], path: Path | None) -> T | None:
    if path is None:
        return None
    with terminal.stage(f"Reading {path}"):
        return load(path)


def _worst(table: CrosstalkTable | None, count: int) -> list[tuple[int, int]]:
    if table is None or count < 1:
        raise QuellError("--worst needs a positive number, and a table in --previous")
    rows = sorted(table.rows, key=lambda row: (row.added_error or 0, row.err or 0), reverse=True)
    return list(dict.fromkeys((min(row.coupler), max(row.coupler)) for row in rows))[:count]
