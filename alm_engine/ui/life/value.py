"""The opening tab: what the business is worth and how well it is capitalised."""

from typing import Any

from alm_engine.api.life import embedded_value, life_capital, new_business
from alm_engine.api.life_summary import life_summary
from alm_engine.arrays import Floats
from alm_engine.compute import estimates
from alm_engine.life.basis import FUND_LABELS
from alm_engine.life.valuation import EURO, UNITS
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.life.shared import Sidebar, chosen_holder
from alm_engine.units import money, percent
from alm_engine.views.charts.life import value_chart

_ROWS = {
    "bel": "Best estimate",
    "guaranteed_bel": "Guaranteed part",
    "fdb": "Future discretionary benefits (FDB)",
    "risk_margin": "Risk margin",
    "deterministic_pvfp": "Deterministic PVFP",
    "intrinsic_value": "Intrinsic value of guarantees",
    "time_value": "Time value of guarantees",
    "pvfp": "PVFP",
    "frictional_cost": "Frictional cost",
    "non_hedgeable_cost": "Cost of non-hedgeable risk",
    "vif": "Value in force (VIF)",
    "mcev": "MCEV",
}


def life_headlines(study: Study) -> list[ui.Headline]:
    capital, value = life_capital(study), embedded_value(study)["total"]
    today = capital.revaluation

    def simulated(label: str, samples: Floats, meaning: str, **more: Any) -> ui.Headline:
        found = estimates.mean(samples, today.groups)
        return ui.Headline(
            label,
            float(found.value),
            "€m",
            error=float(found.error),
            samples=samples,
            groups=today.groups,
            help=meaning,
            **more,
        )

    return [
        simulated(
            "Best estimate",
            today.values[EURO] + today.values[UNITS],
            "Risk-neutral value of benefits and expenses, less premiums.",
        ),
        ui.Headline(
            "Own funds",
            capital.own_funds,
            "€m",
            better="higher",
            help="Assets less best estimate, risk margin and deferred tax (fonds propres).",
        ),
        simulated("SCR", capital.scr_samples, "Net of profit sharing and tax.", better="lower"),
        ui.Headline("Coverage", capital.coverage, "%", better="higher", decimals=0),
        ui.Headline(
            "MCEV",
            value.mcev,
            "€m",
            error=value.pvfp_error,
            better="higher",
            help="Market-consistent embedded value: net assets plus value in force.",
        ),
    ]


def show_value(sidebar: Sidebar) -> None:
    holder, study = chosen_holder(sidebar), ui.study()
    summary = life_summary(study)
    total = summary["total"]
    cost = total["intrinsic_value"] + total["time_value"]
    ui.answer(
        f"The life company covers its SCR at **{percent(summary['coverage'], 0)}**. Its business "
        f"in force is worth **{money(total['vif'])}** after {money(cost)} for options and "
        "guarantees."
    )
    ui.headlines(life_headlines)
    ui.chart(lambda s: value_chart(embedded_value(s)[holder]), key="life-value")

    columns = summary["funds"] | {"total": total}
    ui.table(
        {"": list(_ROWS.values())}
        | {FUND_LABELS[name]: [column[key] for key in _ROWS] for name, column in columns.items()},
        units=dict.fromkeys(FUND_LABELS.values(), "€m"),
        height=35 * (len(_ROWS) + 1) + 3,
    )
    ui.note(
        "Each fund bears its capital as if alone, so costs of capital add up to more than the "
        "company's. Annuities are in the euro fund. The life company has its own balance sheet: "
        "the Overview and the Solvency and plan page show the non-life company."
    )
    ui.headlines(_further_headlines)


def _further_headlines(study: Study) -> list[ui.Headline]:
    capital, sold = life_capital(study), new_business(study)
    return [
        ui.Headline("Assets", capital.assets, "€m", help="At market value, units included."),
        ui.Headline("MCR", capital.mcr, "€m", better="lower"),
        ui.Headline(
            "Solvency I margin",
            capital.solvency_one_margin,
            "€m",
            better="lower",
            help="4% of euro provisions, 1% of units and 0.3% of capital at risk (EMS).",
        ),
        ui.Headline("New-business value", sold.value, "€m", error=sold.error, better="higher"),
        ui.Headline(
            "New-business margin",
            sold.margin,
            "%",
            decimals=2,
            better="higher",
            help="Value added by the new business, over the present value of its premiums.",
        ),
    ]
