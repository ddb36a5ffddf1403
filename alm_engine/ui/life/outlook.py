"""The euro fund's accounts in the central and the adverse scenario."""

from alm_engine.api.life import outlook, simulated_range
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.life.shared import Sidebar
from alm_engine.units import money
from alm_engine.views.charts.life import INDICATORS, outlook_chart

_COLUMNS = ("book_yield", "financial_margin", "profit_share", "market_value", "duration")


def show_outlook(sidebar: Sidebar) -> None:
    with sidebar:
        titles = {name: title for name, (title, _) in INDICATORS.items()}
        indicator = str(ui.choice("Show", titles, key="indicator"))
        ui.slider("life.outlook.rates", -0.03, 0.04, 0.0025)
        ui.slider("life.outlook.equity", -0.6, 0, 0.05)
        ui.section("life.outlook", "Adverse scenario")
    courses = outlook(ui.study())
    adverse = courses.adverse
    years, first = adverse.book_yield.shape[1], int(adverse.first_loss_year[0])
    verdict = f"turns negative in **year {first}**" if first else "**never turns negative**"
    ui.answer(
        f"In the adverse scenario the financial margin {verdict}; its worst of {years} years is "
        f"{money(float(adverse.worst_margin[0]))}."
    )
    ui.headlines(_headlines)
    ui.chart(lambda s: outlook_chart(outlook(s), simulated_range(s), indicator), key="life-outlook")
    scenario = ui.choice(
        "Scenario", {"central": "Central", "adverse": "Adverse"}, key="scenario", buttons=True
    )
    course = getattr(courses, str(scenario))
    ui.table(
        {"Year": range(1, years + 1)}
        | {titles[name]: getattr(course, name)[0] for name in _COLUMNS},
        units=dict(INDICATORS[name] for name in _COLUMNS),
        decimals={"Book yield": 2},
    )
    ui.note(
        "The book yield can stand well above the curve. It includes spreads, risk premiums and "
        "the gains of earlier years, which the financial policy and a shrinking fund's sales "
        "realise, and it is measured on book value."
    )


def _headlines(study: Study) -> list[ui.Headline]:
    courses = outlook(study)
    meaning = (
        "Present value of the provisions' income less interest and profit share, with the last "
        "year's unrealised gains (marge financière)."
    )
    return [
        *(
            ui.Headline(
                f"Margin, {name} (PV)",
                float(c.discounted_margin[0]),
                "€m",
                better="higher",
                help=meaning,
            )
            for name, c in (("central", courses.central), ("adverse", courses.adverse))
        ),
        ui.Headline(
            "Book yield, year 1",
            float(courses.central.book_yield[0, 0]),
            "%",
            decimals=2,
            help="Investment income over the assets' book value (taux de rendement comptable).",
        ),
        ui.Headline("Bond duration, year 1", float(courses.central.duration[0, 0]), "years"),
        ui.Headline(
            "Chance of a loss year",
            simulated_range(study).loss_probability,
            "%",
            better="lower",
            help="Share of real-world scenarios with at least one year of negative margin.",
        ),
    ]
