"""The current study beside another: figures, frontiers and assumptions."""

import streamlit as st

from alm_engine.study.changes import changes
from alm_engine.study.document import Study
from alm_engine.study.file import example, example_names
from alm_engine.study.store import Store
from alm_engine.ui import kit as ui
from alm_engine.ui.comparing import against
from alm_engine.ui.frontier.results import board, cloud
from alm_engine.ui.workspace import workspace
from alm_engine.views.view import Row, Table

_HEADER = ("Assumption", "The other study", "This study")


def compare() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        other = _chosen()
        st.button(
            "Pin it as the baseline",
            icon=":material/keep:",
            on_click=lambda: setattr(workspace(), "baseline", other),
            disabled=other == ui.baseline(),
            help="Every page then compares with it.",
        )
    found = changes(other, ui.study())
    count = {0: "No assumption differs", 1: "One assumption differs"}
    dotted = ", whose frontier is dotted if it differs"
    drawn = ui.study().has_non_life
    ui.answer(
        f"**{count.get(len(found), f'{len(found):,} assumptions differ')}** "
        f"from {ui.text(other.name)}{dotted if found and drawn and other.has_non_life else ''}."
    )
    if drawn:
        with ui.guard(), against(other):
            ui.Shown(board).headlines()
            ui.chart(lambda study: cloud(study).chart("frontier").draw(), key="compared-frontiers")
    if found:
        rows = [Row([change.subject, change.before, change.after]) for change in found]
        ui.show_table(Table("", _HEADER, rows, key="changes"))


def _chosen() -> Study:
    baseline = ui.baseline()
    saved = {each.id: f"{each.name} ({each.saved:%d %b %Y, %H:%M:%S})" for each in Store().named()}
    names = sorted(example_names(), key=lambda name: name != "demo")
    examples = {name: f"Example: {example(name).name}" for name in names}
    options = ({"baseline": "The pinned baseline"} if baseline else {}) | saved | examples
    key = ui.choice("Compare with", options, key="with")
    if key in saved:
        # The default is the newest study, which the reader of a link must not get instead.
        ui.set_view("with", key)
        return Store().load(key)
    return example(key) if key in examples or baseline is None else baseline
