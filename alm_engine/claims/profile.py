"""The exact risk profile of one line's opening book, for one year at opening prices."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from alm_engine.arrays import Floats
from alm_engine.claims.aggregate import aggregate_claims
from alm_engine.claims.line import Line
from alm_engine.claims.severity import cost_exceeded, survival
from alm_engine.claims.terms import excess_share
from alm_engine.claims.yearly_total import frequency_variance, total_moments
from alm_engine.compute.cache import cached

CONFIDENCE = 0.995
_BINS = 120


class YearlyClaims(NamedTuple):
    """Arrays have the gross figure, then that net of both treaties if it was asked for."""

    centres: Floats  # (bin,)
    chances: Floats  # (gross or net, bin)
    mean: Floats
    quantile: Floats  # at `CONFIDENCE`
    tail_mean: Floats


class BookSizes(NamedTuple):
    """A year's gross claims as the book grows. The last entry is the line as it is."""

    policies: Floats
    variation: Floats
    skewness: Floats


class ClaimNumbers(NamedTuple):
    counts: Floats
    chances: Floats  # of each of those counts
    poisson: Floats
    deviation: float
    quantile: float


@cached
def yearly_claims(line: Line, with_net: bool = True) -> YearlyClaims:
    """With the natural skew, whether or not the projection reshapes it."""
    mixing = float(frequency_variance(line, np.array(line.claim_count)))
    covers = (None, line.reinsurance)[: 1 + with_net]
    sides = [aggregate_claims(line.severity, line.claim_count, mixing, cover) for cover in covers]
    low, high = float(sides[-1].quantile(1e-4)), float(sides[0].quantile(0.9985))
    edges = np.linspace(low, max(high, low * 1.01 + 1), _BINS + 1)
    return YearlyClaims(
        centres=(edges[1:] + edges[:-1]) / 2,
        chances=np.array([side.binned(edges) for side in sides]),
        mean=np.array([side.mean for side in sides]),
        quantile=np.array([side.quantile(CONFIDENCE) for side in sides]),
        tail_mean=np.array([side.tail_mean(CONFIDENCE) for side in sides]),
    )


def book_sizes(line: Line) -> BookSizes:
    """From a hundred policies to ten million, or further to take in the line's own size."""
    own = max(line.policies, 1.0)
    policies = np.append(np.geomspace(min(own, 100), max(own, 1e7), 51), own)
    mean, deviation, skewness = total_moments(line, policies * line.frequency)
    return BookSizes(policies, deviation / np.maximum(mean, 1e-100), skewness)


def claim_numbers(line: Line) -> ClaimNumbers:
    """The number of claims in a year, beside the Poisson of the same mean."""
    mean = max(line.claim_count, 1e-9)
    # A trace of mixing makes the negative binomial stand for the Poisson too.
    mixing = max(float(frequency_variance(line, np.array(mean))), 1e-7 / mean)
    law, poisson = stats.nbinom(1 / mixing, 1 / (1 + mixing * mean)), stats.poisson(mean)
    near = mean + np.sqrt(mean) * np.linspace(-4, 4, 41)
    counts = np.append(np.linspace(law.ppf(2e-4), law.ppf(0.9995), 120), near)
    counts = np.unique(counts.round().clip(0))
    return ClaimNumbers(
        counts, law.pmf(counts), poisson.pmf(counts), float(law.std()), float(law.ppf(CONFIDENCE))
    )


def large_claims(line: Line) -> tuple[Floats, Floats]:
    """Costs from the median claim up, and how many claims a year exceed each."""
    count = max(line.claim_count, 1.0)
    chances = np.geomspace(0.5, 1 / (1000 * count), 80)
    return cost_exceeded(line.severity, chances), chances * line.claim_count


def largest_claim(line: Line, years: float) -> float:
    """The cost that is exceeded once in so many years, on average."""
    expected = line.claim_count * years
    return float(cost_exceeded(line.severity, 1 / expected)) if expected > 1 else 0.0


def excess_of_loss(line: Line) -> tuple[float, float, float]:
    """A year's claims above the priority, those through the top of the cover, and recoveries."""
    cover = line.reinsurance
    ends = [cover.excess_priority, cover.excess_priority + cover.excess_limit]
    above, through = line.claim_count * survival(line.severity, ends)
    return float(above), float(through), excess_share(line) * line.expected_claims
