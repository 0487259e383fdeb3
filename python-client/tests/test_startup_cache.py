"""The JVM's start-up cache is made once, used, and never needed."""

import os
import time

import psutil
import pytest

import qiskit_quell as quell
import support
from qiskit_quell._transport import embedded, startup_cache


def route_with_a_new_server():
    """The routed circuit, and the files that the server has mapped."""
    embedded.discard()
    routed = quell.generate_pass_manager(3, target=support.line(5)).run(support.complete(5))
    maps = psutil.Process(embedded.running().process.pid).memory_maps()
    return routed, {each.path for each in maps}


@pytest.fixture
def own_folder(tmp_path, monkeypatch):
    (folder := tmp_path / "José Doe").mkdir()  # As a home folder on Windows may be called.
    monkeypatch.setenv("QUELL_STARTUP_CACHE", str(folder))
    yield folder
    embedded.discard()


def test_the_next_server_starts_from_it_and_gives_the_same_plan(own_folder, monkeypatch):
    cache = startup_cache.path()
    route_with_a_new_server()
    while not cache.exists():
        time.sleep(0.2)
    with_cache, mapped = route_with_a_new_server()
    assert str(cache) in mapped
    monkeypatch.setenv("QUELL_STARTUP_CACHE", "off")
    without, mapped = route_with_a_new_server()
    assert str(cache) not in mapped
    assert with_cache == without


def test_a_damaged_cache_does_no_harm(own_folder):
    startup_cache.path().write_bytes(b"damaged" * 1000)
    support.assert_same_operator(support.complete(5), route_with_a_new_server()[0])


@pytest.mark.parametrize("name", ["file/folder", "long" * 100])
def test_a_folder_that_cannot_be_used_does_no_harm(own_folder, monkeypatch, name):
    (own_folder / "file").touch()
    monkeypatch.setenv("QUELL_STARTUP_CACHE", str(own_folder / name))
    support.assert_same_operator(support.complete(5), route_with_a_new_server()[0])


def test_only_the_latest_caches_are_kept_and_no_other_file_is_touched(own_folder):
    for age in range(5):
        for suffix in ("aot", "attempt"):
            (file := own_folder / f"quell-{age}.{suffix}").touch()
            os.utime(file, (1000 - age, 1000 - age))
    (own_folder / "quell-notes.txt").touch()
    startup_cache._remove_old(own_folder)
    assert {file.stem.removeprefix("quell-") for file in own_folder.iterdir()} == {*"012", "notes"}


def test_a_start_that_fails_for_another_reason_keeps_the_cache(own_folder, monkeypatch):
    startup_cache.path().touch()
    monkeypatch.setenv("QUELL_THREADS", "many")
    with pytest.raises(quell.QuellError, match="QUELL_THREADS"):
        route_with_a_new_server()
    assert startup_cache.path().exists()
