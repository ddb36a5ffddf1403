"""The laws that a file of claims, policies or yearly counts supports."""

from alm_engine.claims.aggregate import Aggregate, aggregate_claims
from alm_engine.claims.fitting.frequency import FrequencyAnalysis, Method, fit_frequency
from alm_engine.claims.fitting.severity import SeverityAnalysis, SeverityFit, fit_severity
from alm_engine.errors import InputError
from alm_engine.readers.claims import ClaimsData


def fit_counts(data: ClaimsData, method: Method) -> FrequencyAnalysis:
    if data.counts is None:
        raise InputError(f"{data.name} holds no numbers of claims.")
    return fit_frequency(data.counts, method)


def fit_costs(
    data: ClaimsData, method: Method, threshold: float | None, limit: float | None
) -> SeverityAnalysis:
    if data.costs is None:
        raise InputError(f"{data.name} holds no costs of single claims to fit a law to.")
    return fit_severity(data.costs, method, threshold, limit)


def fitted_total(yearly: FrequencyAnalysis, cost: SeverityFit) -> Aggregate:
    """The claims of an average year of the file."""
    count = yearly.best.frequency * yearly.exposure / yearly.rows
    return aggregate_claims(cost.severity, count, yearly.best.mixing_variance)
