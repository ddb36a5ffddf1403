"""Kernel steps that close the year: result, tax, injection and dividend.

The rules are those of Aboud and Chaussenery, §2.5; docs/frontier.md states them in full.
"""

from typing import NamedTuple

import numpy as np

from alm_engine.assets.accounting import corporate_tax, liquidity_provision, reserve_movement
from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes, splat, where
from alm_engine.nonlife.fund.bonds import TINY
from alm_engine.nonlife.fund.inputs import FundRules


class Balances(NamedTuple):
    equity: Lanes
    reserve: Lanes
    liquidity_provision: Lanes
    tax_credit: Lanes


class Gains(NamedTuple):
    """Unrealised gains: net ones, and those of the classes that stand at a gain."""

    net: Lanes
    net_on_funds: Lanes
    on_bonds: Lanes
    on_funds: Lanes


class Closing(NamedTuple):
    books: Balances
    tax: Lanes
    net_result: Lanes
    injection: Lanes
    dividend: Lanes
    realised: Lanes
    bond_share: Lanes  # of the gains, realised by selling and buying back
    fund_share: Lanes


@bare_step
def _book_result(
    books: Balances, result: Lanes, bond_gains: Lanes, rules: FundRules
) -> tuple[Balances, Lanes]:
    """Tax a result that includes `bond_gains`, and add it to equity. Return the tax too."""
    tax, credit = corporate_tax(result, books.tax_credit, rules.tax_rate)
    moved = splat(0.0)
    if rules.use_reserve:
        moved = reserve_movement(books.reserve, bond_gains, rules.tax_rate)
    equity = books.equity + (result - tax - moved)
    return Balances(equity, books.reserve + moved, books.liquidity_provision, credit), tax


@bare_step
def _before_tax(wanted: Lanes, books: Balances, rules: FundRules) -> Lanes:
    """The gain that leaves `wanted` after tax."""
    return np.maximum(wanted, (wanted - books.tax_credit) * (1 / (1 - rules.tax_rate)))


@bare_step
def _dividend(
    books: Balances, cover: Lanes, margin: float, free_result: Lanes, rules: FundRules
) -> Lanes:
    floor, ceiling = rules.pay_above * margin, rules.pay_all_above * margin
    from_result = np.minimum(free_result, np.minimum(cover, books.equity + books.reserve) - floor)
    from_surplus = np.minimum(np.maximum(free_result, cover - ceiling), cover - floor)
    wanted = where(cover > ceiling, from_surplus, from_result)
    return np.maximum(np.minimum(wanted, books.equity), 0.0)


@bare_step
def close_year(
    opening: Balances,
    result: Lanes,
    bond_gains: Lanes,
    gains: Gains,
    margin: float,
    rules: FundRules,
) -> Closing:
    """`result` is before tax and the PRE, and includes the `bond_gains` realised in the year."""
    provision = liquidity_provision(opening.liquidity_provision, gains.net_on_funds)
    books = Balances(opening.equity, opening.reserve, provision, opening.tax_credit)
    charge = provision - opening.liquidity_provision
    books, tax = _book_result(books, result - charge, bond_gains, rules)
    profit = np.maximum(books.equity - opening.equity, 0.0)
    above_margin = books.equity + books.reserve - margin
    free_result = np.minimum(profit, np.maximum(above_margin, 0.0))

    # A shortfall at book value is met from unrealised gains first, then by the shareholders.
    shortfall = np.maximum(-above_margin, 0.0)
    realisable = gains.on_bonds + gains.on_funds
    available = np.minimum(np.maximum(gains.net, 0.0), realisable)
    for_margin = np.minimum(available, _before_tax(shortfall, books, rules))
    share = for_margin / np.maximum(realisable, TINY)
    books, margin_tax = _book_result(books, for_margin, share * gains.on_bonds, rules)
    injection = np.maximum(shortfall - (for_margin - margin_tax), 0.0)

    # The PRE is added back, since the unrealised loss behind it is already counted in full.
    cover = books.equity + books.reserve + injection + provision + (gains.net - for_margin)
    top_up = where(cover < rules.inject_below * margin, margin - cover, 0.0)
    injection += top_up
    books = Balances(books.equity + injection, books.reserve, provision, books.tax_credit)

    # Equity pays the dividend down to the margin, and further gains pay the rest. Gains that
    # would go to the capitalisation reserve cannot be paid out.
    wanted = _dividend(books, cover + top_up, margin, free_result, rules)
    from_equity = np.minimum(wanted, np.maximum(books.equity + books.reserve - margin, 0.0))
    payable = gains.on_funds if rules.use_reserve else realisable
    for_dividend = np.minimum(
        payable * (1 - share), _before_tax(wanted - from_equity, books, rules)
    )
    further_share = for_dividend / np.maximum(payable, TINY)
    books, dividend_tax = _book_result(books, for_dividend, splat(0.0), rules)
    dividend = from_equity + (for_dividend - dividend_tax)

    return Closing(
        Balances(books.equity - dividend, books.reserve, provision, books.tax_credit),
        tax + margin_tax + dividend_tax,
        books.equity - injection - opening.equity,
        injection,
        dividend,
        for_margin + for_dividend,
        share if rules.use_reserve else share + further_share,
        share + further_share,
    )
