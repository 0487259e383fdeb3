"""The backend."""

from __future__ import annotations

import hashlib
import uuid
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2, JobStatus, JobV1, Options
from qiskit.result import Result
from qiskit.transpiler import Target

from .._crosstalk.table import CrosstalkTable, require_device
from .._errors import QuellError
from .._targets import lifetimes
from .noise import ChipNoise
from .sampling import sample


class SimulatedChip(BackendV2):
    """A device's calibrated noise on Aer, with crosstalk planted from a table.

    It runs circuits that are compiled for it, as late as possible. Gates depolarize and readout
    flips at their calibrated errors, and idle qubits relax. Qubits that are never entangled are
    simulated apart, so experiments run on a chip of any size.
    """

    def __init__(
        self,
        device: BackendV2 | Target,
        crosstalk: CrosstalkTable | None = None,
        *,
        detuning_hz: Mapping[int, float] | None = None,
        zz_hz: float | Mapping[tuple[int, int], float] = 0.0,
        shifts_hz: Iterable[tuple[Sequence[int], int, float]] = (),
        name: str | None = None,
        seed: int | None = None,
    ) -> None:
        """Takes the device's target, and its name unless another is given.

        Args:
            device: Whose calibration to use.
            crosstalk: Each row depolarizes its spectator whenever its coupler runs a gate.
            detuning_hz: By qubit, how fast it turns about Z while it is idle.
            zz_hz: How fast |11> gains phase, on every coupler or by coupler. This entangles
                neighbours that a circuit uses.
            shifts_hz: Rows of (coupler, spectator, detuning while the coupler is driven).
            name: For the tables that are measured on it.
            seed: For the shots.
        """
        if not isinstance(device, BackendV2 | Target):
            raise QuellError(f"device must be a backend or a Target, got {type(device).__name__}")
        if not isinstance(crosstalk, CrosstalkTable | None):
            raise QuellError(f"crosstalk must be a CrosstalkTable, got {crosstalk!r}")
        super().__init__()
        self.name = getattr(device, "name", "") if name is None else name
        self._target = device.target if isinstance(device, BackendV2) else device
        require_device(crosstalk, self.name, self._target)
        rows = crosstalk.rows if crosstalk else ()
        planted = (
            [(row.coupler, row.spectator, row.added_error_on(self._target)) for row in rows],
            list(shifts_hz),
            dict(detuning_hz or {}),
            dict(zz_hz) if isinstance(zz_hz, Mapping) else zz_hz,
        )
        self.fingerprint = hashlib.sha256(
            repr((planted, _calibration(self._target))).encode()
        ).hexdigest()[:12]
        self._noise = ChipNoise(self._target, *planted)
        self._rng = np.random.default_rng(seed)

    @property
    def target(self) -> Target:
        return self._target

    @property
    def max_circuits(self) -> int | None:
        return None

    @classmethod
    def _default_options(cls) -> Options:
        return Options(shots=1024, memory=True, seed_simulator=None)

    def run(self, run_input: QuantumCircuit | Sequence[QuantumCircuit], **options: Any) -> JobV1:
        circuits = [run_input] if isinstance(run_input, QuantumCircuit) else run_input
        shots = options.get("shots") or self.options.shots
        seed = options.get("seed_simulator", self.options.seed_simulator)
        rng = self._rng if seed is None else np.random.default_rng(seed)
        results = []
        for circuit in circuits:
            bits = np.packbits(sample(circuit, self._noise, shots, rng), axis=1, bitorder="little")
            memory = [hex(int.from_bytes(row.tobytes(), "little")) for row in bits]
            header = {
                "name": circuit.name,
                "memory_slots": circuit.num_clbits,
                "creg_sizes": [[register.name, register.size] for register in circuit.cregs],
                "metadata": circuit.metadata,
            }
            data = {"counts": dict(Counter(memory)), "memory": memory}
            results.append({"shots": shots, "success": True, "header": header, "data": data})
        return _FinishedJob(self, results)


def _calibration(target: Target) -> list[object]:
    gates = sorted(
        (name, on, properties.error, properties.duration)
        for name in target.operation_names
        for on, properties in target[name].items()
        if on is not None and properties is not None
    )
    return [*gates, *lifetimes(target)]


class _FinishedJob(JobV1):
    def __init__(self, backend: BackendV2, results: list[dict[str, Any]]) -> None:
        super().__init__(backend, str(uuid.uuid4()))
        identity = {"backend_name": backend.name, "backend_version": "1", "job_id": self.job_id()}
        self._result = Result.from_dict({**identity, "success": True, "results": results})

    def submit(self) -> None:
        raise QuellError("the job has already run")

    def status(self) -> JobStatus:
        return JobStatus.DONE

    def result(self) -> Result:
        return self._result
