"""The lines' accounts over the fund's horizon."""

from functools import partial

import numpy as np
import streamlit as st

from alm_engine.api.liabilities import central_case, liability_outlook
from alm_engine.arrays import Ints
from alm_engine.claims.outlook import FAN_ITEMS, FirstYear
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen, size_inputs
from alm_engine.units import money, percent
from alm_engine.views.charts.liabilities import projection_chart

ALL_LINES = -1


def show(chosen: Chosen) -> None:
    with ui.inputs():
        size_inputs(chosen)
        ui.field(f"{chosen.key}.book", labels={"run_off": "Run-off"})
        ui.slider(f"{chosen.key}.systematic_volatility", 0, 0.3)
        ui.slider(f"{chosen.key}.inflation.beta", 0, 2, label="Claims inflation as a share of CPI")
        ui.slider(f"{chosen.key}.reserve_volatility", 0, 0.3)

    study = ui.study()
    central, outlook = central_case(study), liability_outlook(study)
    count = len(study.liabilities.lines)
    subject = f"The {count} lines are" if count > 1 else f"{chosen.name} is"
    ui.answer(
        f"{subject} expected to make a technical result of **{money(central.result[ALL_LINES])}** "
        f"next year, and **{money(outlook.net.worst.value[ALL_LINES])}** or worse one year in 200."
    )
    ui.headlines(_headlines)
    booked, long_run = study.liabilities.booked_inflation, study.market.inflation.long_run
    if booked != long_run and any(line.inflation.beta for line in study.liabilities.lines):
        ui.note(
            f"The opening reserves allow for {percent(booked, 2)} of CPI inflation, and the "
            f"long-run rate is {percent(long_run, 2)}. Next year's result bears the difference."
        )

    with st.container(horizontal=True):
        item = ui.choice("Show", FAN_ITEMS, key="item", buttons=True)
        scopes = {"all": "All lines", "line": chosen.line.name}
        whole = count > 1 and ui.choice("For", scopes, key="scope", buttons=True) == "all"
    ui.chart(
        lambda s: projection_chart(
            liability_outlook(s),
            item,
            ALL_LINES if whole else chosen.row(s),
            "all lines" if whole else chosen.line.name,
        ),
        key="liabilities-fan",
        height=330,
    )

    amounts = {
        "Premium": central.premium,
        **dict(
            zip(
                ("Unearned premium", "Unexpired risk", "Increasing risk", "Claims provision"),
                central.provision_parts.T,
                strict=True,
            )
        ),
    }
    ratios = {"Loss ratio": central.loss_ratio, "Combined ratio": central.combined_ratio}
    ui.table(
        {"Line": [*study.liabilities.names, "All lines"], **amounts, **ratios},
        units={**dict.fromkeys(amounts, "€m"), **dict.fromkeys(ratios, "%")},
    )
    ui.note(
        "Premium and loss ratio are gross, for year 1, with inflation until claims are paid. The "
        "provisions (PPNA, PREC, PRC, PSAP) are net, at the opening; the claims provision "
        "includes handling costs and prudence. The bands come from "
        f"{len(outlook.groups):,} scenarios."
    )


def worst_year(label: str, year: FirstYear, row: int, groups: Ints) -> ui.Headline:
    return ui.Headline(
        label,
        year.worst.value[row],
        "€m",
        error=year.worst.error[row],
        samples=year.samples[row],
        groups=groups,
        statistic=partial(np.quantile, q=0.005, method="inverted_cdf"),
        better="higher",
        help="The technical result of year 1 that 0.5% of scenarios fall short of.",
    )


def _headlines(study: Study) -> list[ui.Headline]:
    central, outlook = central_case(study), liability_outlook(study)
    return [
        ui.Headline(
            "Premium next year", central.premium[ALL_LINES], "€m", help="Gross, written in year 1."
        ),
        ui.Headline(
            "Combined ratio",
            central.combined_ratio[ALL_LINES],
            "%",
            better="lower",
            help="Claims, expenses and changes in provisions over earned premium, net, in year 1.",
        ),
        ui.Headline(
            "Provisions",
            central.provisions[ALL_LINES],
            "€m",
            help="Statutory, net, at the opening.",
        ),
        ui.Headline(
            "Mean time to payment",
            central.duration[ALL_LINES],
            "years",
            help="Of the claims that the opening provisions stand for, undiscounted.",
        ),
        worst_year("Result, 1 year in 200", outlook.net, ALL_LINES, outlook.groups),
    ]
