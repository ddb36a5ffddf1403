"""Kernel steps on the classes held at one average cost: all but government bonds and linkers."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes, load, splat, store
from alm_engine.nonlife.fund.bonds import TINY, Traded
from alm_engine.nonlife.fund.inputs import FIRST_FUND, Funds
from alm_engine.nonlife.year_end import YearEndRules, harvested


class FundBook(NamedTuple):
    """Working storage, one row of lanes for each fund."""

    value: Floats
    book: Floats


@bare_step
def open_funds(held: FundBook, funds: Funds) -> Lanes:
    total = 0.0
    for fund in range(len(held.value)):
        store(held.value, fund, funds.opening_value[fund])
        store(held.book, fund, funds.opening_book[fund])
        total += funds.opening_value[fund]
    return splat(total)


@bare_step
def untraded_value(held: FundBook, funds: Funds) -> Lanes:
    total = splat(0.0)
    for fund in range(funds.traded, len(held.value)):
        total += load(held.value, fund)
    return total


@bare_step
def trade_funds(held: FundBook, funds: Funds, weights: Floats, row: int, assets: Lanes) -> Traded:
    """Trade to the weights that start at `row`."""
    raised = gain = splat(0.0)
    for fund in range(funds.traded):
        value, book = load(held.value, fund), load(held.book, fund)
        target = assets * load(weights, row + FIRST_FUND + fund)
        sold = np.maximum(value - target, 0.0)
        book_sold = book * (sold / np.maximum(value, TINY))
        raised += value - target
        gain += sold - book_sold
        store(held.value, fund, target)
        store(held.book, fund, book - book_sold + np.maximum(target - value, 0.0))
    return Traded(raised, gain)


@bare_step
def age_funds(held: FundBook, funds: Funds, scenario: int, date: int) -> tuple[Lanes, Lanes]:
    """Return the market value half a year later, and the income received."""
    total = income = splat(0.0)
    for fund in range(len(held.value)):
        value = load(held.value, fund)
        income += value * funds.income[scenario, date, fund]
        value *= funds.growth[scenario, date, fund]
        store(held.value, fund, value)
        total += value
    return total, income


@bare_step
def harvest_gains(held: FundBook, funds: Funds, rules: YearEndRules) -> tuple[Lanes, Lanes, Lanes]:
    """Return the gain realised, the net gain left, and the part of it that could be realised."""
    realised = net = realisable = splat(0.0)
    for fund in range(len(held.value)):
        value, book = load(held.value, fund), load(held.book, fund)
        taken = harvested(value, book, funds.harvest_share[fund], rules)
        store(held.book, fund, book + taken)
        realised += taken
        net += value - book - taken
        realisable += np.maximum(value - book - taken, 0.0) * int(fund < funds.traded)
    return realised, net, realisable


@bare_step
def realise_funds(held: FundBook, funds: Funds, share: Lanes) -> Lanes:
    """Sell and buy back that share of each traded fund at a gain; return all book value."""
    total = splat(0.0)
    for fund in range(len(held.value)):
        value, book = load(held.value, fund), load(held.book, fund)
        book += share * np.maximum(value - book, 0.0) * int(fund < funds.traded)
        store(held.book, fund, book)
        total += book
    return total
