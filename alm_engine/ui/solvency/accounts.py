"""The profit and loss account and the two balance sheets."""

from alm_engine.api.plan import run_plan
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.solvency.shared import show_statement
from alm_engine.units import money
from alm_engine.views.charts.plan import result_chart
from alm_engine.views.statements import STATEMENTS, result_by_line

_CHOICES = {
    "result": "Profit and loss",
    "statutory": "Statutory balance sheet",
    "economic": "Economic balance sheet",
}


def show() -> None:
    study = ui.study()
    plan = run_plan(study)
    ui.answer(
        f"The net result is **{money(plan.net_result[0, 1])}** in {plan.years[1]} and "
        f"**{money(plan.net_result[0, -1])}** in {plan.years[-1]}, when statutory equity reaches "
        f"{money(plan.books.equity[0, -1])}."
    )
    ui.headlines(_headlines)
    ui.chart(lambda drawn: result_chart(run_plan(drawn)), key="plan-result")
    key = ui.choice("Statement", _CHOICES, "statement", buttons=True)
    show_statement(STATEMENTS[key](plan), key)
    if key == "result":
        show_statement(result_by_line(plan, study.liabilities.names), "lines")
    ui.note(f"Equity is rolled forward from the result. {ui.balance_note(plan.max_balance_error)}")


def _headlines(study: Study) -> list[ui.Headline]:
    plan = run_plan(study)
    year = plan.years[1]
    ratios = (
        ("ROE", plan.return_on_equity, "Net result over closing equity, before the dividend."),
        ("ROA", plan.return_on_assets, "Result before tax over investments at book value."),
        ("Result over SCR", plan.return_on_scr, "Net result over the closing SCR."),
    )
    return [
        ui.Headline(
            f"Combined ratio {year}",
            plan.underwriting.combined_ratio[0, 1],
            "%",
            better="lower",
            help="Claims and expenses over earned premium, net of reinsurance (ratio combiné).",
        ),
        *(
            ui.Headline(f"{name} {year}", values[0, 1], "%", better="higher", help=meaning)
            for name, values, meaning in ratios
        ),
        ui.Headline(
            f"Surplus {year}", plan.surplus[0, 1], "€m", better="higher", help="Own funds less SCR."
        ),
    ]
