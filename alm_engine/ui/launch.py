"""Starts the dashboard, from any folder."""

import os
import socket
from pathlib import Path

from streamlit.web import cli

from alm_engine.study.file import load_study
from alm_engine.ui.places import ROOT


def launch(
    study: str | None = None,
    port: int | None = None,
    address: str = "127.0.0.1",
    open_browser: bool = True,
) -> None:
    """Serve until interrupted. `study`, a file or an example's name, is what a bare address opens.

    Without a `port`, it is the first free one from 8501.
    """
    if study:
        load_study(study)  # A bad file is refused here rather than in the browser.
        os.environ["ALM_STUDY"] = str(Path(study).resolve()) if Path(study).is_file() else study
    flags = [f"--server.address={address}", f"--server.headless={not open_browser}"]
    if port is not None:
        flags.append(f"--server.port={port}")
    if address in ("0.0.0.0", "::"):
        # Otherwise Streamlit asks the internet for this machine's public address.
        flags.append(f"--browser.serverAddress={socket.gethostname()}")
    # Streamlit reads the settings that lie beside app.py.
    cli.main(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit", standalone_mode=False)
