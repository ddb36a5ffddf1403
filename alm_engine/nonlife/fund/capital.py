"""The kernel's Solvency II steps, taken at each turn of the year, just after rebalancing.

Only interest-rate risk depends on the bonds that the path happens to hold. The other market
charges are then proportional to the assets, and the liability side is the same for all
allocations, so both arrive ready to aggregate.
"""

from typing import NamedTuple

import numpy as np

from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes, load, splat, where
from alm_engine.nonlife.fund.bonds import shock_bonds
from alm_engine.nonlife.fund.inputs import DOWN, MARKET_RISKS, STEPS_PER_YEAR, UP
from alm_engine.nonlife.fund.state import (
    FundPath,
    MarketValues,
    Payments,
    YearAccounts,
    first_row,
    market_value,
    traded_value,
    with_cash,
)
from alm_engine.nonlife.year_end import Balances, coverage_dividend
from alm_engine.solvency.own_funds import eligible_funds, minimum_capital


class PathCapital(NamedTuple):
    scr: Lanes
    basic_own_funds: Lanes
    deferred_tax: Lanes  # net liability


@bare_step
def assess_capital(path: FundPath, assets: MarketValues, books: Balances, year: int) -> PathCapital:
    """At the start of `year`; all nil if nothing reads it."""
    drivers, tax_rate = path.inputs.capital, path.inputs.year_end.tax_rate
    if drivers.rest.shape[1] == 0:
        return PathCapital(splat(0.0), splat(0.0), splat(0.0))
    at, market = (path.scenario, year), _market_module(path, traded_value(path, assets), year)
    basic = np.sqrt(market * (market + 2 * drivers.cross[at]) + drivers.rest[at])
    loss = basic + np.minimum(drivers.operational_cap * basic, drivers.operational[at])
    net_assets = market_value(assets) - drivers.provisions[at]
    # Equity and reserve have already borne their tax.
    deferred_tax = tax_rate * (net_assets - books.equity - books.reserve) - books.tax_credit
    relief = np.minimum(tax_rate * loss, np.maximum(deferred_tax + drivers.recoverable_tax, 0.0))
    deferred_tax = np.maximum(deferred_tax, min(-drivers.recoverable_tax, 0.0))
    return PathCapital(loss - relief, net_assets - deferred_tax, deferred_tax)


@bare_step
def steer_by_coverage(
    path: FundPath, assets: MarketValues, year_end: YearAccounts, capital: PathCapital, year: int
) -> tuple[MarketValues, YearAccounts, Payments]:
    """Pay the plan's dividend. Below the MCR no insurer may go on, so shareholders restore it."""
    drivers, books, scr = path.inputs.capital, year_end.books, capital.scr
    linear = drivers.linear_mcr[path.scenario, year + 1]
    mcr = minimum_capital(drivers.limits, linear, scr, drivers.mcr_floor)
    eligible = eligible_funds(
        drivers.limits, drivers.tiers, capital.basic_own_funds, scr, mcr, -capital.deferred_tax
    )
    dividend = coverage_dividend(
        year_end.net_result, books.equity, eligible, scr, mcr, path.inputs.year_end
    )
    injection = np.maximum(mcr - eligible.for_mcr, 0.0)
    received = injection - dividend
    books = Balances(books.equity + received, *books[1:])
    year_end = YearAccounts(books, year_end.book_value + received, *year_end[2:])
    return with_cash(assets, received), year_end, Payments(dividend, injection)


@bare_step
def _market_module(path: FundPath, traded: Lanes, year: int) -> Lanes:
    drivers, (up, down) = path.inputs.capital, _interest_charges(path, year)
    first, second = _charge(path, traded, year, 0), _charge(path, traded, year, 1)
    others = (
        np.sqrt(first * (first + 2 * drivers.equity_correlation * second) + second * second),
        _charge(path, traded, year, 2),
        _charge(path, traded, year, 3),
        _charge(path, traded, year, 4),
        _charge(path, traded, year, 5),
    )
    among_others = with_up = with_down = splat(0.0)
    for i in range(len(others)):
        with_up += others[i] * drivers.correlation[UP, 0, i + 1]
        with_down += others[i] * drivers.correlation[DOWN, 0, i + 1]
        row = others[i]
        for j in range(i):
            row += others[j] * (2 * drivers.correlation[UP, i + 1, j + 1])
        among_others += row * others[i]
    if_up, if_down = up * (up + 2 * with_up), down * (down + 2 * with_down)
    falls = if_down > if_up if drivers.keep_larger_total else down > up
    return np.sqrt(among_others + where(falls, if_down, if_up))


@bare_step
def _interest_charges(path: FundPath, year: int) -> tuple[Lanes, Lanes]:
    inputs, held, scenario, date = path.inputs, path.held, path.scenario, year * STEPS_PER_YEAR
    drivers = inputs.capital
    bonds = shock_bonds(held.bonds, inputs.bonds, drivers.bond_loss, scenario, year, date)
    linkers = shock_bonds(held.linkers, inputs.linkers, drivers.linker_loss, scenario, year, date)
    up = bonds[UP] + linkers[UP] + drivers.other_loss[scenario, year, UP]
    down = bonds[DOWN] + linkers[DOWN] + drivers.other_loss[scenario, year, DOWN]
    for fund in range(len(held.funds.value)):
        value = load(held.funds.value, fund)
        up += value * drivers.fund_loss[scenario, year, UP, fund]
        down += value * drivers.fund_loss[scenario, year, DOWN, fund]
    return np.maximum(up, 0.0), np.maximum(down, 0.0)


@bare_step
def _charge(path: FundPath, traded: Lanes, year: int, risk: int) -> Lanes:
    per_euro, values = path.targets.market_risk, path.held.funds.value
    row = first_row(path, per_euro.shape, year * STEPS_PER_YEAR) + risk
    charge = traded * load(per_euro, row)
    for fund in range(path.inputs.funds.traded, len(values)):
        row += MARKET_RISKS
        charge += load(values, fund) * load(per_euro, row)
    return charge
