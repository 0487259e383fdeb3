"""A characterization of ZZ and detuning, from its arguments to its table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qiskit.providers import BackendV2

from .. import _values
from .._data.zz import Frequency
from .._wording import counted
from .plan import Settings
from .progress import warn
from .session import Session, make_settings
from .zz_analysis import combine, read_pairs
from .zz_table import ZZTable

# Quarter turns before the last pulse, which give a frequency's sign and cancel the readout's bias.
_PHASES = 4
_LEAST_SHOTS = 32


def zz_settings(
    backend: BackendV2, couplers: Iterable[Sequence[int]] | None, shots: int, seed: int
) -> Settings:
    shots = _values.count("shots", shots, _LEAST_SHOTS)
    return make_settings(backend, ("zz",), couplers, (), _PHASES, shots, seed)


def measure_zz(session: Session, previous: ZZTable | None) -> ZZTable:
    rows: dict[tuple[int, ...], Frequency] = {}
    if previous is not None:
        rows = {row.qubits: row for row in previous.rows}
        session.require_mergeable("table of ZZ", previous.device, map(max, rows))
    plan, outcomes = session.measure()
    fresh = combine(session.fitted(plan, read_pairs(plan, outcomes)))
    # A failure says nothing against a figure that is known.
    rows |= {row.qubits: row for row in fresh if row.hz is not None or row.qubits not in rows}
    in_order = sorted(rows.values(), key=lambda row: (-len(row.qubits), row.qubits))
    table = ZZTable(tuple(in_order), plan.device, plan.date)
    for size, kind, figure in ((2, "coupler", "ZZ"), (1, "qubit", "detuning")):
        if failed := [row for row in table._of(size) if row.hz is None]:
            warn(
                f"the table has no {figure} for {counted(len(failed), kind)}, "
                f"such as {failed[0].label}: {failed[0].reason}"
            )
    return table
