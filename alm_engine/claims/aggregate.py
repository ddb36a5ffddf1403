"""The distribution of a year's claims, by fast Fourier transform."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, special

from alm_engine.arrays import Floats
from alm_engine.claims.draws import gamma_factor
from alm_engine.claims.line_parts import Reinsurance
from alm_engine.claims.severity import Severity, cost_exceeded, layer_mean, limited_mean

POINTS = 2**17
# Claims so large that a year sees one with this chance are capped, to keep the grid fine.
# Quantiles up to 99.99% are not affected.
_RARE = 2e-5


@dataclass(frozen=True)
class Aggregate:
    """Chances of evenly spaced totals."""

    totals: Floats
    chances: Floats
    mean: float  # exact, not from the grid

    def quantile(self, level: ArrayLike) -> Floats:
        position = np.searchsorted(np.cumsum(self.chances), level)
        return self.totals[np.minimum(position, len(self.totals) - 1)]

    def tail_mean(self, level: float) -> float:
        """The mean of the worst 1 − `level` of years (TVaR)."""
        quantile = float(self.quantile(level))
        above = self.mean - np.minimum(self.totals, quantile) @ self.chances
        return quantile + max(float(above), 0.0) / (1 - level)

    def binned(self, edges: Floats) -> Floats:
        """The chance of a total between each edge and the next."""
        if self.totals[0] == self.totals[-1]:
            return np.histogram(self.totals, edges, weights=self.chances)[0]
        # Spreading each point's chance over its step keeps the grid from beating against the bins.
        step = self.totals[1] - self.totals[0]
        below = np.interp(edges, self.totals + step / 2, np.cumsum(self.chances), left=0)
        return np.diff(below)


def aggregate_claims(
    severity: Severity,
    count: float,
    frequency_variance: float = 0.0,
    cover: Reinsurance | None = None,
) -> Aggregate:
    """The sum of a negative binomial number of claims, net of `cover` if there is one.

    The number has mean `count` and variance count + frequency_variance × count².
    """
    cover = cover or Reinsurance()
    priority, limit = cover.excess_priority, cover.excess_limit
    if count <= 0:
        return Aggregate(np.zeros(1), np.ones(1), 0.0)

    def kept_mean(cap: Floats) -> Floats:
        """The mean of what the excess of loss leaves of a claim, capped."""
        if not limit:
            return limited_mean(severity, cap)
        past_layer = limited_mean(severity, np.maximum(cap, priority) + limit)
        below = limited_mean(severity, np.minimum(cap, priority))
        return below + past_layer - limited_mean(severity, priority + limit)

    largest = float(cost_exceeded(severity, min(_RARE / count, 0.01)))
    largest = max(largest - np.clip(largest - priority, 0, limit), 1e-9)
    probe = np.linspace(0, 1, 2001) ** 4 * largest
    slices = np.diff(kept_mean(probe))
    first, second = slices.sum(), slices @ (probe[1:] + probe[:-1])

    # The transform gives the total modulo the grid's width, so the grid need not start at 0.
    fewest, most = count * gamma_factor(np.full(2, frequency_variance), np.array([-6.0, 6.0]))
    start = max(fewest * first - 7 * np.sqrt(fewest * second), 0)
    most = max(most, count)
    width = (most * first + 7 * np.sqrt(most * second) + 3 * largest - start) / POINTS
    width = max(width, 1e-12)

    # Each cost is split between its two neighbours on the grid, which keeps the mean.
    nodes = np.minimum(np.arange(np.ceil(largest / width) + 2) * width, largest)
    one_claim = -np.diff(np.diff(kept_mean(nodes)) / width, prepend=1.0)
    exponent = count * (fft.rfft(one_claim, POINTS) - 1)
    if frequency_variance > 0:
        exponent = -special.log1p(-frequency_variance * exponent) / frequency_variance
    offset = int(start / width)
    chances = np.maximum(np.roll(fft.irfft(np.exp(exponent)), -offset), 0)
    mean = count * (severity.expected_cost - layer_mean(severity, priority, limit))
    totals = (offset + np.arange(POINTS)) * width
    return Aggregate(totals * cover.retention, chances / chances.sum(), mean * cover.retention)
