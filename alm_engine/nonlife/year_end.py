"""Closing a year under either dividend rule; docs/frontier.md states the rules in full.

The plan calls these functions on NumPy arrays, and the fund's kernel on lanes.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload, register_jitable

from alm_engine.arrays import Floats
from alm_engine.assets.accounting import corporate_tax, liquidity_provision, reserve_movement
from alm_engine.assets.classes import AssetClass
from alm_engine.compute.lanes import Lanes, Mask, anywhere, where
from alm_engine.nonlife.policy import Policy

_TINY = 1e-100  # keeps 0 / 0 at 0
_rule = register_jitable(forceinline=True, error_model="numpy")


class YearEndRules(NamedTuple):
    tax_rate: float
    use_reserve: bool
    by_margin: bool  # Solvency I steers; otherwise Solvency II coverage does
    inject_below: float
    pay_above: float
    pay_all_above: float
    gain_threshold: float
    payout: float
    target_coverage: float


class Balances(NamedTuple):
    equity: Lanes
    reserve: Lanes
    liquidity_provision: Lanes
    tax_credit: Lanes


class Gains(NamedTuple):
    """Unrealised gains: net ones, and those of the traded classes that stand at a gain."""

    net: Lanes
    net_on_funds: Lanes
    realisable_on_bonds: Lanes
    realisable_on_funds: Lanes


class Closing(NamedTuple):
    books: Balances
    tax: Lanes
    injection: Lanes
    dividend: Lanes
    realised: Lanes
    bond_share: Lanes  # of the realisable gains, taken by selling and buying back
    fund_share: Lanes


def year_end_rules(policy: Policy, tax_rate: float, use_reserve: bool) -> YearEndRules:
    by_margin, thresholds = policy.dividends == "solvency1", policy.thresholds
    return YearEndRules(
        tax_rate,
        use_reserve,
        by_margin,
        thresholds.inject_below,
        thresholds.pay_above,
        thresholds.pay_all_above,
        thresholds.gain_threshold * by_margin,
        policy.payout,
        policy.target_coverage,
    )


def harvest_shares(policy: Policy, funds: Sequence[AssetClass]) -> Floats:
    """(fund,) the share of its gain above the threshold that each realises every year."""
    if policy.dividends == "solvency1":
        return np.array([policy.thresholds.gain_share * row.traded for row in funds])
    listed = [row.traded and row.model == "equity" for row in funds]
    return policy.gain_realisation * np.array(listed)


@_rule
def harvested(value: Lanes, book: Lanes, share: Lanes, rules: YearEndRules) -> Lanes:
    return share * np.maximum(value - book * (1 + rules.gain_threshold), 0.0)


@_rule
def close_year(
    opening: Balances,
    result: Lanes,
    bond_gains: Lanes,
    gains: Gains,
    margin: Lanes,
    rules: YearEndRules,
) -> Closing:
    """`result` is before tax and the PRE, and includes the `bond_gains` realised in the year.

    Under Solvency II nothing is paid yet, since `coverage_dividend` needs the closed accounts.
    """
    provision = liquidity_provision(opening.liquidity_provision, gains.net_on_funds)
    books = Balances(opening.equity, opening.reserve, provision, opening.tax_credit)
    charge = provision - opening.liquidity_provision
    books, tax = _book_result(books, result - charge, bond_gains, rules)
    if rules.by_margin:
        return _steer_by_margin(books, tax, books.equity - opening.equity, gains, margin, rules)
    nil = 0.0 * tax
    return Closing(books, tax, nil, nil, nil, nil, nil)


@_rule
def coverage_dividend(
    result: Lanes, equity: Lanes, eligible: Any, scr: Lanes, mcr: Lanes, rules: YearEndRules
) -> Lanes:
    """The payout, as far as the `EligibleFunds` still meet the target coverage and the MCR."""
    room = np.minimum(eligible.for_scr - rules.target_coverage * scr, eligible.for_mcr - mcr)
    wanted = np.minimum(rules.payout * result, equity)
    return np.maximum(np.minimum(wanted, room * eligible.distributable), 0.0)


@_rule
def _book_result(
    books: Balances, result: Lanes, bond_gains: Lanes, rules: YearEndRules
) -> tuple[Balances, Lanes]:
    """Tax a result that includes `bond_gains`, and add it to equity. Return the tax too."""
    tax, credit = corporate_tax(result, books.tax_credit, rules.tax_rate)
    moved = reserve_movement(books.reserve, bond_gains * int(rules.use_reserve), rules.tax_rate)
    equity = books.equity + (result - tax - moved)
    return Balances(equity, books.reserve + moved, books.liquidity_provision, credit), tax


@_rule
def _steer_by_margin(
    books: Balances, tax: Lanes, result: Lanes, gains: Gains, margin: Lanes, rules: YearEndRules
) -> Closing:
    """The rule of Aboud and Chaussenery, §2.5, once the year's net `result` is in the books."""
    provision, above_margin = books.liquidity_provision, books.equity + books.reserve - margin
    free_result = np.maximum(np.minimum(result, above_margin), 0.0)

    # A shortfall at book value is met from unrealised gains first, then by the shareholders.
    shortfall = np.maximum(-above_margin, 0.0)
    realisable = gains.realisable_on_bonds + gains.realisable_on_funds
    for_margin = share = margin_tax = for_dividend = further_share = dividend_tax = 0.0 * shortfall
    if _anywhere(shortfall > 0):
        available = np.minimum(np.maximum(gains.net, 0.0), realisable)
        for_margin = np.minimum(available, _before_tax(shortfall, books, rules))
        share = for_margin / np.maximum(realisable, _TINY)
        on_bonds = share * gains.realisable_on_bonds
        books, margin_tax = _book_result(books, for_margin, on_bonds, rules)
    injection = np.maximum(shortfall - (for_margin - margin_tax), 0.0)

    # The PRE is added back, since the unrealised loss behind it is already counted in full.
    cover = books.equity + books.reserve + injection + provision + (gains.net - for_margin)
    top_up = _where(cover < rules.inject_below * margin, margin - cover, 0.0)
    injection = injection + top_up
    books = Balances(books.equity + injection, books.reserve, provision, books.tax_credit)

    # Equity pays the dividend down to the margin, and further gains pay the rest. Gains that
    # would go to the capitalisation reserve cannot be paid out.
    wanted = _margin_dividend(books, cover + top_up, margin, free_result, rules)
    from_equity = np.minimum(wanted, np.maximum(books.equity + books.reserve - margin, 0.0))
    if _anywhere(wanted > from_equity):
        payable = gains.realisable_on_funds if rules.use_reserve else realisable
        needed = _before_tax(wanted - from_equity, books, rules)
        for_dividend = np.minimum(payable * (1 - share), needed)
        further_share = for_dividend / np.maximum(payable, _TINY)
        books, dividend_tax = _book_result(books, for_dividend, 0.0, rules)
    dividend = from_equity + (for_dividend - dividend_tax)

    return Closing(
        Balances(books.equity - dividend, books.reserve, provision, books.tax_credit),
        tax + margin_tax + dividend_tax,
        injection,
        dividend,
        for_margin + for_dividend,
        share if rules.use_reserve else share + further_share,
        share + further_share,
    )


