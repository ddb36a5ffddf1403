"""Who consumes the capital."""

import numpy as np

from alm_engine.api.capital import consumption
from alm_engine.capital.allocation import CapitalSplit
from alm_engine.capital.consumption import PLAYERS, Consumption
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.capital.source import (
    METHOD_LABELS,
    decimals,
    rule_choice,
    source_choice,
    source_inputs,
)
from alm_engine.units import money, percent
from alm_engine.views.cautions import catastrophe_note
from alm_engine.views.charts.capital import allocation_chart


def show() -> None:
    by = _inputs()
    shared = consumption(ui.study(), by)
    allocation = shared.allocation
    if allocation.total <= 0:
        ui.answer("There is no capital to share out: every module is zero.")
        return
    top = int(np.argmax(allocation.amounts["shapley"]))
    ui.answer(
        f"**{ui.text(allocation.players[top])}** consumes "
        f"**{percent(allocation.shares[top])}** of the {money(allocation.total)} "
        f"{shared.measure} {shared.date}, by its Shapley value."
    )
    ui.headlines(lambda study: _headlines(consumption(study, _possible(study, by))))
    ui.chart(
        lambda study: allocation_chart(consumption(study, _possible(study, by))),
        key="capital-allocation",
    )
    _table(allocation)
    _objections(allocation)
    if by != "life_fund" and ui.study().capital.source == "plan":
        ui.note(catastrophe_note(ui.study().solvency))


def _inputs() -> str:
    with ui.inputs():
        entered = source_choice()
        by = "module" if entered else ui.choice("Share by", dict(PLAYERS), key="by")
        if by == "life_fund":
            rule_choice()
        else:
            source_inputs(entered, skip=("operational", "adjustments", "own_funds"))
        if not entered:
            ui.slider("solvency.symmetric_adjustment", -0.13, 0.13, 0.005)
            ui.section("solvency", "Standard formula")
    return str(by)


def _possible(study: Study, by: str) -> str:
    """A pinned baseline may hold typed amounts, which have modules only."""
    return "module" if study.capital.source == "entered" else by


def _headlines(shared: Consumption) -> list[ui.Headline]:
    allocation = shared.allocation
    alone, top = float(allocation.alone.sum()), int(np.argmax(allocation.amounts["shapley"]))
    return [
        ui.Headline(
            "Sum on their own", alone, "€m", help="Before any diversification between them."
        ),
        ui.Headline("Diversification", alone - allocation.total, "€m", better="higher"),
        ui.Headline(
            shared.measure,
            allocation.total,
            "€m",
            error=shared.error or None,
            better="lower",
            note=shared.date,
        ),
        ui.Headline(
            "Largest share", float(allocation.shares[top]), "%", note=allocation.players[top]
        ),
    ]


def _table(allocation: CapitalSplit) -> None:
    amounts = {"Alone": allocation.alone}
    amounts |= {METHOD_LABELS[method]: allocation.amounts[method] for method in METHOD_LABELS}
    if not allocation.exact:
        amounts["Shapley standard error"] = allocation.error
    shown = (allocation.alone != 0) | (allocation.amounts["shapley"] != 0)
    columns = {"Consumer": np.array(allocation.players), **amounts}
    columns["Shapley share"] = allocation.shares
    ui.table(
        {name: values[shown] for name, values in columns.items()},
        units={**dict.fromkeys(amounts, "€m"), "Shapley share": "%"},
        decimals=dict.fromkeys(amounts, decimals(allocation.total)),
    )
    ui.note(
        "Shapley: what each adds on joining, averaged over every order of arrival"
        + ("" if allocation.exact else ", estimated here from random orders")
        + ". Euler: what its last euro adds. Marginal: what leaving would save, rescaled. "
        "Proportional: in proportion to what it needs alone."
    )


def _objections(allocation: CapitalSplit) -> None:
    ui.heading("Would anyone be better off alone?")
    found = [
        (method, each) for method, worst in allocation.objections.items() for each in worst[:2]
    ]
    # The count of an exact search includes the empty modules, which the page does not show.
    checked = "coalitions" if allocation.exact else f"{allocation.coalitions:,} coalitions sampled"
    if allocation.objections["shapley"]:
        ui.warn(f"Of the {checked}, some are charged more by Shapley than they would need alone.")
    else:
        others = " Other methods overcharge some, the worst being:" if found else ""
        who = "Shapley charges" if found else "the four methods charge"
        ui.note(f"Of the {checked}, {who} none more than it would need alone.{others}")
    if found:
        ui.table(
            {
                "Method": [METHOD_LABELS[method] for method, _ in found],
                "Coalition": [" + ".join(each.members) for _, each in found],
                "Charged": [money(each.charged) for _, each in found],
                "Alone": [money(each.alone) for _, each in found],
                "Excess": [money(each.charged - each.alone) for _, each in found],
            }
        )
