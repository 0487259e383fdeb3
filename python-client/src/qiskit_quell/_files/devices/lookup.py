"""What `--device` and `--backend` name."""

from __future__ import annotations

import difflib
import warnings
from dataclasses import dataclass
from pathlib import Path

from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from ..._crosstalk.measurement import plain_name
from ..._errors import QuellError
from ..access import is_json
from .ibm_csv import read_ibm_csv
from .json_files import read_json_device

HELP = (
    "a snapshot such as fez, your account's ibm_fez, IBM's calibration CSV or JSON, or an edge list"
)


@dataclass(frozen=True)
class Device:
    name: str
    """Empty if it is not known."""
    target: Target
    live: BackendV2 | None = None


def load_device(name: str, snapshot_will_do: bool = True) -> Device:
    path = Path(name)
    if (
        path.suffix
        or len(path.parts) > 1
        or (path.is_file() and plain_name(name) not in _snapshots())
    ):
        calibration = read_json_device(path) if is_json(path) else read_ibm_csv(path)
        return Device(calibration.name, calibration.target())
    if name.lower().startswith("ibm_"):
        if (backend := _from_account(name.lower())) is not None:
            return Device(backend.name, backend.target, backend)
        if not snapshot_will_do or plain_name(name) not in _snapshots():
            raise QuellError(
                f"{name} needs an account saved with QiskitRuntimeService.save_account; "
                "a snapshot's name, such as fez, needs none"
            )
        warnings.warn(f"no IBM account is saved, so {name} is its snapshot", stacklevel=2)
    snapshots = _snapshots()
    if plain_name(name) not in snapshots:
        close = difflib.get_close_matches(plain_name(name), snapshots) or sorted(snapshots)
        raise QuellError(f"there is no device called {name!r}; try {', '.join(close)}")
    snapshot = snapshots[plain_name(name)]()
    return Device(snapshot.name, snapshot.target)


def _snapshots() -> dict[str, type[BackendV2]]:
    from qiskit_ibm_runtime import fake_provider

    return {
        plain_name(title): value
        for title, value in vars(fake_provider).items()
        if isinstance(value, type) and issubclass(value, BackendV2) and title.startswith("Fake")
    }


def _from_account(name: str) -> BackendV2 | None:
    from qiskit_ibm_runtime import QiskitRuntimeService
    from qiskit_ibm_runtime.accounts import AccountNotFoundError

    try:
        return QiskitRuntimeService().backend(name)
    except AccountNotFoundError:
        return None
    except Exception as error:  # The runtime lets through its HTTP libraries' own errors.
        raise QuellError(f"cannot get {name} from your IBM account: {error}") from error
