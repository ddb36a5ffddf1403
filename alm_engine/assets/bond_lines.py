"""Bonds line by line on a yearly grid: flows, prices, spreads and amortised cost.

Arrays are (line, year), with year 0 the valuation date. Discount factors are (year,).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.bond import Bond
from alm_engine.assets.cash_flows import DUE_TODAY, cash_flows, terms_of
from alm_engine.compute.roots import falling_root
from alm_engine.errors import InputError

LOWEST_SPREAD, HIGHEST_SPREAD = -0.1, 1.0


class BondLines(NamedTuple):
    fixed: Floats  # in real terms for an indexed bond
    floating: Floats  # principal that earns that year's one-year rate
    present: Floats  # present value of both, before any spread
    accrued: Floats  # (line,) coupon earned and not yet paid

    def prices(self, spreads: Floats) -> Floats:
        """(line,) with accrued coupon, at continuous spreads."""
        return (self.present * fading(spreads, self.present.shape[1])).sum(axis=1)

    def spreads(self, prices: Floats) -> Floats:
        return continuous_yield(self.present, prices)


def longest_maturity(bonds: Sequence[Bond]) -> int:
    return max(int(np.ceil(max((bond.maturity for bond in bonds), default=0))), 1)


def fading(rates: Floats, years: int) -> Floats:
    return np.exp(-rates[:, None] * np.arange(years))


def bond_lines(bonds: Sequence[Bond], nominal: Floats, real: Floats) -> BondLines:
    """A flow between two year ends is split between them, which keeps its duration.

    Flows of the first year are carried to its end at the one-year rate. The discount factors
    must reach `longest_maturity`, and give the arrays their length.
    """
    face, coupon, maturity = terms_of(bonds)[..., None]
    floats, indexed = (
        np.array([bond.kind == kind for bond in bonds], bool).reshape(-1, 1)
        for kind in ("floating", "indexed")
    )
    discount, years = np.where(indexed, real, nominal), np.arange(len(nominal))
    last = np.maximum(np.ceil(maturity), 1)
    lateness = maturity - last + 1  # how far into its year each flow falls
    flows = cash_flows(np.maximum(maturity[:, 0], DUE_TODAY), (coupon * ~floats)[:, 0])
    due, year_ends = np.zeros(discount.shape), np.ceil(flows.years).astype(int)
    np.add.at(due, (np.arange(len(bonds))[:, None], year_ends), face * flows.amounts)
    fixed = due * lateness
    fixed[:, 1:-1] += due[:, 2:] * (1 - lateness)
    carry = np.where(floats, 1.0, discount[:, 1:2] ** (lateness - 1))
    fixed[:, 1:2] += due[:, 1:2] * (carry - lateness)

    outstanding = np.cumsum(fixed[:, ::-1], axis=1)[:, ::-1] * (years >= 1)
    floating = np.where(floats, outstanding, 0.0)
    fixed += coupon * floating
    present = fixed * discount + floating * -np.diff(discount, prepend=1.0)
    accrued = np.where(floats, 0.0, face * coupon * (1 - lateness))[:, 0]
    for bond, value in zip(bonds, present.sum(axis=1), strict=True):
        if value <= 0 < bond.nominal:
            raise InputError(
                f"The bond '{bond.issuer}' due in {bond.maturity:g} years has no value: its "
                "negative coupons outweigh its principal."
            )
    return BondLines(fixed, floating, present, accrued)


def continuous_yield(flows: Floats, prices: Floats, per_year: int = 1) -> Floats:
    """(line,) the rate that discounts the flows to their price, within the bounds of a spread."""
    years = np.arange(flows.shape[1]) / per_year

    def excess(rates: Floats) -> tuple[Floats, Floats]:
        present = flows * np.exp(-rates[:, None] * years)
        return present.sum(axis=1) - prices, -(present * years).sum(axis=1)

    return falling_root(excess, np.zeros(len(flows)), LOWEST_SPREAD, HIGHEST_SPREAD)


def amortised_cost(flows: Floats, book_values: Floats) -> Floats:
    """Book value after each year's flow, at the constant yield that today's book value implies."""
    flows = np.maximum(flows, 0.0)
    factor = np.exp(-continuous_yield(flows, book_values))
    book = np.zeros_like(flows)
    for year in range(flows.shape[1] - 1, 0, -1):
        book[:, year - 1] = (book[:, year] + flows[:, year]) * factor
    book[:, 0] = book_values
    return book


def modified_durations(flows: Floats, prices: Floats) -> Floats:
    rates = continuous_yield(flows, prices)
    present = flows * fading(rates, flows.shape[1])
    timed = (present * np.arange(flows.shape[1])).sum(axis=1)
    return timed / np.maximum(present.sum(axis=1), 1e-300) * np.exp(-rates)
