"""The Efficient frontier page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.frontier import (
    frontier_is_ready,
    inflation_cases,
    preview_frontier,
    run_frontier,
)
from alm_engine.api.fund import fund_accounts
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.frontier.inputs import adopt_button, sidebar
from alm_engine.ui.frontier.results import as_shown, cloud, frontier_of, picked, recommendation
from alm_engine.views.frontier import composition_view, inflation_cases_view
from alm_engine.views.fund_accounts import PATHS, fund_accounts_view, item_labels

_TABS = {"frontier": "Frontier", "composition": "Composition", "cases": "Inflation cases"}


def show() -> None:
    tab = ui.tabs(_TABS)
    sidebar()
    {"frontier": _frontier, "composition": _composition, "cases": _cases}[tab]()


def _frontier() -> None:
    advice, points = ui.Shown(recommendation), ui.Shown(cloud, pure=True)
    advice.opening()
    points.chart("frontier", select="point")
    words = ["Click a point to see its accounts.", points.view.sentence, *points.view.notes]
    ui.note(ui.text(" ".join(words)))
    advice.cautions()
    advice.table("named-allocations")
    _accounts(ui.study())


def _accounts(study: Study) -> None:
    frontier, clicked = frontier_of(study), picked(study)
    weights = frontier.weights[frontier.optimal] if clicked is None else clicked
    accounts = fund_accounts(as_shown(study), weights)
    top, (left, right) = st.container(), st.columns(2)
    with left:
        item = ui.choice("Range of", item_labels(accounts), key="item", default="equity")
    with right:
        path = ui.choice("Accounts of", PATHS, key="path")
    name = "Recommended" if clicked is None else "Selected"
    shown = ui.Shown(fund_accounts_view(accounts, name, study.asset_classes, weights, item, path))
    with top:
        ui.heading(ui.text(shown.view.sentence))
        adopt_button("Adopt this allocation", frontier, weights)
        shown.chart("fund-payout")
    shown.chart("fund-range")
    shown.table("fund-accounts", titled=False)


def _composition() -> None:
    advice = ui.Shown(recommendation)
    view = composition_view(ui.study(), frontier_of(ui.study()))
    shown = ui.Shown(lambda study: replace(view, headlines=advice.of(study).headlines))
    shown.opening()
    shown.chart("frontier-composition", baseline=False)
    shown.notes()
    advice.cautions()
    shown.table("efficient-allocations")


def _each_case(search: Callable[[Study], Frontier], study: Study) -> dict[str, Frontier]:
    return {name: search(case) for name, case in inflation_cases(study).items()}


_cases_of = ui.progressive(
    partial(_each_case, run_frontier),
    partial(_each_case, preview_frontier),
    lambda study: all(map(frontier_is_ready, inflation_cases(study).values())),
)


def _cases() -> None:
    shown = ui.Shown(lambda study: inflation_cases_view(study, _cases_of(study)))
    shown.opening()
    left, right = st.columns([4, 5])
    shown.charts([left, right, right], baseline=False)
    shown.notes()
    shown.cautions()
