"""`quell serve` as a shared service: security, limits, logs and draining."""

import json
import os
import subprocess
import time
from pathlib import Path

import grpc
import psutil
import pytest

import qiskit_quell as quell
import support
from processes import ROOT, Server
from qiskit_quell._transport import embedded
from raw_requests import on_a_grid, route_method, unreasonable

TOKEN = "0pen-sesame"


def route(server):
    quell.generate_pass_manager(1, target=support.line(3), server=server).run(support.complete(3))


def batch(server):
    quell.transpile_batch([support.complete(3)], support.line(3), server=server)


def schedule(server):
    quell.schedule_experiments([(0, 1), (1, 2)], server=server)


@pytest.fixture(scope="module")
def secured(certificates):
    (certificates / "tokens").write_text(f"# Two, to rotate them.\nolder\r\n{TOKEN}\n")
    flags = "--tls-cert", certificates / "server.pem", "--token-file", certificates / "tokens"
    variables = {
        "QUELL_TLS_KEY": certificates / "server.pem",
        "QUELL_TLS_CLIENT_CA": certificates / "ca.pem",
    }
    with Server(*flags, **variables) as server:
        yield server


@pytest.fixture
def credentials(certificates, monkeypatch):
    def present(token=TOKEN, ca="ca.pem", client="client.pem"):
        monkeypatch.setenv("QUELL_TOKEN", token)
        for name, file in (
            ("QUELL_CA", ca),
            ("QUELL_CLIENT_CERT", client),
            ("QUELL_CLIENT_KEY", client),
        ):
            monkeypatch.setenv(name, str(certificates / file) if file else "")

    return present


@pytest.mark.parametrize("call", [route, batch, schedule])
@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"token": ""}, "UNAUTHENTICATED"),
        ({"token": "wrong"}, "UNAUTHENTICATED"),
        ({"client": None}, "cannot reach"),
        ({"client": "stranger-client.pem"}, "cannot reach"),
        ({"ca": "stranger-ca.pem"}, "cannot reach"),
        ({"ca": None, "client": None}, "cannot reach"),
    ],
    ids=[
        "no token",
        "wrong token",
        "no certificate",
        "untrusted client",
        "untrusted server",
        "no TLS",
    ],
)
def test_every_rpc_refuses_strangers(secured, credentials, call, wrong, message):
    before = secured.answered
    credentials(**wrong)
    with pytest.raises(quell.QuellError, match=message):
        call(secured.address)
    assert secured.answered == before
    credentials()
    call(secured.address)
    assert secured.answered == before + 1


@pytest.mark.parametrize(
    ("wrong", "hint"),
    [
        ({"client": None}, "set QUELL_CLIENT_CERT"),
        ({"ca": "stranger-ca.pem"}, "set QUELL_CA to the authority"),
        ({"ca": None, "client": None}, "if it uses TLS, set QUELL_CA"),
    ],
)
def test_the_command_says_in_one_line_what_tls_lacks(secured, credentials, wrong, hint):
    credentials(**wrong)
    command = [support.QUELL, "schedule", "--device", "manila", "--server", secured.address]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    (line,) = result.stderr.splitlines()
    assert hint in line


def test_a_plain_server_takes_http_and_is_named_as_plain(guarded_server, monkeypatch):
    monkeypatch.setenv("QUELL_TOKEN", "sesame")
    route(f"http://{guarded_server}")
    with pytest.raises(quell.QuellError, match="does not use TLS"):
        route(f"https://{guarded_server}")


def test_logs_are_json_with_request_ids_and_hold_no_token_or_circuit():
    request = on_a_grid(2, 4, 3)
    request.circuit.operations[0].gate.name = "trade_secret"
    with Server(QUELL_TOKEN=TOKEN) as server, grpc.insecure_channel(server.address) as channel:
        for token, code in ((TOKEN, "INVALID_ARGUMENT"), (TOKEN + "x", "UNAUTHENTICATED")):
            headers = ("authorization", f"Bearer {token}"), ("x-request-id", f"mine-{code}")
            call = route_method(channel).future(request.SerializeToString(), metadata=headers)
            assert call.code().name == code
            assert ("x-request-id", f"mine-{code}") in call.trailing_metadata()
        entries = [
            json.loads(line) for line in server.log.splitlines() if not line.startswith("quell ")
        ]
        assert [(e["request_id"], e["method"]) for e in entries] == [
            ("mine-INVALID_ARGUMENT", "Route"),
            ("mine-UNAUTHENTICATED", "Route"),
        ]
        seen = server.log + " ".join(psutil.Process(server.process.pid).cmdline())
        assert TOKEN not in seen
        assert "trade_secret" not in seen


@pytest.mark.parametrize(
    ("flags", "token", "message"),
    [
        ("--host 0.0.0.0", "", "beyond loopback"),
        ("--host 0.0.0.0", TOKEN, "beyond loopback"),
        ("--host 0.0.0.0 --tls-cert server.pem --tls-key server.pem", "", "beyond loopback"),
        ("--tls-cert server.pem", "", "needs both"),
        ("--tls-cert server.pem --tls-key ca.pem", "", "ca.pem has no line"),
        ("--token-file absent", "", "cannot read absent"),
        ("--threads 0", "", "--threads: must be from 1"),
    ],
)
def test_an_unsafe_or_wrong_start_is_refused(certificates, flags, token, message):
    command = [support.QUELL, "serve", "--port", "0", *flags.split()]
    environment = os.environ | {"QUELL_TOKEN": token}
    done = subprocess.run(
        command,
        cwd=certificates,
        env=environment,
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
    )
    assert done.returncode == 2
    (line,) = done.stderr.splitlines()
    assert message in line


def test_unreasonable_requests_are_refused_under_a_small_heap():
    with (
        Server(JAVA_TOOL_OPTIONS="-Xmx512m") as server,
        grpc.insecure_channel(server.address) as channel,
    ):
        for name, (request, status) in unreasonable().items():
            call = route_method(channel).future(request)
            assert call.code().name == status, name
            assert "ran out" not in call.details(), name
        route(server.address)


def test_sigterm_lets_a_running_call_finish():
    request = on_a_grid(10, 100, 5000)
    request.options.effort, request.options.time_limit_seconds = "EFFORT_THOROUGH", 3

    def is_healthy():
        environment = os.environ | {"QUELL_METRICS_PORT": server.metrics_port}
        return not subprocess.call(["bash", Path(ROOT, "docker", "healthcheck")], env=environment)

    with Server() as server, grpc.insecure_channel(server.address) as channel:
        assert is_healthy()
        call = route_method(channel).future(request.SerializeToString())
        while not server.metric("quell_running"):
            time.sleep(0.02)
        server.process.terminate()
        while is_healthy():
            time.sleep(0.02)
        assert route_method(channel).future(b"").code() == grpc.StatusCode.UNAVAILABLE
        assert call.result()
        server.process.wait()
        assert '"status":"OK"' in server.log


def test_a_shared_servers_variables_do_not_reach_the_embedded_one(monkeypatch):
    embedded.discard()
    monkeypatch.setenv("QUELL_TLS_CERT", "absent.pem")
    route(None)
    assert embedded.running().address.startswith("127.0.0.1:")
