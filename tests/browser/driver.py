"""A server on loopback, and Chromium driving it as a user would."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from playwright.sync_api import sync_playwright

from alm_engine.ui.shell import FAULT

ROOT = Path(__file__).parents[2]
PATIENCE_MS = 240_000
# Idle must last a moment, for a run to start. A preview ends in another run or in a refusal.
_SETTLED = """() => {
    const app = document.querySelector('[data-testid=stApp]');
    const idle = app?.dataset.testScriptState === 'notRunning'
        && app.dataset.testConnectionState === 'CONNECTED'
        && document.querySelector('[data-testid=stMain] [data-testid=stElementContainer]')
        && !document.querySelector('[data-stale=true], [data-testid=stSkeleton], [data-drawing]')
        && (!document.querySelector('.st-key-toolbar .stMarkdownBadge')
            || document.querySelector('[data-testid=stAlertContentError]'))
        && [...document.querySelectorAll('[class*=st-key-chart-]')].every(
            chart => chart.querySelector('[data-draws]'));
    if (!idle) window.idleSince = undefined;
    else window.idleSince ??= performance.now();
    return idle && performance.now() - window.idleSince > 450;
}"""


@dataclass(frozen=True)
class Server:
    port: int
    log: Path
    process: subprocess.Popen

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def serve(home, port=None, *, command=None, env=None):
    """A cold dashboard that keeps its data in `home` and is started from there, as `alm` does."""
    port = port or free_port()
    home = Path(home)
    home.mkdir(parents=True, exist_ok=True)
    code = f"from alm_engine.ui.launch import launch; launch(port={port}, open_browser=False)"
    settings = {"ALM_HOME": str(home), "ALM_WARM_UP": "0", "PYTHONPATH": str(ROOT), **(env or {})}
    log = home / f"server-{port}.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            command or [sys.executable, "-c", code],
            cwd=home,
            env=os.environ | settings,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        while not _listening(port):
            assert process.poll() is None, log.read_text()
            time.sleep(0.1)
        yield Server(port, log, process)
    finally:
        process.kill()
        process.wait()


def _listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def chromium():
    """`ALM_CHROMIUM`, the system's Chromium, or Playwright's own."""
    system = "/usr/bin/chromium" if Path("/usr/bin/chromium").exists() else None
    with sync_playwright() as playwright:
        path = os.environ.get("ALM_CHROMIUM") or system
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        try:
            yield browser
        finally:
            browser.close()


class Dashboard:
    """One user's browser, with its own cookies, at the size of a projector."""

    def __init__(self, browser, server, *, dark=False, height=768):
        self.server = server
        self.context = browser.new_context(
            viewport={"width": 1366, "height": height}, color_scheme="dark" if dark else "light"
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.new_page()
        self.problems = []
        self.page.on("pageerror", lambda error: self.problems.append(error.stack or str(error)))
        self.page.on("request", self._stay_local)

    def _stay_local(self, request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and address.hostname != "127.0.0.1":
            self.problems.append(f"The page asked the internet for {request.url}")

    def open(self, page="", **query):
        return self.visit(f"{self.server.url}/{page}{'?' if query else ''}{urlencode(query)}")

    def visit(self, url):
        self.page.goto(url)
        return self.settle()

    def settle(self):
        """Wait until the run has finished and its charts are drawn. Fails on any exception."""
        self.page.evaluate("window.idleSince = undefined")
        self.page.wait_for_function(_SETTLED, polling=50)
        faults = self.page.get_by_test_id("stException").or_(self.page.get_by_text(FAULT))
        assert not faults.count(), self.server.log.read_text()[-4000:]
        assert not self.problems, self.problems
        return self

    def field(self, key):
        """The input of a key of the study."""
        return self.page.locator(".st-key-field-" + re.sub(r"[^\w-]", "-", key))

    def set_number(self, key, value):
        box = self.field(key).locator("input")
        box.fill(str(value))
        box.press("Enter")
        return self.settle()

    def handle(self, key):
        return self.field(key).get_by_role("slider")

    def nudge(self, key, steps=1):
        """Move a slider with the arrow keys."""
        for _ in range(abs(steps)):
            self.handle(key).press("ArrowRight" if steps > 0 else "ArrowLeft")
        return self.settle()

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()
        return self.settle()

    def metric(self, label):
        """A headline figure's value, with its error."""
        named = self.page.get_by_test_id("stMetricLabel").get_by_text(label, exact=True)
        figure = self.page.get_by_test_id("stMetric").filter(has=named)
        return figure.get_by_test_id("stMetricValue").inner_text()

    def chart(self, key):
        return self.page.locator(f'[data-chart="{key}"]')

    def traces(self, key):
        """The name and the points of each trace, as drawn."""
        return self.chart(key).evaluate(
            """root => root.firstChild._fullData.map(
                ({name, x, y}) => ({name, x: Array.from(x ?? []), y: Array.from(y ?? [])}))"""
        )

    def close(self):
        self.context.close()
