"""The cost of one claim: a lognormal or gamma body, with or without a Pareto tail."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from alm_engine.arrays import Floats
from alm_engine.claims.line_parts import Severity

# The table's nodes are evenly spaced in the log-odds of a claim being smaller.
_LOWEST, _HIGHEST, _NODES = -16.0, 36.0, 6001
_SPACING = (_HIGHEST - _LOWEST) / (_NODES - 1)


def survival(severity: Severity, cost: ArrayLike) -> Floats:
    """The chance that a claim costs more than `cost`."""
    cost = np.asarray(cost, float)
    share, threshold = severity.tail_probability, severity.tail_threshold
    if not share:
        return _body_above(severity, cost)
    kept = _body_below(severity, np.minimum(cost, threshold)) / _body_below(severity, threshold)
    tail = np.exp(-_pareto_hazard(severity, cost)) * (cost < severity.tail_limit)
    return (1 - share) * (1 - kept) + share * tail


def cost_exceeded(severity: Severity, chance: ArrayLike) -> Floats:
    """The cost that a claim exceeds with this chance: the inverse of `survival`."""
    chance = np.asarray(chance, float)
    share, threshold = severity.tail_probability, severity.tail_threshold
    if not share:
        return _body_quantile(severity, 1 - chance, chance)
    below = np.minimum((1 - chance) / max(1 - share, 1e-300), 1) * _body_below(severity, threshold)
    body = np.minimum(_body_quantile(severity, below, 1 - below), threshold)
    excess = severity.tail_scale * special.boxcox(
        np.maximum(share / chance, 1), severity.tail_shape
    )
    return np.where(chance < share, np.minimum(threshold + excess, severity.tail_limit), body)


def limited_mean(severity: Severity, limit: ArrayLike) -> Floats:
    """The mean of a claim capped at a finite `limit`, in closed form."""
    limit = np.asarray(limit, float)
    share, threshold = severity.tail_probability, severity.tail_threshold
    if not share:
        below = severity.mean * _body_below(severity, limit, by_cost=True)
        return below + limit * _body_above(severity, limit)
    cut, kept = np.minimum(limit, threshold), _body_below(severity, threshold)
    body = severity.mean * _body_below(severity, cut, by_cost=True) / kept
    body += cut * (1 - _body_below(severity, cut) / kept)
    hazard = _pareto_hazard(severity, np.minimum(limit, severity.tail_limit))
    excess = severity.tail_scale * hazard * special.exprel((severity.tail_shape - 1) * hazard)
    return (1 - share) * body + share * (cut + excess)


def layer_mean(severity: Severity, priority: float, limit: float) -> float:
    """What an excess of loss pays on a claim, on average."""
    if not limit:
        return 0.0
    lower, upper = limited_mean(severity, [priority, priority + limit])
    return max(float(upper - lower), 0.0)


class CostTable(NamedTuple):
    """Costs from the smallest to the largest, and moments of the claims up to each of them.

    With X a claim and C what the excess of loss pays on it, the rows of `moments` are the
    expectations of X, X², X³, C, C² and X·C, counting larger claims as 0.
    """

    costs: Floats  # (node,)
    moments: Floats  # (6, node)

    def locate(self, larger: Floats, smaller: Floats) -> tuple[np.ndarray, Floats]:
        """The node below, and the way to the next, of the cost with these odds on either side."""
        odds = np.maximum(smaller, 1e-300) / larger
        place = np.clip((np.log(odds) - _LOWEST) / _SPACING, 0, _NODES - 1.000001)
        node = place.astype(np.intp)
        return node, place - node


def interpolated(values: Floats, node: np.ndarray, way: Floats) -> Floats:
    lower = values.take(node, axis=-1)
    return lower + way * (values.take(node + 1, axis=-1) - lower)


@lru_cache(maxsize=64)
def cost_table(severity: Severity, priority: float = 0.0, limit: float = 0.0) -> CostTable:
    log_odds = np.linspace(_LOWEST, _HIGHEST, _NODES)
    chance = special.expit(-log_odds)
    costs = cost_exceeded(severity, chance)
    ceded = np.clip(costs - priority, 0, limit)
    terms = np.stack([costs, costs**2, costs**3, ceded, ceded**2, costs * ceded])
    terms *= chance * special.expit(log_odds) * _SPACING
    moments = np.cumsum(terms, axis=1) - terms / 2
    # Kinks and jumps cost the sums a few digits, which a very large book would show in its mean.
    for row, mean in ((0, severity.expected_cost), (3, layer_mean(severity, priority, limit))):
        if moments[row, -1] > 0:
            moments[row] *= mean / moments[row, -1]
    return CostTable(costs, moments)


def _is_gamma(severity: Severity) -> bool:
    # So narrow a gamma cannot be told from the lognormal, whose functions stay accurate.
    return severity.law == "gamma" and severity.variation > 1e-3


def _sigma(severity: Severity) -> float:
    return max(severity.log_deviation, 1e-12)


def _body_below(severity: Severity, cost: ArrayLike, by_cost: bool = False) -> Floats:
    """The share of the uncut body's claims up to `cost`, by number or by amount."""
    ratio = np.maximum(np.asarray(cost) / severity.mean, 1e-300)
    if _is_gamma(severity):
        shape = severity.variation**-2
        return special.gammainc(shape + by_cost, shape * ratio)
    sigma = _sigma(severity)
    return special.ndtr(np.log(ratio) / sigma + (-sigma if by_cost else sigma) / 2)


def _body_above(severity: Severity, cost: Floats) -> Floats:
    ratio = np.maximum(cost / severity.mean, 1e-300)
    if _is_gamma(severity):
        shape = severity.variation**-2
        return special.gammaincc(shape, shape * ratio)
    sigma = _sigma(severity)
    return special.ndtr(-np.log(ratio) / sigma - sigma / 2)


def _body_quantile(severity: Severity, below: Floats, above: Floats) -> Floats:
    """Takes the chance on both sides, since only the smaller of the two keeps its digits."""
    if _is_gamma(severity):
        shape = severity.variation**-2
        low, high = special.gammaincinv(shape, below), special.gammainccinv(shape, above)
        return severity.mean / shape * np.where(below < 0.5, low, high)
    sigma = _sigma(severity)
    score = np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))
    return severity.mean * np.exp(sigma * score - sigma**2 / 2)


def _pareto_hazard(severity: Severity, cost: Floats) -> Floats:
    """Minus the log of the chance that a claim of the uncapped tail exceeds `cost`."""
    excess = np.maximum(cost - severity.tail_threshold, 0) / severity.tail_scale
    shape = severity.tail_shape
    if abs(shape) < 1e-12:
        return excess
    # A negative shape ends the tail, where the hazard would be infinite.
    return np.log1p(np.maximum(shape * excess, -1 + 1e-16)) / shape
