"""The Cornish-Fisher expansion and its increasing rearrangement. Kurtosis is excess kurtosis.

The expansion is a cubic P of a normal variable Z. Outside its domain of validity P is not
increasing, and the rearranged quantile function (Chernozhukov, Fernández-Val and Galichon) is
that of P(Z). It is found from the roots of the cubic, so nothing is sorted or sampled. The
search is compiled: SciPy's `find_root` would make resampling a third to several times slower.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from alm_engine.arrays import Bools, Floats
from alm_engine.compute.jit import kernel, step

MAX_SKEWNESS = 6 * (math.sqrt(2) - 1)
# A normal variable lies beyond this with a probability of 1e-23.
_REACH = 10.0

Cubic = tuple[float, float, float, float]


def validity_limits(skewness: ArrayLike) -> tuple[Floats, Floats]:
    """The least and the greatest kurtosis of the domain, for |skewness| ≤ `MAX_SKEWNESS`."""
    s2 = np.divide(skewness, 6) ** 2
    root = np.sqrt(np.maximum(s2**2 - 6 * s2 + 1, 0))
    return 4 * (1 + 11 * s2 - root), 4 * (1 + 11 * s2 + root)


def is_valid(skewness: ArrayLike, kurtosis: ArrayLike) -> Bools:
    """Whether the plain expansion is increasing, so that rearranging changes nothing."""
    least, greatest = validity_limits(skewness)
    between = np.less_equal(least, kurtosis) & np.greater_equal(greatest, kurtosis)
    return between & (np.abs(skewness) <= MAX_SKEWNESS)


def rearranged_quantile(probability: ArrayLike, skewness: ArrayLike, kurtosis: ArrayLike) -> Floats:
    """Standardised quantiles, for probabilities strictly between 0 and 1. Arguments broadcast."""
    # An upper quantile is a lower one of the mirrored law, where small probabilities stay exact.
    side = np.where(np.greater(probability, 0.5), -1.0, 1.0)
    tail = np.minimum(probability, np.subtract(1, probability))
    arrays = np.broadcast_arrays(tail, ndtri(tail), side * skewness, kurtosis)
    quantiles = np.empty(arrays[0].size)
    tails, normals, skews, kurtoses = (np.array(item, dtype=float).ravel() for item in arrays)
    _rearrange(tails, normals, skews, kurtoses, quantiles)
    return side * quantiles.reshape(arrays[0].shape)


@step
def _value(cubic: Cubic, z: float) -> float:
    return ((cubic[3] * z + cubic[2]) * z + cubic[1]) * z + cubic[0]


@step
def _slope(cubic: Cubic, z: float) -> float:
    return (3 * cubic[3] * z + 2 * cubic[2]) * z + cubic[1]


@step
def _normal_below(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2.0))


@step
def _crossing(cubic: Cubic, level: float, below: float, above: float, z: float) -> float:
    """Where the cubic meets `level` between a point below it and one above, starting from `z`."""
    for _ in range(100):
        if not (z - below) * (z - above) <= 0:
            z = 0.5 * (below + above)
        gap = _value(cubic, z) - level
        if gap < 0:
            below = z
        else:
            above = z
        move = gap / _slope(cubic, z)
        if gap == 0 or abs(move) < 1e-14 or abs(above - below) < 1e-14:
            break
        z -= move
    return z


@step
def _mass_below(cubic: Cubic, level: float, edges: Floats, roots: Floats) -> tuple[float, float]:
    """The probability that P(Z) ≤ level, and its density. P is monotone between the edges."""
    mass = density = 0.0
    for piece in range(3):
        below, above = edges[piece], edges[piece + 1]
        if _value(cubic, below) > _value(cubic, above):
            below, above = above, below
        if below == above or level <= _value(cubic, below):
            continue
        if level < _value(cubic, above):
            above = roots[piece] = _crossing(cubic, level, below, above, roots[piece])
            density += math.exp(-0.5 * above * above) / abs(_slope(cubic, above))
        # Measured from the nearer tail, so that a small mass keeps its digits.
        side = -1.0 if below + above > 0 else 1.0
        mass += abs(_normal_below(side * above) - _normal_below(side * below))
    return mass, density / math.sqrt(2 * math.pi)


@kernel
def _rearrange(
    tails: Floats, normals: Floats, skewness: Floats, kurtosis: Floats, quantiles: Floats
) -> None:
    edges, roots = np.empty(4), np.empty(3)
    edges[0], edges[3] = -_REACH, _REACH
    for item in range(len(tails)):
        s, k = skewness[item] / 6, kurtosis[item] / 24
        cubic = (-s, 1 - 3 * k + 5 * s * s, s, k - 2 * s * s)
        level = _value(cubic, normals[item])
        discriminant = s * s - 3 * cubic[3] * cubic[1]
        if discriminant <= 0:
            # Monotone. A falling cubic takes its lower quantiles from the upper tail of Z.
            rising = cubic[1] + cubic[3] > 0
            quantiles[item] = level if rising else _value(cubic, -normals[item])
            continue
        pivot = -(s + math.copysign(math.sqrt(discriminant), s))
        first = min(max(pivot / (3 * cubic[3]), -_REACH), _REACH)
        second = min(max(cubic[1] / pivot, -_REACH), _REACH)
        edges[1], edges[2] = min(first, second), max(first, second)
        low = high = level
        for edge in range(4):
            low, high = min(low, _value(cubic, edges[edge])), max(high, _value(cubic, edges[edge]))
        roots[0] = roots[1] = roots[2] = normals[item]
        previous = high - low
        for _ in range(200):
            mass, density = _mass_below(cubic, level, edges, roots)
            if abs(mass - tails[item]) <= 1e-12 * tails[item] or high - low < 1e-13:
                break
            if mass < tails[item]:
                low = level
            else:
                high = level
            # Newton's step on the logarithm, unless it leaves the bracket or stops shrinking.
            move = math.log(tails[item] / mass) * mass / density
            if not (low < level + move < high and abs(move) < 0.7 * previous):
                move = 0.5 * (low + high) - level
            level += move
            previous = abs(move)
        quantiles[item] = level