@_rule
def _before_tax(wanted: Lanes, books: Balances, rules: YearEndRules) -> Lanes:
    """The gain that leaves `wanted` after tax."""
    return np.maximum(wanted, (wanted - books.tax_credit) * (1 / (1 - rules.tax_rate)))


@_rule
def _margin_dividend(
    books: Balances, cover: Lanes, margin: Lanes, free_result: Lanes, rules: YearEndRules
) -> Lanes:
    floor, ceiling = rules.pay_above * margin, rules.pay_all_above * margin
    from_result = np.minimum(free_result, np.minimum(cover, books.equity + books.reserve) - floor)
    from_surplus = np.minimum(np.maximum(free_result, cover - ceiling), cover - floor)
    wanted = _where(cover > ceiling, from_surplus, from_result)
    return np.maximum(np.minimum(wanted, books.equity), 0.0)


def _where(mask: Mask, chosen: Lanes, other: Lanes) -> Lanes:
    return np.where(mask, chosen, other)


@overload(_where, jit_options={"forceinline": True}, strict=False)
def _where_in_lanes(*_: Any) -> Any:
    return lambda *operands: where(operands[0], operands[1], operands[2])


def _anywhere(mask: Mask) -> bool:
    return bool(np.any(mask))


@overload(_anywhere, jit_options={"forceinline": True}, strict=False)
def _anywhere_in_lanes(*_: Any) -> Any:
    return lambda *operands: anywhere(operands[0])
