"""The baseline, the stories and sliders, and the list of changed assumptions."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import streamlit as st

from alm_engine.errors import InputError
from alm_engine.shock import Shock
from alm_engine.study.changes import Change, restored, undone
from alm_engine.study.fields import declared, stored, typed, with_unit
from alm_engine.study.shocks import applies
from alm_engine.study.stories import moved, offered, shock_between, told
from alm_engine.ui.edits import explain_refusal
from alm_engine.ui.text import text
from alm_engine.ui.workspace import apply, follow, workspace
from alm_engine.views.shocks import differences, moves_of

_LISTED = 40
_LIST = "changes"
# The sizes of a shock that have a slider, with its low end, high end and step.
SLIDERS = {
    "rates": (-0.02, 0.02, 0.0025),
    "equity": (-0.5, 0.3, 0.05),
    "inflation": (-0.02, 0.08, 0.005),
    "loss_ratio": (-0.1, 0.15, 0.01),
}


def pin() -> None:
    space = workspace()
    space.baseline = space.study


def unpin() -> None:
    workspace().baseline = None


class Entry(NamedTuple):
    key: str
    markdown: str
    undo: Callable[[], None]


def current_changes() -> list[Entry]:
    baseline, study = workspace().baseline, workspace().study
    if baseline is None or baseline is study:
        return []
    moves, edits = differences(baseline, study)
    entries = []

    def undo(change: Change) -> None:
        apply(undone(baseline, workspace().study, change))

    for move in moves:
        title, meaning = text(move.field.title), text(move.field.description)
        words = f"{title}: **{text(move.words)}**. :gray[{meaning}]"
        entries.append(Entry(move.key, words, partial(_move, _LIST, {move.key: 0.0})))
    for change in edits:
        words = f"{text(change.subject)}: {text(change.before)} → **{text(change.after)}**"
        entries.append(Entry(change.keys[0], words, partial(undo, change)))
    return entries


def stories(key: str) -> None:
    """One pill for each story that applies to the study."""
    space = workspace()
    widget = f"stories:{key}"
    shocks = offered(space.study)
    active = told(space.baseline or space.study, space.study)

    def toggled() -> None:
        chosen = st.session_state[widget]
        dropped = [shocks[key].sizes() for key in active if key not in chosen]
        added = [shocks[key].sizes() for key in chosen if key not in active]
        wanted = {size: 0.0 for sizes in dropped for size in sizes}
        _move(widget, wanted | {size: x for sizes in added for size, x in sizes.items()})

    hints = [
        f"{story.name}{f' ({move.words})' * (move.field.unit == '%')}: {move.field.description}"
        for story in shocks.values()
        for move in moves_of(story)
    ]
    follow(widget, active)
    st.pills(
        "Stories",
        list(shocks),
        selection_mode="multi",
        default=active,
        format_func=lambda key: shocks[key].name,
        key=widget,
        on_change=toggled,
        help="\n".join(f"- {text(hint)}" for hint in hints),
        wrap=True,
    )
    explain_refusal(widget)


def story_slider(name: str) -> None:
    """One of the `SLIDERS`, as a move from the baseline, if it applies to the study."""
    space, field = workspace(), declared(Shock, name)
    if not applies(space.study, name):
        return
    widget = f"lever:{name}"
    at = typed(getattr(shock_between(space.baseline or space.study, space.study), name), field.unit)
    low, high, step = (typed(number, field.unit) for number in SLIDERS[name])
    follow(widget, at)
    st.slider(
        with_unit(field.title, field.unit),
        min(low, at),
        max(high, at),
        at,
        step,
        format="%+g",
        key=widget,
        on_change=lambda: _move(widget, {name: stored(st.session_state[widget], field.unit)}),
        help=f"{field.description} Measured from the baseline, which the first move pins.",
    )
    explain_refusal(widget)


def _move(widget: str, wanted: Mapping[str, float]) -> None:
    space = workspace()
    baseline = space.baseline or space.study
    try:
        study = moved(baseline, space.study, wanted)
    except InputError as error:
        space.refusals[widget] = str(error)
        return
    # Not through `apply`: reading the session again would let the user's next move cancel this one.
    space.baseline = baseline
    space.change(study)
    space.forget_refusals()


def change_list(entries: list[Entry]) -> None:
    """Each assumption that differs from the baseline, with its undo."""
    baseline = workspace().baseline
    if baseline is None:
        st.caption("Pin a baseline, or pick a story, and every figure shows its change.")
        return
    if not entries:
        st.caption("No assumption differs from the baseline.")
        return
    for key, words, undo in entries[:_LISTED]:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f":small[{words}]", width="stretch")
            st.button("Undo", f"undo:{key}", on_click=undo, type="tertiary", icon=":material/undo:")
    if len(entries) > _LISTED:
        st.caption(f"And {len(entries) - _LISTED:,} more; the Studies page lists them all.")
    explain_refusal(_LIST)
    st.button("Undo all", on_click=lambda: apply(restored(baseline, workspace().study)))
