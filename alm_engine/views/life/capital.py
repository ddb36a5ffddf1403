"""The life SCR, its run-off and its sensitivities."""

from alm_engine.api.life import embedded_value, life_capital, sensitivity
from alm_engine.life.basis import FUND_LABELS, FUNDS, funds_of
from alm_engine.life.run_off import METHODS
from alm_engine.life.sensitivities import DRIVERS
from alm_engine.solvency.aggregation import LABELS, SUB_MODULES
from alm_engine.study.document import Study
from alm_engine.units import money, percent
from alm_engine.views.charts import life as charts
from alm_engine.views.life.cautions import valuation_cautions
from alm_engine.views.life.value import NET_SCR, by_fund
from alm_engine.views.view import Chart, Table, View, cost, gain, numbers

_NAMES = {"total": "the life company", "euro": "the euro fund", "unit_linked": "the units"}
_ROWS = {
    "market_scr": "Market risk, gross",
    "life_scr": "Life risk, gross",
    "bscr": "BSCR",
    "profit_sharing_adjustment": "Absorbed by profit sharing",
    "operational": "Operational risk",
    "tax_adjustment": "Absorbed by tax",
    "scr": "SCR",
    "pvscr": "Present value of future SCRs (PVSCR)",
    "rorc": "Return on that capital (RoRC)",
}


def requirement_view(study: Study, holder: str = "total", *, both_rules: bool = False) -> View:
    """`both_rules` takes a second valuation."""
    capital = life_capital(study)
    found = capital.requirement_of(funds_of(holder))
    headlines = [
        cost("life_scr.shown", f"SCR of {_NAMES[holder]}", found.scr, help=NET_SCR),
        cost("life_net_market", "Market risk, net", found.net_modules["market"]),
        cost("life_net_life", "Life risk, net", found.net_modules["life"]),
        cost("life_bscr", "BSCR, gross", found.bscr),
    ]
    if both_rules:
        other = "2026" if study.solvency.rules == "2027" else "2027"
        scr = life_capital(study.with_values({"solvency.rules": other})).scr_of(funds_of(holder))
        headlines.append(cost(f"life_scr.{other}", f"SCR under {other} rules", scr, help=NET_SCR))
    risks = [*SUB_MODULES["market"], *SUB_MODULES["life"]]
    charges: dict[str, object] = {"": [LABELS[risk] for risk in risks]}
    for name, each in (capital.funds | {"total": capital.total}).items():
        charges[FUND_LABELS[name]] = numbers([each.sub_modules[risk] for risk in risks], "€m")
    larger = max(("market", "life"), key=lambda module: float(found.net_modules[module]))
    return View(
        f"The SCR of {_NAMES[holder]} is {money(float(found.scr))}"
        + f", mostly {larger} risk" * bool(found.scr > 0)
        + f". Profit sharing absorbs {money(-float(found.provisions_adjustment))} of a BSCR of "
        f"{money(float(found.bscr))}.",
        headlines,
        [
            Chart("life-shocks", lambda: charts.shocks_chart(capital, holder)),
            Chart("life-scr", lambda: charts.requirement_chart(capital, holder)),
        ],
        [
            by_fund(study, "SCR by fund", _ROWS, "life-requirements"),
            Table.of_columns("Gross charges", charges, key="life-charges"),
        ],
        [
            "Of the opposite shocks to rates and to lapses, the one that costs most net is "
            "charged. Disability and revision do not apply to these contracts. Counterparty "
            "default is not covered: cash counts as treasury bills, and there is no reinsurance."
        ],
        valuation_cautions(study),
    )


def run_off_view(study: Study) -> View:
    capital, values = life_capital(study), embedded_value(study)
    future, kept = capital.run_off, 1 - capital.tax_relief
    margins = [future.risk_margin(method=method) for method in METHODS]
    present = [kept * future.present_value(method=method) for method in METHODS]
    errors = [[x / each[0] - 1 if each[0] else 0.0 for x in each] for each in (margins, present)]
    _, proportional, duration = (
        f"{percent(abs(error))} {'less' if error < 0 else 'more'}" for error in errors[0]
    )
    held = "Present value of the SCR held in each year of the run-off."
    earned = "Value in force, before the cost of non-hedgeable risk, over the PVSCR."
    headlines = [
        cost("life_risk_margin", "Risk margin", capital.risk_margin),
        cost("life_pvscr", "PVSCR", capital.pvscr(), help=held),
        gain("life_rorc", "RoRC", values["total"].rorc, "%", earned),
    ]
    for fund in FUNDS if all(values[fund].pvscr > 0 for fund in FUNDS) else ():
        label = f"RoRC, {FUND_LABELS[fund].lower()}"
        headlines.append(gain(f"life_rorc.{fund}", label, values[fund].rorc, "%", earned))
    columns = {
        "Risk margin": numbers(margins, "€m"),
        "Its error": numbers(errors[0], "%"),
        "PVSCR": numbers(present, "€m"),
        "Error on PVSCR": numbers(errors[1], "%"),
    }
    return View(
        f"By full revaluation the risk margin is {money(margins[0])}. The proportional shortcut "
        f"gives {proportional}, the duration one {duration}.",
        headlines,
        [Chart("life-run-off", lambda: charts.run_off_chart(capital))],
        [Table.of_columns("", {"Method": list(METHODS.values()), **columns}, key="life-methods")],
        cautions=valuation_cautions(study),
    )


def sensitivity_view(study: Study, driver: str, measure: str = "scr") -> View:
    found, title = sensitivity(study, driver), DRIVERS[driver].title
    (first, *_, last), scr, pvscr = found.labels, found.scr[:, -1], found.pvscr[:, -1]
    columns = {
        label: numbers(getattr(found, name)[:, -1], unit)
        for name, (label, unit) in charts.MEASURES.items()
    }
    return View(
        f"The SCR goes from {money(scr[0])} ({first}) to {money(scr[-1])} ({last}), and its "
        f"present value from {money(pvscr[0])} to {money(pvscr[-1])}.",
        charts=[Chart("life-sensitivity", lambda: charts.sensitivity_chart(found, title, measure))],
        tables=[Table.of_columns("", {title: found.labels, **columns}, key="life-settings")],
        notes=["Where the legal minimum is the larger, a higher contractual share changes little."]
        * (driver == "profit_share" and study.life.policy.legal_minimum),
        cautions=valuation_cautions(study),
    )
