"""Applying what an input holds, and explaining a refusal beside it."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from alm_engine.errors import InputError
from alm_engine.study.fields import Field, describe, in_words
from alm_engine.ui.text import refuse, text
from alm_engine.ui.workspace import Changes, apply, undo_last_change, workspace

_WAITING = "Not applied yet."


def edit(widget: str, changes: Mapping[str, Any]) -> None:
    """Apply an edit with those refused before it, or else alone, or else keep it pending.

    Some edits are valid only together, such as weights that must add up to 100%.
    """
    space = workspace()
    others = {key: value for key, value in space.pending.items() if key not in changes}
    try:
        space.change(space.study.with_values(others | dict(changes)))
        space.forget_refusals()
        return
    except InputError as error:
        reason = str(error)
    try:
        space.change(space.study.with_values(changes))
        space.pending = others
        space.refusals.pop(widget, None)
    except InputError as error:
        # Where both attempts fail on the same section, the first counts every pending edit.
        if _subject(reason) != _subject(str(error)):
            reason = str(error)
        for other, earlier in space.refusals.items():
            if _subject(earlier) == _subject(reason):
                space.refusals[other] = _WAITING
        space.pending = others | dict(changes)
        space.refusals[widget] = reason


def explain_refusal(widget: str) -> None:
    reason = workspace().refusals.get(widget)
    if reason == _WAITING:
        st.caption(f":orange[{_WAITING}]")
    elif reason:
        refuse(f"{_reworded(reason)} The last valid value still applies.")


def _subject(reason: str) -> str:
    found = re.match(r"([a-z_0-9.]+): ", reason)
    return found[1] if found else ""


def _reworded(reason: str) -> str:
    """The engine's message with a title in place of its key, and bounds as the input shows them."""
    key = _subject(reason)
    if not key:
        return reason
    cause = reason.removeprefix(f"{key}: ")
    try:
        field = describe(workspace().study, key)
    except (LookupError, ValueError):  # A row that the study does not have yet.
        return f"{key.rpartition('.')[2].replace('_', ' ').capitalize()}: {cause}"
    if cause.startswith("must be between") and (allowed := _bounds(field)):
        cause = f"must be between {' and '.join(allowed)}."
    return f"{field.title}: {cause}"


def _bounds(field: Field) -> list[str]:
    """Both ends in words, or neither."""
    ends = field.display.low, field.display.high
    return [] if None in ends else [in_words(end, field.unit) for end in ends]


def tooltip(field: Field) -> str:
    parts = [field.description]
    if allowed := _bounds(field):
        parts.append(f"From {' to '.join(allowed)}.")
    if field.display.french:
        parts.append(f"In French: {field.display.french}.")
    return text(" ".join(parts))


def undo_button() -> None:
    if workspace().history:
        st.button("Undo the last change", icon=":material/undo:", on_click=undo_last_change)


def attempt(widget: str, changes: Changes | Callable[[], Changes]) -> bool:
    """Change the study, or else keep the reason to show beside the widget."""
    try:
        apply(changes() if callable(changes) else changes)
    except InputError as error:
        workspace().refusals[widget] = str(error)
        return False
    return True


def apply_button(
    label: str,
    changes: Changes | Callable[[], Changes],
    key: str,
    done: str = "",
    *,
    help: str | None = None,
    primary: bool = False,
    disabled: bool = False,
) -> None:
    """A button that changes the study and says `done`, or explains why it could not."""
    widget = f"apply:{key}"

    def press() -> None:
        if attempt(widget, changes) and done:
            st.toast(done, icon=":material/check:")

    kind: Any = "primary" if primary else "secondary"
    st.button(label, widget, help, press, type=kind, disabled=disabled)
    if reason := workspace().refusals.get(widget):
        refuse(f"{_reworded(reason)} Nothing was changed.")
