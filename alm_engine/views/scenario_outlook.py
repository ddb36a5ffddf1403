"""Where the scenarios take each market."""

from alm_engine.api.scenarios import outlook
from alm_engine.market.scenarios import Measure
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views.cautions import market_cautions
from alm_engine.views.charts.scenarios import scenario_fan
from alm_engine.views.view import Chart, Headline, View


def outlook_view(study: Study, measure: Measure, years: int, series: str) -> View:
    fans = outlook(study, measure, years)
    low, high = (percent(fans.at_horizon("long_rate", p)) for p in (0.05, 0.95))
    labels = {
        "long_rate": (f"10-year rate, year {fans.years}", "Median annual spot rate."),
        "inflation": ("Inflation a year", "Median over the whole horizon."),
        "equity": ("Equity return a year", "Median compound total return, dividends included."),
        "property": ("Property return a year", "Median compound total return, rents included."),
    }
    return View(
        f"The 10-year rate is {percent(fans.quantiles['long_rate'][0, 0])} today. In year "
        f"{fans.years}, nine scenarios in ten put it between {low} and {high}.",
        [
            Headline(
                label, fans.medians[key], "%", fans.errors[key], help=hint, decimals=2, key=key
            )
            for key, (label, hint) in labels.items()
        ],
        [Chart("scenario-fan", lambda: scenario_fan(fans, series, study.asset_classes), 380)],
        cautions=market_cautions(study, measure),
    )
