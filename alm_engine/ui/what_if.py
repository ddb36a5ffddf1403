"""The baseline, the stories and levers, and the list of changed assumptions."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import streamlit as st

from alm_engine.errors import InputError
from alm_engine.study.changes import Change, changes, restored, undone
from alm_engine.study.fields import in_words, stored, typed, with_unit
from alm_engine.study.stories import LEVERS, STORIES, at_rest, moved, positions, told
from alm_engine.ui.edits import explain_refusal
from alm_engine.ui.text import text
from alm_engine.ui.workspace import apply, follow, workspace

_LISTED = 40
_LIST = "changes"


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
    """A lever counts as one change, however many assumptions it moves."""
    baseline, study = workspace().baseline, workspace().study
    if baseline is None or baseline is study:
        return []
    rest = at_rest(baseline, study)
    pulled = {} if rest is None else positions(baseline, study)
    entries = [_lever_entry(name, position) for name, position in pulled.items() if position]

    def undo(change: Change) -> None:
        apply(undone(baseline, workspace().study, change))

    for change in changes(baseline, rest or study):
        words = f"{text(change.subject)}: {text(change.before)} → **{text(change.after)}**"
        entries.append(Entry(change.keys[0], words, partial(undo, change)))
    return entries


def _lever_entry(name: str, position: float) -> Entry:
    lever = LEVERS[name]
    size = f"{'+' * (position > 0)}{in_words(position, lever.unit)}" if lever.unit else "on"
    words = f"{text(lever.title)}: **{text(size)}**. :gray[{text(lever.description)}]"
    return Entry(name, words, partial(_move, _LIST, {name: 0.0}))


def stories(key: str) -> None:
    """One pill for each story."""
    space = workspace()
    widget = f"stories:{key}"
    active = told(space.baseline or space.study, space.study)

    def toggled() -> None:
        chosen = st.session_state[widget]
        wanted = {STORIES[name].lever: 0.0 for name in active if name not in chosen}
        added = [STORIES[name] for name in chosen if name not in active]
        _move(widget, wanted | {story.lever: story.position for story in added})

    sizes = [
        f"{story.title}{f' ({in_words(story.position, lever.unit)})' if lever.unit == '%' else ''}"
        f": {lever.description}"
        for story in STORIES.values()
        for lever in [LEVERS[story.lever]]
    ]
    follow(widget, active)
    st.pills(
        "Stories",
        list(STORIES),
        selection_mode="multi",
        default=active,
        format_func=lambda name: STORIES[name].title,
        key=widget,
        on_change=toggled,
        help="\n".join(f"- {text(size)}" for size in sizes),
        wrap=True,
    )
    explain_refusal(widget)


def story_slider(name: str) -> None:
    """A slider for one of the `LEVERS`, as a move from the baseline."""
    space, lever = workspace(), LEVERS[name]
    widget = f"lever:{name}"
    space.drawn.update(lever.keys(space.study)[:1])
    at = typed(positions(space.baseline or space.study, space.study)[name], lever.unit)
    low, high, step = (typed(number, lever.unit) for number in lever.span)
    follow(widget, at)
    st.slider(
        with_unit(lever.title, lever.unit),
        min(low, at),
        max(high, at),
        at,
        step,
        format="%+g",
        key=widget,
        on_change=lambda: _move(widget, {name: stored(st.session_state[widget], lever.unit)}),
        help=f"{lever.description} Measured from the baseline, which the first move pins.",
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
