"""The web application: the frame, Plotly's script, and the work done at start-up."""

import logging
import os
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib.resources import files
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route
from streamlit import config

from alm_engine.errors import InputError
from alm_engine.ui.places import FRAME
from alm_engine.ui.sign_in import SignInGate, exposure_warning, providers

_EXPIRY_SECONDS = 3600
_log = logging.getLogger(__name__)


def app_settings() -> dict[str, Any]:
    """The arguments of `st.App`, once the sign-in settings have been checked."""
    try:
        warning = exposure_warning(config.get_option("server.address"), bool(providers()))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    if warning:
        print(warning, file=sys.stderr, flush=True)
    return {
        "script_path": FRAME,
        "lifespan": _lifespan,
        "routes": [Route("/{base:path}plotly-{version}.js", _plotly_script)],
        "middleware": [Middleware(SignInGate)],
        "on_script_error": _script_failed,
    }


async def _plotly_script(request: Request) -> FileResponse:
    return FileResponse(
        str(files("plotly") / "package_data" / "plotly.min.js"),
        media_type="text/javascript; charset=utf-8",
        # The address names the version. The encoding spares compressing 5 MB for each browser.
        headers={"Cache-Control": "max-age=31536000, immutable", "Content-Encoding": "identity"},
    )


def _script_failed(error: Exception) -> bool:
    """The last resort, for failures in callbacks and in the frame itself."""
    from alm_engine.ui.shell import show_fault
    from alm_engine.ui.text import refuse

    if isinstance(error, InputError):
        refuse(error)
    else:
        show_fault()
    return True


@asynccontextmanager
async def _lifespan(app: st.App) -> AsyncIterator[None]:
    stopping = threading.Event()
    threading.Thread(target=_background, args=(stopping,), name="alm-upkeep", daemon=True).start()
    try:
        yield
    finally:
        stopping.set()


def _background(stopping: threading.Event) -> None:
    from alm_engine.study.store import Store

    _warm_up(stopping)
    while not stopping.is_set():
        with suppress(InputError):  # Pages say so when the store is out of order.
            Store().expire_drafts()
        stopping.wait(_EXPIRY_SECONDS)


def _warm_up(stopping: threading.Event) -> None:
    """Compile the kernels and compute the opening frontier while the first page paints."""
    if os.environ.get("ALM_WARM_UP") == "0":
        return

    def stop_with_server(label: str, share: float) -> None:
        if stopping.is_set():
            raise InterruptedError

    try:
        from alm_engine.api.frontier import run_frontier
        from alm_engine.compute.execution import reporting
        from alm_engine.ui.address import opening_study

        with suppress(InputError, InterruptedError), reporting(stop_with_server):
            run_frontier(opening_study())
    except Exception:
        _log.exception("Could not prepare the opening frontier")
