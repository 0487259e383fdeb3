"""The characterizations. Their machinery is imported on first use, to keep Qiskit's start quick."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .._crosstalk.table import CrosstalkTable
from .._errors import QuellError
from .._files.access import require_writable
from .zz_table import ZZTable

if TYPE_CHECKING:
    from qiskit.primitives import BaseSamplerV2
    from qiskit.providers import BackendV2

    from .plan import Settings
    from .session import Session

LENGTHS = (1, 2, 4, 8, 16, 40, 100, 200, 400)
SAMPLES = 6
SHOTS = 256
ZZ_SHOTS = 1024


def characterize(
    backend: BackendV2,
    *,
    couplers: Iterable[Sequence[int]] | None = None,
    previous: CrosstalkTable | None = None,
    also: Iterable[str] = (),
    lengths: Iterable[int] = LENGTHS,
    samples: int = SAMPLES,
    shots: int = SHOTS,
    significance: str = "fdr",
    run_dir: str | os.PathLike[str] | None = None,
    report: str | os.PathLike[str] | None = None,
    sampler: BaseSamplerV2 | None = None,
    progress: bool | None = None,
    seed: int = 0,
    server: str | None = None,
) -> CrosstalkTable:
    """Measures what each coupler does to its neighbours, in the fewest batches.

    Each neighbour runs randomized benchmarking, alone and beside the coupler's gates. Before any
    job goes to IBM, a line on standard error says how much time it will bill.

    Args:
        backend: One of IBM's, a `SimulatedChip`, or another simulator with a timed target.
        couplers: Measure only these.
        previous: A table whose pairs are kept unless they are measured again.
        also: More experiments: "cx-sq", "sq-cx", "sq-sq", "cx-cx" or "ramsey".
        lengths: The numbers of driven gates.
        samples: Random sequences of each length.
        shots: For each circuit.
        significance: "fdr" keeps false alarms to 5% of the rows; "paper" tests each pair at 95%.
        run_dir: Where job ids and counts are saved as they come. A run that is there is resumed.
            By default, nowhere for a simulator, and `quell-<backend>.run` for IBM's backends.
        report: Where to write an HTML report.
        sampler: Use this one, as for a batch or session. One that twirls or decouples is refused.
        progress: Whether to show a bar. By default, on a terminal and in a notebook.
        seed: For the schedule and the sequences.
        server: As in `generate_pass_manager`.
    """
    from .crosstalk import crosstalk_settings, measure_crosstalk
    from .session import runnable

    if not isinstance(previous, CrosstalkTable | None):
        raise QuellError(f"previous must be a CrosstalkTable, got {previous!r}")
    backend = runnable(backend)
    settings = crosstalk_settings(backend, also, couplers, lengths, samples, shots, seed)
    _require_writable_page(report)
    session = _session(backend, settings, run_dir, ".run", server, progress, sampler)
    table = measure_crosstalk(session, significance, previous)
    if report is not None:
        from .report import write_report

        write_report(Path(report), table)
    return table


def characterize_zz(
    backend: BackendV2,
    *,
    couplers: Iterable[Sequence[int]] | None = None,
    previous: ZZTable | None = None,
    shots: int = ZZ_SHOTS,
    run_dir: str | os.PathLike[str] | None = None,
    report: str | os.PathLike[str] | None = None,
    sampler: BaseSamplerV2 | None = None,
    progress: bool | None = None,
    seed: int = 0,
    server: str | None = None,
) -> ZZTable:
    """Measures each coupler's static ZZ and each qubit's detuning, by Ramsey's experiment.

    Before any job goes to IBM, a line on standard error says how much time it will bill.

    Args:
        backend: One of IBM's, a `SimulatedChip`, or another simulator with a timed target.
        couplers: Measure only these, and their qubits.
        previous: A table whose figures are kept unless they are measured again.
        shots: For each circuit. Four times as many halve the uncertainty.
        run_dir: Where job ids and counts are saved as they come. A run that is there is resumed.
            By default, nowhere for a simulator, and `quell-<backend>-zz.run` for IBM's backends.
        report: Where to write an HTML report.
        sampler: Use this one, as for a batch or session. One that twirls or decouples is refused.
        progress: Whether to show a bar. By default, on a terminal and in a notebook.
        seed: For the schedule.
        server: As in `generate_pass_manager`.
    """
    from .session import runnable
    from .zz import measure_zz, zz_settings

    if not isinstance(previous, ZZTable | None):
        raise QuellError(f"previous must be a ZZTable, got {previous!r}")
    backend = runnable(backend)
    settings = zz_settings(backend, couplers, shots, seed)
    _require_writable_page(report)
    session = _session(backend, settings, run_dir, "-zz.run", server, progress, sampler)
    table = measure_zz(session, previous)
    if report is not None:
        from .._report.zz import write_zz_report

        write_zz_report(Path(report), table)
    return table


def _require_writable_page(report: str | os.PathLike[str] | None) -> None:
    from .._report.page import warn_unless_html

    if report is not None:
        require_writable(Path(report))
        warn_unless_html(Path(report))


def _session(
    backend: BackendV2,
    settings: Settings,
    run_dir: str | os.PathLike[str] | None,
    default_ending: str,
    server: str | None,
    progress: bool | None,
    sampler: BaseSamplerV2 | None,
) -> Session:
    from .progress import Progress
    from .samplers import service_of
    from .session import Session

    if run_dir is None and service_of(backend) is not None:
        run_dir = f"quell-{backend.name}{default_ending}"
    folder = None if run_dir is None else Path(run_dir)
    return Session(backend, settings, folder, server, Progress(progress), sampler)
