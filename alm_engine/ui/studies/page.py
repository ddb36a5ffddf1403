"""The Studies page: name, download, open, upload and compare."""

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from alm_engine.errors import InputError
from alm_engine.study.document import Study
from alm_engine.study.file import MAX_STUDY_BYTES, example, example_names, from_toml, to_toml
from alm_engine.study.store import Store
from alm_engine.ui import kit as ui
from alm_engine.ui.edits import undo_button
from alm_engine.ui.sign_in import user_name
from alm_engine.ui.studies.compare import compare
from alm_engine.ui.what_if import unpin

_CAPTION_LENGTH = 60  # characters that fit on one line
_LISTED = 25


def show() -> None:
    tab = ui.tabs({"open": "Open", "compare": "Compare"})
    with ui.inputs():
        _this_study()
    if tab == "compare":
        compare()
        return
    saved, examples = st.columns(2, gap="large")
    with saved:
        with ui.guard():
            _saved()
        _upload()
    with examples:
        ui.heading("Examples")
        for name in sorted(example_names(), key=lambda name: name != "demo"):
            with ui.guard():
                study = example(name)
                _entry(f"example-{name}", study.name, study.notes, partial(example, name))


def file_stem(study: Study) -> str:
    """The study's name, as the name of a file on any system."""
    return re.sub(r"\W+", "-", study.name.lower()).strip("-")[:80] or "study"


def _this_study() -> None:
    ui.field("name")
    ui.field("notes")
    study = ui.study()
    if st.button("Save under this name", type="primary", icon=":material/save:"):
        with ui.guard():
            if not study.name.strip():
                raise InputError("Give the study a name first.")
            Store().save_named(study, user_name())
            st.toast(f"Saved {ui.text(study.name)}.", icon=":material/check:")
    ui.download("Download the study", lambda: to_toml(study), f"{file_stem(study)}.toml")
    undo_button()
    if st.user.get("is_logged_in"):
        ui.note(f"Signed in as {ui.text(user_name())}.")
        st.button("Sign out", icon=":material/logout:", on_click=st.logout)


def _saved() -> None:
    ui.heading("Saved on this server")
    entries = Store().named()
    if not entries:
        ui.note("None yet. Saving lists a study here, for good and for everybody on this server.")
    if len(entries) > _LISTED:
        wanted = st.text_input("Search by name or author", type="search").casefold()
        entries = [each for each in entries if wanted in f"{each.name} {each.author}".casefold()]
    for entry in entries[:_LISTED]:
        about = f"{entry.saved:%d %b %Y, %H:%M} UTC{entry.author and ', '}{entry.author}"
        _entry(entry.id, entry.name, about, partial(Store().load, entry.id))
    if len(entries) > _LISTED:
        ui.note(f"And {len(entries) - _LISTED:,} older ones.")


def _entry(key: str, name: str, about: str, load: Callable[[], Study]) -> None:
    def opened() -> Study:
        study = load()
        unpin()  # Changes from another company's baseline would mean nothing.
        return study

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(gap=None):
            long = len(about) > _CAPTION_LENGTH
            st.markdown(f"**{ui.text(name) or 'Untitled'}**", help=ui.text(about) if long else None)
            st.caption(ui.text(about), wrap=False)
        ui.apply_button("Open", opened, key=key, done=f"Opened {ui.text(name)}.")


def _upload() -> None:
    ui.heading("From a file")
    label, kinds = "A study file or an HTML report", ["toml", "html", "htm"]
    file = st.file_uploader(
        label, kinds, key="study-file", max_upload_size=MAX_STUDY_BYTES // 2**20
    )
    if file is not None:
        with ui.guard():
            study = from_toml(file.getvalue(), file.name)
            _entry("upload", study.name, study.notes, lambda: study)
