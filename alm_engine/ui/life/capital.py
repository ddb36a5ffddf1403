"""The SCR, its run-off and its sensitivities."""

from functools import partial

from alm_engine.api.life import embedded_value, life_capital, sensitivity
from alm_engine.life.basis import FUND_LABELS, FUNDS
from alm_engine.life.run_off import HOLDERS, METHODS
from alm_engine.life.sensitivities import DRIVERS
from alm_engine.solvency.aggregation import LABELS, SUB_MODULES, Amount
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.life.shared import Sidebar, chosen_holder
from alm_engine.units import money, percent
from alm_engine.views.charts import life as charts

_NAMES = {"total": "the life company", "euro": "the euro fund", "unit_linked": "the units"}


def show_requirement(sidebar: Sidebar) -> None:
    holder, capital = chosen_holder(sidebar), life_capital(ui.study())
    found = capital.requirement_of(charts.funds_of(holder))
    larger = max(("market", "life"), key=lambda module: float(found.net_modules[module]))
    ui.answer(
        f"The SCR of {_NAMES[holder]} is **{money(float(found.scr))}**"
        + (f", mostly {larger} risk" if found.scr > 0 else "")
        + f". Profit sharing absorbs **{money(-float(found.provisions_adjustment))}** of a BSCR "
        f"of {money(float(found.bscr))}."
    )
    ui.headlines(partial(_requirement_headlines, holder))
    ui.chart(lambda s: charts.shocks_chart(life_capital(s), holder), key="life-shocks")
    ui.chart(lambda s: charts.requirement_chart(life_capital(s), holder), key="life-scr")
    names = [*SUB_MODULES["market"], *SUB_MODULES["life"]]
    columns = {
        FUND_LABELS[name]: [float(requirement.sub_modules[risk]) for risk in names]
        for name, requirement in (capital.funds | {"total": capital.total}).items()
    }
    ui.table(
        {"Gross charge": [LABELS[name] for name in names]} | columns,
        units=dict.fromkeys(columns, "€m"),
        height=35 * (len(names) + 1) + 3,
    )
    ui.note(
        "Of the opposite shocks to rates and to lapses, the one that costs most net is charged. "
        "Disability and revision do not apply to these contracts. Counterparty default is not "
        "covered: cash counts as treasury bills, and there is no reinsurance."
    )


def _requirement_headlines(holder: str, study: Study) -> list[ui.Headline]:
    found = life_capital(study).requirement_of(charts.funds_of(holder))
    other = "2026" if study.solvency.rules == "2027" else "2027"
    reformed = life_capital(study.with_values({"solvency.rules": other}))
    amounts: dict[str, Amount] = {
        "SCR": found.scr,
        "Market risk, net": found.net_modules["market"],
        "Life risk, net": found.net_modules["life"],
        "BSCR, gross": found.bscr,
        f"SCR under {other} rules": reformed.scr_of(charts.funds_of(holder)),
    }
    return [ui.Headline(name, float(x), "€m", better="lower") for name, x in amounts.items()]


def show_run_off(sidebar: Sidebar) -> None:
    with sidebar:
        ui.field("life.valuation.risk_margin", labels=METHODS)
    capital = life_capital(ui.study())
    future, kept = capital.run_off, 1 - capital.tax_relief
    margins = [future.risk_margin(method=method) for method in METHODS]
    present = [kept * future.present_value(method=method) for method in METHODS]
    errors = [[x / each[0] - 1 if each[0] else 0.0 for x in each] for each in (margins, present)]
    _, proportional, duration = (
        f"{percent(abs(error))} {'less' if error < 0 else 'more'}" for error in errors[0]
    )
    ui.answer(
        f"By full revaluation the risk margin is **{money(margins[0])}**. The proportional "
        f"shortcut gives {proportional}, the duration one {duration}."
    )
    ui.headlines(_run_off_headlines)
    ui.chart(lambda s: charts.run_off_chart(life_capital(s)), key="life-run-off")
    ui.table(
        {
            "Method": list(METHODS.values()),
            "Risk margin": margins,
            "Its error": errors[0],
            "PVSCR": present,
            "Error on PVSCR": errors[1],
        },
        units={"Risk margin": "€m", "Its error": "%", "PVSCR": "€m", "Error on PVSCR": "%"},
    )


def _run_off_headlines(study: Study) -> list[ui.Headline]:
    values = embedded_value(study)
    meaning = "Value in force, before the cost of non-hedgeable risk, over the PVSCR."
    return [
        ui.Headline("Risk margin", life_capital(study).risk_margin, "€m", better="lower"),
        ui.Headline(
            "PVSCR",
            values["total"].pvscr,
            "€m",
            better="lower",
            help="Present value of the SCR held in each year of the run-off.",
        ),
        ui.Headline("RoRC", values["total"].rorc, "%", better="higher", help=meaning),
        *(
            ui.Headline(f"RoRC, {FUND_LABELS[f].lower()}", values[f].rorc, "%", better="higher")
            for f in charts.distinct_holders([values[fund].pvscr > 0 for fund in FUNDS])
            if f != "total"
        ),
    ]


def show_sensitivities(sidebar: Sidebar) -> None:
    with sidebar:
        drivers = {name: driver.title for name, driver in DRIVERS.items()}
        driver = str(ui.choice("Change", drivers, key="driver"))
        measures = {name: title for name, (title, _) in charts.MEASURES.items()}
        measure = str(ui.choice("Measure", measures, key="measure"))
    found = sensitivity(ui.study(), driver)
    (first, *_, last), scr, pvscr = found.labels, found.scr[:, -1], found.pvscr[:, -1]
    ui.answer(
        f"The SCR goes from **{money(scr[0])}** ({first}) to **{money(scr[-1])}** ({last}), and "
        f"its present value from {money(pvscr[0])} to {money(pvscr[-1])}."
    )
    ui.chart(
        lambda s: charts.sensitivity_chart(sensitivity(s, driver), drivers[driver], measure),
        key="life-sensitivity",
    )
    columns = {
        title: getattr(found, name)[:, HOLDERS.index("total")] for name, title in measures.items()
    }
    ui.table({drivers[driver]: found.labels} | columns, units=dict(charts.MEASURES.values()))
    if driver == "profit_share" and ui.study().life.policy.legal_minimum:
        ui.note("Where the legal minimum is the larger, a higher contractual share changes little.")
