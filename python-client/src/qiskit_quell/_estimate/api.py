"""`estimate`. Its machinery is imported on first use, to keep Qiskit's start quick."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, overload

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from .._crosstalk.table import CrosstalkTable, require_device
from .._data.estimate import CAUSES
from .._errors import QuellError
from .._idle import ZZ, IdleErrors
from .._observables import Observables, ObservablesLike
from .._options import Options
from .._targets import calibration_date
from .._wording import counted
from .placement import Chip, own_qubits, placement_of
from .result import Estimate

if TYPE_CHECKING:
    from .._proto.circuit_pb2 import Circuit
    from .._proto.routing_pb2 import Signal

_NO_OBSERVABLES = Observables()
_UNCALIBRATED = "the device has no calibrated errors, so typical ones stand in"


@overload
def estimate(
    compiled: Sequence[QuantumCircuit],
    backend: BackendV2 | Target,
    crosstalk: CrosstalkTable | None = None,
    *,
    zz: ZZ | None = None,
    detuning: float | None = None,
    observables: ObservablesLike | None = None,
    server: str | None = None,
) -> list[Estimate]: ...
@overload
def estimate(
    compiled: QuantumCircuit,
    backend: BackendV2 | Target,
    crosstalk: CrosstalkTable | None = None,
    *,
    zz: ZZ | None = None,
    detuning: float | None = None,
    observables: ObservablesLike | None = None,
    server: str | None = None,
) -> Estimate: ...
def estimate(
    compiled: QuantumCircuit | Iterable[QuantumCircuit],
    backend: BackendV2 | Target,
    crosstalk: CrosstalkTable | None = None,
    *,
    zz: ZZ | None = None,
    detuning: float | None = None,
    observables: ObservablesLike | None = None,
    server: str | None = None,
) -> Estimate | list[Estimate]:
    """Estimates how noisy a compiled circuit will be, whoever compiled it.

    Each instruction counts at its own calibrated error and time. Angles may be symbolic. A `for`
    counts for every turn, a `while` for two, with a warning, and each branch once. A circuit that
    measures nothing is charged the readout of its qubits, since an Estimator will read them. Each
    of the result's warnings is also a Python one.

    Args:
        compiled: A circuit in the device's instructions, whose qubit i is the device's qubit i.
            Or a list of them, for a list of estimates.
        backend: The device.
        crosstalk: The device's crosstalk. Without it, none is counted.
        zz: As in `generate_pass_manager`. Without any, and without `detuning`, there is no drift.
        detuning: The same.
        observables: What an Estimator will read, for a forecast of `signal`. They are on the
            source circuit's qubits, and the layout is applied here. If they are not as wide as
            that circuit but as wide as the device, they count as laid out already.
        server: As in `generate_pass_manager`.

    Raises:
        QuellError: If the device cannot run the circuit. It names the first such instruction.
    """
    is_list = isinstance(compiled, Iterable) and not isinstance(compiled, QuantumCircuit | str)
    circuits = list(compiled) if is_list else [compiled]
    for index, circuit in enumerate(circuits):
        if not isinstance(circuit, QuantumCircuit):
            wanted = f"compiled[{index}] must be a" if is_list else "compiled must be a list or one"
            raise QuellError(f"{wanted} QuantumCircuit, got {type(circuit).__name__}")
    Options(crosstalk=crosstalk, server=server)
    chip, read = chip_for(backend, crosstalk, zz, detuning), Observables.of(observables)
    results = []
    for index, circuit in enumerate(circuits):
        whose = f"circuit {index}: " if is_list else ""
        try:
            results.append(estimate_on(circuit, chip, server, read))
        except QuellError as error:
            if not is_list:
                raise
            raise type(error)(f"{whose}{error}") from error
        for warning in results[-1].warnings:
            warnings.warn(f"Quell: {whose}{warning}", stacklevel=2)
    return results if is_list else results[0]


def chip_for(
    backend: BackendV2 | Target,
    crosstalk: CrosstalkTable | None,
    zz: ZZ | None = None,
    detuning: float | None = None,
) -> Chip:
    if isinstance(backend, BackendV2):
        chip = Chip(str(backend.name or ""), backend.target, calibration_date(backend), crosstalk)
    elif isinstance(backend, Target):
        chip = Chip("", backend, None, crosstalk)
    else:
        raise QuellError(f"a backend must be a BackendV2 or a Target, got {type(backend).__name__}")
    require_device(crosstalk, chip.name, chip.target)
    return replace(chip, idle=IdleErrors.of(zz, detuning, backend).on(chip.target))


def estimate_on(
    compiled: QuantumCircuit,
    chip: Chip,
    server: str | None,
    observables: Observables = _NO_OBSERVABLES,
) -> Estimate:
    """Leaves the result's warnings to the caller, who can say whose circuit they are about."""
    from .._proto.routing_pb2 import EstimateCircuitRequest, EstimateCircuitResponse
    from .._transpiler.compiled_message import CompiledMessage
    from .._transport import client

    message = CompiledMessage(
        compiled, chip.target, chip.crosstalk, chip.idle, for_signal=bool(observables)
    )
    message.circuit.own_qubits.extend(end for _, end in own_qubits(compiled))
    if observables:
        _write(observables, message.circuit, message.device.coupling_map.site_count)
    request = EstimateCircuitRequest(device=message.device, circuit=message.circuit)
    response = EstimateCircuitResponse.FromString(
        client.call("RoutingService/EstimateCircuit", request, server)
    )
    placement = placement_of(compiled, chip, message.uses, response.counts_drift)
    figures, calibration = response.estimate, message.device.calibration
    is_calibrated = any(entry.HasField("gate_error") for entry in calibration.couplers) or any(
        site.HasField("gate_error") or site.HasField("readout_error") for site in calibration.sites
    )
    if observables and not figures.HasField("signal"):
        raise QuellError("this server is too old for observables; upgrade it")
    result = Estimate(
        figures.loss.total,
        {cause: getattr(figures.loss, cause) for cause in CAUSES},
        figures.two_qubit_gates,
        figures.two_qubit_depth,
        figures.duration_seconds,
        [
            *message.doubts,
            *(each.message for each in response.warnings),
            *[_UNCALIBRATED] * (not is_calibrated),
        ],
        placement,
    )
    return _with_signal(result, figures.signal) if observables else result


def _write(observables: Observables, circuit: Circuit, sites: int) -> None:
    own, width = list(circuit.own_qubits) or range(circuit.qubit_count), observables.width
    if width != len(own) and width not in (circuit.qubit_count, sites):
        raise QuellError(
            f"the observables are on {counted(width, 'qubit')}, but the circuit has {len(own)} "
            f"and the device {sites}"
        )
    circuit.qubit_count = max(circuit.qubit_count, width)
    observables.write(circuit, own if width == len(own) else range(width))


def _with_signal(result: Estimate, signal: Signal) -> Estimate:
    return replace(
        result,
        signal=signal.whole.kept,
        signal_error=signal.whole.standard_error,
        signals=tuple(share.kept for share in signal.each),
        signal_errors=tuple(share.standard_error for share in signal.each),
        signal_losses={tuple(each.sites): each.loss for each in signal.losses},
    )
