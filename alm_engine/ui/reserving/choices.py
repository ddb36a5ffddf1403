"""Reserving choices being tried. They live in the address until they are applied to the line."""

import hashlib
from typing import Any

import numpy as np
import streamlit as st

from alm_engine.claims.reserving.development import as_matrix, link_ratios
from alm_engine.claims.reserving.estimate import METHOD_NAMES
from alm_engine.claims.reserving.section import Reserving, Triangle
from alm_engine.study.fields import declared
from alm_engine.ui import kit as ui
from alm_engine.ui.workspace import follow
from alm_engine.views.charts.reserving import ratio_code, ratio_name

CLICKED = "ratio"
_TAILS = {"none": "None", "exponential": "Fitted decay", "given": "Given factor"}
_LISTED_RATIOS = 1000


def chosen_reserving(start: Reserving, line_index: int) -> dict[str, Any]:
    """Draw the inputs, which begin at `start`, and return the fields of Reserving they hold."""
    _forget_if_about_another(start, line_index)
    triangle = start.triangle
    values = dict(start)

    def slider(name: str, low: float, high: float, step: float) -> None:
        about, unit = declared(Reserving, name), Reserving.display(name).unit
        now, title = values[name], str(about.title)
        low, high = min(low, now), max(high, now)
        values[name] = ui.number(title, low, high, now, name, step, unit, about.description)

    methods = METHOD_NAMES if any(triangle.premiums) else {"chain_ladder": "Chain ladder"}
    hint = "Bornhuetter-Ferguson and Cape Cod need a premium column in the file."
    values["method"] = ui.choice("Method", methods, "method", start.method, hint)
    if values["method"] == "bornhuetter_ferguson":
        slider("loss_ratio", 0.2, 2.0, 0.01)
    hint = "Development after the last column. In French: facteur de queue."
    values["tail"] = ui.choice("Tail", _TAILS, "tail", start.tail, hint)
    if values["tail"] == "given":
        slider("tail_factor", 1.0, 1.5, 0.005)
    values["excluded"] = _exclusions(triangle, start.excluded)
    with st.popover("More choices", width="stretch"):
        if values["tail"] != "none":
            slider("tail_years", 1, 30, 1)
        slider("recent_origins", 0, len(triangle.origins) - 1, 1)
        slider("past_inflation", -0.02, 0.1, 0.001)
    return values


def _forget_if_about_another(start: Reserving, line_index: int) -> None:
    subject = hashlib.sha256(f"{line_index}{start.model_dump_json()}".encode()).hexdigest()[:6]
    if ui.view("triangle", subject) != subject:
        for key in (*Reserving.model_fields, CLICKED):
            ui.set_view(key, None)
    ui.set_view("triangle", subject)


def _exclusions(triangle: Triangle, start: tuple[tuple[int, int], ...]) -> list[tuple[int, int]]:
    """Chosen from a list, the most unusual first, or by a click on the residuals."""
    matrix = as_matrix(triangle)
    ratios = link_ratios(matrix)
    known = ~np.isnan(matrix[:, :-1] + matrix[:, 1:])
    usual = np.ma.median(np.ma.masked_invalid(ratios), axis=0).filled(1.0)
    oddness = np.nan_to_num(abs(ratios - usual), nan=np.inf)[known]
    points = np.argwhere(known)[np.argsort(-oddness, kind="stable")].tolist()
    named = {ratio_code(origin, step): (origin, step) for origin, step in points}

    codes = ui.view("excluded", ".".join(ratio_code(*point) for point in start)).split(".")
    chosen = [code for code in dict.fromkeys(codes) if code in named]

    def keep(codes: list[str]) -> None:
        ui.set_view("excluded", ".".join(codes) or "none")

    if (clicked := ui.view(CLICKED)) in named:
        others = [code for code in chosen if code != clicked]
        chosen = others if clicked in chosen else [*others, clicked]
        keep(chosen)
    ui.set_view(CLICKED, None)
    widget = f"excluded-ratios:{ui.view('triangle')}"
    follow(widget, chosen)
    st.multiselect(
        "Link ratios left out",
        list(dict.fromkeys([*list(named)[:_LISTED_RATIOS], *chosen])),
        chosen,
        lambda code: ratio_name(triangle, *named[code], ratios[named[code]]),
        key=widget,
        on_change=lambda: keep(st.session_state[widget]),
        placeholder="None",
        help="The most unusual come first. A click on a residual does the same.",
    )
    return sorted(named[code] for code in chosen)
