"""Inputs for something that is not in the study yet, and so has no key."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from alm_engine.errors import InputError
from alm_engine.study.fields import Field, stored, typed, with_unit
from alm_engine.ui.edits import tooltip
from alm_engine.ui.text import text


def ask(form: str, fields: Mapping[str, tuple[Field, Any]], columns: int = 1) -> dict[str, Any]:
    """Each field comes with its first value, or None. Returns what is entered, in stored units."""
    cells, entered = st.columns(columns), {}
    for position, (name, (about, first)) in enumerate(fields.items()):
        cell, label = cells[position % columns], text(with_unit(about.title, about.unit))
        usual: dict[str, Any] = {"key": f"{form}:{name}", "help": tooltip(about)}
        if about.options:
            index = None if first is None else about.options.index(first)
            value = cell.selectbox(label, about.options, index, about.label, **usual)
        elif about.annotation is str:
            value = cell.text_input(label, first or "", **usual).strip() or None
        else:
            start = None if first is None else typed(first, about.unit)
            number = cell.number_input(label, value=start, step=1.0, format="%g", **usual)
            value = None if number is None else stored(number, about.unit)
        entered[name] = value
    return entered


def complete(entered: Mapping[str, Any], fields: Mapping[str, tuple[Field, Any]]) -> dict[str, Any]:
    if blank := [fields[name][0].title for name, value in entered.items() if value is None]:
        raise InputError(f"Fill in: {', '.join(blank)}.")
    return dict(entered)
