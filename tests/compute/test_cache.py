import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from alm_engine.compute import cache
from alm_engine.compute.estimates import Estimate
from alm_engine.compute.execution import reporting
from alm_engine.compute.streams import Simulation


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("ALM_HOME", str(tmp_path))
    cache._memory.clear()
    return tmp_path / "cache"


@pytest.fixture
def counted():
    @cache.cached
    def draws(simulation, scale=1.0):
        draws.calls += 1
        values = scale * np.random.default_rng(simulation.seed).random(simulation.scenarios)
        return {"estimate": Estimate(values, values), 3: (simulation, [float("inf"), None])}

    draws.calls = 0
    return draws


def test_equal_inputs_compute_once_and_any_change_computes_again(counted):
    assert counted(Simulation()) is counted(Simulation(), scale=1.0)
    assert counted.calls == 1
    counted(Simulation(seed=1))
    counted(Simulation(), np.ones(1000))
    counted(Simulation(), np.arange(1000.0))
    assert counted.calls == 4


def test_a_result_survives_a_restart_whole(counted):
    first = counted(Simulation())
    cache._memory.clear()
    assert cache.is_cached(counted, Simulation())
    again = counted(Simulation())
    assert counted.calls == 1
    np.testing.assert_array_equal(again["estimate"].value, first["estimate"].value)
    assert again[3] == (Simulation(), [float("inf"), None])
    assert not again["estimate"].value.flags.writeable


def test_new_code_does_not_see_old_results(counted, monkeypatch):
    counted(Simulation())
    monkeypatch.setattr(cache, "code_version", lambda: "next")
    counted(Simulation())
    assert counted.calls == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda b: b"",
        lambda b: b[: len(b) // 2],
        lambda b: b[:4000] + bytes([b[4000] ^ 1]) + b[4001:],
    ],
)
def test_a_damaged_entry_is_computed_again(counted, folder, damage):
    first = counted(Simulation())
    (entry,) = folder.glob("*.npz")
    entry.write_bytes(damage(entry.read_bytes()))
    cache._memory.clear()
    np.testing.assert_array_equal(counted(Simulation())["estimate"], first["estimate"])
    assert counted.calls == 2


def test_a_disk_that_refuses_costs_no_result(counted, folder):
    folder.write_text("a file where the folder should be")
    assert len(counted(Simulation())["estimate"].value) == 1000


def test_memory_and_disk_are_bounded(counted, folder, monkeypatch):
    monkeypatch.setattr(cache, "MEMORY_BYTES", 40_000)
    monkeypatch.setattr(cache, "DISK_BYTES", 40_000)
    for seed in range(6):
        counted(Simulation(seed=seed))
    assert sum(entry.stat().st_size for entry in folder.glob("*.npz")) <= 40_000
    assert cache.is_cached(counted, Simulation(seed=5))
    assert sum(cache.is_cached(counted, Simulation(seed=seed)) for seed in range(6)) <= 4


def test_no_cache_neither_reads_nor_writes(counted, folder):
    with cache.no_cache():
        counted(Simulation())
        counted(Simulation())
    assert counted.calls == 2
    assert not folder.exists()


@pytest.mark.parametrize("first_is_cancelled", [False, True])
def test_concurrent_requests_share_one_calculation(first_is_cancelled):
    started, all_waiting, calls = threading.Event(), threading.Barrier(4), []

    @cache.cached
    def slow():
        calls.append(1)
        if len(calls) == 1:
            started.set()
            all_waiting.wait(30)
            if first_is_cancelled:
                raise KeyboardInterrupt
        return 42

    def waiter():
        once = [all_waiting]
        with reporting(lambda label, share: once and once.pop().wait(30)):
            return slow()

    with ThreadPoolExecutor(4) as pool:
        first = pool.submit(slow)
        started.wait(30)
        others = [pool.submit(waiter) for _ in range(3)]
        assert [other.result() for other in others] == [42] * 3
    assert (first.exception() is not None) == first_is_cancelled
    assert len(calls) == 1 + first_is_cancelled


def test_a_command_without_the_cache_computes_each_result_once_and_keeps_none(counted, folder):
    for calls in (1, 2):
        with cache.no_cache(once=True):
            assert counted(Simulation(scenarios=4)) is counted(Simulation(scenarios=4))
        assert counted.calls == calls and not folder.exists()
