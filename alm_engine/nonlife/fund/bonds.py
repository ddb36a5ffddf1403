"""Kernel steps on a ladder of zero-coupons held at amortised cost."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes, anywhere, load, splat, store, where
from alm_engine.nonlife.fund.inputs import DOWN, UP, BondMarket

TINY = 1e-100  # keeps 0 / 0 at 0
# Among bonds with the same gain the shortest goes first, whatever rounding says.
TIE_BREAK = 1e-9
_NOTHING_TO_SELL = -1.0


class BondBook(NamedTuple):
    """Working storage, one row of lanes for each slot."""

    face: Floats
    book: Floats
    book_yield: Floats  # for half a year, averaged over purchases by book value
    value: Floats  # at market, as of the last ageing
    scratch: Floats  # the order of sale, or the gap to the target


class Traded(NamedTuple):
    raised: Lanes  # cash
    gain: Lanes


class Aged(NamedTuple):
    value: Lanes
    income: Lanes
    redeemed: Lanes


@bare_step
def open_bonds(held: BondBook, market: BondMarket, scenario: int) -> Lanes:
    """Lay out the opening holdings, and return their market value."""
    total = 0.0
    for slot in range(len(market.opening_face)):
        face = market.opening_face[slot]
        value = face * market.price[scenario, 0, slot] if face > 0 else 0.0
        total += value
        store(held.face, slot, face)
        store(held.book, slot, market.opening_book[slot])
        store(held.book_yield, slot, market.opening_yield[slot])
        store(held.value, slot, value)
    return splat(total)


@bare_step
def age_bonds(held: BondBook, market: BondMarket, scenario: int, date: int) -> Aged:
    """Move from `date` to the next: redeem, accrue at the book yield and revalue."""
    value = income = redeemed = splat(0.0)
    first = market.first[date + 1]
    for slot in range(market.first[date], first):
        payment = load(held.face, slot) * market.redemption[scenario, slot]
        redeemed += payment
        income += payment - load(held.book, slot)
    indexation = market.indexation[scenario, date]
    for slot in range(first, market.end[date]):
        book = load(held.book, slot)
        accrued = book * (load(held.book_yield, slot) * indexation + (indexation - 1))
        worth = load(held.face, slot) * market.price[scenario, date + 1, slot - first]
        store(held.book, slot, book + accrued)
        store(held.value, slot, worth)
        income += accrued
        value += worth
    for slot in range(market.end[date], market.strata[date + 1, -1]):
        store(held.value, slot, 0.0)  # about to be traded for the first time, or once more
    return Aged(value, income, redeemed)


@bare_step
def book_of_bonds(held: BondBook, market: BondMarket, date: int) -> Lanes:
    """After ageing to `date`."""
    total = splat(0.0)
    for slot in range(market.first[date], market.end[date - 1]):
        total += load(held.book, slot)
    return total


@bare_step
def _reduce(held: BondBook, slot: int, kept: Lanes) -> Lanes:
    """Keep that share of a slot, and return the book value that goes."""
    book = load(held.book, slot)
    store(held.face, slot, load(held.face, slot) * kept)
    store(held.book, slot, book * kept)
    return book - book * kept


@bare_step
def _sell_pro_rata(held: BondBook, start: int, stop: int, share: Lanes) -> Lanes:
    book_sold = splat(0.0)
    for slot in range(start, stop):
        book_sold += _reduce(held, slot, 1 - share)
    return book_sold


@bare_step
def _sell_lowest_gain_first(
    held: BondBook, prices: Floats, first: int, start: int, stop: int, amount: Lanes
) -> Lanes:
    """Each lane has its own order, so each round sells from the best slot left in every lane."""
    best = splat(_NOTHING_TO_SELL)
    for slot in range(start, stop):
        value = load(held.value, slot)
        rank = where(value > 0, load(held.book, slot) / value - TIE_BREAK * slot, _NOTHING_TO_SELL)
        store(held.scratch, slot, rank)
        best = np.maximum(best, rank)
    book_sold = splat(0.0)
    for _ in range(start, stop):
        best = where(amount > 0, best, np.inf)
        following = splat(_NOTHING_TO_SELL)
        for slot in range(start, stop):
            rank = load(held.scratch, slot)
            chosen = rank >= best
            if anywhere(chosen):
                value = load(held.value, slot)
                sold = where(chosen, np.minimum(amount, value), 0.0)
                amount -= sold
                # Dividing lanes takes most of the kernel's time, so the rank's ratio is used again.
                book, whole = load(held.book, slot), where(chosen, value, np.inf) <= sold
                cost = where(whole, book, sold * (rank + TIE_BREAK * slot))
                face = load(held.face, slot) - sold * (1 / prices[slot - first])
                store(held.face, slot, where(whole, 0.0, face))
                store(held.book, slot, book - cost)
                book_sold += cost
                rank = where(chosen, _NOTHING_TO_SELL, rank)
                store(held.scratch, slot, rank)
            following = np.maximum(following, rank)
        best = following
        if not anywhere(where(best > _NOTHING_TO_SELL, amount, 0.0) > 0):
            break
    return book_sold


@bare_step
def _add_at_market(
    held: BondBook, slot: int, kept: Lanes, cost: Lanes, market_yield: float
) -> None:
    """Set the slot's book value to `kept + cost`, the new part earning today's yield."""
    book_yield = load(held.book_yield, slot)
    new_share = cost / np.maximum(kept + cost, TINY)
    store(held.book_yield, slot, book_yield + new_share * (market_yield - book_yield))
    store(held.book, slot, kept + cost)


@bare_step
def _buy(
    held: BondBook,
    market: BondMarket,
    scenario: int,
    date: int,
    start: int,
    stop: int,
    amount: Lanes,
    wanted: Lanes,
) -> Lanes:
    """Spend `wanted` on the slots that are below their share of `amount`; return what is spent."""
    first = market.first[date]
    profile = market.profile[date]
    missing = spent = splat(0.0)
    for slot in range(start, stop):
        gap = np.maximum(amount * profile[slot - first] - load(held.value, slot), 0.0)
        store(held.scratch, slot, gap)
        missing += gap
    filled = np.maximum(wanted, 0.0) / np.maximum(missing, TINY)
    for slot in range(start, stop):
        live, cost = slot - first, filled * load(held.scratch, slot)
        if anywhere(cost > 0):
            spent += cost
            face = cost * (1 / market.price[scenario, date, live])
            store(held.face, slot, load(held.face, slot) + face)
            market_yield = market.purchase_yield[scenario, date, live]
            _add_at_market(held, slot, load(held.book, slot), cost, market_yield)
    return spent


@bare_step
def trade_bonds(
    held: BondBook, market: BondMarket, scenario: int, date: int, amount: Lanes, pro_rata: bool
) -> Traded:
    """Bring each stratum to its share of `amount`."""
    raised = gain = splat(0.0)
    first = market.first[date]
    for stratum in range(market.strata.shape[1] - 1):
        start, stop = market.strata[date, stratum], market.strata[date, stratum + 1]
        if start == stop:
            break
        value, share = splat(0.0), 0.0
        for slot in range(start, stop):
            value += load(held.value, slot)
            share += market.profile[date, slot - first]
        excess = value - amount * share
        if anywhere(excess > 0):
            sold = np.maximum(excess, 0.0)
            raised += sold
            if pro_rata:
                gain += sold - _sell_pro_rata(held, start, stop, sold / np.maximum(value, TINY))
            else:
                gain += sold - _sell_lowest_gain_first(
                    held, market.price[scenario, date], first, start, stop, sold
                )
        if anywhere(excess < 0):
            raised -= _buy(held, market, scenario, date, start, stop, amount, -excess)
    return Traded(raised, gain)


@bare_step
def realise_bonds(
    held: BondBook, market: BondMarket, scenario: int, date: int, share: Lanes
) -> Lanes:
    """Sell and buy back that share of every bond, and return the rise in book value."""
    rise = splat(0.0)
    if anywhere(share > 0):
        first = market.first[date]
        for slot in range(first, market.end[date - 1]):
            book = load(held.book, slot)
            market_yield = market.purchase_yield[scenario, date, slot - first]
            cost = share * load(held.value, slot)
            _add_at_market(held, slot, book * (1 - share), cost, market_yield)
            rise += load(held.book, slot) - book
    return rise


@bare_step
def shock_bonds(
    held: BondBook, market: BondMarket, losses: Floats, scenario: int, year: int, date: int
) -> tuple[Lanes, Lanes]:
    """The loss of market value when rates go up, and when they go down."""
    up = down = splat(0.0)
    first = market.first[date]
    for slot in range(first, market.end[date]):
        face = load(held.face, slot)
        up += face * losses[scenario, year, UP, slot - first]
        down += face * losses[scenario, year, DOWN, slot - first]
    return up, down


@bare_step
def value_by_maturity(held: BondBook, market: BondMarket, scenario: int, date: int) -> Lanes:
    """The sum of market value times steps to maturity, for a ladder with one slot a step."""
    total = splat(0.0)
    first = market.first[date]
    for slot in range(first, market.end[date]):
        live = slot - first
        total += load(held.face, slot) * (market.price[scenario, date, live] * (live + 1))
    return total
