"""Plants static ZZ and detunings in simulated chips, and measures them back from the counts."""

from __future__ import annotations

import numpy as np
from qiskit.providers import BackendV2
from qiskit_ibm_runtime.fake_provider import FakeFez, FakeKolkataV2

import qiskit_quell as quell

ZZ_SIZES_HZ = (3e3, 500e3)
DETUNING_SPREAD_HZ = 3e3


def measure(backend: BackendV2) -> str:
    rng = np.random.default_rng(0)
    couplers = sorted({(min(edge), max(edge)) for edge in backend.coupling_map})
    least, most = np.log(ZZ_SIZES_HZ)
    sizes = np.exp(rng.uniform(least, most, len(couplers)))
    zz = dict(zip(couplers, (sizes * rng.choice([-1, 1], len(couplers))).tolist(), strict=True))
    detunings = rng.normal(0, DETUNING_SPREAD_HZ, backend.num_qubits)
    chip = quell.SimulatedChip(backend, zz_hz=zz, detuning_hz=dict(enumerate(detunings)), seed=0)
    table = quell.characterize_zz(chip)
    misses = np.array([abs(table.get(coupler, 0) / hertz - 1) for coupler, hertz in zz.items()])
    stds = {row.qubits: row.hz_std for row in table.rows if row.hz_std}
    scores = np.array([(table[coupler] - zz[coupler]) / stds[coupler] for coupler in table])
    return (
        f"{backend.name}: {np.sum(misses <= 0.1)} of {len(zz)} couplers within 10%, "
        f"the worst {misses.max():.1%}; "
        f"median error bar {np.median([stds[coupler] for coupler in table]):.0f} Hz, "
        f"{np.mean(np.abs(scores) <= 2):.0%} within two; "
        f"spread {table.detuning_spread:.0f} Hz, planted {np.sqrt(np.mean(detunings**2)):.0f} Hz"
    )


if __name__ == "__main__":
    for snapshot in (FakeKolkataV2, FakeFez):
        print(measure(snapshot()), flush=True)
