"""The caller's choice of a device's qubits: `qubits` and `pinned`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from . import _values
from ._errors import DoesNotFitError, QuellError


@dataclass(frozen=True)
class SiteChoice:
    """What can be checked without the circuit is checked here, and the rest by the server."""

    allowed: tuple[int, ...] = ()
    """None are listed if all are allowed."""
    pins: tuple[tuple[int, int], ...] = ()
    """A qubit of the circuit, and the device's qubit that it starts on."""

    @classmethod
    def of(cls, qubits: Iterable[int] | None, pinned: Mapping[int, int] | None) -> SiteChoice:
        allowed, pins = _allowed(qubits), _pins(pinned)
        outside = [site for _, site in pins if allowed and site not in allowed]
        if outside:
            raise QuellError(f"pinned: qubits does not list {_named(outside)} of the device")
        return cls(allowed, pins)

    def __bool__(self) -> bool:
        return bool(self.allowed or self.pins)

    def require_on(self, size: int) -> None:
        """That a device with this many qubits has them all."""
        for name, sites in (("qubits", self.allowed), ("pinned", [on for _, on in self.pins])):
            if unknown := [site for site in sites if site >= size]:
                raise DoesNotFitError(
                    f"{name}: the device has qubits 0 to {size - 1}, and not {_named(unknown)}"
                )


def reusable(options: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `generate_pass_manager`, in a form that several calls can read."""
    return options | {name: list(v) for name, v in options.items() if isinstance(v, Iterator)}


def _allowed(qubits: Iterable[int] | None) -> tuple[int, ...]:
    if qubits is None:
        return ()
    if isinstance(qubits, str | bytes | Mapping) or not isinstance(qubits, Iterable):
        raise QuellError(f"qubits must be a list of the device's qubits, got {qubits!r}")
    sites = [_values.qubit("qubits", "entry", site) for site in qubits]
    if not sites:
        raise QuellError("qubits is empty; leave it out to allow all of the device's qubits")
    if repeated := [site for site, count in Counter(sites).items() if count > 1]:
        raise QuellError(f"qubits: repeats {_named(repeated)}")
    return tuple(sorted(sites))


def _pins(pinned: Mapping[int, int] | None) -> tuple[tuple[int, int], ...]:
    if pinned is None:
        return ()
    if not isinstance(pinned, Mapping):
        raise QuellError(
            "pinned must map the circuit's qubits to the device's, as {0: 42} does, "
            f"got {pinned!r}"
        )
    holders: dict[int, int] = {}
    for key, value in pinned.items():
        qubit, site = _values.qubit("pinned", "key", key), _values.qubit("pinned", "value", value)
        if holders.setdefault(site, qubit) != qubit:
            raise QuellError(
                f"pinned: repeats the device's qubit {site}, for qubits {holders[site]} and {qubit}"
            )
    return tuple(sorted((qubit, site) for site, qubit in holders.items()))


def _named(sites: list[int]) -> str:
    more = f" and {len(sites) - 20} more" if len(sites) > 20 else ""
    return f"qubit{'s' * (len(sites) > 1)} {', '.join(map(str, sites[:20]))}{more}"
