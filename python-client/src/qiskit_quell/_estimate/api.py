"""`estimate`. Its machinery is imported on first use, to keep Qiskit's start quick."""

from __future__ import annotations

import warnings
from dataclasses import replace

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from .._crosstalk.table import CrosstalkTable, require_device
from .._data.estimate import CAUSES
from .._errors import QuellError
from .._idle import ZZ, IdleErrors
from .._options import Options
from .._targets import calibration_date
from .placement import Chip, own_qubits, placement_of
from .result import Estimate

_UNCALIBRATED = "the device has no calibrated errors, so typical ones stand in"


def estimate(
    compiled: QuantumCircuit,
    backend: BackendV2 | Target,
    crosstalk: CrosstalkTable | None = None,
    *,
    zz: ZZ | None = None,
    detuning: float | None = None,
    server: str | None = None,
) -> Estimate:
    """Estimates how noisy a compiled circuit will be, whoever compiled it.

    Each instruction counts at its own calibrated error and time. Angles may be symbolic. A `for`
    counts for every turn, a `while` for two, with a warning, and each branch once. A circuit that
    measures nothing is charged the readout of its qubits, since an Estimator will read them. Each
    of the result's warnings is also a Python one.

    Args:
        compiled: A circuit in the device's instructions, whose qubit i is the device's qubit i.
        backend: The device.
        crosstalk: The device's crosstalk. Without it, none is counted.
        zz: As in `generate_pass_manager`. Without any, and without `detuning`, there is no drift.
        detuning: The same.
        server: As in `generate_pass_manager`.

    Raises:
        QuellError: If the device cannot run the circuit. It names the first such instruction.
    """
    if not isinstance(compiled, QuantumCircuit):
        raise QuellError(f"compiled must be one QuantumCircuit, got {type(compiled).__name__}")
    Options(crosstalk=crosstalk, server=server)
    result = estimate_on(compiled, chip_for(backend, crosstalk, zz, detuning), server)
    for warning in result.warnings:
        warnings.warn(f"Quell: {warning}", stacklevel=2)
    return result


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


def estimate_on(compiled: QuantumCircuit, chip: Chip, server: str | None) -> Estimate:
    """Leaves the result's warnings to the caller, who can say whose circuit they are about."""
    from .._proto.routing_pb2 import EstimateCircuitRequest, EstimateCircuitResponse
    from .._transpiler.compiled_message import CompiledMessage
    from .._transport import client

    message = CompiledMessage(compiled, chip.target, chip.crosstalk, chip.idle)
    message.circuit.own_qubits.extend(end for _, end in own_qubits(compiled))
    request = EstimateCircuitRequest(device=message.device, circuit=message.circuit)
    response = EstimateCircuitResponse.FromString(
        client.call("RoutingService/EstimateCircuit", request, server)
    )
    placement = placement_of(compiled, chip, message.uses, response.counts_drift)
    figures, calibration = response.estimate, message.device.calibration
    is_calibrated = any(entry.HasField("gate_error") for entry in calibration.couplers) or any(
        site.HasField("gate_error") or site.HasField("readout_error") for site in calibration.sites
    )
    return Estimate(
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
