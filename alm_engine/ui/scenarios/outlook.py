"""The Outlook tab: where the scenarios take each market."""

from functools import partial

from alm_engine.market.fans import SERIES_LABELS
from alm_engine.market.scenarios import Measure
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios import shared
from alm_engine.units import percent
from alm_engine.views.charts.scenarios import scenario_fan


def show_outlook() -> None:
    with ui.inputs():
        ui.slider("market.curve.shift", -0.02, 0.02, 0.001)
        ui.slider("market.equity.risk_premium", 0, 0.1, 0.0025, label="Equity risk premium")
        ui.slider("market.equity.volatility", 0.05, 0.4, 0.01, label="Equity volatility")
        ui.slider("market.inflation.long_run", 0, 0.06, 0.001)
        years = shared.years_choice()
        measure = shared.measure_choice()
        ui.section("simulation")
    shared.imported_notice(measure)
    fans = shared.study_fans(ui.study(), measure, years)
    low, high = (percent(fans.at_horizon("long_rate", p)) for p in (0.05, 0.95))
    opening = percent(fans.quantiles["long_rate"][0, 0])
    ui.answer(
        f"The 10-year rate is {opening} today. In year {fans.years}, nine scenarios in ten put it "
        f"between **{low} and {high}**."
    )
    ui.headlines(partial(_headlines, measure, years))
    series = ui.choice("Series", SERIES_LABELS, key="series", buttons=True)
    ui.chart(
        lambda study: scenario_fan(shared.study_fans(study, measure, years), series),
        key="scenario-fan",
        height=380,
    )


def _headlines(measure: Measure, years: int, study: Study) -> list[ui.Headline]:
    fans = shared.study_fans(study, measure, years)
    labels = {
        "long_rate": (f"10-year rate, year {fans.years}", "Median annual spot rate."),
        "inflation": ("Inflation a year", "Median over the whole horizon."),
        "equity": ("Equity return a year", "Median compound total return, dividends included."),
        "property": ("Property return a year", "Median compound total return, rents included."),
    }
    return [
        ui.Headline(label, fans.medians[name], "%", error=fans.errors[name], help=hint, decimals=2)
        for name, (label, hint) in labels.items()
    ]
