"""A year's claims on a line, at a cost that does not depend on how many there are.

Given the year's frequency, claims are a Poisson process. Its largest points are drawn one by one,
exactly, from the top down. The claims below the last of them are bounded, so three moments
describe their sum well. A book with few claims has none left, and is then exact.
"""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.claims.cost_table import CostTable, cost_table, interpolated
from alm_engine.claims.draws import correlated, gamma_factor
from alm_engine.claims.line import Line

LARGE_CLAIMS = 12


class ClaimDraws(NamedTuple):
    """The randomness of some years. All but `arrivals` are normal scores of one shape."""

    common: Floats  # shared by the lines
    frequency: Floats
    small_claims: Floats
    small_recoveries: Floats
    arrivals: Floats  # (large claim, ...) times of a Poisson process of rate 1

    @classmethod
    def of(cls, stream: np.random.Generator, common: Floats) -> "ClaimDraws":
        """Draws shaped like `common`, whose first axis can grow without changing the rest."""
        normal, exponential = stream.spawn(2)
        years, *others = common.shape
        scores = normal.standard_normal((years, 3, *others)).swapaxes(0, 1)
        gaps = exponential.standard_exponential((years, LARGE_CLAIMS, *others)).swapaxes(0, 1)
        return cls(common, scores[0], scores[1], scores[2], np.cumsum(gaps, axis=0))


def frequency_variance(line: Line, count: Floats) -> Floats:
    """Of the gamma factor that makes Poisson counts of mean `count` negative binomial."""
    return (line.dispersion - 1) / np.maximum(count, 1e-12) + line.systematic_volatility**2


def total_moments(line: Line, count: Floats) -> tuple[Floats, Floats, Floats]:
    """Mean, deviation and natural skewness of a year's gross claims, with `count` expected."""
    first, second, third = cost_table(line.severity).moments[:3, -1]
    mixing, mean = frequency_variance(line, count), count * first
    variance = count * second + mixing * mean**2
    third_cumulant = count * third + 3 * mixing * count * second * mean + 2 * mixing**2 * mean**3
    return mean, np.sqrt(variance), third_cumulant / np.maximum(variance, 1e-100) ** 1.5


def claims_volatility(line: Line) -> float:
    """The standard deviation of the opening book's yearly claims over their mean."""
    mean, deviation, _ = total_moments(line, np.array(line.claim_count))
    return float(deviation / max(float(mean), 1e-100))


def yearly_totals(
    line: Line, count: Floats, draws: ClaimDraws, correlation: float = 0.0
) -> tuple[Floats, Floats]:
    """Gross claims and what the excess of loss pays, for `count` claims expected on each draw."""
    cover = line.reinsurance
    table = cost_table(line.severity, cover.excess_priority, cover.excess_limit)
    mixing = frequency_variance(line, count)
    systematic = line.systematic_volatility**2 / np.maximum(mixing, 1e-300)
    score = correlated(draws.common, draws.frequency, correlation * systematic)
    intensity = count * gamma_factor(mixing, score)

    # The j-th largest claim is the cost that `arrivals[j]` claims are expected to exceed.
    smaller = intensity - draws.arrivals
    node, way = table.locate(draws.arrivals, smaller)
    large = interpolated(table.costs, node, way) * (smaller > 0)
    cumulants = interpolated(table.moments, node[-1], way[-1]) * (intensity * (smaller[-1] > 0))
    surprise = _small_claims_surprise(cumulants, draws.small_claims)
    gross = np.maximum(large.sum(axis=0) + cumulants[0] + surprise, 0)

    recovered = np.zeros_like(gross)
    if cover.excess_limit:
        recovered += np.clip(large - cover.excess_priority, 0, cover.excess_limit).sum(axis=0)
        recovered += _small_recoveries(cumulants, surprise, draws.small_recoveries)
        recovered = np.clip(recovered, 0, gross)
    if line.skew == "chosen":
        gross = recovered + _reshaped(line, table, count, draws, correlation)
    return gross, recovered


def _small_claims_surprise(cumulants: Floats, score: Floats) -> Floats:
    """The normal power approximation, scaled to keep the variance exact."""
    deviation = np.sqrt(cumulants[1])
    bend = np.minimum(cumulants[2] / np.maximum(6 * cumulants[1] * deviation, 1e-300), 0.5)
    return deviation * (np.sqrt(1 - 2 * bend**2) * score + bend * (score**2 - 1))


def _small_recoveries(cumulants: Floats, surprise: Floats, score: Floats) -> Floats:
    """Zero unless more claims pass the priority than are drawn one by one."""
    _, gross_variance, _, mean, variance, covariance = cumulants
    slope = covariance / np.maximum(gross_variance, 1e-300)
    return mean + slope * surprise + np.sqrt(np.maximum(variance - slope * covariance, 0)) * score


def _reshaped(
    line: Line, table: CostTable, count: Floats, draws: ClaimDraws, correlation: float
) -> Floats:
    """Claims net of the excess of loss, with their mean and variance and the chosen skewness."""
    first, second, _, ceded, ceded_second, cross = table.moments[:, -1]
    mean = count * max(first - ceded, 0)
    variance = count * max(second - 2 * cross + ceded_second, 0)
    variance += frequency_variance(line, count) * mean**2
    systematic = (line.systematic_volatility * mean) ** 2 / np.maximum(variance, 1e-300)
    score = correlated(draws.common, draws.frequency, np.minimum(correlation * systematic, 1))
    # Very volatile claims cannot be both symmetric and positive: the skewness gives way, up to
    # that of a gamma law, so that the mean and the variance hold.
    variation = np.sqrt(variance) / np.maximum(mean, 1e-100)
    least = 2 * variation * np.clip((variation - 0.25) / 0.15, 0, 1)
    # A shifted gamma variable of mean 0 and variance 1; a normal one where the skewness is 0.
    deviation = np.maximum(np.maximum(line.skewness, least) / 2, 1e-6)
    shape = (gamma_factor(deviation**2, score) - 1) / deviation
    return np.maximum(mean + np.sqrt(variance) * shape, 0)
