"""Risk of allocations on a sample of returns. A loss is positive, and counts from zero return.

`returns` is `(observation, class)` and `weights` is `(allocation, class)`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from alm_engine.allocation.cornish_fisher import rearranged_quantile
from alm_engine.allocation.section import MEASURE_LABELS, RiskMeasure
from alm_engine.arrays import Floats
from alm_engine.errors import InputError

# These weigh the sorted outcomes; the others need only moments.
RANK_MEASURES = ("historical_var", "tvar", "wang")
# Below this standard deviation a return is certain, and what is left is rounding.
RISKLESS = 1e-9
_CHUNK_CELLS = 2**20


class Risk(NamedTuple):
    measure: RiskMeasure
    confidence: float

    @property
    def label(self) -> str:
        name = MEASURE_LABELS[self.measure]
        return name if self.measure == "volatility" else f"{name} {self.confidence * 100:g}%"

    @property
    def phrase(self) -> str:
        """The label inside a sentence."""
        return "volatility" if self.measure == "volatility" else self.label


class ReturnMoments(NamedTuple):
    """Volatility has n − 1 degrees of freedom; skewness and excess kurtosis are uncorrected."""

    mean: Floats
    volatility: Floats
    skewness: Floats
    kurtosis: Floats


@dataclass(frozen=True)
class Points:
    weights: Floats  # (allocation, class)
    mean: Floats
    risk: Floats


def from_central(
    mean: Floats, second: Floats, third: Floats, fourth: Floats, count: int
) -> ReturnMoments:
    risky = second > RISKLESS**2
    variance = np.where(risky, second, 1.0)
    return ReturnMoments(
        mean,
        np.sqrt(risky * variance * count / (count - 1)),
        risky * third / (variance * np.sqrt(variance)),
        risky * (fourth / variance**2 - 3),
    )


def moments(outcomes: Floats) -> ReturnMoments:
    """Of each row of `(allocation, observation)`."""
    mean, count = outcomes.mean(axis=-1), outcomes.shape[-1]
    centred = outcomes - mean[..., None]
    squares = centred * centred
    third, fourth = np.vecdot(squares, centred) / count, np.vecdot(squares, squares) / count
    return from_central(mean, squares.mean(axis=-1), third, fourth, count)


def risk_from_moments(risk: Risk, of: ReturnMoments) -> Floats:
    if risk.measure == "volatility":
        return of.volatility
    tail = 1 - risk.confidence
    if risk.measure == "gaussian_var":
        return -(of.mean + of.volatility * ndtri(tail))
    return -(of.mean + of.volatility * rearranged_quantile(tail, of.skewness, of.kurtosis))


def tail_count(confidence: float, observations: int) -> int:
    """The rank, from the worst, of the outcome that is the historical VaR."""
    return max(math.ceil((1 - confidence) * observations - 1e-9), 1)


def rank_weights(risk: Risk, observations: int) -> Floats:
    """The weight of each loss, worst first: the steps of the measure's distortion function."""
    share = np.arange(observations + 1) / observations
    if risk.measure == "tvar":
        return np.diff(np.minimum(share / (1 - risk.confidence), 1))
    if risk.measure == "wang":
        return np.diff(ndtr(ndtri(share) + ndtri(risk.confidence)))
    return (np.arange(observations) + 1 == tail_count(risk.confidence, observations)).astype(float)


def ranked_risk(returns: Floats, weights: Floats, by_rank: Floats) -> tuple[float, Floats]:
    """The risk of one allocation under `rank_weights`, and its gradient in the weights."""
    gradient = -(by_rank @ returns.take(np.argsort(returns @ weights), axis=0))
    return float(gradient @ weights), gradient


def measure_risk(returns: Floats, weights: Floats, risk: Risk) -> Floats:
    size = max(_CHUNK_CELLS // len(returns), 1)
    starts = range(0, len(weights), size) or [0]
    outcomes = (weights[start : start + size] @ returns.T for start in starts)
    if risk.measure not in RANK_MEASURES:
        return np.concatenate([risk_from_moments(risk, moments(chunk)) for chunk in outcomes])
    by_rank = rank_weights(risk, len(returns))
    return np.concatenate([-(np.sort(chunk) @ by_rank) for chunk in outcomes])


def evaluated(returns: Floats, weights: Floats, risk: Risk) -> Points:
    return Points(weights, weights @ returns.mean(axis=0), measure_risk(returns, weights, risk))


def quantile_function(returns: Floats, weights: Floats, risk: Risk, levels: Floats) -> Floats:
    """Returns at the probabilities `levels`, `(allocation, level)`, as the measure sees them."""
    outcomes = weights @ returns.T
    if risk.measure in (*RANK_MEASURES, "volatility"):
        return np.quantile(outcomes, levels, axis=-1, method="inverted_cdf").T
    mean, volatility, skewness, kurtosis = (item[:, None] for item in moments(outcomes))
    if risk.measure == "cornish_fisher_var":
        return mean + volatility * rearranged_quantile(levels, skewness, kurtosis)
    return mean + volatility * ndtri(levels)


def require_tail(risk: Risk, observations: int) -> None:
    """Refuse a measure that reads a tail in which the sample has no whole observation."""
    needed = math.ceil(1 / (1 - risk.confidence) - 1e-6)
    if risk.measure in RANK_MEASURES and observations < needed:
        raise InputError(
            f"The sample is too short for {risk.label}, which needs {needed:,} returns and has "
            f"{observations:,}. Lower the confidence, add returns, or use Cornish-Fisher VaR."
        )
