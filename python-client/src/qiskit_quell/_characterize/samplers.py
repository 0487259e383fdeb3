"""The sampler that runs the circuits: the default, and what the user's own must not do."""

from __future__ import annotations

from typing import Any

from qiskit.primitives import BackendSamplerV2, BaseSamplerV2
from qiskit.providers import BackendV2
from qiskit_ibm_runtime import Batch, SamplerV2, Session
from qiskit_ibm_runtime.base_primitive import BasePrimitiveV2

from .._errors import QuellError

# Each option, the value that the experiments need, and what any other would do.
_NEEDED = (
    ("dynamical_decoupling.enable", False, "would put pulses into the reference's delays"),
    ("twirling.enable_gates", False, "would put pulses between the driven gates"),
    ("twirling.enable_measure", False, "would put pulses before the readout"),
    ("execution.init_qubits", True, "would start the qubits in unknown states"),
    ("execution.meas_type", "classified", "would give no counts"),
)


def service_of(backend: BackendV2) -> Any:
    """IBM's service, where jobs outlive this process. None for a simulator."""
    return getattr(backend, "service", None)


def default_sampler(backend: BackendV2) -> BaseSamplerV2:
    if service_of(backend) is None:
        # The runtime's local mode would go round the backend's `run`, and so round its noise.
        return BackendSamplerV2(backend=backend)
    return SamplerV2(mode=backend)


def option(sampler: BaseSamplerV2 | None, path: str) -> Any:
    """None if the sampler has no such option, or leaves it to its default."""
    value = getattr(sampler, "options", None)
    for name in path.split("."):
        value = getattr(value, name, None)
    return value if isinstance(value, int | float | str | list) else None


def backend_of(sampler: BaseSamplerV2) -> BackendV2 | None:
    own = getattr(sampler, "backend", None)
    return own if isinstance(own, BackendV2) or not callable(own) else own()


def looks_up_its_backend(sampler: BaseSamplerV2) -> bool:
    """Outside a batch or session, the runtime's newer sampler passes on only the backend's name.

    Its jobs then go to the instance that the service would choose, whichever the backend is from.
    """
    return not isinstance(sampler, BasePrimitiveV2) and getattr(sampler, "mode", None) is None


def is_in_session(sampler: BaseSamplerV2) -> bool:
    """The runtime's `Batch` is a subclass of its `Session`, but is billed as single jobs are."""
    mode = getattr(sampler, "mode", None)
    return isinstance(mode, Session) and not isinstance(mode, Batch)


def require_suitable(sampler: BaseSamplerV2, backend: BackendV2) -> None:
    if not callable(getattr(sampler, "run", None)) or isinstance(sampler, BackendV2):
        raise QuellError(f"sampler must be a SamplerV2, got {type(sampler).__name__}")
    for path, needed, harm in _NEEDED:
        if (value := option(sampler, path)) not in (None, needed):
            raise QuellError(
                f"the sampler's {path} is {value!r}, which {harm} and spoil the experiment; "
                f"set sampler.options.{path} = {needed!r}"
            )
    own = backend_of(sampler)
    is_remote = service_of(backend) is not None
    if own is None:
        if is_remote and not hasattr(getattr(sampler, "options", None), "environment"):
            raise QuellError(f"{backend.name} needs a SamplerV2 of qiskit_ibm_runtime")
    elif is_remote != (service_of(own) is not None) or (is_remote and own.name != backend.name):
        raise QuellError(f"the sampler runs on {own.name}, but the backend is {backend.name}")
