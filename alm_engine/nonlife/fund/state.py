"""What the kernel's steps hand to one another. Amounts are lanes: one for each allocation."""

from typing import NamedTuple

import numpy as np

from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes
from alm_engine.nonlife.fund.bonds import BondBook
from alm_engine.nonlife.fund.funds import FundBook, untraded_value
from alm_engine.nonlife.fund.inputs import STEPS_PER_YEAR, FundInputs, WeightTargets
from alm_engine.nonlife.year_end import Balances


class Storage(NamedTuple):
    bonds: BondBook
    linkers: BondBook
    funds: FundBook


class FundPath(NamedTuple):
    """One scenario under one batch of allocations."""

    inputs: FundInputs
    targets: WeightTargets
    held: Storage
    scenario: int
    batch: int


class MarketValues(NamedTuple):
    cash: Lanes
    bonds: Lanes
    linkers: Lanes
    funds: Lanes
    caps: Lanes


class Earned(NamedTuple):
    """Since the accounts were last closed."""

    income: Lanes
    bond_gains: Lanes
    fund_gains: Lanes


class YearAccounts(NamedTuple):
    books: Balances
    book_value: Lanes
    income: Lanes
    realised_gains: Lanes
    technical_result: Lanes
    tax: Lanes
    net_result: Lanes
    unrealised_gain: Lanes


class Payments(NamedTuple):
    dividend: Lanes
    injection: Lanes


@bare_step
def market_value(assets: MarketValues) -> Lanes:
    return assets.cash + assets.bonds + assets.linkers + assets.funds + assets.caps


@bare_step
def with_cash(assets: MarketValues, received: Lanes) -> MarketValues:
    return MarketValues(assets.cash + received, *assets[1:])


@bare_step
def traded_value(path: FundPath, assets: MarketValues) -> Lanes:
    """What the weights apply to. A fund that has run out of it holds an overdraft instead."""
    kept = assets.caps + untraded_value(path.held.funds, path.inputs.funds)
    return np.maximum(market_value(assets) - kept, 0.0)


@bare_step
def first_row(path: FundPath, shape: tuple[int, ...], date: int) -> int:
    """Of the targets that hold at `date`, in an array of `shape` (batch, year, row, lane)."""
    return (path.batch * shape[1] + min(date // STEPS_PER_YEAR, shape[1] - 1)) * shape[2]
