"""Ten browsers on loopback move sliders at once; none may crash or see another's study."""

import tempfile
import time
from pathlib import Path

import psutil

from alm_engine.api.frontier import run_frontier
from alm_engine.study.file import example
from alm_engine.study.store import Store
from alm_engine.units import money
from benchmarks.harness import Row
from tests.browser.driver import Dashboard, chromium, serve

USERS, MOVES = 10, 5
SLIDER, NOTCH = "market.equity.risk_premium", 0.0025
MEMORY_LIMIT = 2**30


def run() -> list[Row]:
    studies = [
        example("demo").with_values({"name": f"User {n}", "company.equity": 200e6 + n * 10e6})
        for n in range(USERS)
    ]
    with tempfile.TemporaryDirectory() as folder, serve(folder) as server, chromium() as browser:
        store, process = Store(Path(folder, "studies.sqlite")), psutil.Process(server.process.pid)
        users = [Dashboard(browser, server).open("overview", study=store.share(s)) for s in studies]
        start, memory = time.perf_counter(), []
        for _ in range(MOVES):
            for user in users:
                user.handle(SLIDER).press("ArrowRight")
                memory.append(process.memory_info().rss)
        for user in users:
            user.page.wait_for_timeout(300)
            user.settle()
            memory.append(process.memory_info().rss)
        seconds = time.perf_counter() - start

        for user, study in zip(users, studies, strict=True):
            frontier = run_frontier(
                study.with_values({SLIDER: study.value(SLIDER) + MOVES * NOTCH})
            )
            assert user.metric("Shareholder value").startswith(
                money(frontier.mean.value[frontier.optimal])
            )
            assert study.name in user.page.locator(".st-key-toolbar").inner_text()
    assert max(memory) < MEMORY_LIMIT
    note = f"each ends on its own right answer; server at most {max(memory) / 2**20:.0f} MB"
    return [
        Row(f"{USERS} browsers, {MOVES} slider moves each, until all settle", seconds, note=note)
    ]
