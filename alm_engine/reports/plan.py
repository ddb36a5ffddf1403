"""Coverage over the plan."""

import math

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.plan import run_plan, run_stresses
from alm_engine.assets.opening import adoption
from alm_engine.nonlife.plan.results import Projection, below
from alm_engine.nonlife.policy import Policy
from alm_engine.reports.legacy import KeyFigure, Topic
from alm_engine.reports.model import Chapter
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views import statements
from alm_engine.views.charts import theme
from alm_engine.views.charts.plan import coverage_chart
from alm_engine.views.view import Number, Row, Table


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
