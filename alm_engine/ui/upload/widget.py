"""The one upload: a file or pasted cells, what was understood of them, and corrections."""

from collections.abc import Callable, Collection
from typing import TypeVar

import streamlit as st

from alm_engine.readers.table.file import PASTED, UserFile
from alm_engine.readers.table.record import Question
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
    result: Result | None = attempt.result
    return result


def forget_upload(key: str) -> None:
    """Empty an upload, once what it held is in the study."""
    if state := st.session_state.get(f"upload:{key}"):
        state.receive("", None)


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
    with st.container(horizontal=True, vertical_alignment="center"):
        status = (
            "Not read; nothing was changed." if attempt.problem else " ".join(record.rows()[:1])
        )
        st.markdown(f":material/description: **{ui.text(state.name)}** :gray[{ui.text(status)}]")
        st.button(
            "Remove",
            key=f"{name}:remove",
            icon=":material/close:",
            on_click=state.receive,
            args=("", None),
            type="tertiary",
        )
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
    title = "Preview and corrections"
    if not attempt.problem:
        # In view even when folded: a wrong unit or column must not go unseen.
        told = [item for item in settled if item.key not in _TECHNICAL]
        answers = [f"{item.label}: {item.choices[str(item.answer)]}" for item in told]
        ui.note(ui.text(" · ".join([*answers, *record.notes])))
    with st.expander(title, bool(attempt.problem), key=f"{name}:details"):
        with st.container(horizontal=True):
            for question in settled:
                _ask(state, name, question, width=175)
        ui.note(ui.text(" ".join(record.rows())))
        if attempt.cells:
            height = min(36 * (len(attempt.cells["Row"]) + 1), 250)
            st.dataframe(attempt.cells, hide_index=True, height=height, row_height=28)
        if state.options:
            st.button("Undo my corrections", key=f"{name}:undo", on_click=state.forget_corrections)


def _ask(state: Upload, name: str, question: Question, width: int | None = None) -> None:
    widget = f"{name}:{question.key}:{state.version}"
    values = list(question.choices)

    def answered() -> None:
        if (answer := st.session_state.get(widget)) is not None:
            state.correct(question.key, answer)

    st.selectbox(
        ui.text(question.label),
        values,
        None if question.answer is None else values.index(question.answer),
        _distinct_labels(question).__getitem__,
        key=widget,
        on_change=answered,
        width=width or "stretch",
    )


def _distinct_labels(question: Question) -> dict[str, str]:
    """A select box tells its options apart by their text, and two columns may share a header."""
    repeated = len(set(question.choices.values())) < len(question.choices)
    return {
        value: f"{text} ({value})" if repeated else text for value, text in question.choices.items()
    }
