"""The number of claims: the line's own law, or a fit to a file."""

import streamlit as st

from alm_engine.claims.fitting.apply import with_frequency
from alm_engine.claims.fitting.frequency import ClaimCounts, fit_frequency
from alm_engine.claims.fitting.severity import MODEL_LABELS
from alm_engine.claims.profile import claim_numbers
from alm_engine.claims.section import Line
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen, frequency_input
from alm_engine.ui.liabilities.distribution import has_no_claims
from alm_engine.ui.liabilities.fit_inputs import choose_method, claims_file, offer
from alm_engine.units import percent
from alm_engine.views.charts.claims_fit import counts_chart
from alm_engine.views.charts.liabilities import claim_numbers_chart

_TEMPLATE = "year,claim count,exposure\n2022,1510,25000\n2023,1690,25600\n2024,1545,26300\n"


def show(chosen: Chosen) -> None:
    above = st.container()
    data = claims_file("Fit a policy file or yearly counts", _TEMPLATE)
    with above, ui.guard():
        if data and data.counts:
            _show_fit(chosen, data.counts)
            return
        if data:
            ui.warn(f"{ui.text(data.name)} holds no numbers of claims. See the Severity tab.")
        _show_line(chosen)


def _show_line(chosen: Chosen) -> None:
    with ui.inputs():
        frequency_input(chosen)
        ui.field(f"{chosen.key}.dispersion")
        ui.slider(f"{chosen.key}.systematic_volatility", 0, 0.3)
        ui.field(f"{chosen.key}.frequency_trend")
    if has_no_claims(chosen):
        return
    ui.answer(
        f"{chosen.name} expects **{chosen.line.claim_count:,.0f}** claims a year, give or take "
        f"**{claim_numbers(chosen.line).deviation:,.0f}**. Load a file below to fit this."
    )
    ui.headlines(lambda study: _line_figures(chosen.of(study)))
    ui.chart(lambda study: claim_numbers_chart(chosen.of(study)), key="claim-numbers", height=300)


def _line_figures(line: Line) -> list[ui.Headline]:
    numbers = claim_numbers(line)
    return [
        ui.Headline("Frequency", line.frequency, "%", decimals=2),
        ui.Headline("Claims a year", line.claim_count, "count"),
        ui.Headline("Standard deviation", numbers.deviation, "count"),
        ui.Headline("1 year in 200", numbers.quantile, "count"),
    ]


def _show_fit(chosen: Chosen, counts: ClaimCounts) -> None:
    with ui.inputs():
        analysis = fit_frequency(counts, choose_method())
        fits = {fit.law: fit for fit in analysis.fits}
        fit = fits[ui.choice("Law", {law: MODEL_LABELS[law] for law in fits}, key="count_law")]
    per_policy = counts.has_exposure or counts.by == "policy"
    rate = (
        f"a frequency of **{percent(fit.frequency, 2)}**"
        if per_policy
        else f"**{fit.frequency:,.1f}** claims a year"
    )
    verdict = (
        ""
        if len(fits) == 1
        else ", and has the lower AIC"
        if fit is analysis.best
        else ", but has the higher AIC"
    )
    ui.answer(f"The **{MODEL_LABELS[fit.law]}** fit gives {rate}{verdict}.")
    ui.headlines(
        [
            ui.Headline("Policies" if counts.by == "policy" else "Years", analysis.rows, "count"),
            ui.Headline("Claims", analysis.claims, "count"),
            *([ui.Headline("Policy-years", analysis.exposure, "count")] if per_policy else []),
            ui.Headline(
                "Variance over mean",
                analysis.dispersion,
                decimals=2,
                help="Pearson's dispersion: 1 for Poisson counts.",
            ),
        ]
    )
    for note in analysis.notes:
        ui.warn(ui.text(note))
    offer(chosen, lambda keep: with_frequency(chosen.line, analysis, fit, keep), "frequency")
    ui.chart(counts_chart(counts, analysis, fit), key="frequency-fit", height=320)
    mean = "Frequency" if per_policy else "Claims a year"
    ui.table(
        {
            "Law": [MODEL_LABELS[law] for law in fits],
            mean: [each.frequency for each in fits.values()],
            "Standard error": [each.frequency_error for each in fits.values()],
            "Mixing variance": [each.mixing_variance for each in fits.values()],
            "Log-likelihood": [each.log_likelihood for each in fits.values()],
            "AIC": [each.aic for each in fits.values()],
        },
        units={mean: "%", "Standard error": "%"} if per_policy else {},
        decimals={
            mean: 2,
            "Standard error": 2,
            "Mixing variance": 4,
            "Log-likelihood": 1,
            "AIC": 1,
        },
    )
    ui.note(
        "Differences between policies diversify, so this fit sets the line's frequency and count "
        "dispersion, and leaves its systematic volatility."
        if counts.by == "policy"
        else "Differences between years do not diversify, so this fit sets the line's frequency "
        "and systematic volatility."
    )
