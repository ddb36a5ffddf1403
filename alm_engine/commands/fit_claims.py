"""`alm fit` on a claims listing, a policy file or yearly counts."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from alm_engine.api.claims_fit import fit_costs, fit_counts, fitted_total
from alm_engine.claims.fitting.frequency import FrequencyAnalysis, Method
from alm_engine.claims.fitting.severity import SeverityAnalysis, SeverityFit
from alm_engine.errors import InputError
from alm_engine.readers.claims import AMOUNT, COUNT, DEVELOPMENT, ClaimsData
from alm_engine.readers.table.file import UserFile
from alm_engine.views.claims_fit import (
    TOTAL_LEVELS,
    fitted_total_view,
    frequency_view,
    severity_view,
)
from alm_engine.views.view import View


def names_claims(path: Path, sheet: str | None) -> bool:
    """Whether a header speaks of claims, whose yearly counts look like a market history too."""
    try:
        table = UserFile.open(path, {"sheet": sheet} if sheet else {}).table(AMOUNT, COUNT)
    except InputError:
        return False
    return any(map(table.has, (AMOUNT, COUNT, DEVELOPMENT)))


def fit_claims(
    data: ClaimsData, method: Method, law: str | None, threshold: float | None, limit: float | None
) -> tuple[list[View], dict[str, Any]]:
    views = []
    result: dict[str, Any] = {"method": method}
    if frequency := data.counts and fit_counts(data, method):
        views.append(frequency_view(frequency, frequency.best))
        result["frequency"] = _frequency_json(frequency)
    if data.costs is not None or (law, threshold, limit) != (None, None, None):
        severity = fit_costs(data, method, threshold, limit)
        chosen = severity.fit(law) if law else severity.best
        views.append(severity_view(severity, chosen))
        result["severity"] = _severity_json(severity, chosen)
        if frequency and frequency.by == "year":
            total = fitted_total(frequency, chosen)
            views.append(fitted_total_view(total))
            quantiles = {str(level): total.quantile(level) for level in TOTAL_LEVELS}
            result["aggregate"] = {"mean": total.mean, "quantiles": quantiles}
    return views, result


def _frequency_json(analysis: FrequencyAnalysis) -> dict[str, Any]:
    described = asdict(analysis.best) | asdict(analysis)
    return {name: value for name, value in described.items() if name != "data"}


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
