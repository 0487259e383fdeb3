"""Real servers, HAProxy and Dask on loopback, for the benchmarks and the tests."""

from __future__ import annotations

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path

import trustme
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    load_pem_private_key,
)
from typing_extensions import Self

BIN = Path(sys.executable).parent
ROOT = Path(__file__).parents[1]
HAPROXY = shutil.which("haproxy", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def write_certificates(folder: Path) -> Path:
    """ca.pem, the server.pem and client.pem that it signed with their keys, and a stranger's."""
    for authority, prefix in ((trustme.CA(), ""), (trustme.CA(), "stranger-")):
        authority.cert_pem.write_to_path(folder / f"{prefix}ca.pem")
        for role in ("server", "client"):
            issued = authority.issue_cert("127.0.0.1", "localhost")
            key = load_pem_private_key(issued.private_key_pem.bytes(), None)
            pkcs8 = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
            (folder / f"{prefix}{role}.pem").write_bytes(issued.cert_chain_pems[0].bytes() + pkcs8)
    return folder


class Process(AbstractContextManager["Process"]):
    def __init__(self, command: Sequence[object], **environment: object) -> None:
        self.command = list(map(str, command))
        self._environment = os.environ | {key: str(value) for key, value in environment.items()}
        self._log = tempfile.NamedTemporaryFile("a")  # noqa: SIM115 - it lives as long as this.
        self.start()

    def start(self) -> None:
        self.process = subprocess.Popen(
            self.command, stdout=self._log, stderr=self._log, env=self._environment
        )

    @property
    def log(self) -> str:
        return Path(self._log.name).read_text()

    def await_line(self, pattern: str) -> str:
        """The pattern's group."""
        while not (match := re.search(pattern, self.log)):
            if self.process.poll() is not None:
                raise RuntimeError(f"{self.command[0]} ended: {self.log}")
            time.sleep(0.05)
        return match[1]

    def await_port(self, port: int) -> None:
        while self.process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    return
            time.sleep(0.05)
        raise RuntimeError(f"{self.command[0]} ended: {self.log}")

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self._log.close()


class Server(Process):
    """`quell serve`. If it is started again, it has the same ports."""

    def __init__(self, *flags: object, prefix: Sequence[str] = (), **environment: object) -> None:
        command = [*prefix, BIN / "quell", "serve", *flags]
        super().__init__(command, QUELL_PORT=0, QUELL_METRICS_PORT=0, **environment)
        self.address = self.await_line(r"listening on (\S+)\n")
        self.metrics_port = self.await_line(r"metrics on \S+:(\d+)\n")
        self._environment |= {
            "QUELL_PORT": self.address.split(":")[1],
            "QUELL_METRICS_PORT": self.metrics_port,
        }

    def metric(self, name: str, *labels: str) -> float:
        """The sum over the series that have all these texts among their labels."""
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://127.0.0.1:{self.metrics_port}/metrics") as page:
            series = re.findall(rf"(?m)^{name}(\{{.*\}})? (\S+)$", page.read().decode())
        return sum(float(value) for tags, value in series if all(label in tags for label in labels))

    @property
    def answered(self) -> int:
        return int(self.metric("quell_requests_seconds_count", 'status="OK"'))


class Proxy(Process):
    """HAProxy with the compose file's configuration."""

    def __init__(self, first: Server, second: Server, certificates: Path) -> None:
        port = free_port()
        self.address = f"127.0.0.1:{port}"
        super().__init__(
            [HAPROXY, "-db", "-f", ROOT / "docker" / "haproxy.cfg"],
            QUELL_LISTEN=self.address,
            QUELL_PEM=certificates / "server.pem",
            QUELL_FIRST=first.address,
            QUELL_FIRST_METRICS=first.metrics_port,
            QUELL_SECOND=second.address,
            QUELL_SECOND_METRICS=second.metrics_port,
        )
        self.await_port(port)


class DaskScheduler(Process):
    def __init__(self) -> None:
        flags = [
            "--host",
            "127.0.0.1",
            "--port",
            "0",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        super().__init__([BIN / "dask", "scheduler", *flags])
        self.address = self.await_line(r"Scheduler at:\s+(\S+)\n")

    def worker(self) -> Process:
        flags = ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        worker = Process([BIN / "dask", "worker", self.address, *flags])
        worker.await_line("(Registered) to")
        return worker
