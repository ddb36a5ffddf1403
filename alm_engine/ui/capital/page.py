"""Who consumes the capital, the risk budgets, and what to change."""

from alm_engine.api.capital import adopt_outcome, optimise
from alm_engine.ui import kit as ui
from alm_engine.ui.capital.inputs import budget_inputs, optimiser_inputs, split_inputs
from alm_engine.views.capital import budgets_view, split_view
from alm_engine.views.optimum import optimum_view

_TABS = {"split": "Who consumes capital", "budgets": "Risk budgets", "optimiser": "What to change"}


def show() -> None:
    {"split": _split, "budgets": _budgets, "optimiser": _optimiser}[ui.tabs(_TABS)]()


def _split() -> None:
    with ui.inputs():
        by = split_inputs()
    # A pinned baseline may hold typed amounts, which have modules only.
    ui.show(lambda study: split_view(study, "module" if study.capital.source == "entered" else by))


def _budgets() -> None:
    with ui.inputs():
        budget_inputs()
    ui.show(budgets_view)


def _optimiser() -> None:
    with ui.inputs():
        optimiser_inputs()
    study, shown = ui.study(), ui.begin(optimum_view, widths=(3, 2), baseline=False)
    optimum = optimise(study)
    ui.apply_button(
        "Adopt this mix",
        lambda: adopt_outcome(study, optimum.after),
        key="adopt-optimum",
        done="Adopted. Budgets and bounds now start from the new plan.",
        help="Makes it the company's allocation, premium plan and quota shares on every page.",
        primary=True,
        disabled=bool(optimum.conflict),
    )
    for key in ("assets", "lines", "shares"):
        shown.table(key)
    shown.notes()
