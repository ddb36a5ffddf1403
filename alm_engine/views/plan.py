"""The central plan: its coverage, its accounts, the parts of its SCR, and the 2027 reform."""

from dataclasses import replace
from functools import partial

from alm_engine.api.plan import compare_rules, run_plan
from alm_engine.arrays import Floats
from alm_engine.nonlife.plan.results import Projection, below
from alm_engine.nonlife.policy import Policy
from alm_engine.section import Unit
from alm_engine.solvency.aggregation import LABELS
from alm_engine.solvency.rules import rule_set
from alm_engine.study.document import Study
from alm_engine.units import listed, money, percent
from alm_engine.views import statements
from alm_engine.views.cautions import non_life_cautions
from alm_engine.views.charts import plan as charts
from alm_engine.views.statements import by_year, row
from alm_engine.views.view import Chart, Headline, Number, Row, Table, View, cost, gain
from alm_engine.views.wording import worded

_HELP = {
    "combined_ratio": "Claims and expenses over earned premium, net of reinsurance "
    "(ratio combiné).",
    "roe": "Net result over closing equity, before the dividend.",
    "roa": "Result before tax over investments at book value.",
    "result_over_scr": "Net result over the closing SCR.",
    "surplus": "Own funds less SCR.",
}


def plan_cautions(study: Study) -> list[str]:
    """For every result that rests on the central plan."""
    plan = run_plan(study)
    short = [str(year) for year in plan.years[below(plan.mcr_coverage[0], 1.0)]]
    uncovered = [f"The MCR is not covered in {listed(short)}."] if short else []
    return [*uncovered, *non_life_cautions(study)]


def dividend_note(policy: Policy) -> str:
    if policy.plan_rule == "solvency1":
        return (
            "Dividends and capital injections follow the Solvency I margin, whatever the coverage."
        )
    return (
        f"The dividend is cut before coverage falls below the {percent(policy.target_coverage, 0)} "
        "target, and no capital is raised."
    )


def coverage_view(study: Study, recommended: Study | None = None) -> View:
    """`recommended` is the study once it has adopted the frontier's recommendation."""
    plan, policy = run_plan(study), study.policy
    first, second, last = plan.years[[0, 1, -1]]
    brief = statements.summary(plan)
    notes = [
        "With the current allocation, at expected markets and claims. Own funds are after the "
        "year's dividend.",
        dividend_note(policy),
        f"The alert level is {percent(policy.alert_coverage, 0)}.",
    ]
    adopted = None if recommended is None else run_plan(recommended)
    if adopted is not None:
        extra = row("SCR coverage with the recommendation", adopted.coverage, "%")
        brief = replace(brief, rows=[*brief.rows, extra])
        notes.append(f"With the recommendation, coverage is {_standing(adopted, policy)}.")
    # With a decimal, or 124.9% against a level of 125% would read as a contradiction.
    levels = {percent(level, 0) for level in (1.0, policy.alert_coverage, policy.target_coverage)}
    start, end = (percent(x, int(percent(x, 0) in levels)) for x in plan.coverage[0, [0, -1]])
    meaning = "Eligible own funds over the SCR (ratio de couverture)."
    coverage = partial(gain, unit="%", decimals=0, help=meaning)
    # A baseline may cover other years, so the key of a figure that names its year holds that year.
    return View(
        f"Own funds cover the SCR at {start} at the end of {first} and {end} in {last}. "
        f"That is {_standing(plan, policy)}.",
        [
            coverage(f"coverage_{first}", f"Coverage {first}", plan.coverage[0, 0]),
            coverage(f"coverage_{last}", f"Coverage {last}", plan.coverage[0, -1]),
            gain(f"own_funds_{first}", f"Own funds {first}", plan.own_funds[0, 0]),
            cost(f"scr_{first}", f"SCR {first}", plan.scr[0, 0]),
            gain(f"result_{second}", f"Net result {second}", plan.net_result[0, 1]),
        ],
        [
            Chart("coverage", partial(charts.coverage_chart, plan, policy, adopted)),
            Chart("own-funds", partial(charts.own_funds_chart, plan)),
        ],
        [brief],
        notes,
        plan_cautions(study),
    )


