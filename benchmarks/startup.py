"""From the command to the first page, on a first run and on later ones."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import Row, timed
from tests.browser.driver import Dashboard, chromium, serve


def start(browser, folder, title):
    began = time.perf_counter()
    with serve(folder, env={"NUMBA_CACHE_DIR": "", "ALM_WARM_UP": "1"}) as server:
        user = Dashboard(browser, server)
        user.page.goto(server.url)
        user.page.get_by_text("Demo company").first.wait_for()
        painted = time.perf_counter() - began
        user.chart("recommended-allocation").wait_for()
        charted = time.perf_counter() - began
        user.settle().close()
    return Row(title, charted, note=f"to the first chart; the page paints at {painted:.1f} s")


def run() -> list[Row]:
    command = [Path(sys.executable).with_name("alm"), "--help"]
    rows = [
        Row(
            "alm --help", timed(lambda: subprocess.run(command, capture_output=True, check=True))[1]
        )
    ]
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:

        def compiled():
            return {path: path.stat().st_mtime for path in Path(folder, "kernels").rglob("*.nbc")}

        rows.append(start(browser, folder, "First start, compiling"))
        first = compiled()
        rows.append(start(browser, folder, "Later start"))
        shutil.rmtree(Path(folder, "cache"))
        rows.append(start(browser, folder, "Later start, no result in the cache"))
        assert first and compiled() == first, "A later start compiled something."
    return rows
