"""The Report button: what goes in, and the three downloads."""

from functools import partial

import streamlit as st

from alm_engine.reports.parts import possible_parts, usual_parts
from alm_engine.ui import kit as ui
from alm_engine.ui.progress import showing_progress
from alm_engine.ui.studies.page import file_stem


def report_button() -> None:
    """Nothing is computed until it is opened."""
    panel = st.popover("Report", icon=":material/description:", key="report", on_change="rerun")
    if panel.open:
        with panel, st.container(width=470, gap="xsmall"), ui.guard():
            _downloads()


def _downloads() -> None:
    # Imported here, so that no page waits for the Office libraries.
    from alm_engine.reports.content import build_report
    from alm_engine.reports.formats import FORMATS

    study, baseline = ui.study(), ui.baseline()
    usual = usual_parts(study, baseline)
    # The default is in the key, so that another study starts from its own.
    parts = [
        part
        for part, label in possible_parts(study).items()
        if st.checkbox(label, part in usual, key=f"report-{part}-{part in usual}")
    ]
    if baseline and not st.checkbox("Changes from the baseline", True, key="report-changes"):
        baseline = None
    if not parts:
        ui.note("Tick at least one part.")
        return
    # Computed now rather than on the click, where a refusal could not be explained.
    with showing_progress(st.progress(0.0, "Preparing the report")):
        report = build_report(study, parts, baseline)
    with st.container(horizontal=True):
        for suffix, form in FORMATS.items():
            name = file_stem(study) + suffix
            ui.download(form.name, partial(form.render, report), name, key=f"report-{suffix[1:]}")
    ui.note(
        "The web page works offline and **carries the whole study**, imported data included, so "
        "that it can be opened here again. The workbook lists the assumptions too."
    )
