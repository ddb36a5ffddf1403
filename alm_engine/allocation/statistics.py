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


def require_independent(covariance: Floats, names: Sequence[str]) -> None:
    """Refuse a singular or impossible covariance, naming its classes. One may be riskless."""
    volatility = np.sqrt(np.diag(covariance))
    risky = np.flatnonzero(volatility > RISKLESS)
    if len(names) - len(risky) > 1:
        flat = _listed([name for position, name in enumerate(names) if position not in risky])
        raise InputError(
            f"The covariance matrix is singular: {flat} have no volatility. "
            "Keep at most one riskless class."
        )
    scale = volatility[risky]
    values, vectors = np.linalg.eigh(covariance[np.ix_(risky, risky)] / np.outer(scale, scale))
    if values[0] > _SINGULAR:
        return
    loadings = np.abs(vectors[:, 0])
    culprits = _listed([names[position] for position in risky[loadings > 0.1 * loadings.max()]])
    if values[0] < -_SINGULAR:
        raise InputError(
            f"The correlations of {culprits} contradict one another: a mix of them would have a "
            f"negative variance (the matrix has an eigenvalue of {values[0]:.2g})."
        )
    raise InputError(
        f"The covariance matrix is singular: the returns of {culprits} follow from one another. "
        "Remove one of these classes."
    )


def _listed(names: Sequence[str]) -> str:
    return listed([f"'{name}'" for name in names])
