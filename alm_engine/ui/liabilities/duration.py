"""The safest bond duration behind a short-tailed line and behind a long-tailed one."""

from alm_engine.api.duration import DURATIONS, duration_cases
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen
from alm_engine.views.charts.liabilities import duration_chart


def show(chosen: Chosen) -> None:
    with ui.inputs():
        ui.field("fund.discounting")
        ui.slider(f"{chosen.key}.inflation.beta", 0, 2, label="Claims inflation as a share of CPI")
        ui.field(f"{chosen.key}.pattern")
    short, long = cases = duration_cases(ui.study())
    other = "also" if long.best == short.best else f"with **{long.best:g}-year** bonds"
    ui.answer(
        f"Risk is lowest with **{short.best:g}-year** bonds behind {ui.text(short.name)}, and "
        f"{other} behind {ui.text(long.name)}."
    )
    ui.headlines(_headlines)
    ui.chart(lambda study: duration_chart(duration_cases(study)), key="duration-by-tail")
    amounts = {
        f"{tail}: {statistic}": values
        for tail, case in zip(("Short tail", "Long tail"), cases, strict=True)
        for statistic, values in (("mean", case.mean), ("standard deviation", case.deviation))
    }
    ui.table(
        {"Duration": DURATIONS, **amounts},
        units={"Duration": "years", **dict.fromkeys(amounts, "€m")},
    )
    ui.note(
        "Shareholder value of a fund that writes only that line, with its share of the equity and "
        "the company's allocation. Every duration sees the same scenarios. Where the curve is "
        "flat, neighbouring durations are equally good."
    )


def _headlines(study: Study) -> list[ui.Headline]:
    return [
        ui.Headline(f"{tail}: {what}", value, "years", note=case.name)
        for tail, case in zip(("Short tail", "Long tail"), duration_cases(study), strict=True)
        for what, value in (
            ("time to payment", case.liability_duration),
            ("safest duration", case.best),
        )
    ]
