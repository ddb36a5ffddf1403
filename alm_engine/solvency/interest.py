"""Shocked interest rate curves (Art. 166-167). Rates are annually compounded spot rates."""

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.market.curve import Curve
from alm_engine.solvency.rules import InterestRules, Rules, Tail

# Keeps discount factors finite on absurd curves; no rule comes near it.
_LOWEST_RATE = -0.9
# Discount factors shocked at a time: temporaries then stay in the processor's cache.
_CHUNK = 15_000


def basic_over_adjusted(opening: Curve | None, years: Floats) -> Floats:
    """Factors that take the volatility adjustment of `opening` out of discount factors.

    Later curves are taken to hold the same adjustment at each maturity.
    """
    if opening is None:
        return np.ones_like(years)
    return np.exp(opening.basic().log_discount(years) - opening.log_discount(years))


def shocked_discount(
    rules: Rules, discount: Floats, steps_per_year: int = 1, opening: Curve | None = None
) -> tuple[Floats, Floats]:
    """Discount factors after the up and the down shock.

    `discount` is (..., maturity), where entry k is k steps ahead and entry 0 is 1. Under the 2027
    rules the part past the first smoothing point moves by the gap between two extrapolations, of
    the shocked and the unshocked curve, so that no shock means no change whatever built the curve.
    If the curves start from an `opening` one with a volatility adjustment, the basic rates are
    shocked and the adjustment is added back.
    """
    years = np.arange(discount.shape[-1]) / steps_per_year
    to_basic = basic_over_adjusted(opening, years)
    if (to_basic != 1).any():
        up, down = shocked_discount(rules, discount * to_basic, steps_per_year)
        return up / to_basic, down / to_basic
    curves = discount.reshape(-1, discount.shape[-1])
    up, down = np.empty(curves.shape), np.empty(curves.shape)
    rows = max(1, _CHUNK // years.size)
    for start in range(0, len(curves), rows):
        part = slice(start, start + rows)
        logs = np.log(curves[part])
        rise, fall = _shocked_logs(rules.interest, logs, years, steps_per_year)
        np.exp(rise, out=up[part])
        np.exp(fall, out=down[part])
    lowest = np.maximum(rules.interest.floor.at(years), _LOWEST_RATE)
    np.minimum(down, (1 + lowest) ** -years, out=down)
    return up.reshape(discount.shape), down.reshape(discount.shape)


def extrapolated_rates(
    tail: Tail, liquid_rates: ArrayLike, maturities: ArrayLike, volatility_adjustment: float = 0.0
) -> Floats:
    """Spot rates past the first smoothing point (Art. 46), from basic zero rates at the knots."""
    # The adjustment raises every forward rate up to the first smoothing point, and none after it.
    added = (1 + volatility_adjustment) ** (np.minimum(tail.knots, tail.liquid[0]) / tail.knots)
    terms = _tail_terms(tail, np.add(liquid_rates, 1.0) * added - 1, 0.0)
    years = np.asarray(maturities, float)
    return np.expm1(_loaded(terms, _tail_loadings(tail, years)) / years)


def last_liquid_forward(tail: Tail, liquid_rates: Floats) -> Floats:
    """The continuous LLFR of zero rates (..., knot), its first term being the last liquid span."""
    knots, growth = tail.knots, np.log1p(liquid_rates) * tail.knots
    others = [0, *range(2, knots.size)]
    forwards = (growth[..., others] - growth[..., 1:2]) / (knots[others] - knots[1])
    return forwards @ np.array(tail.weights)


def mid_year_discount(discount: Floats, steps_per_year: int, lags: int) -> Floats:
    """(..., lag) factors for payments lag + ½ years ahead."""
    return discount_at(discount, steps_per_year, np.arange(0.5, lags, dtype=np.float64))


def discount_at(discount: Floats, steps_per_year: int, years: Floats) -> Floats:
    """(..., year) factors; forwards are flat between the grid's points and past its end."""
    positions = years * steps_per_year
    needed = int(np.ceil(positions.max(initial=1.0))) + 1
    return np.exp(_log_discount_at(np.log(discount[..., : max(needed, 2)]), positions))


def _log_discount_at(logs: Floats, positions: Floats) -> Floats:
    below = np.minimum(positions.astype(np.int64), logs.shape[-1] - 2)
    start = logs[..., below]
    return start + (logs[..., below + 1] - start) * (positions - below)


def _shocked_logs(
    interest: InterestRules, logs: Floats, years: Floats, steps_per_year: int
) -> tuple[Floats, Floats]:
    tail = interest.tail
    split = int(np.searchsorted(years, tail.liquid[0] if tail else np.inf, side="right"))
    near = np.maximum(years[:split], 1 / steps_per_year)  # entry 0 has no rate and stays at 1
    rates = np.exp(logs[:, :split] / -near) - 1
    up, down = (np.log(1 + x) * -years[:split] for x in _shocked(interest, years[:split], rates))
    if tail is None or split == years.size:
        return up, down
    liquid = np.expm1(_log_discount_at(logs, tail.knots * steps_per_year) / -tail.knots)
    base = _tail_terms(tail, liquid, 0.0)
    loadings = _tail_loadings(tail, years[split:])
    higher, lower = _shocked(interest, tail.knots, liquid)
    rise = _loaded(_tail_terms(tail, higher, tail.ultimate_shift) - base, loadings)
    fall = _loaded(_tail_terms(tail, lower, -tail.ultimate_shift) - base, loadings)
    return np.hstack([up, logs[:, split:] - rise]), np.hstack([down, logs[:, split:] - fall])


def _shocked(interest: InterestRules, years: Floats, rates: Floats) -> tuple[Floats, Floats]:
    """Before the floor of the down shock, which the 2027 rules apply after extrapolating."""
    rise = rates * interest.up.at(years) + interest.up_shift.at(years)
    fall = rates * interest.down.at(years) + interest.down_shift.at(years)
    up = rates + np.maximum(rise, interest.least_rise)
    down = rates - np.maximum(fall, interest.least_fall)
    if interest.stops_at_zero:
        down = np.maximum(down, np.minimum(rates, 0.0))
    return np.maximum(up, _LOWEST_RATE), np.maximum(down, _LOWEST_RATE)


def _tail_terms(tail: Tail, liquid_rates: Floats, shift: float) -> Floats:
    """(..., 3): the zero rate at the first smoothing point, the LLFR and the UFR, continuous."""
    zero = np.log1p(liquid_rates[..., 1])
    ultimate = np.full_like(zero, np.log1p(tail.ultimate_forward_rate + shift))
    return np.stack([zero, last_liquid_forward(tail, liquid_rates), ultimate], axis=-1)


def _tail_loadings(tail: Tail, years: Floats) -> Floats:
    """(3, year): minus the log of an extrapolated discount factor is linear in `_tail_terms`."""
    beyond = years - tail.liquid[0]
    liquid_years = -np.expm1(-tail.convergence * beyond) / tail.convergence
    return np.stack([np.full_like(years, tail.liquid[0]), liquid_years, beyond - liquid_years])


def _loaded(terms: Floats, loadings: Floats) -> Floats:
    # einsum, unlike a matrix product, starts no BLAS threads beside those of the blocks.
    return np.einsum("...i,ij->...j", terms, loadings)
