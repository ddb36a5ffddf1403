"""The 2026 rules beside those of 2027."""

from functools import partial

from alm_engine.api.plan import compare_rules
from alm_engine.nonlife.plan.results import Projection
from alm_engine.solvency.rules import rule_set
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views.charts.plan import reform_waterfall
from alm_engine.views.plan import plan_cautions
from alm_engine.views.statements import by_year, row
from alm_engine.views.view import Chart, Headline, Number, Row, View
from alm_engine.views.wording import worded


def reform_view(study: Study, date: int = 0) -> View:
    """`date` is the position of a year end, from 0 for the opening."""
    reform, date = compare_rules(study), min(date, study.plan.years)
    plans, at = {"2026": reform.before, "2027": reform.after}, (0, date)
    steps = [
        Row([name, *(Number(x, "%", change=True) for x in change)], key=name)
        for name, change in reform.steps.items()
    ]
    largest = max(steps, key=lambda step: abs(reform.steps[step.key][date]))
    rows = [*_figures("2026", reform.before), *steps, *_figures("2027", reform.after)]
    coverage, required = [], []
    for name, plan in plans.items():
        figure = partial(Headline, f"Coverage, {name} rules", key=f"coverage_rules_{name}")
        coverage.append(figure(plan.coverage[at], "%", better="higher"))
        figure = partial(Headline, f"SCR, {name} rules", key=f"scr_rules_{name}")
        required.append(figure(plan.scr[at], "€m", better="lower"))
    cautions = plan_cautions(study)
    if study.solvency.rules not in plans:
        own = rule_set(study.solvency.rules).title
        cautions.insert(0, f"The study uses {own}, so its other figures differ from both of these.")
    return View(
        f"The 2027 rules take coverage at the end of {reform.before.years[date]} from "
        f"{percent(reform.before.coverage[at])} to {percent(reform.after.coverage[at])}. The "
        f"largest step is {largest.key.lower()}, at {worded(largest.cells[1 + date])}.",
        [*coverage, *required],
        [Chart("reform", partial(reform_waterfall, reform, date))],
        [by_year("reform", "2026 against 2027 rules", reform.before.years, rows)],
        [
            "Each rule set applies to every year. The steps are taken in the order shown, with the "
            "dividends of the 2026 rules until the last."
        ],
        cautions,
    )


def _figures(name: str, plan: Projection) -> list[Row]:
    modules = plan.capital.requirement.modules
    details = {
        "Eligible own funds": plan.own_funds,
        "Risk margin": plan.liabilities.risk_margin,
        "Market SCR": modules["market"],
        "Non-life SCR": modules["non_life"],
        "SCR": plan.scr,
        "MCR": plan.mcr,
    }
    coverage = row(f"Coverage, {name} rules", plan.coverage, "%", "total")
    return [coverage, *(row(*each, style="detail") for each in details.items())]
