"""The one upload: a file or pasted cells, what was understood of them, and corrections."""

from collections.abc import Callable, Collection
from typing import Any, TypeVar

import streamlit as st

from alm_engine.readers.table.file import PASTED, UserFile
from alm_engine.readers.table.record import Question
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.upload.attempt import Attempt, Upload

Result = TypeVar("Result")
_EXTENSIONS = ["csv", "txt", "tsv", "xlsx", "xlsm", "xls", "ods", "parquet"]
_TECHNICAL = ("encoding", "separator", "header", "layout")


def upload(
    key: str,
    label: str,
    reader: Callable[[UserFile], Result],
    help: str = "",
    template: str = "",
    prominent: Collection[str] = (),
) -> Result | None:
    """What `reader` makes of the user's file; None while there is none or it cannot be read.

    The study is never touched. The result is kept until the file or a correction changes, so
    `reader` must depend on the file alone. `template` is CSV text to offer for download.
    `prominent` are the keys of questions that stay in view, such as a curve's country.
    """
    name = f"upload:{key}"
    state: Upload = st.session_state.setdefault(name, Upload())
    if state.content is None:
        _ask_for_file(state, name, label, help, template)
        return None
    with st.spinner("Reading the file"):
        attempt = state.read(reader)
    _show_outcome(state, name, attempt)
    _show_understanding(state, name, attempt, prominent)
    return attempt.result


def emptying(key: str, change: Callable[[Study], Study]) -> Callable[[], Study]:
    """For the button that puts an upload to use: `change`, which then empties the upload."""

    def changed() -> Study:
        study = change(ui.study())
        st.session_state[f"upload:{key}"].receive()
        return study

    return changed


def _ask_for_file(state: Upload, name: str, label: str, help: str, template: str) -> None:
    chooser, box = f"{name}:file:{state.version}", f"{name}:paste:{state.version}"

    def chosen() -> None:
        if file := st.session_state.get(chooser):
            state.receive(file.name, file.getvalue())

    def pasted() -> None:
        if (cells := st.session_state.get(box, "")).strip():
            state.receive(PASTED, cells)

    with st.container(horizontal=True):
        with st.container():
            st.file_uploader(label, _EXTENSIONS, key=chooser, help=help or None, on_change=chosen)
        with st.container():
            hint = "Copy them in a spreadsheet, paste them here, then click outside."
            st.text_area("Or paste cells", key=box, on_change=pasted, placeholder=hint, height=68)
    if template:
        file_name = f"{name.partition(':')[2]}-template.csv"
        ui.download("Template", template.encode("utf-8-sig"), file_name, key=f"{name}:template")


def _show_outcome(state: Upload, name: str, attempt: Attempt) -> None:
    record = attempt.record
    status = "Not read; nothing was changed." if attempt.problem else " ".join(record.rows()[:1])
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/description: **{ui.text(state.name)}** :gray[{ui.text(status)}]")
        key, icon = f"{name}:remove", ":material/close:"
        st.button("Remove", key, on_click=state.receive, icon=icon, type="tertiary")
    if attempt.open_question:
        st.info(ui.text(attempt.problem), icon=":material/help:")
        _ask(state, name, record.questions[attempt.open_question])
    elif attempt.problem:
        ui.refuse(attempt.problem)
    for warning in record.warnings:
        ui.warn(ui.text(warning))


def _show_understanding(
    state: Upload, name: str, attempt: Attempt, prominent: Collection[str]
) -> None:
    record = attempt.record
    settled = [item for key, item in record.questions.items() if key != attempt.open_question]
    if not (settled or attempt.cells):
        return
    if in_view := [item for item in settled if item.key in prominent]:
        with st.container(horizontal=True):
            for question in in_view:
                _ask(state, name, question, width=260)
        settled = [item for item in settled if item.key not in prominent]
    if not attempt.problem:
        # In view even when folded: a wrong unit or column must not go unseen.
        told = [item for item in settled if item.key not in _TECHNICAL]
        answers = [f"{item.label}: {item.choices[str(item.answer)]}" for item in told]
        ui.note(ui.text(" · ".join([*answers, *record.notes])))
    with st.expander("Preview and corrections", bool(attempt.problem), key=f"{name}:details"):
        with st.container(horizontal=True):
            for question in settled:
                _ask(state, name, question, width=175)
        ui.note(ui.text(" ".join(record.rows())))
        if attempt.cells:
            height = min(36 * (len(attempt.cells["Row"]) + 1), 250)
            st.dataframe(attempt.cells, hide_index=True, height=height, row_height=28)
        if state.options:
            st.button("Undo my corrections", key=f"{name}:undo", on_click=state.restart)


def _ask(state: Upload, name: str, question: Question, width: Any = "stretch") -> None:
    widget = f"{name}:{question.key}:{state.version}"
    values = list(question.choices)

    def answered() -> None:
        if (answer := st.session_state.get(widget)) is not None:
            state.correct(question.key, answer)

    # A select box tells its options apart by their text, and two columns may share a header.
    labels = question.choices
    if len(set(labels.values())) < len(labels):
        labels = {value: f"{text} ({value})" for value, text in labels.items()}
    index = None if question.answer is None else values.index(question.answer)
    title = ui.text(question.label)
    st.selectbox(title, values, index, labels.__getitem__, widget, on_change=answered, width=width)
