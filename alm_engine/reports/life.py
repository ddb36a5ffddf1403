"""The life company's value and capital."""

from alm_engine.api.life import embedded_value, life_capital
from alm_engine.api.life_summary import life_summary
from alm_engine.life.basis import FUND_LABELS
from alm_engine.life.valuation import EURO, UNITS
from alm_engine.reports.legacy import KeyFigure, Topic
from alm_engine.reports.model import Chapter
from alm_engine.study.document import Study
from alm_engine.units import money, percent
from alm_engine.views.charts.life import requirement_chart, value_chart
from alm_engine.views.view import Number, Row, Table
from alm_engine.views.wording import worded

_LINES = {
    "bel": "Best estimate",
    "fdb": "Of which discretionary benefits",
    "risk_margin": "Risk margin",
    "market_scr": "Market SCR, before profit sharing",
    "life_scr": "Life SCR, before profit sharing",
    "scr": "SCR",
    "pvscr": "Present value of future SCRs",
    "time_value": "Time value of guarantees",
    "pvfp": "Present value of future profits (PVFP)",
    "vif": "Value in force (VIF)",
    "mcev": "Embedded value (MCEV)",
}


def life_chapter(study: Study) -> Chapter:
    summary, capital, values = life_summary(study), life_capital(study), embedded_value(study)
    holders = summary["funds"] | {"total": summary["total"]}

    def number(holder: str, key: str) -> Number:
        errors = dict.fromkeys(("pvfp", "vif", "mcev"), values[holder].pvfp_error)
        errors["bel"] = holders[holder]["bel_error"]
        if holder == "total":
            errors["scr"] = summary["scr_error"]
        return Number(holders[holder][key], "€m", errors.get(key))

    today = capital.revaluation
    benefits = today.values[EURO] + today.values[UNITS]
    figures = [
        KeyFigure("Life best estimate", number("total", "bel"), "", benefits, today.groups),
        KeyFigure("Life own funds", Number(summary["own_funds"], "€m")),
        KeyFigure("Life SCR", number("total", "scr"), "", capital.scr_samples, today.groups),
        KeyFigure("Life coverage", Number(summary["coverage"], "%", decimals=0)),
    ]
    leak = Number(summary["leakage"], "%", summary["leakage_error"], 2)
    verdict = "passes" if summary["leakage_passed"] else "FAILS"
    solvency = Topic(
        f"The life company's own funds cover its SCR at {percent(summary['coverage'], 0)}",
        requirement_chart(capital, "total"),
        figures,
        f"Risk-neutral valuation over {study.life.horizon} years. The leakage test {verdict}, at "
        f"{worded(leak)} of the opening assets.",
    )
    rows = [
        Row(
            [label, *(number(holder, key) for holder in holders)],
            "total" if key in ("bel", "scr", "mcev") else "detail" if key == "fdb" else "",
        )
        for key, label in _LINES.items()
    ]
    total = values["total"]
    value = Topic(
        f"The business in force is worth {money(total.vif)}, for an embedded value of "
        f"{money(total.mcev)}",
        value_chart(total),
        [KeyFigure(_LINES[key], number("total", key)) for key in ("vif", "mcev")],
        "Each fund bears its capital as if alone, so the funds' SCRs and risk margins add up to "
        "more than the company's. Annuities are in the euro fund.",
        [Table("The life company by fund", ["", *(FUND_LABELS[name] for name in holders)], rows)],
    )
    return Chapter("Life", [solvency, value])
