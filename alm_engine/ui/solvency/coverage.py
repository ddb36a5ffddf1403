"""Coverage over the central plan."""

import plotly.graph_objects as go

from alm_engine.api.plan import run_plan
from alm_engine.nonlife.plan.results import Projection, below
from alm_engine.nonlife.policy import Policy
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.solvency.shared import show_statement
from alm_engine.units import percent
from alm_engine.views.charts.plan import coverage_chart, own_funds_chart
from alm_engine.views.statements import summary


def show() -> None:
    plan = run_plan(ui.study())
    ui.answer(verdict(plan, ui.study().policy))
    ui.headlines(plan_headlines)
    ui.chart(coverage_figure, key="coverage")
    short = plan.years[below(plan.mcr_coverage[0], 1.0)]
    if short.size:
        ui.warn(f"The MCR is not covered in {', '.join(map(str, short))}.")
    show_statement(summary(plan), "summary")
    ui.chart(lambda study: own_funds_chart(run_plan(study)), key="own-funds")
    ui.note(
        "Expected markets and claims. Own funds are after the year's dividend, which is cut if it "
        "would take coverage below the target. Growth, loss ratios and reinsurance are on the "
        "Liabilities page."
    )


def verdict(plan: Projection, appetite: Policy) -> str:
    coverage = plan.coverage[0]
    target, alert = appetite.target_coverage, appetite.alert_coverage
    limits = {percent(level, 0) for level in (1.0, alert, target)}
    first, last = (percent(x, int(percent(x, 0) in limits)) for x in coverage[[0, -1]])
    opening = (
        f"Own funds cover the SCR at **{first}** at the end of {plan.years[0]} "
        f"and **{last}** in {plan.years[-1]}"
    )
    levels = (
        (1.0, "100%"),
        (alert, f"the {percent(alert, 0)} alert level"),
        (target, f"the {percent(target, 0)} target"),
    )
    for level, words in levels:
        years = plan.years[below(coverage, level)]
        if years.size:
            when = (
                "throughout" if years.size == coverage.size else f"in {', '.join(map(str, years))}"
            )
            # With a decimal, or 124.9% against 125% would read as a contradiction.
            worst = percent(coverage.min())
            return f"{opening}. That is **below {words}** {when}, at worst {worst}."
    return f"{opening}, and never below the {percent(target, 0)} target."


def plan_headlines(study: Study) -> list[ui.Headline]:
    plan = run_plan(study)
    first, last = plan.years[0], plan.years[-1]
    return [
        ui.Headline(
            f"Coverage {first}",
            plan.coverage[0, 0],
            "%",
            better="higher",
            decimals=0,
            help="Eligible own funds over the SCR (ratio de couverture).",
        ),
        ui.Headline(f"Coverage {last}", plan.coverage[0, -1], "%", better="higher", decimals=0),
        ui.Headline(f"Own funds {first}", plan.own_funds[0, 0], "€m", better="higher"),
        ui.Headline(f"SCR {first}", plan.scr[0, 0], "€m", better="lower"),
        ui.Headline(f"Net result {plan.years[1]}", plan.net_result[0, 1], "€m", better="higher"),
    ]


def coverage_figure(study: Study) -> go.Figure:
    return coverage_chart(run_plan(study), study.policy)
