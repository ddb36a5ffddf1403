"""Frequency and severity laws fitted to a file."""

from alm_engine.claims.aggregate import Aggregate
from alm_engine.claims.fitting.frequency import FrequencyAnalysis, FrequencyFit
from alm_engine.claims.fitting.severity import MODEL_LABELS, SeverityAnalysis, SeverityFit
from alm_engine.section import Unit
from alm_engine.units import money, percent
from alm_engine.views.charts.claims_fit import counts_chart, mean_excess_chart, quantile_chart
from alm_engine.views.view import Chart, Row, Table, View, headline, numbers

TOTAL_LEVELS = (0.5, 0.9, 0.99, 0.995)
_WHAT_IT_SETS = {
    "policy": "Differences between policies diversify, so this fit sets a line's frequency and "
    "count dispersion, and leaves its systematic volatility.",
    "year": "Differences between years do not diversify, so this fit sets a line's frequency and "
    "systematic volatility.",
}
_STATED_APART = ("tail_probability", "tail_threshold", "tail_limit")


def frequency_view(analysis: FrequencyAnalysis, fit: FrequencyFit) -> View:
    fits, per_policy = analysis.fits, analysis.has_exposure or analysis.by == "policy"
    unit: Unit = "%" if per_policy else ""
    headlines = [
        headline(
            "rows", "Policies" if analysis.by == "policy" else "Years", analysis.rows, "count"
        ),
        headline("claims", "Claims", analysis.claims, "count"),
    ]
    rate, over = f"{fit.frequency:,.1f} claims a year", f"in {analysis.rows} years"
    if per_policy:
        rate = f"a frequency of {percent(fit.frequency, 2)}"
        over = f"on {analysis.exposure:,.1f} policy-years"
        headlines.append(headline("exposure", "Policy-years", analysis.exposure, "count"))
    meaning = "Pearson's dispersion: 1 for Poisson counts."
    headlines.append(headline("dispersion", "Variance over mean", analysis.dispersion, "", meaning))
    verdict = ", and has the lower AIC" if fit is analysis.best else ", but has the higher AIC"
    mean = "Frequency" if per_policy else "Claims a year"
    columns = {
        "Law": [MODEL_LABELS[each.law] for each in fits],
        mean: numbers([each.frequency for each in fits], unit, decimals=3),
        "Standard error": numbers([each.frequency_error for each in fits], unit, decimals=3),
        "Mixing variance": numbers([each.mixing_variance for each in fits], "", decimals=4),
        "Log-likelihood": numbers([each.log_likelihood for each in fits], "", decimals=1),
        "AIC": numbers([each.aic for each in fits], "", decimals=1),
    }
    title = f"{analysis.claims:,.0f} claims {over}; variance over mean {analysis.dispersion:.3f}"
    return View(
        f"The {MODEL_LABELS[fit.law]} fit gives {rate}{verdict * (len(fits) > 1)}.",
        headlines,
        [Chart("frequency-fit", lambda: counts_chart(analysis, fit), 320)],
        [Table.of_columns(title, columns, key="frequency_fits")],
        [_WHAT_IT_SETS[analysis.by]],
        analysis.notes,
    )


def severity_view(analysis: SeverityAnalysis, fit: SeverityFit) -> View:
    fits, threshold, above = analysis.fits, _cost(analysis.threshold), analysis.exceedances
    columns = {
        "Law": [MODEL_LABELS[each.model] for each in fits],
        "AIC": numbers([each.aic for each in fits], "", decimals=1),
        "Mean (€)": numbers([each.mean for each in fits], "", decimals=2),
        "Warnings": numbers([len(each.warnings) for each in fits], "count"),
        "Parameters": [_parameters(each) for each in fits],
    }
    title = f"{analysis.claims:,} claims; {above:,} above the threshold of {threshold}"
    tables = [Table.of_columns(title, columns, key="severity_fits")]
    if rows := [Row([MODEL_LABELS[each.model], text]) for each in fits for text in each.warnings]:
        header = ("Law", "Warning")
        tables.append(Table("Warnings by law", header, rows, key="misfits", folded=True))
    verdict = "but see the warning" if fit.warnings else "and it meets the observed tail"
    capped = f"The Pareto tail is capped at {_cost(fit.severity.tail_limit)}."
    error = f"standard error {_cost(analysis.mean_error)}"
    return View(
        f"The {MODEL_LABELS[fit.model]} fit gives a mean cost of {_cost(fit.mean)} against "
        f"{_cost(analysis.mean)} observed, {verdict}.",
        [
            headline("claims", "Claims", analysis.claims, "count"),
            headline("observed_mean", "Observed mean", _cost(analysis.mean), "", note=error),
            headline("largest", "Largest claim", _cost(analysis.largest), ""),
            headline("tail", "Above the threshold", above, "", note=f"of {threshold}", decimals=0),
        ],
        [
            Chart("severity-qq", lambda: quantile_chart(analysis, fit), 340),
            Chart("mean-excess", lambda: mean_excess_chart(analysis, fit), 340),
        ],
        tables,
        [capped] * bool(fit.severity.tail_probability) + list(analysis.notes),
        fit.warnings,
    )


def fitted_total_view(total: Aggregate) -> View:
    header = ["Mean", *map(percent, TOTAL_LEVELS)]
    figures = numbers([total.mean, *total.quantile(TOTAL_LEVELS)], "", decimals=2)
    return View(
        f"Together, the two fits give {_cost(total.mean)} of claims a year.",
        tables=[Table("A year's total in euros, by FFT", header, [Row(figures)], key="total")],
    )


def _parameters(fit: SeverityFit) -> str:
    shown = (item for item in fit.parameters.items() if item[0] not in _STATED_APART)
    return ", ".join(f"{name.replace('_', ' ')} {value:,.6g}" for name, value in shown)


def _cost(amount: float) -> str:
    """With cents for small amounts, which a listing in thousands or millions gives."""
    return money(amount) if amount >= 100 else f"€{amount:.2f}"
