"""The SCR by module, the company's own risks, and what the formula here leaves out."""

import streamlit as st

from alm_engine.api.plan import run_plan
from alm_engine.solvency.aggregation import LABELS
from alm_engine.solvency.rules import rule_set
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.solvency.shared import show_statement
from alm_engine.units import money
from alm_engine.views.charts.plan import scr_waterfall, sub_module_chart
from alm_engine.views.statements import capital_requirement, not_covered


def show(date: int) -> None:
    study = ui.study()
    plan, rules = run_plan(study), rule_set(study.solvency.rules)
    modules = {name: amount[0, date] for name, amount in plan.capital.requirement.modules.items()}
    largest = max(modules, key=lambda name: modules[name])
    ui.answer(
        f"The SCR is **{money(plan.scr[0, date])}** at the end of {plan.years[date]}. The largest "
        f"module is **{LABELS[largest].lower()}** risk, at {money(modules[largest])}."
    )
    ui.headlines(lambda drawn: _headlines(drawn, min(date, drawn.plan.years)))
    ui.chart(scr_waterfall(plan, date), key="scr")
    ui.chart(sub_module_chart(plan, date), key="scr-risks")
    show_statement(capital_requirement(plan), "capital")

    ui.heading("Own risks")
    ui.note("Add a row for each risk outside the standard formula, to get the ORSA capital.")
    ui.grid("plan.own_risks")

    ui.heading("Not covered")
    st.markdown("\n".join(f"- {ui.text(gap)}" for gap in not_covered(study.solvency)))
    if rules.unconfirmed:
        ui.heading("Parameters not confirmed against the legal text")
        st.markdown("\n".join(f"- {ui.text(reason)}" for reason in rules.unconfirmed.values()))


def _headlines(study: Study, date: int) -> list[ui.Headline]:
    plan, at = run_plan(study), (0, date)
    orsa = "The SCR with the own risks entered below (besoin global de solvabilité)."
    return [
        ui.Headline("Basic SCR", plan.capital.requirement.bscr[at], "€m", better="lower"),
        ui.Headline("SCR", plan.scr[at], "€m", better="lower"),
        ui.Headline("ORSA capital", plan.orsa_capital[at], "€m", better="lower", help=orsa),
        ui.Headline("MCR", plan.mcr[at], "€m", better="lower"),
        ui.Headline("MCR coverage", plan.mcr_coverage[at], "%", better="higher", decimals=0),
    ]
