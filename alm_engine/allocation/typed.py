"""A sample of returns that has the typed moments and correlations.

Measures that read the tail need outcomes, not moments. Høyland, Kaut and Wallace's method gives
them: bend each class by a cubic to its four moments, mix the classes to their correlations, and
repeat until both hold.
"""

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtri
from scipy.stats import qmc

from alm_engine.allocation.measures import moments
from alm_engine.allocation.section import Typed
from alm_engine.allocation.statistics import require_independent
from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.errors import InputError
from alm_engine.market.calibration.periods import PER_YEAR, Period

DRAWS = 2**13
# The gap in skewness or kurtosis at which the rounds stop, and the widest that is accepted.
_AIM, _ACCEPTED = 1e-3, 0.05
_ROUNDS = 60


def typed_returns(typed: Typed, period: Period, seed: int) -> Floats:
    """`(draw, class)` returns. Those of another period add up independent returns."""
    if not typed.classes:
        raise InputError("The study holds no typed classes. Give them in portfolio.typed.")
    periods = PER_YEAR[typed.period] / PER_YEAR[period]
    means, volatilities, skewness, kurtosis = np.array(
        [(item.mean, item.volatility, item.skewness, item.kurtosis) for item in typed.classes]
    ).T
    names = [item.name for item in typed.classes]
    correlations = np.array(typed.correlations)
    require_independent(correlations * np.outer(volatilities, volatilities), names)
    risky = np.flatnonzero(volatilities)
    shape = np.array([skewness / np.sqrt(periods), kurtosis / periods])[:, risky]
    sample = np.zeros((DRAWS, len(names)))
    sample[:, risky] = _standard_sample(correlations[np.ix_(risky, risky)], shape, seed)
    reached = np.array(moments(sample[:, risky].T)[2:])
    gaps = np.abs(reached - shape).max(axis=0)
    if gaps.max() > _ACCEPTED:
        worst = int(gaps.argmax())
        raise InputError(
            f"'{names[risky[worst]]}' cannot be given a skewness of {shape[0, worst]:.2f} and a "
            f"kurtosis of {shape[1, worst]:.2f} over the return period; the nearest found are "
            f"{reached[0, worst]:.2f} and {reached[1, worst]:.2f}. Strong skewness needs high "
            "kurtosis, and closely correlated classes need similar shapes."
        )
    return periods * means + np.sqrt(periods) * volatilities * sample


@cached
def _standard_sample(correlations: Floats, shape: Floats, seed: int) -> Floats:
    """Mean 0, variance 1 and the correlations exactly; `shape` is skewness and kurtosis."""
    points = qmc.Sobol(len(correlations), rng=seed).random(DRAWS)
    sample = _correlated(ndtri(np.clip(points, 1e-9, 1 - 1e-9)), correlations)
    gaps = []
    for _ in range(_ROUNDS):
        gaps.append(np.abs(np.array(moments(sample.T)[2:]) - shape).max())
        stalled = len(gaps) > 4 and gaps[-1] > 0.98 * gaps[-4]
        if gaps[-1] < _AIM or stalled:
            break
        bent = [_bent(column, *target) for column, target in zip(sample.T, shape.T, strict=True)]
        sample = _correlated(np.column_stack(bent), correlations)
    return sample


def _correlated(sample: Floats, correlations: Floats) -> Floats:
    """The linear map to these correlations that moves the sample least."""
    centred = sample - sample.mean(axis=0)
    root = _power(correlations, 0.5)
    covariance = centred.T @ centred / (len(centred) - 1)
    return centred @ (root @ _power(root @ covariance @ root, -0.5) @ root)


def _power(matrix: Floats, exponent: float) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.maximum(values, 1e-18) ** exponent) @ vectors.T


def _bent(draws: Floats, skewness: float, kurtosis: float) -> Floats:
    """The cubic of the draws with these moments (Fleishman)."""
    powers = np.vander(draws, 13, increasing=True)
    raw, target = powers.mean(axis=0), np.array([0, 1, skewness, kurtosis + 3])

    def gaps(cubic: Floats) -> Floats:
        product, found = np.ones(1), []
        for _ in range(4):
            product = np.convolve(product, cubic)
            found.append(product @ raw[: len(product)])
        return found - target

    return powers[:, :4] @ least_squares(gaps, [0, 1, 0, 0], method="lm", max_nfev=40).x
