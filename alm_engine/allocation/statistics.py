"""What a sample of returns looks like, class by class, and whether it can be used."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import shapiro

from alm_engine.allocation.measures import RISKLESS, ReturnMoments, moments
from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.units import listed

# Royston's p-value for the Shapiro-Wilk test holds up to this size.
SHAPIRO_LIMIT = 5000
_SINGULAR = 1e-6


@dataclass(frozen=True)
class ClassStatistics:
    """A riskless class has no test and no correlation: they read NaN."""

    moments: ReturnMoments
    shapiro_statistic: Floats
    shapiro_p_value: Floats
    correlations: Floats


def class_statistics(returns: Floats) -> ClassStatistics:
    """Normality is tested on the last `SHAPIRO_LIMIT` returns."""
    found = moments(returns.T)
    risky = found.volatility > 0
    tests = np.full((2, len(risky)), np.nan)
    with warnings.catch_warnings(action="ignore"):  # A class may be flat over its last returns.
        tests[:, risky] = shapiro(returns[-SHAPIRO_LIMIT:, risky], axis=0)
    scale = np.where(risky, found.volatility, np.nan)
    return ClassStatistics(found, tests[0], tests[1], np.cov(returns.T) / np.outer(scale, scale))


def require_risky(covariance: Floats, names: Sequence[str]) -> None:
    flat = [name for name, x in zip(names, np.diag(covariance), strict=True) if x <= RISKLESS**2]
    if len(flat) > 1:
        raise InputError(
            f"The covariance matrix is singular: {_listed(flat)} have no volatility. "
            "Keep at most one riskless class."
        )


def closest_dependence(covariance: Floats, names: Sequence[str]) -> tuple[float, str]:
    """The least eigenvalue of the risky classes' correlations, and the classes behind it."""
    volatility = np.sqrt(np.diag(covariance))
    risky = np.flatnonzero(volatility > RISKLESS)
    scale = volatility[risky]
    values, vectors = np.linalg.eigh(covariance[np.ix_(risky, risky)] / np.outer(scale, scale))
    loadings = np.abs(vectors[:, 0])
    return values[0], _listed([names[n] for n in risky[loadings > 0.1 * loadings.max()]])


def require_independent(covariance: Floats, names: Sequence[str]) -> None:
    """Refuse a singular or impossible covariance, naming its classes. One may be riskless."""
    require_risky(covariance, names)
    least, culprits = closest_dependence(covariance, names)
    if least < -_SINGULAR:
        raise InputError(
            f"The correlations of {culprits} contradict one another: a mix of them would have a "
            f"negative variance (the matrix has an eigenvalue of {least:.2g})."
        )
    if least <= _SINGULAR:
        raise InputError(
            f"The covariance matrix is singular: the returns of {culprits} follow from one "
            "another. Remove one of these classes."
        )


def _listed(names: Sequence[str]) -> str:
    return listed([f"'{name}'" for name in names])
