"""Inputs for the Study's fields, derived from what each field declares."""

import datetime
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import streamlit as st

from alm_engine.assets.by_class import ByClass
from alm_engine.capital.section import StatedBounds
from alm_engine.study.fields import Field, describe, stored, typed, with_unit
from alm_engine.ui.edits import edit, explain_refusal, tooltip
from alm_engine.ui.grids import grid
from alm_engine.ui.text import text
from alm_engine.ui.workspace import follow, study, workspace


def inputs() -> AbstractContextManager[Any]:
    """Where a page's inputs go."""
    return st.sidebar


def field(
    key: str, label: str = "", *, labels: Mapping[Any, str] | None = None, disabled: bool = False
) -> Any:
    """The input that suits the field at `key`; returns the study's value. `label` is plain text.

    `labels` word the options of a choice, and turn a text into a choice between their keys.
    """
    value = study().value(key)
    about = describe(study(), key)
    shown = workspace().pending.get(key, value)
    title = label or about.title

    def worded(option: Any) -> str:
        return (labels or {}).get(option) or about.label(option)

    def draw(widget: Callable[..., Any], current: Any, **settings: Any) -> None:
        _draw(widget, key, about, title, current, disabled=disabled, **settings)

    if about.is_section:
        fields(key)
    elif about.is_list and about.entry.options:
        options = about.entry.options
        draw(st.multiselect, list(shown), options=options, default=shown, format_func=worded)
    elif about.is_list:
        st.markdown(f":small[{text(title)}]", help=tooltip(about))
        grid(key)
    elif about.options or (labels and isinstance(value, str)):
        options = about.options or tuple(labels or ())
        draw(st.selectbox, shown, options=options, index=options.index(shown), format_func=worded)
    elif isinstance(value, bool):
        draw(st.toggle, shown, value=shown)
    elif isinstance(value, datetime.date):
        limits = {"min_value": datetime.date(1900, 1, 1), "max_value": datetime.date(2200, 1, 1)}
        draw(st.date_input, shown, value=shown, **limits)
    elif isinstance(value, str):
        draw(st.text_area if len(value) > 80 else st.text_input, shown, value=shown)
    elif about.annotation is int:
        draw(st.number_input, shown, value=shown, step=1)
    else:
        number = typed(shown, about.unit)
        step = _round_step(abs(typed(value, about.unit)) / 10 or _span(about) / 100)
        draw(st.number_input, number, value=number, step=step, format="%g")
    return value


def slider(
    key: str, low: float = -math.inf, high: float = math.inf, step: float = 0, label: str = ""
) -> None:
    """A slider over the field's bounds, or over a narrower range given in stored units."""
    about, shown = describe(study(), key), workspace().pending.get(key, study().value(key))
    bottom, top = about.display.low, about.display.high
    assert bottom is not None and top is not None, f"{key} has no bounds"
    low, high = min(max(low, bottom), shown), max(min(high, top), shown)
    if low == high:
        field(key, label)
        return
    start, end, current = (typed(number, about.unit) for number in (low, high, shown))
    stride = typed(step, about.unit) if step else _round_step((end - start) / 40)
    numbers = {"min_value": start, "max_value": end, "value": current, "step": stride}
    if about.annotation is int:
        numbers = {name: math.ceil(number) for name, number in numbers.items()}
    pattern = "%d" if about.annotation is int else "%g%%" if about.unit == "%" else "%g"
    _draw(st.slider, key, about, label or about.title, numbers["value"], format=pattern, **numbers)


def section(
    key: str, label: str = "", skip: Collection[str] = (), expanded: bool = False, columns: int = 1
) -> None:
    """A section's inputs, folded away and built only when unfolded."""
    title = text(label or describe(study(), key).title)
    fold = st.expander(title, expanded, key=f"section:{key}:{label}", on_change="rerun")
    if fold.open:
        with fold:
            fields(key, skip=skip, columns=columns)


def fields(key: str, *, skip: Collection[str] = (), columns: int = 1) -> None:
    """The inputs of a section, but for the names in `skip` and those already on the page."""
    if isinstance(study().value(key), ByClass):
        _by_class(key, skip)
        return
    keys = [f"{key}.{name}" for name, _ in study().value(key) if name not in skip]
    about = {inner: describe(study(), inner) for inner in keys if inner not in workspace().drawn}
    in_columns([inner for inner, x in about.items() if not (x.is_section or x.is_list)], columns)
    for inner in about:
        if about[inner].is_section:
            prefix = inner.rpartition(".")[2] + "."
            below = [name.removeprefix(prefix) for name in skip if name.startswith(prefix)]
            section(inner, skip=below, columns=columns)
        elif about[inner].is_list:
            field(inner)


def in_columns(keys: Sequence[str], count: int, labels: Mapping[Any, str] | None = None) -> None:
    """`labels` word the options of those fields that are choices."""
    for start in range(0, len(keys), count):
        cells: list[Any] = st.columns(count) if count > 1 else [nullcontext()]
        for cell, key in zip(cells, keys[start:], strict=False):
            with cell:
                field(key, labels=labels if describe(study(), key).options else None)


def _by_class(key: str, skip: Collection[str]) -> None:
    """The classes that count are in view, and the others are folded away."""
    table, ours = study().value(key), study()
    names = [name for name in ours.asset_classes.names if name not in skip]
    counting = {*ours.frontier.classes, *(name for name, x in ours.company.weights if x)}
    shown = [name for name in names if name in counting or table[name] != table.neutral]

    def entry(name: str) -> None:
        inner = f"{key}.{name}"
        if name in table or not isinstance(table, StatedBounds):
            field(inner)
            return
        about, blank = describe(ours, inner), "No more than is held"
        _draw(
            st.number_input,
            inner,
            about,
            about.title,
            None,
            value=None,
            placeholder=blank,
            step=1.0,
            format="%g",
        )

    for name in shown:
        entry(name)
    fold = st.expander("Other classes", key=f"others:{key}", on_change="rerun")
    if fold.open:
        with fold:
            for name in names:
                if name not in shown:
                    entry(name)


def _draw(
    widget: Callable[..., Any], key: str, about: Field, title: str, current: Any, **settings: Any
) -> None:
    name = workspace().unique(f"field:{key}")
    workspace().drawn.add(key)

    def changed() -> None:
        entered = st.session_state[name]
        if entered is not None:
            edit(key, {key: stored(entered, about.unit) if type(entered) is float else entered})

    follow(name, current)
    label = text(with_unit(title, about.unit))
    widget(label, key=name, help=tooltip(about), on_change=changed, **settings)
    explain_refusal(key)


def _span(about: Field) -> float:
    return min(typed((about.display.high or 1) - (about.display.low or 0), about.unit), 100)


def _round_step(size: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is at most `size`."""
    size = max(size, 1e-9)
    power = 10.0 ** math.floor(math.log10(size))
    return next(step * power for step in (5, 2, 1) if step * power <= size * (1 + 1e-9))
