"""Headline figures, with their Monte Carlo errors and their changes from the baseline."""

import math
from collections.abc import Sequence
from typing import Any

import streamlit as st

from alm_engine.study.fields import rounded
from alm_engine.ui.text import text
from alm_engine.views.view import Headline
from alm_engine.views.wording import ERRORS, margin, within_noise, worded

NOISE = "within noise"


def headlines(current: Sequence[Headline], earlier: Sequence[Headline]) -> None:
    """A row of figures, each with its change from the `earlier` one of the same key."""
    before = {figure.key: figure for figure in earlier}
    for cell, figure in zip(st.columns(len(current)), current, strict=False):
        value, hints = text(_plain(figure)), [figure.help]
        if figure.error:
            value += f" :small[:gray[{text(margin(figure.cell))}]]"
            hints.append(ERRORS)
        below: dict[str, Any] = {"delta_description": text(figure.note) or None}
        if old := before.get(figure.key):
            below |= change(figure, old)
            hints += [text(figure.note), f"Baseline: {text(_plain(old))}."]
            if below["delta_description"] == NOISE:
                hints.append("The change is within Monte Carlo noise, at 95% on the same draws.")
        hint = "\n\n".join(filter(None, hints)) or None
        cell.metric(text(figure.label), value, help=hint, **below)


def _plain(figure: Headline) -> str:
    return worded(figure.cell, with_error=False)


def change(figure: Headline, old: Headline) -> dict[str, Any]:
    """The arguments of `st.metric` that show a figure's change."""
    quiet = {"delta_color": "off", "delta_arrow": "off", "delta_description": None}
    if figure.value == old.value:
        return quiet | {"delta": "no change"}
    now, before = figure.value, old.value
    if isinstance(now, str) or isinstance(before, str) or not math.isfinite(now - before):
        return quiet | {"delta": f"was {text(_plain(old))}"}
    difference = now - before
    size, nil = (rounded(x, figure.unit, figure.decimals) for x in (abs(difference), 0.0))
    if size == nil:
        return quiet | {"delta": "barely changed"}
    size = size.replace("%", " pt")
    delta = f"{'+' if difference > 0 else '−'}{size}"
    if within_noise(figure, old):
        return quiet | {"delta": delta, "delta_description": NOISE}
    if figure.better is None:
        return quiet | {"delta": delta}
    improved = (difference > 0) == (figure.better == "higher")
    colour, arrow = "green" if improved else "red", "up" if difference > 0 else "down"
    return quiet | {"delta": delta, "delta_color": colour, "delta_arrow": arrow}
