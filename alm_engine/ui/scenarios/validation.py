"""The Validation tab: verdicts, confidence bands and convergence."""

import streamlit as st

from alm_engine.market.scenarios import MEASURE_LABELS
from alm_engine.market.validation.probe import FAMILY_LABELS
from alm_engine.market.validation.verdicts import (
    DEFAULT_YEARS,
    FALSE_ALARM_RATE,
    Validation,
    validate,
)
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios import shared
from alm_engine.units import basis_points, percent
from alm_engine.views.charts.scenarios import check_chart, convergence_chart

_VISIBLE_CURVE_GAP = 5e-5


def show_validation() -> None:
    study = ui.study()
    market = study.market
    real_world = market.rates.model == "nelson_siegel" or market.imported.drives("real_world")
    with ui.inputs():
        measure = shared.measure_choice("real_world" if real_world else "risk_neutral", "tested")
        years = shared.years_choice(DEFAULT_YEARS, "tested_years")
        shared.rate_model_field()
        ui.field("market.sampling")
        ui.fields("simulation")
    result = validate(market, study.simulation, measure, years)
    kind = MEASURE_LABELS[measure].lower()
    subject = f"{result.scenarios:,} {kind} scenarios over {result.years} years"
    if failed := result.failed:
        names = "; ".join(check.name for check in failed[:3]) + "…" * (len(failed) > 3)
        ui.answer(f"**{len(failed)} of {len(result.checks)} checks fail** on {subject}: {names}.")
    else:
        ui.answer(f"**All {len(result.checks)} checks pass** on {subject}.")
    ui.headlines(_headlines(result))
    checks = {check.name: check for check in (*failed, *result.checks)}
    labels = {name: name + " (fails)" * (not check.passed) for name, check in checks.items()}
    check = checks[ui.choice("Check", labels, key="check")]
    left, right = st.columns(2)
    with left:
        ui.chart(check_chart(check), key="check", height=320)
    with right:
        ui.chart(convergence_chart(result, check), key="convergence", height=320)
    _notes(result, market.imported.drives(measure))
    _table(result)


def _headlines(result: Validation) -> list[ui.Headline]:
    headlines = []
    for family, label in FAMILY_LABELS.items():
        if verdicts := [check.passed for check in result.checks if check.family == family]:
            headlines.append(ui.Headline(label, f"{sum(verdicts)} of {len(verdicts)} pass"))
    return headlines


def _notes(result: Validation, imported: bool) -> None:
    ui.note(
        f"The bands allow for {result.points} points tested together: a correct generator fails "
        f"any of them at most about {percent(FALSE_ALARM_RATE, 0)} of the time."
    )
    if imported:
        ui.note(
            "The martingale tests of an imported set need no model. Option prices, moments and "
            "correlations compare it with the study's models: enter the provider's parameters."
        )
    if result.untestable:
        ui.warn(
            f"{result.untestable} distant points are left out: their mean lies in paths too rare "
            "for this many scenarios."
        )
    if result.curve_gap > _VISIBLE_CURVE_GAP:
        ui.warn(
            f"The set's opening curve is up to {basis_points(result.curve_gap)} from the study's."
        )


def _table(result: Validation) -> None:
    ui.heading("Every check, at the date nearest to failing")
    checks = result.checks
    figures = {
        "Theory": "expected",
        "Scenarios": "estimate",
        "Allowed from": "low",
        "Allowed to": "high",
    }
    ui.table(
        {
            "Check": [check.name for check in checks],
            "Verdict": ["Pass" if check.passed else "FAIL" for check in checks],
            "Year": [
                f"{check.years[check.worst]:g}" if check.years[0] else "all" for check in checks
            ],
            **{
                title: [getattr(c, name)[c.worst] for c in checks]
                for title, name in figures.items()
            },
        },
        decimals=dict.fromkeys(figures, 5),
    )
