"""Batches on executors that fail, refuse or have yet to start."""

import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor

import pytest
from distributed import Client, LocalCluster
from qiskit import QuantumCircuit, qasm2

import qiskit_quell as quell
import support
from qiskit_quell._cli import batch
from qiskit_quell._cli.main import main

DEVICE = support.line(3)


def empty_cluster(**options):
    return LocalCluster(
        n_workers=0,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        **options,
    )


def run_command(folder, cluster):
    (folder / "in").mkdir()
    qasm2.dump(support.complete(3), folder / "in" / "a.qasm")
    flags = "--device", "manila", "--effort", "fast", "--dask", cluster.scheduler_address
    return main(["batch", str(folder / "in"), "-o", str(folder / "out"), *flags])


def test_a_circuit_that_fails_its_whole_chunk_fails_alone():
    circuits = [QuantumCircuit(2, name=f"c{index}") for index in range(48)]
    circuits[4].metadata = {"cannot be pickled": threading.Lock()}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        results = quell.transpile_batch(circuits, DEVICE, pool, True, effort="fast")
    assert "pickle" in str(results.pop(4))
    assert [result.name for result in results] == [f"c{i}" for i in range(48) if i != 4]


def test_a_closed_dask_client_fails_each_circuit():
    with empty_cluster() as cluster, Client(cluster) as client:
        executor = client.get_executor()
    circuits = [QuantumCircuit(2)] * 40
    results = quell.transpile_batch(circuits, DEVICE, executor, return_exceptions=True)
    assert [type(result).__name__ for result in results] == ["ClosedClientError"] * 40
    with pytest.raises(quell.QuellError, match=r"circuit 0: .*closed"):
        quell.transpile_batch(circuits, DEVICE, executor)


@pytest.mark.filterwarnings("default:a Dask worker")
def test_an_adaptive_cluster_grows_from_nothing(tmp_path, capsys):
    with empty_cluster(threads_per_worker=2) as cluster:
        cluster.adapt(minimum=0, maximum=1, interval="100ms", wait_count=100)
        assert run_command(tmp_path, cluster) == 0
    said = capsys.readouterr()
    assert "1 compiled" in said.out
    assert "--nworkers 2 --nthreads 1" in said.err


def test_a_cluster_that_stays_empty_is_named(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(batch, "_DASK_PATIENCE_SECONDS", 0.2)
    with empty_cluster() as cluster:
        assert run_command(tmp_path, cluster) == 1
        assert f"{cluster.scheduler_address} has no workers" in capsys.readouterr().err
