"""What surrounds every page: navigation, the study's address, progress and failures."""

import logging

import streamlit as st

from alm_engine.api.inputs import require_non_life
from alm_engine.errors import InputError, MissingBusiness
from alm_engine.ui.address import opening_study, read_address, write_address
from alm_engine.ui.chart import static
from alm_engine.ui.edits import undo_button
from alm_engine.ui.new_business import offer_business
from alm_engine.ui.places import PAGES, script
from alm_engine.ui.progress import previewing, refine, showing_progress
from alm_engine.ui.text import refuse, text, warn
from alm_engine.ui.toolbar import toolbar
from alm_engine.ui.workspace import KEY, Workspace, workspace

FAULT = "Something went wrong on this page. Your study is safe, and the server's log has the cause."
_log = logging.getLogger(__name__)


def run() -> None:
    pages = [st.Page(script(name), title=PAGES[name].link, url_path=name) for name in PAGES]
    # Streamlit denies the default page an address of its own, so the default only forwards.
    entrance = st.Page(lambda: None, title="ALM", default=True, visibility="hidden")
    page = st.navigation([entrance, *pages], position="top")
    st.container(key="head").html(
        f"<style>{static('frame.css')}</style><script>{static('frame.js')}</script>",
        unsafe_allow_javascript=True,
    )
    name = page.url_path
    if not name:
        st.switch_page(pages[0], query_params=st.query_params.to_dict())
    st.set_page_config(
        f"{PAGES[name].title} · ALM",
        # A Material icon would be fetched from the internet.
        static("icon.svg"),
        layout="wide",
        initial_sidebar_state=290,
    )
    if KEY not in st.session_state and not _open_link(name):
        return
    space = workspace()
    if space.page != name:
        space.page = name
        space.forget_refusals()
        # Streamlit empties the address between pages, and a refresh must not lose the study.
        write_address()
    space.drawn, space.refinements = set(), {}

    status = toolbar(PAGES[name].title)
    try:
        # The style sheet floats this over the page, so that nothing moves when it appears.
        with showing_progress(st.container(key="progress").empty()):
            if PAGES[name].non_life:
                require_non_life(space.study)
            page.run()
            if previewing():
                status.badge("Preview", color="orange")
            # Saving waits for the disk, so it comes after the answer.
            write_address()
            refine()
    except MissingBusiness as missing:
        offer_business(missing)
    except InputError as error:
        # Under a whole page of preview, the message would be out of sight.
        with st.bottom if previewing() else st.container():
            refuse(error)
            undo_button()
    except Exception:
        _log.exception("The %s page failed", name)
        show_fault()
        undo_button()
    write_address()
    if space.link_problem:
        with st.bottom:
            warn(
                f"{text(space.link_problem)} Your changes are in this tab only: download the "
                "study from the Studies page to keep them."
            )


def show_fault() -> None:
    st.error(FAULT, icon=":material/bug_report:")


def _open_link(page: str) -> bool:
    """Start this tab's workspace from its address. No other study stands in for an unknown one."""
    try:
        st.session_state[KEY] = read_address(page)
    except InputError as error:
        st.header("This link cannot be opened", anchor=False)
        refuse(error)
        st.button("Start afresh", type="primary", on_click=_start_afresh)
        return False
    return True


def _start_afresh() -> None:
    st.session_state[KEY] = Workspace(opening_study())
