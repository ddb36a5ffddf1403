"""Returns and slow, plain versions of the searches, shared by the tests and the benchmark."""

from itertools import product

import numpy as np
from scipy import stats

from alm_engine.allocation.constraints import Constraints


def fat_tailed(count, classes, seed=1):
    """Correlated, left-skewed returns whose means rise with their volatility."""
    rng = np.random.default_rng(seed)
    common = 0.5 * (2 - rng.gamma(2, size=(count, 1))) * rng.uniform(0, 1.5, classes)
    volatility = np.linspace(0.01, 0.08, classes)
    return volatility * (0.3 + common + rng.standard_t(6, (count, classes)))


def long_only(classes, **others):
    equal = np.full(classes, 1 / classes)
    return Constraints(equal, np.zeros(classes), np.ones(classes), **others)


def moves_twin(within):
    ranges = [range(low, high + 1) for low, high in zip(within.least, within.most, strict=True)]
    moves = np.array(list(product(*ranges))).reshape(-1, len(ranges))
    return moves[(moves.sum(axis=1) == 0) & (np.abs(moves).sum(axis=1) <= 2 * within.purchases)]


def rearranged_twin(probability, skewness, kurtosis):
    """Bisection on the law of the cubic, whose roots are the eigenvalues of a companion matrix."""
    s, k = np.asarray(skewness) / 6, np.asarray(kurtosis) / 24
    lead = k - 2 * s**2
    companion = np.zeros((len(s), 3, 3))
    companion[:, 1, 0] = companion[:, 2, 1] = 1
    companion[:, 0, 0], companion[:, 0, 1] = -s / lead, -(1 - 3 * k + 5 * s**2) / lead
    low, high = np.full(len(s), -300.0), np.full(len(s), 300.0)
    for _ in range(50):
        level = (low + high) / 2
        companion[:, 0, 2] = (s + level) / lead
        roots = np.linalg.eigvals(companion)
        roots = np.sort(np.where(roots.imag == 0, roots.real, np.inf))
        rising = stats.norm.cdf(roots) @ [1, -1, 1]
        under = np.where(lead > 0, rising, 1 - rising) < probability
        low, high = np.where(under, level, low), np.where(under, high, level)
    return level


def risk_twin(returns, weights, risk):
    """Each measure from its definition, on the outcomes of every allocation."""
    outcomes, tail = weights @ returns.T, 1 - risk.confidence
    mean, volatility = outcomes.mean(axis=1), outcomes.std(axis=1, ddof=1)
    if risk.measure == "volatility":
        return volatility
    if risk.measure == "gaussian_var":
        return -stats.norm.ppf(tail, mean, volatility)
    if risk.measure == "cornish_fisher_var":
        shape = stats.skew(outcomes, axis=1), stats.kurtosis(outcomes, axis=1)
        return -mean - volatility * rearranged_twin(tail, *shape)
    var = -np.quantile(outcomes, tail - 1e-12, axis=1, method="inverted_cdf")
    if risk.measure == "historical_var":
        return var
    if risk.measure == "tvar":
        return var + np.maximum(-outcomes - var[:, None], 0).mean(axis=1) / tail
    losses = np.sort(-outcomes)
    below = np.arange(1, len(returns)) / len(returns)
    distorted = stats.norm.cdf(stats.norm.ppf(below) - stats.norm.ppf(risk.confidence))
    return losses[:, 0] + np.diff(losses) @ (1 - distorted)