def _standing(plan: Projection, policy: Policy) -> str:
    coverage, target = plan.coverage[0], f"the {percent(policy.target_coverage, 0)} target"
    levels = (
        (1.0, "100%"),
        (policy.alert_coverage, f"the {percent(policy.alert_coverage, 0)} alert level"),
        (policy.target_coverage, target),
    )
    for level, words in levels:
        if years := [str(year) for year in plan.years[below(coverage, level)]]:
            when = "throughout" if len(years) == len(coverage) else f"in {listed(years)}"
            return f"below {words} {when}, at worst {percent(coverage.min())}"
    return f"never below {target}"


def accounts_view(study: Study) -> View:
    plan, classes = run_plan(study), study.asset_classes
    year, ratio = plan.years[1], plan.underwriting.combined_ratio

    def figure(key: str, name: str, values: Floats, unit: Unit = "%", **more: str) -> Headline:
        return gain(f"{key}_{year}", f"{name} {year}", values[0, 1], unit, _HELP[key], **more)

    return View(
        f"The net result is {money(plan.net_result[0, 1])} in {year} and "
        f"{money(plan.net_result[0, -1])} in {plan.years[-1]}, when statutory equity reaches "
        f"{money(plan.books.equity[0, -1])}.",
        [
            figure("combined_ratio", "Combined ratio", ratio, better="lower"),
            figure("roe", "ROE", plan.return_on_equity),
            figure("roa", "ROA", plan.return_on_assets),
            figure("result_over_scr", "Result over SCR", plan.return_on_scr),
            figure("surplus", "Surplus", plan.surplus, "€m"),
        ],
        [Chart("plan-result", partial(charts.result_chart, plan))],
        [
            statements.profit_and_loss(plan),
            statements.result_by_line(plan, study.liabilities.names),
            statements.statutory_balance_sheet(plan, classes),
            statements.economic_balance_sheet(plan, classes),
        ],
        ["Equity is rolled forward from the result, and the books balance in every year."],
        plan_cautions(study),
    )


def requirement_view(study: Study, date: int = 0) -> View:
    """`date` is the position of a year end, from 0 for the opening."""
    plan, date = run_plan(study), min(date, study.plan.years)
    required, at, cautions = plan.capital.requirement, (0, date), plan_cautions(study)
    largest = max(required.modules, key=lambda name: required.modules[name][at])
    orsa = "The SCR with the company's own risks (besoin global de solvabilité)."
    gaps = [gap for gap in statements.not_covered(study.solvency) if gap not in cautions]
    tables = [
        statements.capital_requirement(plan),
        Table.of_columns("Not covered", {"": gaps}, key="not_covered", folded=True),
    ]
    if reasons := list(rule_set(study.solvency.rules).unconfirmed.values()):
        title = "Parameters not confirmed against the legal text"
        tables.append(Table.of_columns(title, {"": reasons}, key="unconfirmed", folded=True))
    return View(
        f"The SCR is {money(plan.scr[at])} at the end of {plan.years[date]}. The largest module is "
        f"{LABELS[largest].lower()} risk, at {money(required.modules[largest][at])}.",
        [
            cost("bscr", "Basic SCR", required.bscr[at]),
            cost("scr", "SCR", plan.scr[at]),
            cost("orsa_capital", "ORSA capital", plan.orsa_capital[at], help=orsa),
            cost("mcr", "MCR", plan.mcr[at]),
            gain("mcr_coverage", "MCR coverage", plan.mcr_coverage[at], "%", decimals=0),
        ],
        [
            Chart("scr", partial(charts.scr_waterfall, plan, date)),
            Chart("scr-risks", partial(charts.sub_module_chart, plan, date)),
        ],
        tables,
        ["Standard formula, with the current allocation."],
        cautions,
    )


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
        key, rules = f"rules_{name}", f"{name} rules"
        coverage.append(gain(f"coverage_{key}", f"Coverage, {rules}", plan.coverage[at], "%"))
        required.append(cost(f"scr_{key}", f"SCR, {rules}", plan.scr[at]))
    cautions = plan_cautions(study)
    if study.solvency.rules not in plans:
        own = rule_set(study.solvency.rules).title
        cautions.insert(0, f"The study uses {own}, so its other figures differ from both of these.")
    return View(
        f"The 2027 rules take coverage at the end of {reform.before.years[date]} from "
        f"{percent(reform.before.coverage[at])} to {percent(reform.after.coverage[at])}. The "
        f"largest step is {largest.key.lower()}, at {worded(largest.cells[1 + date])}.",
        [*coverage, *required],
        [Chart("reform", partial(charts.reform_waterfall, reform, date))],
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
