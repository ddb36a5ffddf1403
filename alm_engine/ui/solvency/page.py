"""The tabs of the Solvency and plan page, and the inputs they share."""

from functools import partial

from alm_engine.ui import kit as ui
from alm_engine.ui.capital.source import rule_choice
from alm_engine.ui.solvency import accounts, coverage, distribution, reform, requirement, stresses
from alm_engine.ui.solvency.shared import chosen_date
from alm_engine.views.cautions import catastrophe_note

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
        if tab in ("scr", "reform"):
            view = partial(requirement.show if tab == "scr" else reform.show, chosen_date())
        elif tab == "reverse":
            view = partial(stresses.show_reverse, *stresses.reverse_choices())
        else:
            plain = {"coverage": coverage, "accounts": accounts, "distribution": distribution}
            view = plain.get(tab, stresses).show
        ui.field("company.equity")
        ui.slider("policy.payout", 0, 1, 0.05)
        ui.slider("policy.target_coverage", 1, 3, 0.05)
        ui.slider("policy.alert_coverage", 1, 3, 0.05)
        rule_choice(disabled=tab == "reform")
        ui.field("solvency.catastrophe.non_life")
        if tab == "distribution":
            ui.section("simulation")
        ui.section("plan", "More on the plan", skip=("stresses", "own_risks"))
        ui.section("solvency", "Standard formula inputs")
        ui.section("company", "Holdings and tax", skip=("bonds",))
    view()
    if tab != "scr":  # which lists it with all that is not covered
        ui.note(catastrophe_note(ui.study().solvency))
