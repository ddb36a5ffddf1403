"""Estimates of each law of claim costs, by maximum likelihood or by moments."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special, stats

from alm_engine.arrays import Floats
from alm_engine.claims.fitting.frequency import Method
from alm_engine.claims.severity import BodyLaw


class _Sample(NamedTuple):
    """All that either law needs to know of the costs."""

    mean: float
    variation: float
    log_mean: float
    log_variance: float


def fit_body(
    costs: Floats, law: BodyLaw, method: Method, cut_off: float = np.inf
) -> tuple[dict[str, object], float]:
    """The fields of a Severity for the uncut law, and the log-likelihood.

    The costs are positive, not all equal, and were kept only if at most `cut_off`.
    """
    logs = np.log(costs)
    sample = _Sample(costs.mean(), costs.std() / costs.mean(), logs.mean(), logs.var())
    if method == "moments":
        mean, variation = sample.mean, sample.variation
    elif law == "lognormal":
        mean = np.exp(sample.log_mean + sample.log_variance / 2)
        variation = np.sqrt(np.expm1(min(sample.log_variance, 100)))
    else:
        mean, variation = sample.mean, _gamma_shape(np.log(sample.mean) - sample.log_mean) ** -0.5

    def misfit(point: Floats) -> float:
        mean, variation = np.exp(point)
        if method == "likelihood":
            return -_log_density(sample, law, mean, variation, cut_off)
        first, second = (_log_moment(law, mean, variation, cut_off, k) for k in (1, 2))
        spread = second - 2 * first - np.log1p(sample.variation**2)
        return (first - np.log(sample.mean)) ** 2 + spread**2

    if cut_off < np.inf:
        bounds = np.log([(sample.mean / 10, sample.mean * 100), (1e-3, 49.9)])
        start = np.clip(np.log([mean, variation]), *bounds.T)
        options = {"xatol": 1e-8, "fatol": 1e-14}
        found = optimize.minimize(
            misfit, start, method="Nelder-Mead", bounds=bounds, options=options
        )
        mean, variation = np.exp(found.x)
    likelihood = len(costs) * _log_density(sample, law, mean, variation, cut_off)
    return {"law": law, "mean": float(mean), "variation": float(variation)}, float(likelihood)


def fit_tail(excesses: Floats, method: Method) -> tuple[float, float, float]:
    """Shape, scale and log-likelihood of a generalised Pareto for the excesses over a threshold."""
    mean, largest = excesses.mean(), excesses.max()
    if method == "moments":
        shape = max((1 - mean**2 / excesses.var()) / 2, -1.0)
        # A tail that ended below the largest claim would call that claim impossible.
        scale = max(mean * (1 - shape), -shape * largest * 1.001)
    else:
        # Given the ratio of shape to scale, both follow in closed form (Grimshaw).
        def at(position: float) -> tuple[float, float]:
            ratio = np.expm1(position or 1e-12) / largest
            shape = np.clip(np.log1p(ratio * excesses).mean(), -1, 2)
            return shape, shape / ratio

        def loss(position: float) -> float:
            shape, scale = at(position)
            return np.log(scale) + (1 + 1 / shape) * np.log1p(shape / scale * excesses).mean()

        grid = np.linspace(-10.25, 29.75, 41)
        near = min(grid, key=loss)
        bounds = (near - 1, near + 1)
        shape, scale = at(optimize.minimize_scalar(loss, bounds=bounds, method="bounded").x)
    likelihood = stats.genpareto.logpdf(excesses, shape, scale=scale).sum()
    return float(shape), float(scale), float(likelihood)


def _gamma_shape(log_gap: float) -> float:
    """Solves log k − ψ(k) = `log_gap`, whose root is between 1/2 and 1 over it."""
    if log_gap < 1e-6:
        return 0.5 / max(log_gap, 1e-12)
    return optimize.brentq(
        lambda k: np.log(k) - special.digamma(k) - log_gap, 0.4 / log_gap, 1.1 / log_gap
    )


def _log_kept(law: BodyLaw, mean: float, variation: float, cut_off: float, order: int = 0) -> float:
    """The log of the share of E[X^order] that comes from costs up to the cut-off."""
    if law == "gamma":
        shape = variation**-2
        return np.log(max(special.gammainc(shape + order, shape * cut_off / mean), 1e-300))
    sigma = np.sqrt(np.log1p(variation**2))
    return special.log_ndtr(np.log(cut_off / mean) / sigma + sigma * (0.5 - order))


def _log_moment(law: BodyLaw, mean: float, variation: float, cut_off: float, order: int) -> float:
    """Of order 1 or 2, for the law cut off."""
    whole = order * np.log(mean) + (order - 1) * np.log1p(variation**2)
    kept = _log_kept(law, mean, variation, cut_off, order)
    return whole + kept - _log_kept(law, mean, variation, cut_off)


def _log_density(
    sample: _Sample, law: BodyLaw, mean: float, variation: float, cut_off: float
) -> float:
    """The mean over the sample."""
    if law == "gamma":
        shape = variation**-2
        density = shape * (np.log(shape / mean) - sample.mean / mean) - special.gammaln(shape)
        density += (shape - 1) * sample.log_mean
    else:
        variance = np.log1p(variation**2)
        squares = sample.log_variance + (sample.log_mean - np.log(mean) + variance / 2) ** 2
        density = -sample.log_mean - np.log(2 * np.pi * variance) / 2 - squares / (2 * variance)
    return density - _log_kept(law, mean, variation, cut_off)
