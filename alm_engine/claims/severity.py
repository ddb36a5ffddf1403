"""The cost of one claim: a lognormal or gamma body, with or without a Pareto tail."""

import math
from typing import Literal, Self

import numpy as np
import scipy  # It loads `special` on first use, so that opening a study stays quick.
from numpy.typing import ArrayLike
from pydantic import model_validator

from alm_engine.arrays import Floats
from alm_engine.section import Section, param

MAX_COST = 1e11
BodyLaw = Literal["lognormal", "gamma"]


class Severity(Section):
    """The cost of one claim at opening prices.

    With a tail, the law is cut off at the threshold and a generalised Pareto takes over above it.
    """

    law: BodyLaw = param("lognormal", "Law")
    """Distribution of the cost of a claim."""
    mean: float = param(2500.0, "Mean cost", "€", 0.01, MAX_COST, french="coût moyen")
    """Mean of that law at opening prices, before any tail replaces its top."""
    variation: float = param(2.0, "Cost variation", "×", 0, 50, french="coefficient de variation")
    """Standard deviation of that law over its mean."""
    tail_probability: float = param(
        0.0, "Share of claims in the tail", "%", 0, 1, french="sinistres graves"
    )
    """Share of claims above the threshold, which follow a generalised Pareto; 0 for no tail."""
    tail_threshold: float = param(
        100e3, "Tail threshold", "€", 0.01, MAX_COST, french="seuil des graves"
    )
    """Cost above which the Pareto tail applies."""
    tail_shape: float = param(0.4, "Tail shape", "", -1, 2)
    """Pareto shape ξ: the larger, the heavier the tail."""
    tail_scale: float = param(100e3, "Tail scale", "€", 0.01, MAX_COST)
    """Pareto scale of the excess over the threshold."""
    tail_limit: float = param(
        100e6, "Largest possible claim", "€m", 0.01, MAX_COST, french="sinistre maximum possible"
    )
    """Cost at which claims in the tail are capped."""

    @model_validator(mode="after")
    def _tail_above_body(self) -> Self:
        if not self.tail_probability:
            return self
        if self.tail_limit <= self.tail_threshold:
            raise ValueError("the largest possible claim must be above the tail threshold")
        # Within six standard deviations on a log scale, the cut-off law is still well defined.
        spread = self.log_deviation
        if math.log(self.tail_threshold / self.mean) < -6 * spread - spread**2 / 2:
            raise ValueError("the tail threshold is below nearly every claim of the body's law")
        return self

    @property
    def log_deviation(self) -> float:
        """σ of the lognormal with this mean and variation."""
        return math.sqrt(math.log1p(self.variation**2))

    @property
    def expected_cost(self) -> float:
        """The mean of a claim, tail included."""
        if not self.tail_probability:
            return self.mean
        return float(limited_mean(self, self.tail_limit))


def survival(severity: Severity, cost: ArrayLike) -> Floats:
    """The chance that a claim costs more than `cost`."""
    cost = np.asarray(cost, float)
    share, threshold = severity.tail_probability, severity.tail_threshold
    if not share:
        return _body_share(severity, cost, above=True)
    kept = _body_share(severity, np.minimum(cost, threshold)) / _body_share(severity, threshold)
    tail = np.exp(-_pareto_hazard(severity, cost)) * (cost < severity.tail_limit)
    return (1 - share) * (1 - kept) + share * tail


def cost_exceeded(severity: Severity, chance: ArrayLike) -> Floats:
    """The cost that a claim exceeds with this chance: the inverse of `survival`."""
    chance = np.asarray(chance, float)
    share, threshold = severity.tail_probability, severity.tail_threshold
    if not share:
        return _body_quantile(severity, 1 - chance, chance)
    below = np.minimum((1 - chance) / max(1 - share, 1e-300), 1) * _body_share(severity, threshold)
    body = np.minimum(_body_quantile(severity, below, 1 - below), threshold)
    rarity = np.maximum(share / chance, 1)
    excess = severity.tail_scale * scipy.special.boxcox(rarity, severity.tail_shape)
    return np.where(chance < share, np.minimum(threshold + excess, severity.tail_limit), body)


def limited_mean(severity: Severity, limit: ArrayLike) -> Floats:
    """The mean of a claim capped at a finite `limit`, in closed form."""
    limit = np.asarray(limit, float)
    share, threshold = severity.tail_probability, severity.tail_threshold
    if not share:
        below = severity.mean * _body_share(severity, limit, by_cost=True)
        return below + limit * _body_share(severity, limit, above=True)
    cut, kept = np.minimum(limit, threshold), _body_share(severity, threshold)
    body = severity.mean * _body_share(severity, cut, by_cost=True) / kept
    body += cut * (1 - _body_share(severity, cut) / kept)
    hazard = _pareto_hazard(severity, np.minimum(limit, severity.tail_limit))
    excess = severity.tail_scale * hazard * scipy.special.exprel((severity.tail_shape - 1) * hazard)
    return (1 - share) * body + share * (cut + excess)


def layer_mean(severity: Severity, priority: float, limit: float) -> float:
    """What an excess of loss pays on a claim, on average."""
    if not limit:
        return 0.0
    lower, upper = limited_mean(severity, [priority, priority + limit])
    return max(float(upper - lower), 0.0)


def _is_gamma(severity: Severity) -> bool:
    # So narrow a gamma cannot be told from the lognormal, whose functions stay accurate.
    return severity.law == "gamma" and severity.variation > 1e-3


def _sigma(severity: Severity) -> float:
    return max(severity.log_deviation, 1e-12)


def _body_share(
    severity: Severity, cost: ArrayLike, *, above: bool = False, by_cost: bool = False
) -> Floats:
    """The share of the uncut body's claims up to `cost` or above it, by number or by amount."""
    ratio = np.maximum(np.asarray(cost) / severity.mean, 1e-300)
    if _is_gamma(severity):
        shape = severity.variation**-2
        side = scipy.special.gammaincc if above else scipy.special.gammainc
        return side(shape + by_cost, shape * ratio)
    sigma = _sigma(severity)
    score = np.log(ratio) / sigma + (-sigma if by_cost else sigma) / 2
    return scipy.special.ndtr(-score if above else score)


def _body_quantile(severity: Severity, below: Floats, above: Floats) -> Floats:
    """Takes the chance on both sides, since only the smaller of the two keeps its digits."""
    if _is_gamma(severity):
        shape = severity.variation**-2
        low = scipy.special.gammaincinv(shape, below)
        high = scipy.special.gammainccinv(shape, above)
        return severity.mean / shape * np.where(below < 0.5, low, high)
    sigma = _sigma(severity)
    score = np.where(below < 0.5, scipy.special.ndtri(below), -scipy.special.ndtri(above))
    return severity.mean * np.exp(sigma * score - sigma**2 / 2)


def _pareto_hazard(severity: Severity, cost: Floats) -> Floats:
    """Minus the log of the chance that a claim of the uncapped tail exceeds `cost`."""
    excess = np.maximum(cost - severity.tail_threshold, 0) / severity.tail_scale
    shape = severity.tail_shape
    if abs(shape) < 1e-12:
        return excess
    # A negative shape ends the tail, where the hazard would be infinite.
    return np.log1p(np.maximum(shape * excess, -1 + 1e-16)) / shape
