"""The inputs of the Capital allocation page."""

import streamlit as st

from alm_engine.api.capital import usual_players
from alm_engine.capital.consumption import PLAYERS
from alm_engine.solvency.aggregation import LABELS
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import RULE_SETS
from alm_engine.ui import kit as ui
from alm_engine.views.optimum import RESULTS

_KEY = "capital.optimiser"
_SOURCES = {"plan": "From the plan", "entered": "Typed in"}
_CRITERIA = {
    "result": "Most result",
    "result_over_scr": "Result over SCR",
    "least_scr": "Least SCR",
}
_RETENTIONS = {
    "fixed": "Leave as they are",
    "one_line": "Set one line",
    "each_line": "Set each line",
    "common": "One common rate",
}


def split_inputs() -> str:
    """Returns what to share the capital by."""
    if ui.field("capital.source", labels=_SOURCES) == "entered":
        ui.fields("capital.entered", skip=("operational", "adjustments", "own_funds"))
        return "module"
    by = ui.choice("Share by", PLAYERS, key="by", default=usual_players(ui.study()))
    if by != "life_fund":
        ui.slider("capital.year", 0, ui.study().plan.years)
    rule_choice()
    ui.slider("solvency.symmetric_adjustment", -0.13, 0.13, 0.005)
    ui.section("solvency", "Standard formula")
    return by


def budget_inputs() -> None:
    ui.slider("policy.target_coverage", 1, 3, 0.05)
    ui.field("capital.budget_key")
    ui.field("capital.target_bscr")
    if ui.field("capital.source", labels=_SOURCES) == "entered":
        ui.fields("capital.entered")
    else:
        ui.slider("capital.year", 0, ui.study().plan.years)
        rule_choice()


def optimiser_inputs() -> None:
    ui.field(f"{_KEY}.criterion", labels=_CRITERIA)
    ui.slider("policy.target_coverage", 1, 3, 0.05)
    ui.field(f"{_KEY}.assets.optimise")
    ui.field(f"{_KEY}.premium.optimise")
    if ui.field(f"{_KEY}.retention.rule", labels=_RETENTIONS) == "one_line":
        names = ("", *ui.study().liabilities.names, ui.study().capital.optimiser.retention.line)
        ui.field(f"{_KEY}.retention.line", "Line", labels={x: x or "The largest" for x in names})
    ui.field(f"{_KEY}.jointly")
    ui.field(f"{_KEY}.budgets", labels=LABELS)
    ui.section(f"{_KEY}.assets", "Asset bounds")
    ui.section(f"{_KEY}.premium", "Premium bounds")
    ui.section(f"{_KEY}.retention", "Retention bounds", skip=("line",))
    with st.expander("More assumptions"):
        ui.field(f"{_KEY}.result_basis", labels=RESULTS)
        ui.field("capital.budget_key")
        ui.field("capital.target_bscr")
        rule_choice()


def rule_choice(*, disabled: bool = False) -> None:
    labels = {name: rule_set(name).title for name in RULE_SETS}
    ui.field("solvency.rules", labels=labels, disabled=disabled)
