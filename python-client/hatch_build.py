"""Puts the server's jar and the generated protobuf modules into the package."""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

JAR = "quell-server.jar"


class ServerHook(BuildHookInterface):  # type: ignore[type-arg]
    """Builds both from the repository. A source distribution already has them."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        package = Path(self.root, "src", "qiskit_quell")
        repository = Path(self.root).parent
        if (repository / "proto" / "quell").is_dir():
            _generate_messages(repository / "proto", package / "_proto")
            _build_jar(repository, package / JAR)
        elif not (package / JAR).exists():
            raise RuntimeError("python-client must be built inside Quell's repository")


def _generate_messages(protos: Path, destination: Path) -> None:
    shutil.rmtree(destination, ignore_errors=True)
    destination.mkdir()
    (destination / "__init__.py").touch()
    sources = sorted(path.relative_to(protos).as_posix() for path in protos.rglob("*.proto"))
    with tempfile.TemporaryDirectory() as scratch:
        outputs = [f"--python_out={scratch}", f"--pyi_out={scratch}"]
        protoc = [sys.executable, "-m", "grpc_tools.protoc", "-I."]
        subprocess.run([*protoc, *outputs, *sources], cwd=protos, check=True)
        for module in Path(scratch, "quell", "v1").iterdir():
            # protoc assumes a top-level package called quell, which is not ours to take.
            text = module.read_text("utf-8").replace("from quell.v1 import", "from . import")
            (destination / module.name).write_text(text, "utf-8")


def _build_jar(repository: Path, destination: Path) -> None:
    maven = shutil.which("mvn")
    if maven is None:
        raise RuntimeError("building Quell from source needs Maven (mvn) and JDK 17 or later")
    subprocess.run(
        [maven, "--batch-mode", "--quiet", "-Dmaven.test.skip", "package"],
        cwd=repository,
        check=True,
    )
    # A running server may have the old jar open, so it is replaced and not overwritten.
    destination.unlink(missing_ok=True)
    shutil.copyfile(repository / "server" / "target" / JAR, destination)
