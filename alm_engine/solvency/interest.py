"""Shocked interest rate curves (Art. 166-167). Rates are annually compounded spot rates."""

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.solvency.rules import InterestRules, Rules, Tail

# Keeps discount factors finite on absurd curves; no rule comes near it.
_LOWEST_RATE = -0.9


def shocked_rates(rules: Rules, rates: ArrayLike, maturities: ArrayLike) -> tuple[Floats, Floats]:
    """Rates after the up and the down shock of the table, with no new extrapolation."""
    up, down = _shocked(rules.interest, np.asarray(rates, float), maturities)
    return up, np.maximum(down, rules.interest.floor.at(maturities))


def shocked_discount(
    rules: Rules, discount: Floats, steps_per_year: int = 1
) -> tuple[Floats, Floats]:
    """Discount factors after the up and the down shock.

    `discount` is (..., maturity), where entry k is k steps ahead and entry 0 is 1. Under the 2027
    rules the part past the first smoothing point moves by the gap between two extrapolations, of
    the shocked and the unshocked curve, so that no shock means no change whatever built the curve.
    """
    interest, tail = rules.interest, rules.interest.tail
    years = np.arange(discount.shape[-1]) / steps_per_year
    smoothing_point = tail.liquid[0] if tail else np.inf
    split = int(np.searchsorted(years, smoothing_point, side="right"))
    logs = np.log(discount)
    near, far = years[1:split], years[split:]
    up, down = np.zeros_like(logs), np.zeros_like(logs)
    rates = np.expm1(logs[..., 1:split] / -near)
    for shocked, moved in zip((up, down), _shocked(interest, rates, near), strict=True):
        np.multiply(np.log1p(moved), -near, out=shocked[..., 1:split])
    if tail and far.size:
        knots = np.array([tail.last_liquid_before, *tail.liquid])
        liquid = np.expm1(_log_discount_at(logs, knots * steps_per_year) / -knots)
        base = _tail_terms(tail, liquid, 0.0)
        loadings = _tail_loadings(tail, far)
        shifts = (tail.ultimate_shift, -tail.ultimate_shift)
        for shocked, moved, shift in zip(
            (up, down), _shocked(interest, liquid, knots), shifts, strict=True
        ):
            change = _tail_terms(tail, moved, shift) - base
            shocked[..., split:] = logs[..., split:] - _loaded(change, loadings)
    lowest = np.maximum(interest.floor.at(years), _LOWEST_RATE)
    np.minimum(down, -years * np.log1p(lowest), out=down)
    return np.exp(up, out=up), np.exp(down, out=down)


def shocked_tail(
    rules: Rules, liquid_rates: ArrayLike, maturities: ArrayLike
) -> tuple[Floats, Floats]:
    """The 2027 up and down rates past the first smoothing point, from market rates, as EIOPA does.

    `liquid_rates` is (..., knot): zero rates at `tail.last_liquid_before`, then at `tail.liquid`.
    """
    interest, tail = rules.interest, rules.interest.tail
    if tail is None:
        raise ValueError(f"The {rules.title} do not extrapolate shocked curves.")
    years = np.asarray(maturities, float)
    knots = (tail.last_liquid_before, *tail.liquid)
    loadings = _tail_loadings(tail, years)
    up, down = (
        np.expm1(_loaded(_tail_terms(tail, moved, sign * tail.ultimate_shift), loadings) / years)
        for moved, sign in zip(
            _shocked(interest, np.asarray(liquid_rates, float), knots), (1, -1), strict=True
        )
    )
    return up, np.maximum(down, interest.floor.at(years))


def last_liquid_forward(tail: Tail, liquid_rates: Floats) -> Floats:
    """The continuous LLFR of zero rates (..., knot), its first term being the last liquid span."""
    knots = np.array([tail.last_liquid_before, *tail.liquid])
    growth = np.log1p(liquid_rates) * knots
    others = [0, *range(2, knots.size)]
    forwards = (growth[..., others] - growth[..., 1:2]) / (knots[others] - knots[1])
    return forwards @ np.array(tail.weights)


def mid_year_discount(discount: Floats, steps_per_year: int, lags: int) -> Floats:
    """(..., lag) factors for payments lag + ½ years ahead."""
    return discount_at(discount, steps_per_year, np.arange(lags) + 0.5)


def discount_at(discount: Floats, steps_per_year: int, years: Floats) -> Floats:
    """(..., year) factors; forwards are flat between the grid's points and past its end."""
    positions = years * steps_per_year
    needed = int(np.ceil(positions.max(initial=1.0))) + 1
    return np.exp(_log_discount_at(np.log(discount[..., : max(needed, 2)]), positions))


def _log_discount_at(logs: Floats, positions: Floats) -> Floats:
    below = np.minimum(positions.astype(np.int64), logs.shape[-1] - 2)
    start = logs[..., below]
    return start + (logs[..., below + 1] - start) * (positions - below)


def _shocked(interest: InterestRules, rates: Floats, years: ArrayLike) -> tuple[Floats, Floats]:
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
