"""The cost of a claim: the line's own law, or a fit to a file."""

import streamlit as st

from alm_engine.arrays import Floats
from alm_engine.claims.fitting.apply import with_severity
from alm_engine.claims.fitting.severity import MODEL_LABELS, SeverityAnalysis, fit_severity
from alm_engine.claims.profile import largest_claim
from alm_engine.claims.section import Line
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen, mean_cost_input
from alm_engine.ui.liabilities.distribution import has_no_claims
from alm_engine.ui.liabilities.fit_inputs import choose_method, claims_file, offer
from alm_engine.units import money
from alm_engine.views.charts.claims_fit import mean_excess_chart, quantile_chart
from alm_engine.views.charts.liabilities import large_claims_chart

_TEMPLATE = "accident date,claim amount\n2024-01-17,1250.00\n2024-02-03,18400.50\n"


def show(chosen: Chosen) -> None:
    above = st.container()
    data = claims_file("Fit a claims listing", _TEMPLATE)
    with above, ui.guard():
        if data and data.costs is not None:
            _show_fit(chosen, data.costs, data.name)
            return
        if data:
            ui.warn(f"{ui.text(data.name)} holds no costs of single claims. See the Frequency tab.")
        _show_line(chosen)


def _show_line(chosen: Chosen) -> None:
    key = f"{chosen.key}.severity"
    with ui.inputs():
        ui.field(f"{key}.law")
        mean_cost_input(chosen)
        ui.field(f"{key}.variation")
        ui.section(key, "Pareto tail", expanded=bool(chosen.line.severity.tail_probability))
        ui.note("Premium is a loading on expected claims, so it moves with the tail.")
    if has_no_claims(chosen):
        return
    mean, rare = chosen.line.severity.expected_cost, largest_claim(chosen.line, 200)
    ui.answer(
        f"A claim on {chosen.name} costs **{money(mean)}** on average, and more than "
        f"**{money(rare)}** once in 200 years. Load a file below to fit this."
    )
    ui.headlines(lambda study: _line_figures(chosen.of(study)))
    ui.chart(lambda study: large_claims_chart(chosen.of(study)), key="large-claims", height=300)


def _line_figures(line: Line) -> list[ui.Headline]:
    periods = {"Exceeded once a year": 1, "Once in 10 years": 10, "Once in 200 years": 200}
    return [
        ui.Headline("Mean cost", line.severity.expected_cost, "€"),
        *(ui.Headline(words, largest_claim(line, years), "€m") for words, years in periods.items()),
    ]


def _show_fit(chosen: Chosen, costs: Floats, source: str) -> None:
    def optional(label: str, placeholder: str, help: str) -> float | None:
        # Keyed by the data, so that one file's threshold is never applied to another.
        key = f"fit:{label}:{source}:{len(costs)}:{costs.max()}"
        return st.number_input(
            label, 0.0, value=None, format="%.12g", placeholder=placeholder, key=key, help=help
        )

    with ui.inputs():
        method = choose_method()
        models = st.container()
        threshold = optional(
            "Tail threshold (€)",
            "Under the largest claims",
            "Where the mean excess starts to rise steadily. In French: seuil des graves.",
        )
        limit = optional(
            "Largest possible claim (€)",
            "10 × the largest seen",
            "Caps the Pareto tail. It weighs on the mean when the shape is near 1.",
        )
    analysis = fit_severity(costs, method, threshold, limit)
    with models:
        labels = {fit.model: MODEL_LABELS[fit.model] for fit in analysis.fits}
        fit = analysis.fit(ui.choice("Law", labels, key="cost_law", default=analysis.best.model))
    verdict = "but see the warning" if fit.warnings else "and it meets the observed tail"
    ui.answer(
        f"The **{MODEL_LABELS[fit.model]}** fit gives a mean cost of **{_cost(fit.mean)}** against "
        f"{_cost(analysis.mean)} observed, {verdict}."
    )
    ui.headlines(
        [
            ui.Headline("Claims", analysis.claims, "count"),
            ui.Headline(
                "Observed mean",
                _cost(analysis.mean),
                note=f"standard error {_cost(analysis.mean_error)}",
            ),
            ui.Headline("Largest claim", _cost(analysis.largest)),
            ui.Headline(
                "Above the threshold",
                analysis.exceedances,
                "count",
                note=f"of {_cost(analysis.threshold)}",
            ),
        ]
    )
    if fit.warnings:
        ui.warn(ui.text(" ".join(fit.warnings)))
    offer(chosen, lambda keep: with_severity(chosen.line, fit.severity, keep), "severity")
    left, right = st.columns(2)
    with left:
        ui.chart(quantile_chart(analysis, fit), key="severity-qq", height=340)
    with right:
        ui.chart(mean_excess_chart(analysis, fit), key="mean-excess", height=340)
    _compare(analysis)


def _compare(analysis: SeverityAnalysis) -> None:
    fits = analysis.fits
    ui.table(
        {
            "Law": [MODEL_LABELS[fit.model] for fit in fits],
            "AIC": [fit.aic for fit in fits],
            "Mean": [fit.mean for fit in fits],
            "Warnings": [len(fit.warnings) for fit in fits],
            "Parameters": [fit.parameters_in_words for fit in fits],
        },
        units={"Mean": "€"},
        decimals={"AIC": 0, "Mean": 2},
    )
    for note in analysis.notes:
        ui.note(ui.text(note))


def _cost(amount: float) -> str:
    """With cents for small amounts, which a listing in thousands or millions gives."""
    return money(amount) if amount >= 100 else f"€{amount:.2f}"
