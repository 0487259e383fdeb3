"""The Dockerfile's own commands, run without a container engine."""

import json
import os
import shutil
import subprocess

from processes import ROOT, Process, free_port
from test_serving import route


def test_the_image_builds_starts_and_is_healthy(tmp_path, monkeypatch):
    lines = (ROOT / "docker" / "Dockerfile").read_text().splitlines()
    environment, commands = {}, {}
    for keyword, _, rest in (line.partition(" ") for line in lines):
        if keyword == "WORKDIR":
            folder = tmp_path / rest.lstrip("/")
            folder.mkdir(parents=True)
        elif keyword == "COPY":
            *stage, source, destination = rest.split()
            source = tmp_path / source.lstrip("/") if stage else ROOT / source
            if source.is_dir():
                shutil.copytree(
                    source, folder / destination, ignore=shutil.ignore_patterns("target")
                )
            else:
                shutil.copy(source, folder / destination)
        elif keyword == "RUN":
            subprocess.run(rest, shell=True, cwd=folder, check=True)
        elif keyword == "ENV":
            environment |= dict(setting.split("=") for setting in rest.split())
        elif keyword in ("ENTRYPOINT", "HEALTHCHECK"):
            commands[keyword] = json.loads(rest[rest.index("[") :])
    monkeypatch.chdir(folder)

    def run(keyword):
        return subprocess.run(
            commands[keyword],
            env=os.environ | environment,
            capture_output=True,
            text=True,
            timeout=60,
            check=False,
        )

    environment |= {"QUELL_PORT": "0", "QUELL_METRICS_PORT": str(free_port())}
    assert "beyond loopback" in run("ENTRYPOINT").stderr
    assert run("HEALTHCHECK").returncode != 0
    with Process(commands["ENTRYPOINT"], **environment | {"QUELL_HOST": "127.0.0.1"}) as server:
        route(server.await_line(r"listening on (\S+)\n"))
        assert run("HEALTHCHECK").returncode == 0
