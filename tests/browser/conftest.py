import os

import pytest

from tests.browser.driver import Dashboard, chromium, serve


@pytest.fixture(scope="session")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server():
    """One server for the tests that need no cold one. It shares the other tests' cache."""
    with serve(os.environ["ALM_HOME"]) as started:
        yield started


@pytest.fixture
def dashboard(browser, server):
    opened = Dashboard(browser, server)
    yield opened
    opened.close()
