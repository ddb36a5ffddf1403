"""Bonds and credit default swaps in the model of Longstaff, Mithal and Neis (2005).

Rates, default and liquidity are independent, and coupons and premiums are paid continuously.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.market.credit.section import Credit, Intensity
from alm_engine.market.curve import Curve
from alm_engine.market.square_root import SquareRoot


def survival(model: Intensity, time: ArrayLike) -> Floats:
    """The risk-neutral probability of no default before `time`."""
    return np.exp(SquareRoot.of(model).log_discount(time))


def default_density(model: Intensity, time: ArrayLike) -> Floats:
    _, slope = SquareRoot.of(model).bond_terms(time)
    # The Riccati equations give the derivatives of A and B.
    growth = 1 - model.reversion * slope - (model.volatility * slope) ** 2 / 2
    hazard = model.reversion * model.long_run * slope + growth * model.initial
    return hazard * survival(model, time)


def liquidity_discount(model: Intensity, time: ArrayLike) -> Floats:
    time = np.asarray(time, float)
    return np.exp(model.liquidity_volatility**2 * time**3 / 6 - model.liquidity * time)


def corporate_bond(
    model: Intensity, loss_given_default: float, curve: Curve, maturity: float, coupon: float
) -> float:
    """Per unit of nominal, of which the share not lost is paid at default."""
    times, weights = _discounted_quadrature(curve, maturity)
    recovered = (1 - loss_given_default) * default_density(model, times)
    running = liquidity_discount(model, times) * (coupon * survival(model, times) + recovered)
    repaid = survival(model, maturity) * liquidity_discount(model, maturity)
    return float(weights @ running + curve.discount(maturity) * repaid)


def cds_premium(
    model: Intensity, loss_given_default: float, curve: Curve, maturity: float
) -> float:
    """The yearly premium that makes the swap worth nothing."""
    times, weights = _discounted_quadrature(curve, maturity)
    protection = loss_given_default * weights @ default_density(model, times)
    return float(protection / (weights @ survival(model, times)))


class RatingQuotes(NamedTuple):
    """By rating, at the maturity of the credit indices."""

    coupon: float  # of a risk-free bond at par
    cds: list[float]
    bond: list[float]
    default_probability: list[float]


def rating_quotes(credit: Credit, curve: Curve) -> RatingQuotes:
    maturity, loss = credit.maturity, credit.loss_given_default
    _, weights = _discounted_quadrature(curve, maturity)
    coupon = float((1 - curve.discount(maturity)) / weights.sum())
    models = [rating.intensity for rating in credit.ratings()]
    return RatingQuotes(
        coupon,
        [cds_premium(model, loss, curve, maturity) for model in models],
        [corporate_bond(model, loss, curve, maturity, coupon) for model in models],
        [float(1 - survival(model, maturity)) for model in models],
    )


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


def _discounted_quadrature(curve: Curve, maturity: float) -> tuple[Floats, Floats]:
    """Gauss-Legendre points year by year, since forward rates jump between years."""
    edges = np.append(np.arange(np.ceil(maturity)), maturity)
    halves = np.diff(edges)[:, None] / 2
    times = (edges[:-1, None] + halves * (1 + _NODES)).ravel()
    return times, (halves * _WEIGHTS).ravel() * curve.discount(times)
