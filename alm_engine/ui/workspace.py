"""What one browser tab is working on: its study, its baseline and its view of each page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from alm_engine.study.document import Study

Changes = Mapping[str, Any] | Study
KEY = "workspace"
_HISTORY = 20


@dataclass
class Workspace:
    """One object, not many session keys: Streamlit may stop a run at each access to those."""

    study: Study
    baseline: Study | None = None
    history: list[Study] = field(default_factory=list)
    page: str = ""
    views: dict[str, dict[str, str]] = field(default_factory=dict)
    # Edits that the study refused, kept in their inputs, and the reason to show beside each.
    pending: dict[str, Any] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)
    # The id in the store of the study and of the baseline, with what was stored under it.
    stored: dict[str, tuple[Study, str]] = field(default_factory=dict)
    link_problem: str = ""
    figures: dict[Any, Any] = field(default_factory=dict)  # the last drawn, oldest first
    # Those below last for one run of the page.
    drawn: set[str] = field(default_factory=set)
    refinements: dict[Callable[[Study], Any], list[Study]] = field(default_factory=dict)
    # Full results just computed, which the cache may be unable to hold.
    refined: list[tuple[Callable[[Study], Any], Study, Any]] = field(default_factory=list)

    def change(self, study: Study) -> None:
        if study != self.study:
            self.history = [*self.history[1 - _HISTORY :], self.study]
            self.study = study

    def unique(self, widget: str) -> str:
        """A key that no other widget has, since an assumption may appear twice on a page."""
        while widget in self.drawn:
            widget += "'"
        self.drawn.add(widget)
        return widget

    def forget_refusals(self) -> None:
        self.pending, self.refusals = {}, {}


def workspace() -> Workspace:
    return st.session_state[KEY]


def study() -> Study:
    return workspace().study


def apply(changes: Changes) -> None:
    """Change some keys, or the whole study. Raises InputError, and changes nothing, if invalid."""
    space = workspace()
    space.change(changes if isinstance(changes, Study) else space.study.with_values(changes))
    space.forget_refusals()


def undo_last_change() -> None:
    space = workspace()
    if space.history:
        space.study = space.history.pop()
    space.forget_refusals()


def view(key: str, default: str = "") -> str:
    """Part of this page's view. It may come from the address, so check it before use."""
    space = workspace()
    return space.views.get(space.page, {}).get(key, default)


def set_view(key: str, value: object | None) -> None:
    space = workspace()
    values = space.views.setdefault(space.page, {})
    if value is None:
        values.pop(key, None)
    else:
        values[key] = str(value)


def follow(widget: str, value: Any) -> None:
    """Make a widget show `value`. Doing so every time would pull a slider from the hand."""
    if widget in st.session_state and st.session_state[widget] != value:
        st.session_state[widget] = value
