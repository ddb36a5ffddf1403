"""Coverage over the plan, and who consumes the capital."""

import math

import numpy as np

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.capital import consumption
from alm_engine.api.plan import run_plan, run_stresses
from alm_engine.assets.opening import adoption
from alm_engine.capital.consumption import Consumption
from alm_engine.capital.section import METHODS
from alm_engine.nonlife.plan.results import Projection, below
from alm_engine.nonlife.policy import Policy
from alm_engine.reports.legacy import KeyFigure, Topic
from alm_engine.reports.model import Chapter
from alm_engine.study.document import Study
from alm_engine.units import money, percent
from alm_engine.views import statements
from alm_engine.views.charts import theme
from alm_engine.views.charts.capital import allocation_chart
from alm_engine.views.charts.plan import coverage_chart, scr_waterfall
from alm_engine.views.view import Number, Row, Table, View


def plan_chapter(study: Study, frontier: Frontier) -> Chapter:
    plan = run_plan(study)
    first, last = plan.years[0], plan.years[-1]
    chart = coverage_chart(plan, study.policy)
    brief = statements.summary(plan)
    note = "With the current allocation, at expected markets and claims, after each dividend."
    if frontier.optimal != frontier.current:
        changes = adoption(study.company, frontier.allocation(frontier.optimal))
        adopted = run_plan(study.with_values(changes))
        chart.add_scatter(
            name="With the recommendation",
            x=plan.years,
            y=theme.shown(adopted.coverage[0], "%"),
            mode="lines+markers",
            line={"color": theme.INK, "width": 2},
            hovertemplate=theme.hover("y", "%"),
            meta={"baseline": False},
        )
        extra = statements.StatementRow(
            "SCR coverage with the recommendation", adopted.coverage[0], "%"
        )
        brief = brief._replace(rows=(*brief.rows, extra))
        note += f" With the recommendation, coverage {_course(adopted, study.policy)}."
    if (short := plan.years[below(plan.mcr_coverage[0], 1.0)]).size:
        note += f" The MCR is not covered in {', '.join(map(str, short))}."
    figures = [
        KeyFigure(f"Coverage {first}", Number(plan.coverage[0, 0], "%", decimals=0)),
        KeyFigure(f"Coverage {last}", Number(plan.coverage[0, -1], "%", decimals=0)),
        KeyFigure(f"Own funds {first}", Number(plan.own_funds[0, 0], "€m")),
        KeyFigure(f"SCR {first}", Number(plan.scr[0, 0], "€m")),
        KeyFigure(f"Net result {plan.years[1]}", Number(plan.net_result[0, 1], "€m")),
    ]
    shown = [brief]
    if study.plan.stresses:
        shown.append(statements.stressed_coverage(run_stresses(study)))
    accounts = [
        statements.profit_and_loss(plan),
        statements.result_by_line(plan, study.liabilities.names),
        statements.statutory_balance_sheet(plan),
        statements.economic_balance_sheet(plan),
    ]
    message = f"As invested today, coverage {_course(plan, study.policy)}"
    tables, details = ([_table(each) for each in group] for group in (shown, accounts))
    return Chapter("Plan", [Topic(message, chart, figures, note, tables, details)])


def capital_chapter(study: Study) -> Chapter:
    plan = run_plan(study)
    required = plan.capital.requirement
    topics = [
        Topic(
            f"The opening SCR is {money(plan.scr[0, 0])}, after "
            f"{money(-required.diversification[0, 0])} of diversification between modules",
            scr_waterfall(plan),
            note="Standard formula, with the current allocation.",
            details=[_table(statements.capital_requirement(plan))],
        ),
        _split(consumption(study, "module"), "Module"),
    ]
    if study.capital.source == "plan":
        topics.append(_split(consumption(study, "line_and_class"), "Line or asset class"))
    return Chapter("Capital", topics)


def _course(plan: Projection, appetite: Policy) -> str:
    coverage = plan.coverage[0]
    target = f"the {percent(appetite.target_coverage, 0)} target"
    levels = (
        (1.0, "100%"),
        (appetite.alert_coverage, f"the {percent(appetite.alert_coverage, 0)} alert level"),
        (appetite.target_coverage, target),
    )
    lowest = f"{percent(coverage.min())} in {plan.years[coverage.argmin()]}"
    for level, words in levels:
        if below(coverage, level).any():
            return f"is below {words} at its lowest, {lowest}"
    return f"meets {target} in every year to {plan.years[-1]}"


def _split(shared: Consumption, who: str) -> View:
    split = shared.allocation
    if split.total <= 0:
        return Topic(f"There is no {shared.measure} to share out {shared.date}")
    errors = [None] * len(split.players) if split.exact else split.error.tolist()
    rows = [
        Row(
            [
                name,
                Number(split.alone[n], "€m"),
                *(
                    Number(split.amounts[key][n], "€m", errors[n] if key == "shapley" else None)
                    for key in METHODS
                ),
                Number(split.shares[n], "%"),
            ]
        )
        for n, name in enumerate(split.players)
        if split.alone[n] or split.amounts["shapley"][n]
    ]
    sums = [split.alone.sum(), *(split.amounts[key].sum() for key in METHODS)]
    rows.append(
        Row(["Total", *(Number(x, "€m") for x in sums), Number(split.shares.sum(), "%")], "total")
    )
    header = [who, "Alone", *(key.capitalize() for key in METHODS), "Shapley share"]
    top = int(np.argmax(split.shares))
    return Topic(
        f"{split.players[top]} takes {percent(split.shares[top], 0)} of the {money(split.total)} "
        f"basic SCR {shared.date}",
        allocation_chart(shared),
        note="A Shapley share is what each adds to the basic SCR (BSCR) on joining the others, "
        "averaged over every order of arrival. The shares add up to the total.",
        details=[Table(f"Basic SCR by {who.lower()}, {shared.date}", header, rows)],
    )


def _table(statement: statements.Statement) -> Table:
    rows = [
        Row(
            [
                row.label,
                *(Number(x, row.unit) if math.isfinite(x) else row.missing for x in row.values),
            ],
            "total" if row.total else "detail" if row.detail else "",
        )
        for row in statement.rows
    ]
    return Table(statement.title, ["", *map(str, statement.years)], rows)
