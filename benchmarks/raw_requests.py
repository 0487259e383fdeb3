"""Requests as bytes: load without the cost of Qiskit, and what no client would send."""

from __future__ import annotations

import random

import grpc

from qiskit_quell._proto.routing_pb2 import RouteRequest


def route_method(channel: grpc.Channel) -> grpc.UnaryUnaryMultiCallable[bytes, bytes]:
    return channel.unary_unary("/quell.v1.RoutingService/Route")


def on_a_grid(side: int, width: int, gates: int, seed: int = 0) -> RouteRequest:
    """Random cx gates between qubits that are at most seven apart."""
    request, rng = RouteRequest(), random.Random(seed)
    chip = request.device.coupling_map
    chip.site_count = side * side
    for site in range(side * side):
        for other in [site - 1] * (site % side > 0) + [site - side] * (site >= side):
            chip.couplers.add(first=other, second=site)
    request.circuit.qubit_count = width
    for _ in range(gates):
        a = rng.randrange(width)
        request.circuit.operations.add(
            qubits=[a, (a + rng.randrange(1, min(8, width))) % width]
        ).gate.name = "cx"
    return request


def _field(number: int, payload: bytes) -> bytes:
    length, size = bytearray(), len(payload)
    while size >= 128:
        length.append(size & 127 | 128)
        size >>= 7
    return bytes([number << 3 | 2, *length, size]) + payload


def unreasonable() -> dict[str, tuple[bytes, str]]:
    """For a server with a heap of 512 MB: each request, and the status that it must get."""
    small = on_a_grid(2, 4, 3)
    valid = small.SerializeToString()
    nested, wide = RouteRequest(device=small.device), on_a_grid(2, 4, 3)
    for depth in range(100_000):
        body = nested.circuit.bodies.add() if depth else nested.circuit
        body.operations.add().control_flow.bodies.append(depth)
    nested.circuit.bodies.add()
    wide.device.coupling_map.site_count = 8192
    invalid, exhausted = "INVALID_ARGUMENT", "RESOURCE_EXHAUSTED"
    return {
        "a message of 100 MB": (valid + _field(15, bytes(100 << 20)), exhausted),
        "25 million empty operations": (valid + _field(2, b"\x1a\x00" * 25_000_000), invalid),
        "25 million empty couplers": (
            valid + _field(1, _field(1, b"\x12\x00" * 25_000_000)),
            exhausted,
        ),
        "a layout of 50 million sites": (
            valid + _field(4, _field(1, bytes(50_000_000))),
            exhausted,
        ),
        "more sites than memory": (wide.SerializeToString(), exhausted),
        "control flow 100,000 deep": (nested.SerializeToString(), invalid),
        "unknown groups a million deep": (b"\x7b" * 1_000_000, invalid),
        "a message that is cut off": (valid[:-3], invalid),
        "noise": (random.Random(0).randbytes(1 << 20), invalid),
    }
