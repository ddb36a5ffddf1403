"""`alm` starts the whole dashboard from any folder, once installed as users install it."""

import subprocess
import sys

import pytest

from tests.browser.driver import ROOT, Dashboard, free_port, serve


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """An empty virtual environment, so that an undeclared dependency cannot hide."""
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    return folder / "bin"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_dashboard(source, environment, browser, tmp_path):
    pip = (sys.executable, "-m", "pip", "--python", environment / "python")
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
        (requirement,) = tmp_path.glob("*.whl")
    run(*pip, "uninstall", "--yes", "alm-engine")
    run(*pip, "install", "--no-compile", requirement)

    port = free_port()
    command = [environment / "alm", "--port", str(port), "--no-browser"]
    with serve(tmp_path / "anywhere", port, command=command, env={"PYTHONPATH": ""}) as server:
        dashboard = Dashboard(browser, server).open()
        assert "€" in dashboard.metric("Shareholder value")
        assert dashboard.traces("recommended-allocation")
        assert dashboard.page.get_by_test_id("stAppDeployButton").count() == 0  # our settings
        dashboard.close()
    (installed,) = environment.parent.glob("lib/*/site-packages/alm_engine")
    for folder, carried in (("pages", installed / "dashboard/pages"), ("alm_engine", installed)):
        for path in (ROOT / folder).rglob("*.*"):
            if source == "wheel" and "__pycache__" not in path.parts:
                assert (carried / path.relative_to(ROOT / folder)).exists(), path
