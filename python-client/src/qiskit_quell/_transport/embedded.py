"""The server that a Python process starts for itself, on a free loopback port."""

from __future__ import annotations

import atexit
import contextlib
import os
import secrets
import subprocess
import tempfile
import threading
from functools import cached_property
from pathlib import Path

from .._errors import QuellError
from . import startup_cache
from .java import JAR, server_command, windows_flags

_GREETING = "quell listening on "
_START_SECONDS = 120
_PATHS = ("QUELL_GUROBI_JAR", "GUROBI_HOME", "GRB_LICENSE_FILE")
_OWN_SETTINGS = ("QUELL_THREADS", "QUELL_CACHE_MB", "QUELL_GUROBI_JAR")


class EmbeddedServer:
    """A child JVM that ends when its standard input closes, and so whenever this process does."""

    def __init__(self, may_use_cache: bool = True) -> None:
        self.token = secrets.token_urlsafe(24)
        self._owner = os.getpid()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the server.
        self.cache = startup_cache.existing() if may_use_cache else None
        self._prepared = self.cache is not None
        options = [f"-XX:AOTCache={self.cache}"] if self.cache else []
        command = server_command(*options, main="Embedded")
        # A shared server's settings, such as its address or certificate, are not for this one.
        inherited = {
            key: value
            for key, value in os.environ.items()
            if not key.startswith("QUELL_") or key in _OWN_SETTINGS
        }
        inherited |= {
            key: str(Path(inherited[key]).absolute()) for key in _PATHS if inherited.get(key)
        }
        try:
            self.process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                bufsize=0,
                cwd=JAR.parent,  # HiGHS looks for its own libraries in the working directory.
                env={**inherited, "QUELL_TOKEN": self.token},
                # Ctrl-C is meant for the call, not for the server. Each system heeds one of these.
                start_new_session=True,
                creationflags=windows_flags("CREATE_NEW_PROCESS_GROUP", "CREATE_NO_WINDOW"),
            )
        except OSError as error:
            raise QuellError(
                f"cannot start the embedded server with {command[0]}: {error}"
            ) from error

    @cached_property
    def address(self) -> str:
        """Waits for the server to listen."""
        assert self.process.stdout is not None
        watchdog = threading.Timer(_START_SECONDS, self.process.kill)
        watchdog.start()
        try:
            # The JVM may print notes of its own first.
            notes = []
            while line := self.process.stdout.readline().decode(errors="replace"):
                if _GREETING in line:
                    threading.Thread(target=self._drain, name="quell-output", daemon=True).start()
                    return line.partition(_GREETING)[2].strip()
                notes.append(line)
        finally:
            watchdog.cancel()
        self._log.seek(0)
        output = " ".join([*notes, self._log.read().decode(errors="replace")]).split()
        raise QuellError(f"the embedded server did not start: {' '.join(output)[-1000:]}")

    def _drain(self) -> None:
        """A full pipe would freeze a JVM that logs to it, as with -verbose:class."""
        assert self.process.stdout is not None
        with contextlib.suppress(OSError, ValueError):  # It has been closed.
            while self.process.stdout.read(1 << 16):
                pass

    def prepare_next_start(self) -> None:
        """Has a start-up cache made, once this server has shown that it works without one."""
        if not self._prepared and self._owner == os.getpid() and "address" in vars(self):
            self._prepared = True
            startup_cache.make_in_background()

    def is_known_dead(self) -> bool:
        return self._owner == os.getpid() and self.process.poll() is not None

    def release(self) -> None:
        """Ends the server if it is this process's own, and closes this process's ends of the pipes.

        In that order, since on Windows closing a pipe waits for the thread that is reading it.
        """
        if self._owner == os.getpid():
            self.process.kill()
            self.process.wait()
        for stream in (self.process.stdin, self.process.stdout, self._log):
            if stream is not None:
                stream.close()


_lock = threading.Lock()
_server: EmbeddedServer | None = None


def chosen_instead(server: str | None) -> str | None:
    """The address of the server to use, or None for the embedded one."""
    return server or os.environ.get("QUELL_SERVER") or None


def start_early(server: str | None) -> None:
    """Lets the JVM start while the caller goes on, if it is going to be needed."""
    if chosen_instead(server) is None:
        with _lock:
            _started()


def running() -> EmbeddedServer:
    """The server, listening."""
    global _server
    with _lock:
        server = _started()
        try:
            _ = server.address
        except QuellError:
            if (suspect := server.cache) is None:
                raise
            # A damaged cache can crash the JVM. It was to blame if a start without it works.
            server.release()
            _server = server = EmbeddedServer(may_use_cache=False)
            _ = server.address
            with contextlib.suppress(OSError):
                suspect.unlink()
        return server


def _started() -> EmbeddedServer:
    global _server
    if _server is not None and _server.is_known_dead():
        _server.release()
        _server = None
    if _server is None:
        _server = EmbeddedServer()
    return _server


def discard(server: EmbeddedServer | None = None) -> None:
    """Gives up a server that has failed, or by default the current one."""
    global _server
    with _lock:
        if _server is not None and server in (None, _server):
            _server.release()
            _server = None


def _before_fork() -> None:
    """Waits for a server that is still starting, or each worker would start one of its own."""
    if _server is not None:
        with _lock, contextlib.suppress(QuellError, AttributeError):
            _ = _server.address


def _after_fork() -> None:
    """A forked worker shares its parent's server, but must not keep it alive."""
    global _lock, _server
    _lock = threading.Lock()
    if _server is not None:
        _server.release()
        if "address" not in vars(_server):
            _server = None


@atexit.register
def _at_exit() -> None:
    if _server is not None:  # Batches and forked workers leave this to the end.
        _server.prepare_next_start()
    discard()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_child=_after_fork)
