"""Inputs that choose what a page shows. They leave the study alone and live in the address."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import streamlit as st

from alm_engine.section import Unit
from alm_engine.study.fields import stored, typed, with_unit
from alm_engine.ui.text import text
from alm_engine.ui.workspace import follow, set_view, view, workspace

Value = TypeVar("Value")
Number = TypeVar("Number", int, float)


def tabs(labels: Mapping[str, str], key: str = "tab") -> str:
    """A row of tabs. Returns the key of the open one, which the caller then draws below."""
    chosen = view(key) if view(key) in labels else next(iter(labels))
    names = {label: name for name, label in labels.items()}
    st.tabs(list(names), default=labels[chosen], **_bound(key, labels[chosen], names.get))
    return chosen


def choice(
    label: str,
    options: Mapping[Value, str] | Iterable[Value],
    key: str,
    default: Value | None = None,
    help: str | None = None,
    buttons: bool = False,
) -> Value:
    """One of `options`, from a list or a row of buttons. Their labels are plain text."""
    words = options if isinstance(options, Mapping) else {option: str(option) for option in options}
    values = {str(option): option for option in words}
    chosen = next(name for name in (view(key), str(default), *values) if name in values)
    labels = {str(option): text(title) if buttons else title for option, title in words.items()}
    settings = {"format_func": labels.get, "help": help, **_bound(key, chosen)}
    if buttons:
        st.segmented_control(label, list(values), default=chosen, required=True, **settings)
    else:
        st.selectbox(label, list(values), list(values).index(chosen), **settings)
    return values[chosen]


def number(
    label: str,
    low: Number,
    high: Number,
    default: Number,
    key: str,
    step: Number | None = None,
    unit: Unit = "",
    help: str | None = None,
) -> Number:
    """A slider, in stored units; whole numbers if `low`, `high` and `default` all are."""
    whole = all(isinstance(given, int) for given in (low, high, default)) and unit != "%"
    kind: Any = int if whole else float
    try:
        value = kind(view(key))
    except ValueError:
        value = default
    value = value if low <= value <= high else min(max(default, low), high)
    if low < high:
        scale: Any = int if whole else lambda given: typed(given, unit)
        st.slider(
            with_unit(label, unit),
            scale(low),
            scale(high),
            scale(value),
            scale(step) if step else None,
            format="%d" if whole else "%g",
            help=help,
            **_bound(key, scale(value), int if whole else lambda given: stored(given, unit)),
        )
    return value


def switch(label: str, key: str, default: bool = False, help: str | None = None) -> bool:
    value = {"1": True, "0": False}.get(view(key), default)
    st.toggle(label, value, help=help, **_bound(key, value, int))
    return value


def _bound(key: str, shown: Any, convert: Callable[[Any], Any] = str) -> dict[str, Any]:
    """The arguments that tie a widget to a key of the view."""
    widget = f"view:{workspace().page}:{key}"
    follow(widget, shown)
    return {"key": widget, "on_change": lambda: set_view(key, convert(st.session_state[widget]))}
