import json
import os
import subprocess

import pytest
from hypothesis import HealthCheck, settings

import support

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _embedded_server_by_default():
    os.environ.pop("QUELL_SERVER", None)
    os.environ.pop("QUELL_TOKEN", None)


@pytest.fixture(scope="session")
def data():
    if not (support.DATA / "devices").is_dir():
        pytest.skip("the public benchmark data is absent; set DATA as in docs/performance.md")
    return support.DATA


@pytest.fixture(scope="session")
def ehningen(data):
    """The paper's device, and its crosstalk as (coupler, spectator, added error)."""
    chip = json.loads((data / "devices" / "ehningen.json").read_text())
    errors = dict(zip(map(tuple, chip["edges"]), chip["edge_error"], strict=True))
    device = support.target(27, errors, readout=[2 * e - 3e-4 for e in chip["qubit_error"]])
    return device, [
        (row["gate"], row["spectator"], row["added_error"]) for row in chip["crosstalk"]
    ]


@pytest.fixture(scope="session")
def fez():
    from qiskit_ibm_runtime.fake_provider import FakeFez

    return FakeFez()


@pytest.fixture(scope="session")
def guarded_server():
    """The address of `quell serve`, started with the token "sesame"."""
    command = [support.QUELL, "serve", "--port", "0"]
    environment = {**os.environ, "QUELL_TOKEN": "sesame"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()
