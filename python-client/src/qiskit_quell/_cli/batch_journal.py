"""Which circuits of a batch are done: a file of JSON lines in the output folder."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Collection
from dataclasses import asdict, dataclass
from pathlib import Path

from .._errors import QuellError
from .._files.access import read_bytes
from .._files.stored import parse

NAME = ".quell-batch.jsonl"
_HEADER = {"format": "quell-batch", "version": 1}


@dataclass(frozen=True)
class Entry:
    source: str
    """Relative to the input folder."""
    work: str
    """A digest of the source, the device and the options."""
    output: str
    """A digest of what was written."""
    two_qubit_gates: int
    loss: float
    counts_zz: bool = False
    """Whether the loss does."""
    signal: float | None = None


def digest(*parts: bytes) -> str:
    each = b"".join(hashlib.sha256(part).digest() for part in parts)
    return hashlib.sha256(each).hexdigest()[:32]


class Journal:
    def __init__(self, folder: Path) -> None:
        self._path = folder / NAME
        self._entries: dict[str, Entry] = {}
        data = read_bytes(self._path) if self._path.exists() else b""
        # What follows the last line end was cut off by an interruption, and is overwritten.
        *lines, torn = data.split(b"\n")
        self._length = len(data) - len(torn)
        for number, line in enumerate(lines, 1):
            place = f"{self._path}, line {number}"
            try:
                fields = json.loads(line)
            except ValueError:
                raise QuellError(f"{place}: not JSON; delete the file to start again") from None
            if number > 1:
                entry = parse(Entry, fields, f"{place}: ")
                self._entries[entry.source] = entry
            elif fields != _HEADER:
                raise QuellError(f"{place}: is {fields}, but this release of Quell reads {_HEADER}")

    def finished(self, source: str, works: Collection[str], output: Path) -> Entry | None:
        """`works` are the digests under which the same work may have been recorded."""
        entry = self._entries.get(source)
        is_current = entry is not None and entry.work in works and output.is_file()
        return (
            entry if entry and is_current and entry.output == digest(read_bytes(output)) else None
        )

    def add(self, entry: Entry) -> None:
        records = [asdict(entry)] if self._length else [_HEADER, asdict(entry)]
        try:
            with self._path.open("ab") as file:
                file.truncate(self._length)
                self._length += file.write("".join(json.dumps(r) + "\n" for r in records).encode())
        except OSError as error:
            raise QuellError(f"{self._path}: cannot write: {error.strerror}") from error
