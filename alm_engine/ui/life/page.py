"""The Life savings page."""

import streamlit as st

from alm_engine.life.book import missing_part
from alm_engine.ui import kit as ui
from alm_engine.ui.capital.inputs import rule_choice
from alm_engine.ui.life import data, results
from alm_engine.views.life.cautions import checks

_TABS = {
    "value": ("Value", results.show_value),
    "scr": ("SCR", results.show_requirement),
    "run-off": ("Run-off", results.show_run_off),
    "projection": ("Projection", results.show_outlook),
    "frontier": ("Frontier", results.show_frontier),
    "sensitivities": ("Sensitivities", results.show_sensitivities),
    "one-year": ("One-year SCR", results.show_one_year),
    "orsa": ("ORSA", results.show_orsa),
    "hedge": ("Hedge", results.show_hedge),
    "data": ("Data", lambda _: data.show_data()),
}
_STRATEGIES = {
    "move_now": "Trade to the target now",
    "move_gradually": "Move to the target gradually",
    "keep": "Keep today's mix",
}
_FLOORS = {"none": "None", "death": "On death", "all_exits": "On every exit"}


def show() -> None:
    if missing_part(ui.study().life):
        # Once the business is whole, the page stays where more of it can be entered.
        ui.set_view("tab", "data")
        with ui.inputs():
            ui.asset_classes()
        data.show_data()
        return
    tab = ui.tabs({key: label for key, (label, _) in _TABS.items()})
    with ui.inputs():
        of_the_tab = st.container()
        _inputs()
    above = st.container()
    with st.container():
        _TABS[tab][1](of_the_tab)
    with above, ui.guard():
        ui.note(ui.text(checks(ui.study())))


def _inputs() -> None:
    life = ui.study().life
    if life.savings:
        ui.slider("life.product.profit_share", 0.5, 1, 0.01)
        ui.slider("life.product.extra_guarantee", 0, 0.03, 0.001)
    if life.annuities and not life.savings:
        ui.slider("life.product.indexation", 0, 1, 0.05)
        ui.slider("life.assets.reinvestment_maturity", 1, 30, 1)
    if life.assets.strategy == "keep":
        ui.field("life.assets.strategy", labels=_STRATEGIES)
    else:
        ui.slider("life.assets.target.equity", 0, 0.3, 0.01, "Equity in the euro fund")
    ui.slider("market.curve.shift", -0.02, 0.02, 0.001)
    if life.savings:
        ui.field("life.product.floor", labels=_FLOORS)
        ui.field("life.product.ratchet", disabled=life.product.floor == "none")
    rule_choice()
    ui.section("life.product", "Product and costs")
    ui.section("life.behaviour", "Surrenders and switches")
    ui.section("life.assets", "Assets", skip=("bonds", "holdings", "target.bonds"))
    ui.asset_classes()
    ui.section("life.policy", "Financial policy")
    ui.section("life.accounts", "Equity and reserves")
    ui.section("life.valuation", "Valuation")
    ui.field("life.horizon")
    ui.field("simulation.scenarios")
