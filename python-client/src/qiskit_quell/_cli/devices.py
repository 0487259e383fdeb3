"""Devices by name."""

from __future__ import annotations

import difflib
import re

from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from .._errors import QuellError


def load_device(name: str) -> Target:
    """The snapshot called fez, ibm_fez or FakeFez in qiskit-ibm-runtime."""
    from qiskit_ibm_runtime import fake_provider

    snapshots = {
        _plain(title): value
        for title, value in vars(fake_provider).items()
        if isinstance(value, type) and issubclass(value, BackendV2) and title.startswith("Fake")
    }
    if _plain(name) not in snapshots:
        close = difflib.get_close_matches(_plain(name), snapshots) or sorted(snapshots)
        raise QuellError(f"there is no device called {name!r}; try {', '.join(close)}")
    return snapshots[_plain(name)]().target


def _plain(name: str) -> str:
    return re.sub(r"^(fake|ibmq?)|v2$", "", name.lower().replace("_", ""))
