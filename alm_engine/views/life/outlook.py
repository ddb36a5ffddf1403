"""The euro fund's accounts in the central and the adverse scenario."""

from alm_engine.api.life import outlook, simulated_range
from alm_engine.study.document import Study
from alm_engine.units import money
from alm_engine.views.charts.life import INDICATORS, outlook_chart
from alm_engine.views.life.cautions import book_cautions
from alm_engine.views.life.figures import cost, figure, gain
from alm_engine.views.view import Chart, Headline, Table, View, numbers

SCENARIOS = {"central": "Central", "adverse": "Adverse"}
_COLUMNS = ("book_yield", "financial_margin", "profit_share", "market_value", "duration")


def outlook_view(study: Study, indicator: str = "", scenario: str = "adverse") -> View:
    """The table is of `scenario`. An `indicator` adds its chart, and the simulation behind it."""
    both = outlook(study)
    years, first = both.adverse.book_yield.shape[1], int(both.adverse.first_loss_year[0])
    headlines = [
        gain("margin.central", "Margin, central (PV)", both.central.discounted_margin[0]),
        gain("margin.adverse", "Margin, adverse (PV)", both.adverse.discounted_margin[0]),
        figure("book_yield", "Book yield, year 1", both.central.book_yield[0, 0], "%", decimals=2),
        figure("duration", "Bond duration, year 1", both.central.duration[0, 0], "years"),
    ]
    charts = []
    if indicator:
        simulated = simulated_range(study)
        charts.append(Chart("life-outlook", lambda: outlook_chart(both, simulated, indicator)))
        headlines.append(loss_chance(simulated.loss_probability))
    columns = {"Year": numbers(range(1, years + 1), "count")}
    for name in _COLUMNS:
        (title, unit), values = INDICATORS[name], getattr(getattr(both, scenario), name)[0]
        columns[title] = numbers(values, unit, decimals=2 if unit == "%" else None)
    verdict = f"turns negative in year {first}" if first else "never turns negative"
    return View(
        f"In the adverse scenario the financial margin {verdict}; its worst of {years} years is "
        f"{money(float(both.adverse.worst_margin[0]))}.",
        headlines,
        charts,
        [Table.of_columns(f"The {scenario} scenario, year by year", columns, key="life-years")],
        [
            "The book yield can stand well above the curve. It includes spreads, risk premiums and "
            "the gains of earlier years, which the financial policy and a shrinking fund's sales "
            "realise, and it is measured on book value."
        ],
        book_cautions(study),
    )


def loss_chance(probability: float, note: str = "") -> Headline:
    return cost("loss_chance", "Chance of a loss year", probability, "%", note=note)
