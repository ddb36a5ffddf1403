"""What the life business is worth, and how well it is capitalised."""

from typing import Any

from alm_engine.api.life import embedded_value, life_capital, life_summary, new_business
from alm_engine.compute import estimates
from alm_engine.life.basis import FUND_LABELS
from alm_engine.life.valuation import EURO, UNITS
from alm_engine.study.document import Study
from alm_engine.units import money, percent
from alm_engine.views.charts.life import value_chart
from alm_engine.views.life.cautions import checks, valuation_cautions
from alm_engine.views.view import Chart, Number, Row, Style, Table, View, cost, gain, headline

_ROWS = {
    "bel": "Best estimate",
    "guaranteed_bel": "Guaranteed part",
    "fdb": "Future discretionary benefits (FDB)",
    "risk_margin": "Risk margin",
    "deterministic_pvfp": "Deterministic PVFP",
    "intrinsic_value": "Intrinsic value of guarantees",
    "time_value": "Time value of guarantees",
    "pvfp": "Present value of future profits (PVFP)",
    "frictional_cost": "Frictional cost",
    "non_hedgeable_cost": "Cost of non-hedgeable risk",
    "vif": "Value in force (VIF)",
    "mcev": "Embedded value (MCEV)",
}
NET_SCR = "Net of profit sharing and tax."
_STYLES: dict[str, Style] = dict.fromkeys(("bel", "scr", "mcev"), "total")
_STYLES |= dict.fromkeys(("guaranteed_bel", "fdb"), "detail")


def by_fund(study: Study, title: str, labels: dict[str, str], key: str) -> Table:
    """The figures of `life_summary` that `labels` name, for each fund and for the company."""
    summary, values = life_summary(study), embedded_value(study)
    holders = summary["funds"] | {"total": summary["total"]}

    def number(holder: str, name: str) -> Number:
        errors: dict[str, Any] = dict.fromkeys(("pvfp", "vif", "mcev"), values[holder].pvfp_error)
        errors["bel"] = holders[holder]["bel_error"]
        errors["scr"] = summary["scr_error"] if holder == "total" else None
        return Number(holders[holder][name], "%" if name == "rorc" else "€m", errors.get(name))

    rows = [
        Row([label, *(number(holder, name) for holder in holders)], _STYLES.get(name, ""), name)
        for name, label in labels.items()
    ]
    header = ["", *(FUND_LABELS[holder] for holder in holders)]
    return Table(title, header, rows, key=key, statement=True)


def value_view(study: Study, holder: str = "total") -> View:
    capital, values = life_capital(study), embedded_value(study)
    today, total = capital.revaluation, values["total"]
    benefits, groups = today.values[EURO] + today.values[UNITS], today.groups
    best, scr = (estimates.mean(samples, groups) for samples in (benefits, capital.scr_samples))
    net_flows = "Risk-neutral value of benefits and expenses, less premiums."
    funds = "Assets less best estimate, risk margin and deferred tax (fonds propres)."
    mcev = "Market-consistent embedded value: net assets plus value in force."
    best_estimate = headline("life_best_estimate", "Life best estimate", best, help=net_flows)
    headlines = [
        best_estimate.sampled(benefits, groups),
        gain("life_own_funds", "Life own funds", capital.own_funds, help=funds),
        cost("life_scr", "Life SCR", scr, help=NET_SCR).sampled(capital.scr_samples, groups),
        gain("life_coverage", "Life coverage", capital.coverage, "%", decimals=0),
        gain("life_mcev", "MCEV", total.mcev, help=mcev, error=total.pvfp_error),
    ]
    return View(
        f"The life company covers its SCR at {percent(capital.coverage, 0)}. Its business in force "
        f"is worth {money(total.vif)} after {money(total.intrinsic_value + total.time_value)} for "
        "options and guarantees.",
        headlines,
        [Chart("life-value", lambda: value_chart(values[holder]))],
        [by_fund(study, "Value by fund", _ROWS, "life-values")],
        [
            f"Risk-neutral valuation over {study.life.horizon} years, under the {capital.rules} "
            "rules. Each fund bears its capital as if alone, so the funds' SCRs, risk margins and "
            "costs of capital add up to more than the company's. Annuities are in the euro fund.",
            *["The life company has its own balance sheet, apart from the non-life company's."]
            * study.has_non_life,
        ],
        valuation_cautions(study),
    )


def company_view(study: Study) -> View:
    """The figures that go with `value_view`, and its checks."""
    capital, total, sold = life_capital(study), embedded_value(study)["total"], new_business(study)
    margin = "4% of euro provisions, 1% of units and 0.3% of capital at risk (EMS)."
    headlines = [
        gain("life_vif", "VIF", total.vif, error=total.pvfp_error),
        headline(
            "life_assets", "Life assets", capital.assets, help="At market value, units included."
        ),
        cost("life_mcr", "Life MCR", capital.mcr),
        cost("life_solvency_one", "Solvency I margin", capital.solvency_one_margin, help=margin),
    ]
    sales = "No new business is entered."
    if sold.premiums:
        sales = f"New business is worth {money(sold.value)}."
        added = "Value added by the new business, over the present value of its premiums."
        headlines += [
            gain("life_sales", "New-business value", sold.value, error=sold.error),
            gain("life_sales_margin", "New-business margin", sold.margin, "%", added, decimals=2),
        ]
    sentence = f"Assets of {money(capital.assets)} leave {money(capital.own_funds)} of own funds."
    return View(f"{sentence} {sales}", headlines, notes=[checks(study)])
