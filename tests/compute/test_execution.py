import numpy as np
import pytest

from alm_engine.compute.execution import map_blocks, reporting
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.errors import InputError


def test_results_come_in_order_with_rising_progress():
    shares = []
    with reporting(lambda label, share: shares.append(share)):
        assert list(map_blocks(abs, range(-20, 0), "")) == list(range(20, 0, -1))
    assert shares == sorted(shares)
    assert shares[-1] == 0.95


def test_raising_from_the_listener_cancels_the_rest(monkeypatch):
    monkeypatch.setenv("ALM_THREADS", "2")
    started = []

    def cancel(label, share):
        if share > 0.01:
            raise KeyboardInterrupt

    with reporting(cancel), pytest.raises(KeyboardInterrupt):
        list(map_blocks(started.append, range(1000), ""))
    assert len(started) < 20


def test_blocks_inside_blocks_do_not_deadlock(monkeypatch):
    monkeypatch.setenv("ALM_THREADS", "1")
    assert list(map_blocks(lambda n: sum(map_blocks(abs, range(n), "")), [3, 4], "")) == [3, 6]


def test_a_bad_thread_count_is_named(monkeypatch):
    monkeypatch.setenv("ALM_THREADS", "many")
    with pytest.raises(InputError, match="ALM_THREADS"):
        list(map_blocks(abs, [1], ""))


def test_blocks_cover_the_scenarios_once():
    parts = blocks(Simulation(scenarios=300))
    assert [(part.start, part.size) for part in parts] == [(0, 128), (128, 128), (256, 44)]


def test_streams_repeat_and_differ_by_seed_block_and_factor():
    keys = [(1, 0, "a"), (1, 0, "a"), (2, 0, "a"), (1, 1, "a"), (1, 0, "b")]
    draws = [Block(seed, number, 1).stream(name).normal(size=5000) for seed, number, name in keys]
    np.testing.assert_array_equal(draws[0], draws[1])
    assert np.abs(np.corrcoef(draws[1:]) - np.eye(4)).max() < 0.06
