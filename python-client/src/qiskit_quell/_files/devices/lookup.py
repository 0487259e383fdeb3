"""What `--device` and `--backend` name."""

from __future__ import annotations

import difflib
import warnings
from dataclasses import dataclass
from pathlib import Path

from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from ..._data.measurement import plain_name
from ..._errors import QuellError
from ..._idle import PublishedZZ, published_zz
from ..._targets import calibration_date
from ..access import is_json, read_json
from ..doubts import warn_of
from .calibration import Calibration
from .edge_list import read_edge_list
from .ibm_properties import read_ibm_properties
from .ibm_sheet import read_ibm_sheet
from .iqm import read_iqm

HELP = (
    "a snapshot such as fez, your account's ibm_fez, a calibration from IBM or IQM, or an edge list"
)


@dataclass(frozen=True)
class Device:
    name: str
    """Empty if it is not known."""
    target: Target
    live: BackendV2 | None = None
    calibrated: str | None = None
    """The calibration's date in ISO 8601, if it is known."""
    zz: PublishedZZ | None = None


def load_device(name: str, instance: str | None = None, snapshot_will_do: bool = True) -> Device:
    """`instance` is the name or CRN of one of the IBM account's instances."""
    device = _load(name, instance, snapshot_will_do)
    if instance is not None and device.live is None:
        warnings.warn(f"{name} is not from an IBM account, so --instance is ignored", stacklevel=2)
    return device


def _load(name: str, instance: str | None, snapshot_will_do: bool) -> Device:
    path = Path(name)
    if (
        path.suffix
        or len(path.parts) > 1
        or (path.is_file() and plain_name(name) not in _snapshots())
    ):
        calibration = _read_json(path) if is_json(path) else read_ibm_sheet(path)
        target = calibration.target()
        warn_of(path, calibration.doubts)
        return Device(calibration.name, target, calibrated=calibration.date, zz=calibration.zz)
    if name.lower().startswith("ibm_"):
        if (backend := _from_account(name.lower(), instance)) is not None:
            return _of_backend(backend, is_live=True)
        if not snapshot_will_do or plain_name(name) not in _snapshots():
            raise QuellError(
                f"{name} needs an account saved with QiskitRuntimeService.save_account; "
                "a snapshot's name, such as fez, needs none"
            )
        warnings.warn(f"no IBM account is saved, so {name} is its snapshot", stacklevel=3)
    if (snapshot := snapshot_named(name)) is None:
        close = difflib.get_close_matches(plain_name(name), _snapshots()) or sorted(_snapshots())
        raise QuellError(f"there is no device called {name!r}; try {', '.join(close)}")
    return _of_backend(snapshot, is_live=False)


def _of_backend(backend: BackendV2, is_live: bool) -> Device:
    live = backend if is_live else None
    return Device(
        backend.name, backend.target, live, calibration_date(backend), published_zz(backend)
    )


def snapshot_named(name: str) -> BackendV2 | None:
    """IBM's snapshot of the chip of this name, if there is one."""
    kind = _snapshots().get(plain_name(name))
    return kind() if kind else None


def _read_json(path: Path) -> Calibration:
    document = read_json(path)
    if isinstance(document, list):
        return read_edge_list(path, {"edges": document})
    readers = {"edges": read_edge_list, "gates": read_ibm_properties, "observations": read_iqm}
    for key, read in readers.items():
        if isinstance(document, dict) and key in document:
            return read(path, document)
    raise QuellError(
        f'{path}: has no "edges", nor IBM\'s "qubits" and "gates", nor IQM\'s "observations"'
    )


def _snapshots() -> dict[str, type[BackendV2]]:
    from qiskit_ibm_runtime import fake_provider

    return {
        plain_name(title): value
        for title, value in vars(fake_provider).items()
        if isinstance(value, type) and issubclass(value, BackendV2) and title.startswith("Fake")
    }


def _from_account(name: str, instance: str | None) -> BackendV2 | None:
    from qiskit_ibm_runtime import QiskitRuntimeService
    from qiskit_ibm_runtime.accounts import AccountNotFoundError

    try:
        return QiskitRuntimeService(instance=instance).backend(name)
    except AccountNotFoundError:
        return None
    except Exception as error:  # The runtime lets through its HTTP libraries' own errors.
        raise QuellError(f"cannot get {name} from your IBM account: {error}") from error
