"""`alm fit` on a claims listing, a policy file or yearly counts."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import typer

from alm_engine.claims.aggregate import aggregate_claims
from alm_engine.claims.fitting.frequency import FrequencyAnalysis, Method, fit_frequency
from alm_engine.claims.fitting.severity import (
    MODEL_LABELS,
    SeverityAnalysis,
    SeverityFit,
    fit_severity,
)
from alm_engine.commands.common import print_table
from alm_engine.commands.output import print_json
from alm_engine.commands.reading import reading
from alm_engine.errors import InputError
from alm_engine.readers.claims import AMOUNT, COUNT, DEVELOPMENT, read_claims
from alm_engine.readers.table.file import UserFile

_LEVELS = (0.5, 0.9, 0.99, 0.995)


def names_claims(path: Path, sheet: str | None) -> bool:
    """Whether a header speaks of claims, whose yearly counts look like a market history too."""
    try:
        table = UserFile.open(path, {"sheet": sheet} if sheet else {}).table(AMOUNT, COUNT)
    except InputError:
        return False
    return any(map(table.has, (AMOUNT, COUNT, DEVELOPMENT)))


def fit_claims_file(
    path: Path,
    read: list[str] | None,
    sheet: str | None,
    column: str | None,
    method: Method,
    law: str | None,
    threshold: float | None,
    limit: float | None,
    as_json: bool,
) -> None:
    with reading(path, read, sheet=sheet, amount=column) as file:
        data = read_claims(file)
    if data.costs is None and (law, threshold, limit) != (None, None, None):
        raise InputError(
            f"{data.name} holds no costs of single claims for --law, --threshold or --limit."
        )
    frequency = fit_frequency(data.counts, method) if data.counts else None
    severity = None if data.costs is None else fit_severity(data.costs, method, threshold, limit)
    chosen = severity and (severity.fit(law) if law else severity.best)

    result: dict[str, Any] = {"method": method}
    if frequency:
        result["frequency"] = asdict(frequency.best) | asdict(frequency)
    if severity and chosen:
        result["severity"] = _severity_json(severity, chosen)
    if frequency and chosen and frequency.by == "year":
        count = frequency.best.frequency * frequency.exposure / frequency.rows
        total = aggregate_claims(chosen.severity, count, frequency.best.mixing_variance)
        quantiles = {str(level): float(total.quantile(level)) for level in _LEVELS}
        result["aggregate"] = {"mean": total.mean, "quantiles": quantiles}
    if as_json:
        print_json(result)
        return
    if frequency:
        _print_frequency(frequency)
    if severity and chosen:
        _print_severity(severity, chosen)
    if total_claims := result.get("aggregate"):
        figures = [total_claims["mean"], *total_claims["quantiles"].values()]
        header = ["Mean", *(f"{level:.1%}" for level in _LEVELS)]
        print_table("A year's total, by FFT", header, [[f"{x:,.2f}" for x in figures]])


def _severity_json(analysis: SeverityAnalysis, chosen: SeverityFit) -> dict[str, Any]:
    def described(fit: SeverityFit) -> dict[str, Any]:
        names = ("model", "parameters", "mean", "log_likelihood", "aic", "warnings")
        return {name: getattr(fit, name) for name in names} | {"line_severity": dict(fit.severity)}

    return described(chosen) | {
        "claims": analysis.claims,
        "observed_mean": analysis.mean,
        "largest": analysis.largest,
        "threshold": analysis.threshold,
        "exceedances": analysis.exceedances,
        "fits": [described(fit) for fit in analysis.fits],
        "notes": analysis.notes,
    }


def _print_frequency(analysis: FrequencyAnalysis) -> None:
    per_policy = analysis.has_exposure or analysis.by == "policy"
    over = (
        f"on {analysis.exposure:,.1f} policy-years" if per_policy else f"in {analysis.rows} years"
    )
    print_table(
        f"Frequency: {analysis.claims:,.0f} claims {over}; "
        f"variance over mean {analysis.dispersion:.3f}",
        [
            "Law",
            "Frequency" if per_policy else "Claims a year",
            "Standard error",
            "Mixing variance",
            "AIC",
        ],
        (
            [
                MODEL_LABELS[fit.law],
                f"{fit.frequency:,.6g}",
                f"{fit.frequency_error:,.3g}",
                f"{fit.mixing_variance:.4g}",
                f"{fit.aic:,.1f}",
            ]
            for fit in analysis.fits
        ),
    )
    typer.echo("\n".join([f"Lowest AIC: {MODEL_LABELS[analysis.best.law]}.", *analysis.notes, ""]))


def _print_severity(analysis: SeverityAnalysis, chosen: SeverityFit) -> None:
    print_table(
        f"Severity: {analysis.claims:,} claims of mean {analysis.mean:,.2f}; "
        f"{analysis.exceedances:,} above the threshold of {analysis.threshold:,.2f}",
        ["Law", "Mean", "AIC", "Parameters"],
        (
            [
                MODEL_LABELS[fit.model],
                f"{fit.mean:,.2f}",
                f"{fit.aic:,.1f}",
                fit.parameters_in_words,
            ]
            for fit in analysis.fits
        ),
    )
    cap = chosen.severity.tail_limit
    capped = f", capped at {cap:,.2f}" if chosen.severity.tail_probability else ""
    warnings = [
        f"Warning, {MODEL_LABELS[fit.model]}: {text}"
        for fit in analysis.fits
        for text in fit.warnings
    ]
    typer.echo(
        "\n".join(
            [f"Chosen: {MODEL_LABELS[chosen.model]}{capped}.", *warnings, *analysis.notes, ""]
        )
    )
