"""The safest bond duration behind a short-tailed line and behind a long-tailed one."""

from functools import partial

from alm_engine.api.duration import DURATIONS, duration_cases
from alm_engine.study.document import Study
from alm_engine.views.assumed_risk import assumed_risk
from alm_engine.views.cautions import origin_cautions
from alm_engine.views.charts.liabilities import duration_chart
from alm_engine.views.view import Chart, Headline, Table, View, numbers


def duration_view(study: Study) -> View:
    short, long = cases = duration_cases(study)
    other = "also" if long.best == short.best else f"with {long.best:g}-year bonds"
    headlines, columns = [], {"Duration": numbers(DURATIONS, "years")}
    for key, tail, case in (("short", "Short tail", short), ("long", "Long tail", long)):
        figure = partial(Headline, unit="years", note=case.name)
        headlines += [
            figure(f"{tail}: time to payment", case.liability_duration, key=f"{key}_payment"),
            figure(f"{tail}: safest duration", case.best, key=f"{key}_duration"),
        ]
        columns[f"{tail}: mean"] = numbers(case.mean, "€m")
        columns[f"{tail}: standard deviation"] = numbers(case.deviation, "€m")
    return View(
        f"Risk is lowest with {short.best:g}-year bonds behind {short.name}, and {other} behind "
        f"{long.name}.",
        headlines,
        [Chart("duration-by-tail", partial(duration_chart, cases))],
        [Table.of_columns("Shareholder value by duration", columns, key="durations")],
        [
            "Shareholder value of a fund that writes only that line, with its share of the equity "
            "and the company's allocation. Every duration sees the same scenarios. Where the curve "
            "is flat, neighbouring durations are equally good."
        ],
        [*origin_cautions(study, "liabilities", "company"), *assumed_risk(study)],
    )
