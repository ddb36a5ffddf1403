"""The tabs of the Solvency and plan page, and the inputs they share."""

from functools import partial

import streamlit as st

from alm_engine.api.inputs import plan_model
from alm_engine.api.plan import run_stresses
from alm_engine.nonlife.plan.reverse import REVERSE_SHOCKS
from alm_engine.ui import kit as ui
from alm_engine.ui.capital.inputs import rule_choice
from alm_engine.views.plan import accounts_view, coverage_view, reform_view, requirement_view
from alm_engine.views.plan_distribution import distribution_view
from alm_engine.views.stresses import LIMIT_NAMES, reverse_view, search_title, stresses_view

_TABS = {
    "coverage": "Coverage",
    "accounts": "Accounts",
    "scr": "SCR",
    "distribution": "Distribution",
    "stresses": "Stresses",
    "reverse": "Reverse stress tests",
    "reform": "2026 against 2027",
}


def show() -> None:
    tab = ui.tabs(_TABS)
    with ui.inputs():
        if tab == "scr":
            draw = partial(_requirement, _chosen_date())
        elif tab == "reform":
            draw = partial(ui.show, partial(reform_view, date=_chosen_date()), baseline=False)
        elif tab == "distribution":
            draw = partial(_distribution, _chosen_date(first=1))
        elif tab == "reverse":
            titles = {key: search_title(shock) for key, shock in REVERSE_SHOCKS.items()}
            shock = ui.choice("Shock", titles, "shock")
            draw = partial(_reverse, shock, ui.choice("Limit", LIMIT_NAMES, "limit", "alert"))
        else:
            draw = partial({"coverage": _coverage, "accounts": _accounts}.get(tab, _stresses))
        ui.field("company.equity")
        if ui.study().policy.plan_rule == "solvency2":
            ui.slider("policy.payout", 0, 1, 0.05)
        ui.slider("policy.target_coverage", 1, 3, 0.05)
        ui.slider("policy.alert_coverage", 1, 3, 0.05)
        rule_choice(disabled=tab == "reform")
        ui.field("solvency.catastrophe.non_life")
        if tab == "distribution":
            ui.section("simulation")
        ui.section("policy")
        ui.section("plan", "More on the plan", skip=("stresses", "own_risks"))
        ui.section("solvency", "Standard formula inputs")
        ui.section("company", "Holdings and tax", skip=("bonds",))
    draw()


def _chosen_date(first: int = 0) -> int:
    """The position of a year end in the plan, from 0 for the opening."""
    years = dict(enumerate(map(str, plan_model(ui.study()).calendar)))
    return ui.choice("Year end", dict(list(years.items())[first:]), "year", buttons=True)


def _coverage() -> None:
    shown = ui.begin(coverage_view)
    shown.table("summary")
    shown.chart("own-funds")
    shown.notes()
    ui.note("Growth, loss ratios and reinsurance are on the Liabilities page.")


def _accounts() -> None:
    shown = ui.begin(accounts_view)
    titles = {table.key: table.title for table in shown.view.tables if table.key != "lines"}
    shown.table(key := ui.choice("Statement", titles, "statement", buttons=True))
    if key == "result":
        shown.table("lines")
    shown.notes()


def _requirement(date: int) -> None:
    shown = ui.begin(partial(requirement_view, date=date), baseline=False)
    shown.chart("scr-risks", baseline=False)
    shown.table("capital")
    shown.notes()
    ui.heading("Own risks")
    ui.note("Add a row for each risk outside the standard formula, to get the ORSA capital.")
    ui.grid("plan.own_risks")
    for table in shown.view.tables[1:]:  # Whole sentences, which a grid would cut short.
        ui.heading(table.title)
        st.markdown("\n".join(f"- {ui.text(str(row.cells[0]))}" for row in table.rows))


def _distribution(date: int) -> None:
    shown = ui.begin(partial(distribution_view, date=date))
    shown.table("breaches")
    shown.notes()
    shown.chart("coverage-histogram")


def _stresses() -> None:
    # The grid below stays on screen when one of its rows is refused.
    with ui.guard():
        shown, result = ui.begin(stresses_view, baseline=False), run_stresses(ui.study())
        if result.names:
            names, worst = dict(enumerate(result.names)), int(result.lowest_coverage.argmin())
            followed = ui.choice("Stress to follow", names, "stress", default=worst)
            ui.Shown(partial(stresses_view, followed=followed)).chart("stress-path", baseline=False)
            shown.table("stresses")
            shown.notes()
    ui.heading("Edit the stresses")
    ui.note("Add a row for each stress. Shocks in one row strike together.")
    ui.grid("plan.stresses")


def _reverse(shock: str, limit: str) -> None:
    shown = ui.begin(partial(reverse_view, shock=shock, limit=limit))
    shown.table(limit)
    shown.notes()
