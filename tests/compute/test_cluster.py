import socket
import sys
from types import ModuleType

import numpy as np
import pytest
from distributed import LocalCluster

from alm_engine.api.frontier import run_frontier
from alm_engine.api.life import life_capital, one_year_scr
from alm_engine.compute import cluster
from alm_engine.compute.cache import no_cache
from alm_engine.compute.execution import map_blocks, on_cluster, reporting
from alm_engine.compute.streams import BLOCK_SIZE
from alm_engine.errors import InputError
from alm_engine.study.file import example


@pytest.fixture(scope="module")
def local():
    # Workers import `__main__` again, and Streamlit's page tests leave a page script there.
    sys.modules["__main__"] = ModuleType("__main__")
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as started:
        yield started
        for client in cluster._clients.values():
            client.close()


def test_the_frontier_is_bit_identical_on_a_cluster_that_loses_a_worker(local, monkeypatch):
    study = example("demo").with_values(
        {"simulation.scenarios": 1500, "frontier.step": 0.25, "fund.cost_of_capital": 0.06}
    )
    victims = [next(iter(local.workers.values())).process.process]

    def kill_one_midway(label, share):
        if share > 0.3 and victims:
            victims.pop()._process.kill()

    with no_cache():
        threaded = run_frontier(study)
        monkeypatch.setenv("ALM_THREADS", "1")
        single = run_frontier(study)
        with on_cluster(local.scheduler_address), reporting(kill_one_midway):
            clustered = run_frontier(study)
    assert not victims
    assert any(
        event for event in local.scheduler.get_events("all") if "remove-worker" in str(event)
    )
    for name in ("mean", "sd", "default_probability", "var", "tvar"):
        np.testing.assert_array_equal(getattr(clustered, name), getattr(threaded, name))
        np.testing.assert_array_equal(getattr(single, name), getattr(threaded, name))


def test_the_life_scr_and_the_nested_scr_are_bit_identical_on_a_cluster(local):
    sizes = {"horizon": 4, "valuation.run_off_scenarios": 16, "nested.outer": 2 * BLOCK_SIZE}
    study = example("demo").with_values(
        {f"life.{name}": size for name, size in sizes.items()}
        | {"life.nested.inner": 16, "simulation.scenarios": 2 * BLOCK_SIZE + 3}
    )

    def figures():
        capital, year = life_capital(study), one_year_scr(study)
        by_path = capital.scr_samples, year.nested, year.least_squares
        return capital.total.scr, capital.risk_margin, year.scr(year.nested), *by_path

    with no_cache():
        threaded, before = figures(), local.scheduler.n_tasks
        with on_cluster(local.scheduler_address):
            clustered = figures()
    assert local.scheduler.n_tasks > before
    np.testing.assert_equal(clustered, threaded)


def test_a_worker_with_other_code_is_refused(local, monkeypatch):
    monkeypatch.setattr(cluster, "code_version", lambda: "another")
    monkeypatch.setenv("ALM_SCHEDULER", local.scheduler_address)
    with pytest.raises(InputError, match="another version"):
        list(map_blocks(abs, [1], ""))


def test_an_unreachable_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:  # Bound but not listening, so nothing else can answer there.
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with on_cluster(address), pytest.raises(InputError, match=f"answers at {address}"):
            list(map_blocks(abs, [1], ""))
