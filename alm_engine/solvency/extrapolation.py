"""The risk-free curve past its liquid part: Smith-Wilson until 2026, then the method of 2027."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.market.curve import HIGHEST_RATE, LOWEST_RATE, Curve
from alm_engine.solvency.interest import extrapolated_rates
from alm_engine.solvency.rules import Rules, Tail
from alm_engine.solvency.section import Solvency

YEARS = np.arange(1.0, 151)
_LEAST_ALPHA, _MOST_ALPHA = 0.05, 2.0
_CONVERGED = 1e-4


def regulatory_curve(rules: Rules, solvency: Solvency, curve: Curve) -> Curve:
    """The curve to value on: a published Smith-Wilson curve is extrapolated anew under 2027 rules.

    Any other curve is taken as the user gave it. A what-if shift stays on top of the result.
    """
    tail = rules.interest.tail
    if tail is None or not curve.alpha or curve.last_liquid_point != tail.liquid[0]:
        return curve
    basic = curve.basic().unshifted()
    liquid = basic.spot([tail.last_liquid_before, *tail.liquid])
    if solvency.long_market_rates:
        liquid[2:] = solvency.long_market_rates
    ultimate = curve.ultimate_forward_rate or tail.ultimate_forward_rate
    tail = tail.model_copy(update={"ultimate_forward_rate": ultimate})
    near = YEARS[: int(tail.liquid[0])]

    def whole(liquid_part: Curve, adjustment: float) -> tuple[float, ...]:
        far = extrapolation_2027(tail, liquid, YEARS[near.size :], adjustment)
        rates = np.concatenate([liquid_part.spot(near), far])
        return tuple(np.clip(rates, LOWEST_RATE, HIGHEST_RATE).tolist())

    adjustment = curve.volatility_adjustment
    changes = {
        "name": f"{curve.name}, extrapolated as from 2027",
        "maturities": tuple(YEARS.tolist()),
        "rates": whole(curve.unshifted(), adjustment),
        "basic_rates": whole(basic, 0.0) if adjustment else (),
        "alpha": 0.0,
        "convergence": 0.0,
    }
    return curve.model_copy(update=changes)


def extrapolation_2027(
    tail: Tail, liquid_rates: ArrayLike, maturities: ArrayLike, volatility_adjustment: float = 0.0
) -> Floats:
    """Spot rates past the first smoothing point (Art. 46), from the basic zero rates at
    `tail.last_liquid_before` and `tail.liquid`."""
    knots = np.array([tail.last_liquid_before, *tail.liquid])
    # The adjustment raises every forward rate up to the first smoothing point, and none after it.
    added = (1 + volatility_adjustment) ** (np.minimum(knots, tail.liquid[0]) / knots)
    return extrapolated_rates(tail, np.add(liquid_rates, 1.0) * added - 1, maturities)


def bootstrap(maturities: ArrayLike, swap_rates: ArrayLike) -> Curve:
    """From yearly par swaps net of the credit risk adjustment, with flat forwards in between."""
    years = np.asarray(maturities, np.int64)
    prices = np.ones(1)
    for maturity, rate in zip(years, np.asarray(swap_rates, float), strict=True):
        terms = (prices, np.arange(1, maturity - prices.size + 2), rate)
        try:
            factor = brentq(_above_par, 1e-3, 2.0, terms, xtol=1e-15)
        except ValueError:
            raise InputError(f"No forward rate prices the {maturity}-year swap at par.") from None
        prices = np.append(prices, prices[-1] * factor ** terms[1])
    return Curve.from_rates(years, prices[years] ** (-1 / years) - 1)


def smith_wilson(
    liquid_maturities: ArrayLike,
    liquid_rates: ArrayLike,
    ultimate_forward_rate: float,
    alpha: float,
    maturities: ArrayLike = YEARS,
) -> Floats:
    """Spot rates that pass through the liquid zero rates and tend to the ultimate forward rate."""
    years, knots = np.asarray(maturities, float), np.asarray(liquid_maturities, float)
    weights = _wilson_weights(knots, liquid_rates, ultimate_forward_rate, alpha)
    relative_price = 1 + _wilson(years, knots, alpha) @ weights
    if relative_price.min() <= 0:
        raise InputError("Smith-Wilson gives a negative price on this curve; raise alpha.")
    return (1 + ultimate_forward_rate) * relative_price ** (-1 / years) - 1


def smith_wilson_alpha(
    liquid_maturities: ArrayLike,
    liquid_rates: ArrayLike,
    ultimate_forward_rate: float,
    convergence_point: float,
) -> float:
    """The least speed from 0.05 that brings the forward intensity within 1 bp of its limit."""
    knots = np.asarray(liquid_maturities, float)

    def excess(alpha: float) -> float:
        weights = _wilson_weights(knots, liquid_rates, ultimate_forward_rate, alpha)
        decaying = np.exp(-alpha * convergence_point) * np.sinh(alpha * knots) @ weights
        price = 1 + alpha * knots @ weights - decaying
        return float(abs(alpha * decaying) - _CONVERGED * price)

    if excess(_LEAST_ALPHA) <= 0:
        return _LEAST_ALPHA
    for upper in np.arange(_LEAST_ALPHA + 0.01, _MOST_ALPHA, 0.01):
        if excess(upper) <= 0:
            return float(np.ceil(1e6 * brentq(excess, upper - 0.01, upper)) / 1e6)
    raise InputError(f"The curve cannot converge by {convergence_point:g} years.")


def _above_par(factor: float, known: Floats, steps: Floats, rate: float) -> float:
    prices = known[-1] * factor**steps
    return float(rate * (known[1:].sum() + prices.sum()) + prices[-1] - 1)


def _wilson(years: Floats, knots: Floats, alpha: float) -> Floats:
    """The Wilson function without its discounting at the ultimate forward rate."""
    low, high = alpha * np.minimum.outer(years, knots), alpha * np.maximum.outer(years, knots)
    return low - np.exp(-high) * np.sinh(low)


def _wilson_weights(knots: Floats, rates: ArrayLike, ultimate: float, alpha: float) -> Floats:
    relative_prices = ((1 + ultimate) / np.add(rates, 1.0)) ** knots
    return np.linalg.solve(_wilson(knots, knots, alpha), relative_prices - 1)
