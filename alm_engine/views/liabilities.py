"""All the lines: their projection, their reinsurance, and the bond duration that suits them."""

from collections.abc import Mapping
from functools import partial

from alm_engine.api.duration import DURATIONS, duration_cases
from alm_engine.api.liabilities import central_case, liability_outlook
from alm_engine.study.document import Study
from alm_engine.units import money, percent
from alm_engine.views.cautions import assumed_risk, origin_cautions
from alm_engine.views.charts.liabilities import duration_chart, projection_chart
from alm_engine.views.view import Chart, Table, View, cost, gain, headline, numbers

ALL_LINES = -1
_PROVISIONS = ("Unearned premium", "Unexpired risk", "Increasing risk", "Claims provision")


def projection_view(study: Study, item: str = "claims_paid", row: int = ALL_LINES) -> View:
    """The figures are those of all lines. The chart is of one of `FAN_ITEMS`, on one `row`."""
    central, outlook = central_case(study), liability_outlook(study)
    lines, worst = study.liabilities.lines, outlook.net.worst.at(ALL_LINES)
    subject = f"The {len(lines)} lines are" if len(lines) > 1 else f"{lines[0].name} is"
    drawn = "all lines" if row == ALL_LINES else lines[row].name
    booked, long_run = study.liabilities.booked_inflation, study.market.inflation.long_run
    notes = [
        "Premium and loss ratio are gross, for year 1, with inflation until claims are paid. The "
        "provisions (PPNA, PREC, PRC, PSAP) are net, at the opening; the claims provision includes "
        f"handling costs and prudence. The bands come from {len(outlook.groups):,} scenarios."
    ]
    if booked != long_run and any(line.inflation.beta for line in lines):
        notes.append(
            f"The opening reserves allow for {percent(booked, 2)} of CPI inflation, and the "
            f"long-run rate is {percent(long_run, 2)}. Next year's result bears the difference."
        )
    columns = {
        "Premium": central.premium,
        **dict(zip(_PROVISIONS, central.provision_parts.T, strict=True)),
        "Loss ratio": numbers(central.loss_ratio, "%"),
        "Combined ratio": numbers(central.combined_ratio, "%"),
    }
    ratio = "Claims, expenses and changes in provisions over earned premium, net, in year 1."
    delay = "Of the claims that the opening provisions stand for, undiscounted."
    rare = "The technical result of year 1 that 0.5% of scenarios fall short of."
    gross, net = "Gross, written in year 1.", "Statutory, net, at the opening."
    low = gain("worst_result", "Result, 1 year in 200", worst, help=rare)
    headlines = [
        headline("premium", "Premium next year", central.premium[ALL_LINES], help=gross),
        cost("combined_ratio", "Combined ratio", central.combined_ratio[ALL_LINES], "%", ratio),
        headline("provisions", "Provisions", central.provisions[ALL_LINES], help=net),
        headline("duration", "Mean time to payment", central.duration[ALL_LINES], "years", delay),
        low.sampled(outlook.net.samples[ALL_LINES], outlook.groups, quantile=0.005),
    ]
    return View(
        f"{subject} expected to make a technical result of {money(central.result[ALL_LINES])} "
        f"next year, and {money(float(worst.value))} or worse one year in 200.",
        headlines,
        [Chart("liabilities-fan", lambda: projection_chart(outlook, item, row, drawn), 330)],
        [_by_line(study, "Premium, provisions and ratios", columns, "lines")],
        notes,
        [*origin_cautions(study, "liabilities"), *assumed_risk(study)],
    )


def gross_and_net_view(study: Study) -> View:
    central, outlook = central_case(study), liability_outlook(study)
    gross, net = outlook.gross, outlook.net
    amounts = {
        "Expected, gross": central.gross_result,
        "Expected, net": central.result,
        "St. dev., gross": gross.deviation.value,
        "St. dev., net": net.deviation.value,
        "1 in 200, gross": gross.worst.value,
        "1 in 200, net": net.worst.value,
    }
    title = "Technical result of year 1, with inflation and reserve risk"
    return View(
        f"For all lines, the 1-in-200 technical result is {money(gross.worst.value[ALL_LINES])} "
        f"before reinsurance and {money(net.worst.value[ALL_LINES])} after it.",
        tables=[_by_line(study, title, amounts, "gross_and_net")],
        notes=[
            f"From {len(outlook.groups):,} scenarios. For all lines, net, the Monte Carlo error is "
            f"{money(net.deviation.error[ALL_LINES])} on the standard deviation and "
            f"{money(net.worst.error[ALL_LINES])} on the 1-in-200 result."
        ],
        cautions=[*origin_cautions(study, "liabilities"), *assumed_risk(study)],
    )


def _by_line(study: Study, title: str, columns: Mapping[str, object], key: str) -> Table:
    names = [*study.liabilities.names, "All lines"]
    return Table.of_columns(title, {"Line": names, **columns}, "€m", key=key)


def duration_view(study: Study) -> View:
    short, long = cases = duration_cases(study)
    other = "also" if long.best == short.best else f"with {long.best:g}-year bonds"
    headlines, columns = [], {"Duration": numbers(DURATIONS, "years")}
    for key, tail, case in (("short", "Short tail", short), ("long", "Long tail", long)):
        figure = partial(headline, unit="years", note=case.name)
        headlines += [
            figure(f"{key}_payment", f"{tail}: time to payment", case.liability_duration),
            figure(f"{key}_duration", f"{tail}: safest duration", case.best),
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
