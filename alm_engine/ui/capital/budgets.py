"""From the target coverage to a budget for each module."""

from alm_engine.api.capital import consumption, risk_budgets
from alm_engine.capital.budgets import Budgets
from alm_engine.solvency.aggregation import LABELS
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.capital.source import METHOD_LABELS, decimals, source_choice, source_inputs
from alm_engine.units import listed, money, percent
from alm_engine.views.cautions import catastrophe_note
from alm_engine.views.charts.capital import budget_chart


def show() -> None:
    with ui.inputs():
        ui.slider("policy.target_coverage", 1, 3, 0.05)
        ui.field("capital.budget_key", labels=METHOD_LABELS)
        ui.field("capital.target_bscr")
        source_inputs(source_choice())
    study = ui.study()
    budgets = risk_budgets(study)
    ui.answer(_sentence(study, budgets))
    ui.headlines(_headlines)
    ui.chart(lambda each: budget_chart(risk_budgets(each)), key="capital-budgets")
    used = [name for name, amount in budgets.modules.items() if amount]
    amounts = {
        "Used": [budgets.modules[name] for name in used],
        "Budget": [budgets.budgets[name] for name in used],
        "Room": [budgets.budgets[name] - budgets.modules[name] for name in used],
    }
    ui.table(
        {"Module": [LABELS[name] for name in used], **amounts},
        units=dict.fromkeys(amounts, "€m"),
        decimals=dict.fromkeys(amounts, decimals(budgets.allocation.total)),
    )
    ui.note(
        f"Budgets are in the {METHOD_LABELS[study.capital.budget_key]} proportions, scaled so that "
        "they aggregate to the envelope. All keys but the proportional one favour the largest "
        "module, so a small module can be over budget while the company is within its envelope."
    )
    if study.capital.source == "plan":
        ui.note(catastrophe_note(study.solvency))


def _sentence(study: Study, budgets: Budgets) -> str:
    target = percent(study.policy.target_coverage, 0)
    if not budgets.envelope:
        return (
            f"Own funds of {money(budgets.own_funds)} leave no room for risk at {target} coverage."
        )
    room = budgets.envelope - budgets.allocation.total
    start = "The envelope allows" if study.capital.target_bscr else f"A coverage of {target} allows"
    gap = f"{money(abs(room))} {'more' if room > 0 else 'less'} than is used"
    over = [LABELS[name].lower() for name in budgets.over_budget]
    verdict = f"Over budget: **{listed(over)}**." if over else "Every module is within its budget."
    gap = "just what is used" if abs(room) < 1e-6 * budgets.envelope else gap
    return f"{start} a BSCR of **{money(budgets.envelope)}**, {gap}. {verdict}"


def _headlines(study: Study) -> list[ui.Headline]:
    budgets = risk_budgets(study)
    date = f" {consumption(study, 'module').date}" if study.capital.source == "plan" else ""
    return [
        ui.Headline(
            "Own funds",
            budgets.own_funds,
            "€m",
            better="higher",
            note=f"{percent(budgets.coverage, 0)} of the SCR{date}",
        ),
        ui.Headline(
            "SCR allowed",
            budgets.scr_at_envelope,
            "€m",
            note=f"at {percent(budgets.coverage_at_envelope, 0)} coverage",
        ),
        ui.Headline(
            "BSCR envelope",
            budgets.envelope,
            "€m",
            better="higher",
            help="The BSCR that gives the SCR allowed, after operational risk and tax relief.",
        ),
        ui.Headline("BSCR used", budgets.allocation.total, "€m", better="lower"),
    ]
