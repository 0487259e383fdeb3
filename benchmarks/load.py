"""A server's capacity on one core and on two, and what it does with too much or with nonsense."""

from __future__ import annotations

import argparse
import itertools
import os
import subprocess
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import grpc
import numpy as np

from processes import Server
from qiskit_quell._proto.routing_pb2 import EFFORT_THOROUGH
from raw_requests import on_a_grid, route_method, unreasonable

REQUESTS = [on_a_grid(8, 24, 200, seed).SerializeToString() for seed in range(50)]
SETTINGS: dict[str, Any] = {"QUELL_CACHE_MB": 0, "JAVA_TOOL_OPTIONS": "-Xmx512m"}
SECTIONS = ("refusals", "large", "cores", "mix", "overload")


def percentiles(seconds: list[float]) -> str:
    median, high = 1e3 * np.percentile(seconds, [50, 99])
    return f"median {median:.0f} ms, 99th percentile {high:.0f} ms"


def steady(server: Server, clients: int, seconds: float) -> tuple[float, str]:
    """Each client sends its next request when the last is answered."""

    def client(first: int) -> list[float]:
        latencies = []
        for request in itertools.islice(itertools.cycle(REQUESTS), 7 * first, None):
            sent = time.perf_counter()
            if sent > began + seconds:
                break
            route_method(channel)(request)
            latencies.append(time.perf_counter() - sent)
        return latencies

    with grpc.insecure_channel(server.address) as channel, ThreadPoolExecutor(clients) as pool:
        began = time.perf_counter()
        latencies = [each for own in pool.map(client, range(clients)) for each in own]
        rate = len(latencies) / (time.perf_counter() - began)
    return rate, f"{rate:.1f} requests/s, {percentiles(latencies)}"


def cores() -> None:
    rates = []
    for count in (1, 2):
        own = ",".join(map(str, sorted(os.sched_getaffinity(0))[:count]))
        with Server(prefix=["taskset", "--cpu-list", own], **SETTINGS) as server:
            steady(server, 2 * count, 25)
            rate, summary = steady(server, 2 * count, 20)
        rates.append(rate)
        print(f"{count} cores: {summary}; speed-up {rate / rates[0]:.2f}", flush=True)


def overload(minutes: int) -> None:
    latencies: dict[str, list[float]] = defaultdict(list)

    def note(sent: float, call: Any) -> None:
        latencies[call.code().name].append(time.perf_counter() - sent)

    with Server(**SETTINGS) as server, grpc.insecure_channel(server.address) as channel:
        steady(server, 4, 15)
        capacity, summary = steady(server, 4, 10)
        print(f"before: {summary}", flush=True)
        requests, began = itertools.cycle(REQUESTS), time.perf_counter()
        per_minute = round(60 * 10 * capacity)
        for minute in range(minutes):
            heap = []
            for index in range(per_minute):
                time.sleep(max(0, began + 60 * (minute + index / per_minute) - time.perf_counter()))
                sent = time.perf_counter()
                route_method(channel).future(next(requests)).add_done_callback(partial(note, sent))
                if index % (per_minute // 20) == 0:
                    heap.append(
                        server.metric("jvm_memory_used_bytes", 'area="heap"', "Old") / 2**20
                    )
            threads = server.metric("jvm_threads_live_threads")
            print(
                f"minute {minute + 1}: old heap {min(heap):.0f} to {max(heap):.0f} MB, "
                f"{threads:.0f} threads",
                flush=True,
            )
        ended = time.perf_counter()
        while server.metric("quell_running") + server.metric("quell_waiting"):
            time.sleep(0.02)
        print(f"the queue was empty {time.perf_counter() - ended:.1f} s after the last request")
        for status, seconds in latencies.items():
            print(
                f"{status}: {len(seconds) / (ended - began):.1f} requests/s, {percentiles(seconds)}"
            )
        print(f"after: {steady(server, 4, 10)[1]}", flush=True)


def mix() -> None:
    """Tiny requests, while a long search holds every thread of a server with a small heap."""
    long, tiny = on_a_grid(12, 100, 20_000), on_a_grid(12, 4, 12).SerializeToString()
    long.options.effort, long.options.time_limit_seconds = EFFORT_THOROUGH, 60
    with (
        Server(QUELL_CACHE_MB=0, JAVA_TOOL_OPTIONS="-Xmx256m") as server,
        grpc.insecure_channel(server.address) as channel,
    ):
        call: Any = route_method(channel).future(long.SerializeToString())
        heap: list[float] = []
        served, began = 0, time.perf_counter()
        while not call.done():
            route_method(channel)(tiny)
            served += 1
            if time.perf_counter() - began > 10 * (1 + len(heap)):
                collect = ["jcmd", str(server.process.pid), "GC.run"]
                subprocess.run(collect, check=True, capture_output=True)
                heap.append(server.metric("jvm_memory_used_bytes", 'area="heap"', "Old") / 2**20)
        print(
            f"{served} tiny requests beside a long one, which ended with {call.code().name}; "
            f"heap after a collection every 10 s: {', '.join(f'{size:.0f}' for size in heap)} MB",
            flush=True,
        )


def refusals() -> None:
    with Server(**SETTINGS) as server, grpc.insecure_channel(server.address) as channel:
        route_method(channel)(REQUESTS[0])
        for name, (request, _) in unreasonable().items():
            began = time.perf_counter()
            call: Any = route_method(channel).future(request)
            print(
                f"{name}: {call.code().name} after {1e3 * (time.perf_counter() - began):.0f} ms",
                flush=True,
            )


def large(heap: str) -> None:
    request = on_a_grid(71, 5000, 1_000_000)
    request.options.time_limit_seconds = 60
    unlimited = [("grpc.max_receive_message_length", -1)]
    with (
        Server(JAVA_TOOL_OPTIONS=f"-Xmx{heap}") as server,
        grpc.insecure_channel(server.address, unlimited) as channel,
    ):
        began = time.perf_counter()
        answer = route_method(channel)(request.SerializeToString())
        print(
            f"1,000,000 gates on 5,000 qubits, with a heap of {heap} and a time limit of 60 s: "
            f"{time.perf_counter() - began:.0f} s, an answer of {len(answer) / 2**20:.0f} MB",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=SECTIONS, nargs="+", default=SECTIONS)
    parser.add_argument("--minutes", type=int, default=10, help="of overload")
    parser.add_argument("--heap", default="2g", help="for the large circuit")
    args = parser.parse_args()
    if "refusals" in args.only:
        refusals()
    if "large" in args.only:
        large(args.heap)
    if "cores" in args.only:
        cores()
    if "mix" in args.only:
        mix()
    if "overload" in args.only:
        overload(args.minutes)


if __name__ == "__main__":
    main()
