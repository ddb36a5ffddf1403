"""The 2026 rules beside those of 2027."""

from alm_engine.api.plan import compare_rules
from alm_engine.solvency.rules import rule_set
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.solvency.shared import show_statement
from alm_engine.units import percent
from alm_engine.views.charts.plan import reform_waterfall
from alm_engine.views.statements import rule_comparison


def show(date: int) -> None:
    reform = compare_rules(ui.study())
    before, after = (plan.coverage[0, date] for plan in (reform.before, reform.after))
    name, change = max(reform.steps.items(), key=lambda step: abs(step[1][date]))
    ui.answer(
        f"The 2027 rules take coverage at the end of {reform.before.years[date]} from "
        f"**{percent(before)}** to **{percent(after)}**. The largest step is "
        f"**{name.lower()}**, at {percent(change[date]).rstrip('%')} points."
    )
    ui.headlines(lambda study: _headlines(study, min(date, study.plan.years)))
    if (own := ui.study().solvency.rules) not in ("2026", "2027"):
        ui.note(f"The other tabs use {rule_set(own).title}, so their figures differ from both.")
    ui.chart(reform_waterfall(reform, date), key="reform")
    show_statement(rule_comparison(reform), "reform")
    ui.note(
        "Each rule set applies to every year. The steps are taken in the order shown, with the "
        "dividends of the 2026 rules until the last. The chart's axis does not start at zero."
    )


def _headlines(study: Study, date: int) -> list[ui.Headline]:
    reform, at = compare_rules(study), (0, date)
    plans = {"2026": reform.before, "2027": reform.after}
    return [
        *(
            ui.Headline(f"Coverage, {name} rules", plan.coverage[at], "%", better="higher")
            for name, plan in plans.items()
        ),
        *(
            ui.Headline(f"SCR, {name} rules", plan.scr[at], "€m", better="lower")
            for name, plan in plans.items()
        ),
    ]
