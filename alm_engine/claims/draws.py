"""Counts and factors as increasing functions of normal scores.

Drawing by inversion makes a small change of a parameter a small change of every path.
"""

import numpy as np
from scipy import special

from alm_engine.arrays import Floats

# From these sizes the expansions are within about a hundredth of a standard deviation of the
# exact quantiles at 99.99%, and many times faster.
_LARGE_SHAPE = 50.0
_LARGE_VARIANCE = 50.0


def gamma_factor(variance: Floats, score: Floats) -> Floats:
    """A gamma variable of mean 1. Both arguments have the same shape."""
    ninth = variance / 9
    root = 1 - ninth + np.sqrt(ninth) * score  # Wilson and Hilferty
    factor = root * root * root
    skewed = variance > 1 / _LARGE_SHAPE
    if skewed.any():
        shape = 1 / variance[skewed]
        factor[skewed] = special.gammaincinv(shape, special.ndtr(score[skewed])) / shape
    return factor


def binomial(trials: Floats, chance: float, score: Floats) -> Floats:
    """Successes in whole numbers of trials."""
    variance = trials * chance * (1 - chance)
    smooth = trials * chance + np.sqrt(variance) * score + (1 - 2 * chance) * (score**2 - 1) / 6
    successes = np.clip(np.rint(smooth), 0, trials)  # Cornish and Fisher
    few = variance < _LARGE_VARIANCE
    if few.any():
        from scipy.stats import binom  # Slow to import, and only small books need it.

        successes[few] = binom.ppf(special.ndtr(score[few]), trials[few], chance)
    return successes


def correlated(common: Floats, own: Floats, weight: Floats | float) -> Floats:
    """A normal score that takes the share `weight` of its variance from the common one."""
    return np.sqrt(weight) * common + np.sqrt(1 - weight) * own
