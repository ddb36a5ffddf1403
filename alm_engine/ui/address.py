"""The address as a link: it is read when a tab opens, and follows the workspace from then on."""

import contextlib
import os
from urllib.parse import urlencode

import streamlit as st

from alm_engine.errors import InputError
from alm_engine.study.document import Study
from alm_engine.study.file import example, load_study
from alm_engine.study.store import Store
from alm_engine.ui.workspace import Workspace, workspace

_STUDY_KEYS = ("study", "baseline", "example")


def opening_study() -> Study:
    """What an address without a study opens: `ALM_STUDY`, or the demo."""
    source = os.environ.get("ALM_STUDY")
    return load_study(source) if source else example("demo")


def read_address(page: str) -> Workspace:
    """Raises InputError for a link that this server does not know."""
    given = st.query_params.to_dict()
    stored = {
        role: (_opened(given[role]), given[role]) for role in _STUDY_KEYS[:2] if role in given
    }
    if "study" in stored:
        study = stored["study"][0]
    else:
        study = example(given["example"]) if "example" in given else opening_study()
    view = {key: value for key, value in given.items() if key not in _STUDY_KEYS}
    baseline = stored["baseline"][0] if "baseline" in stored else None
    return Workspace(study, baseline, page=page, views={page: view}, stored=stored)


def _opened(key: str) -> Study:
    study = Store().load(key)
    # Somebody holds this link, so it must go on working. A full disk does not stop them reading.
    with contextlib.suppress(InputError):
        Store().keep(key)
    return study


def write_address() -> None:
    wanted = _parameters()
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def shared_link() -> str:
    """The address of this view, whose study and baseline are kept for good from now on."""
    space = workspace()
    for role, study in _studies(space).items():
        space.stored[role] = (study, Store().share(study))
    return f"{st.context.url or ''}?{urlencode(_parameters())}"


def _studies(space: Workspace) -> dict[str, Study]:
    return {"study": space.study} | ({"baseline": space.baseline} if space.baseline else {})


def _parameters() -> dict[str, str]:
    space, ids = workspace(), {}
    try:
        for role, study in _studies(space).items():
            if role not in space.stored or space.stored[role][0] is not study:
                space.stored[role] = (study, Store().save_draft(study))
            ids[role] = space.stored[role][1]
        space.link_problem = ""
    except InputError as error:
        # An address that kept an older id, or none, would quietly show other figures.
        ids, space.link_problem = {"study": "unsaved"}, str(error)
    return ids | space.views.get(space.page, {})
