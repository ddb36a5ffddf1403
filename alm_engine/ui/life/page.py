"""The Life savings page."""

import streamlit as st

from alm_engine.api.life import life_capital
from alm_engine.ui import kit as ui
from alm_engine.ui.capital.source import rule_choice
from alm_engine.ui.life import capital, data, frontier, hedge, outlook, simulation, value
from alm_engine.units import percent

_TABS = {
    "value": ("Value", value.show_value),
    "scr": ("SCR", capital.show_requirement),
    "run-off": ("Run-off", capital.show_run_off),
    "projection": ("Projection", outlook.show_outlook),
    "frontier": ("Frontier", frontier.show_frontier),
    "sensitivities": ("Sensitivities", capital.show_sensitivities),
    "one-year": ("One-year SCR", simulation.show_one_year),
    "orsa": ("ORSA", simulation.show_orsa),
    "hedge": ("Hedge", hedge.show_hedge),
    "data": ("Data", data.show_data),
}
_STRATEGIES = {
    "move_now": "Trade to the target now",
    "move_gradually": "Move to the target gradually",
    "keep": "Keep today's mix",
}
_FLOORS = {"none": "None", "death": "On death", "all_exits": "On every exit"}


def show() -> None:
    tab = ui.tabs({key: label for key, (label, _) in _TABS.items()})
    with ui.inputs():
        of_the_tab = st.container()
        _inputs()
    checks = st.container()
    with st.container():
        _TABS[tab][1](of_the_tab)
    with checks, ui.guard():
        _checks()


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
    ui.section("life.assets", "Assets", skip=("bonds", "holdings"))
    ui.section("life.policy", "Financial policy")
    ui.section("life.accounts", "Equity and reserves")
    ui.section("life.valuation", "Valuation")
    ui.field("life.horizon")
    ui.field("simulation.scenarios")


def _checks() -> None:
    found = life_capital(ui.study())
    leakage = found.leakage
    figures = f"{percent(leakage.share, 2)} ± {percent(leakage.error, 2)} of assets"
    balance = ui.balance_note(found.revaluation.balance_error)
    if abs(found.scale - 1) > 0.02:
        balance += f" Holdings are resized ×{found.scale:,.3g} to match the liabilities."
    if leakage.passed:
        ui.note(f":material/check_circle: Leakage test passed: {figures}. {balance}")
    else:
        ui.warn(
            f"**Leakage test failed**: {figures}. One seed in twenty fails by chance; if more "
            f"scenarios do not cure it, the scenarios are not risk-neutral. {balance}"
        )
