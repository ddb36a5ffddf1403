"""Runs a page inside the frame without a browser."""

import json

from streamlit.testing.v1 import AppTest

from alm_engine.study.file import example
from alm_engine.ui.places import FRAME, script
from alm_engine.ui.shell import FAULT
from alm_engine.ui.workspace import KEY, Workspace


def open_page(page, study="demo", *, baseline=None, allow_errors=False, **view):
    """The page after its first run, for a Study or an example's name."""
    study = example(study) if isinstance(study, str) else study
    app = AppTest.from_file(str(FRAME), default_timeout=300)
    views = {page: {key: str(value) for key, value in view.items()}}
    app.session_state[KEY] = Workspace(study, baseline, page=page, views=views)
    # AppTest can switch only to pages that a run has listed, and that run would compute.
    app._page_hash = _page_hash(page)
    return checked(app.run(), allow_errors)


def _page_hash(page):
    from streamlit.util import calc_hash

    assert script(page).is_file(), f"There is no page {page}."
    return calc_hash(page)


def checked(app, allow_errors=False):
    """Fails on a fault (its traceback is in the captured log) and on any error message."""
    assert not app.exception, app.exception[0].stack_trace
    errors = [error.value for error in app.error]
    assert FAULT not in errors
    assert allow_errors or not errors, errors
    return app


def study_of(app):
    return app.session_state[KEY].study


def charts(app):
    """Each chart's figure, as Plotly's JSON, by key."""
    given = [json.loads(element.proto.json) for element in app.get("bidi_component")]
    return {chart["name"]: json.loads(chart["figure"]) for chart in given}
