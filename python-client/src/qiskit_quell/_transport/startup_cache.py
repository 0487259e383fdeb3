"""The JVM's ahead-of-time cache, which holds the server's classes, linked, and their profiles.

It fits one jar and one Java runtime, so it cannot be shipped. The first process that uses the
embedded server has it made in the background. See JEP 483, 514 and 515.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import secrets
import subprocess
import sys
import time
from pathlib import Path

from .java import JAR, OPTION_VARIABLES, runtime, server_command, windows_flags

_MAKER = Path(__file__).with_name("startup_cache_maker.py")
_SECONDS_BETWEEN_ATTEMPTS = 3600
_KEPT = 3


def path() -> Path | None:
    """Where this installation's cache is or would be; None if it is turned off or has no place."""
    from platformdirs import user_cache_path

    try:
        folder = os.environ.get("QUELL_STARTUP_CACHE") or user_cache_path("quell", appauthor=False)
        if folder == "off":
            return None
        files = [(file.stat().st_size, file.stat().st_mtime_ns) for file in (runtime(), JAR)]
        name = hashlib.sha256(repr((files, server_command())).encode()).hexdigest()[:16]
        return Path(folder).absolute() / f"quell-{name}.aot"
    except Exception:  # Each system fails in its own way, as without a home folder.
        return None


def existing() -> Path | None:
    """Also notes that it is in use, so that it is the last to be removed."""
    if (cache := path()) is None or not os.path.isfile(cache):  # noqa: PTH113 - it never raises.
        return None
    with contextlib.suppress(OSError):
        cache.with_suffix(".attempt").touch()
    return cache


def make_in_background() -> None:
    """Does nothing if another process has tried lately, or if the folder cannot be written to."""
    # In a frozen application, the executable is the user's program and not Python.
    if not JAR.is_file() or not sys.executable or hasattr(sys, "frozen"):
        return
    if (cache := path()) is None or os.path.isfile(cache):  # noqa: PTH113
        return
    attempt = cache.with_suffix(".attempt")
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        cache.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        if attempt.exists() and time.time() - attempt.stat().st_mtime > _SECONDS_BETWEEN_ATTEMPTS:
            attempt.unlink()
        attempt.touch(exist_ok=False)
        _remove_old(cache.parent)
        partial = cache.with_suffix(".partial")
        command = server_command(
            f"-XX:AOTCacheOutput={partial}",
            # Machine code would tie the cache to one processor, and home folders are often shared.
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-AOTAdapterCaching",
            main="Embedded",
        )
        left_out = ("QUELL_", *OPTION_VARIABLES)
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(left_out)}
        subprocess.run(
            [sys.executable, "-I", "-S", _MAKER, "detach", partial, cache, *command, "rehearse"],
            env={**inherited, "QUELL_TOKEN": secrets.token_urlsafe(24)},
            cwd=cache.parent,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=windows_flags("CREATE_NO_WINDOW"),
            timeout=10,
            check=False,
        )


def _remove_old(folder: Path) -> None:
    """Each version and each environment has its own, of about 45 MB."""
    attempts = sorted(folder.glob("quell-*.attempt"), key=lambda file: file.stat().st_mtime)
    for attempt in attempts[:-_KEPT]:
        for file in folder.glob(f"{attempt.stem}.*"):
            with contextlib.suppress(OSError):  # Windows cannot remove one that is in use.
                file.unlink()
