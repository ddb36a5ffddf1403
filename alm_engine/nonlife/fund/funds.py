"""Kernel steps on the classes held at one average cost: equity, property, credit and cash."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes, load, splat, store, where
from alm_engine.nonlife.fund.bonds import TINY
from alm_engine.nonlife.fund.inputs import FIRST_FUND, Funds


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
def trade_funds(held: FundBook, weights: Floats, row: int, assets: Lanes) -> tuple[Lanes, Lanes]:
    """Trade to the weights that start at `row`. Return the cash raised and the gain realised."""
    raised = gain = splat(0.0)
    for fund in range(len(held.value)):
        value, book = load(held.value, fund), load(held.book, fund)
        target = assets * load(weights, row + FIRST_FUND + fund)
        sold = np.maximum(value - target, 0.0)
        book_sold = book * (sold / np.maximum(value, TINY))
        raised += value - target
        gain += sold - book_sold
        store(held.value, fund, target)
        store(held.book, fund, book - book_sold + np.maximum(target - value, 0.0))
    return raised, gain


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
def harvest_gains(held: FundBook, threshold: float, share: float) -> tuple[Lanes, Lanes, Lanes]:
    """Apply the threshold rule. Return the gain realised, the net gain left, and that of the
    funds that stand at a gain."""
    realised = net = positive = splat(0.0)
    for fund in range(len(held.value)):
        value, book = load(held.value, fund), load(held.book, fund)
        taken = share * np.maximum(value - book * (1 + threshold), 0.0)
        store(held.book, fund, book + taken)
        realised += taken
        net += value - book - taken
        positive += np.maximum(value - book - taken, 0.0)
    return realised, net, positive


@bare_step
def realise_funds(held: FundBook, share: Lanes) -> Lanes:
    """Sell and buy back that share of each fund that stands at a gain; return all book value."""
    total = splat(0.0)
    for fund in range(len(held.value)):
        value, book = load(held.value, fund), load(held.book, fund)
        book = where(value > book, book + share * (value - book), book)
        store(held.book, fund, book)
        total += book
    return total
