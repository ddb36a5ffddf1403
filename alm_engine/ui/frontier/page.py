"""The Efficient frontier page."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.frontier import coarse, frontier_is_ready, run_frontier
from alm_engine.api.inflation_cases import BETA, CORRELATION, COST_OF_CAPITAL, inflation_cases
from alm_engine.arrays import Floats
from alm_engine.assets.section import ASSET_CLASSES
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.frontier import shared
from alm_engine.ui.frontier.accounts import show_accounts
from alm_engine.views.charts.frontier import allocations_chart
from alm_engine.views.charts.fund import (
    PORTFOLIOS,
    cases_chart,
    fund_composition_chart,
    named_point,
)
from alm_engine.views.frontier import cautions

_DISCOUNTING = {"cash_account": "at the short rate", "fund_return": "at the fund's own return"}


def show() -> None:
    tab = ui.tabs(
        {"frontier": "Frontier", "composition": "Composition", "cases": "Inflation cases"}
    )
    shared.inputs()
    {"frontier": _frontier, "composition": _composition, "cases": _cases}[tab]()


def _position(frontier: Frontier, weights: Floats | None) -> int | None:
    if weights is None:
        return None
    matches = np.flatnonzero(np.abs(frontier.weights - weights).max(axis=1) < 1e-9)
    return int(matches[0]) if len(matches) else None


def _cloud(study: Study) -> go.Figure:
    frontier = shared.frontier_of(study)
    selected = _position(frontier, named_point(ui.view("point"))) if study is ui.study() else None
    return shared.frontier_figure(study, selected)


def _frontier() -> None:
    study = ui.study()
    frontier, picked = shared.frontier_of(study), named_point(ui.view("point"))
    ui.answer(shared.recommendation(frontier))
    ui.headlines(shared.headline_figures)
    ui.chart(_cloud, key="frontier", select="point", pure=True)
    ui.note(
        f"Click a point to see its accounts. {shared.as_shown(study).simulation.scenarios:,} "
        f"scenarios over {study.fund.horizon} years, discounted "
        f"{_DISCOUNTING[study.fund.discounting]}. " + ui.balance_note(frontier.max_balance_error)
    )
    positions = {label: getattr(frontier, name) for name, label in PORTFOLIOS.items()}
    if (selected := _position(frontier, picked)) is not None:
        positions["Selected"] = selected
    shared.portfolio_table(frontier, positions)
    ui.note(" ".join(cautions(study)))

    weights = frontier.weights[frontier.optimal] if picked is None else picked
    allocation = dict(zip(ASSET_CLASSES, weights.tolist(), strict=True))
    kind = "Recommended" if picked is None else "Selected"
    ui.heading(f"{kind}: {shared.in_words(allocation)}")
    shared.adopt_button("Adopt this allocation", allocation, "adopt")
    show_accounts(shared.as_shown(study), weights)


def _composition() -> None:
    frontier = shared.frontier_of(ui.study())
    safest, richest = (
        shared.in_words(frontier.allocation(end))
        for end in (frontier.min_risk, frontier.max_return)
    )
    ui.answer(f"The frontier runs from **{safest}** to **{richest}**.")
    ui.headlines(shared.headline_figures)
    ui.chart(fund_composition_chart(frontier), key="frontier-composition")
    efficient = np.flatnonzero(frontier.efficient)
    ordered = efficient[np.argsort(frontier.mean.value[efficient])].tolist()
    shared.portfolio_table(frontier, {str(n): point for n, point in enumerate(ordered, 1)})


def _all_cases(study: Study) -> dict[str, Frontier]:
    return {name: run_frontier(case) for name, case in inflation_cases(study).items()}


_cases_of = ui.progressive(
    _all_cases,
    lambda study: _all_cases(coarse(study)),
    lambda study: all(map(frontier_is_ready, inflation_cases(study).values())),
)


def _cases() -> None:
    cases = _cases_of(ui.study())
    plain, inflated, *_ = (case.allocation(case.min_risk)["linkers"] for case in cases.values())
    *_, before, after = (
        case.allocation(case.optimal)["equity"] + case.allocation(case.optimal)["property"]
        for case in cases.values()
    )
    ui.answer(
        f"The safest allocation holds **{plain:.0%}** in linkers if no line follows CPI, and "
        f"**{inflated:.0%}** if all follow {BETA:.0%} of it. The recommended one holds "
        f"**{before:.0%}** in equity and property "
        f"before the cost of capital and **{after:.0%}** after."
    )
    left, right = st.columns([4, 5])
    with left:
        ui.chart(cases_chart(cases), key="frontier-cases", height=470)
    with right:
        for portfolio in ("min_risk", "optimal"):
            mixes = {
                name: case.allocation(getattr(case, portfolio)) for name, case in cases.items()
            }
            figure = allocations_chart(mixes, ui.study().asset_classes, PORTFOLIOS[portfolio])
            ui.chart(figure, key=f"cases-{portfolio}", height=220)
    ui.note(
        f"Each case adds one thing to the one before, on every line: claims inflation of "
        f"{BETA:.0%} of CPI, a correlation with CPI of only {CORRELATION:.0%}, then a yearly "
        f"cost of {COST_OF_CAPITAL:.0%} of the SCR."
    )
