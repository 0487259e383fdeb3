"""Batches that lose a server or a worker half-way, against the same batch on one server."""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from unittest.mock import patch

from distributed import Client
from qiskit import QuantumCircuit
from qiskit.transpiler import Target

import qiskit_quell as quell
from farm_circuits import mixed
from processes import DaskScheduler, Proxy, Server, write_certificates

Circuits = Sequence[QuantumCircuit]


def compile_batch(circuits: Circuits, target: Target, **options: Any) -> list[QuantumCircuit]:
    return quell.transpile_batch(
        circuits, target, effort="fast", seed_transpiler=0, progress=False, **options
    )


def when(condition: Callable[[], bool], action: Callable[[], None]) -> threading.Thread:
    def watch() -> None:
        while not condition():
            time.sleep(0.05)
        action()

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    return thread


def through_haproxy(circuits: Circuits, target: Target) -> tuple[list[QuantumCircuit], int]:
    """The results, and how many the server that was killed gave after its restart."""
    with (
        tempfile.TemporaryDirectory() as scratch,
        patch.dict(os.environ, QUELL_TOKEN="farm", QUELL_CA=f"{scratch}/ca.pem"),
        Server() as first,
        Server() as second,
        Proxy(first, second, write_certificates(Path(scratch))) as proxy,
    ):

        def restart() -> None:
            first.kill()
            first.start()
            first.await_port(int(first.address.split(":")[1]))

        killer = when(lambda: first.answered >= len(circuits) // 10, restart)
        results = compile_batch(circuits, target, server=proxy.address)
        killer.join(30)
        if killer.is_alive():
            raise RuntimeError("the server never had enough work to be killed")
        return results, first.answered


def on_dask(circuits: Circuits, target: Target) -> list[QuantumCircuit]:
    with (
        DaskScheduler() as scheduler,
        scheduler.worker() as doomed,
        scheduler.worker(),
        Client(scheduler.address) as client,
    ):
        address = doomed.await_line(r"Start worker at:\s+(\S+)\n")

        def is_at_work() -> bool:
            done = client.run(
                lambda dask_worker: dask_worker.state.executed_count, workers=[address]
            )
            return bool(
                done[address] >= max(1, len(circuits) // 100) and client.processing()[address]
            )

        when(is_at_work, doomed.kill)
        results = compile_batch(circuits, target, executor=client.get_executor(pure=False))
        if doomed.process.poll() is None:
            raise RuntimeError("the worker never had enough work to be killed")
        return results


def differing(results: Circuits, expected: Circuits) -> int:
    return sum(
        (a, a.name, a.metadata, a.layout.final_index_layout())
        != (b, b.name, b.metadata, b.layout.final_index_layout())
        for a, b in zip(results, expected, strict=True)
    )


def main() -> None:
    from qiskit_ibm_runtime.fake_provider import FakeFez

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--circuits", type=int, default=2000)
    circuits, target = mixed(parser.parse_args().circuits, 4, 10), FakeFez().target
    with Server() as single:
        expected = compile_batch(circuits, target, server=single.address)
    results, after_restart = through_haproxy(circuits, target)
    wrong = differing(results, expected)
    print(
        f"HAProxy: {len(results)} results, {wrong} differ; {after_restart} came after the restart",
        flush=True,
    )
    results = on_dask(circuits, target)
    print(f"Dask: {len(results)} results, {differing(results, expected)} differ")
    sys.exit(bool(wrong or differing(results, expected)))


if __name__ == "__main__":
    main()
