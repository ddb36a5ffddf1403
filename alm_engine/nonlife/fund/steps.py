"""The steps of the fund's year, which the kernel takes in turn."""

import numpy as np

from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes, load, splat, where
from alm_engine.nonlife.fund.bonds import (
    TINY,
    age_bonds,
    book_of_bonds,
    open_bonds,
    realise_bonds,
    trade_bonds,
    value_by_maturity,
)
from alm_engine.nonlife.fund.funds import (
    age_funds,
    harvest_gains,
    open_funds,
    realise_funds,
    trade_funds,
)
from alm_engine.nonlife.fund.inputs import BONDS, CENT, LINKERS, STEPS_PER_YEAR
from alm_engine.nonlife.fund.state import (
    Earned,
    FundPath,
    MarketValues,
    Payments,
    YearAccounts,
    first_row,
    market_value,
    traded_value,
    with_cash,
)
from alm_engine.nonlife.year_end import Balances, Gains, close_year


@bare_step
def open_fund(path: FundPath) -> tuple[MarketValues, Balances]:
    inputs, held, rules, nil = path.inputs, path.held, path.inputs.rules, splat(0.0)
    bonds = open_bonds(held.bonds, inputs.bonds, path.scenario)
    linkers = open_bonds(held.linkers, inputs.linkers, path.scenario)
    funds = open_funds(held.funds, inputs.funds)
    books = Balances(splat(rules.opening_equity), splat(rules.opening_reserve), nil, nil)
    return MarketValues(splat(rules.opening_cash), bonds, linkers, funds, nil), books


@bare_step
def rebalance(
    path: FundPath, assets: MarketValues, earned: Earned, date: int
) -> tuple[MarketValues, Earned]:
    """Renew the caps if they have ended, then trade to the weights and the duration."""
    inputs, held, scenario, weights = path.inputs, path.held, path.scenario, path.targets.weights
    premium, pro_rata = inputs.caps.premium[scenario, date], inputs.rules.sell_pro_rata
    row, total = (
        first_row(path, weights.shape, date),
        traded_value(path, with_cash(assets, -premium)),
    )
    in_bonds, in_linkers = total * load(weights, row + BONDS), total * load(weights, row + LINKERS)
    bonds = trade_bonds(held.bonds, inputs.bonds, scenario, date, in_bonds, pro_rata)
    linkers = trade_bonds(held.linkers, inputs.linkers, scenario, date, in_linkers, pro_rata)
    funds = trade_funds(held.funds, inputs.funds, weights, row, total)
    return MarketValues(
        assets.cash - premium + (bonds.raised + linkers.raised + funds.raised),
        assets.bonds - bonds.raised,
        assets.linkers - linkers.raised,
        assets.funds - funds.raised,
        assets.caps + premium,
    ), Earned(
        earned.income, earned.bond_gains + bonds.gain + linkers.gain, earned.fund_gains + funds.gain
    )


@bare_step
def age_assets(
    path: FundPath, assets: MarketValues, earned: Earned, discount: Lanes, date: int
) -> tuple[MarketValues, Earned, Lanes]:
    """Move half a year on from `date`, and the `discount` factor with it."""
    inputs, held, scenario, caps = path.inputs, path.held, path.scenario, path.inputs.caps
    bonds = age_bonds(held.bonds, inputs.bonds, scenario, date)
    linkers = age_bonds(held.linkers, inputs.linkers, scenario, date)
    funds, fund_income = age_funds(held.funds, inputs.funds, scenario, date)
    growth = inputs.cash_growth[scenario, date]
    received = assets.cash * (growth - 1) + fund_income + caps.payoff[scenario, date]
    income = received + bonds.income + linkers.income - caps.amortisation[scenario, date]
    cash = assets.cash + received + bonds.redeemed + linkers.redeemed
    cap_value = splat(caps.closing_value[scenario, date])
    aged, factor = (
        MarketValues(cash, bonds.value, linkers.value, funds, cap_value),
        splat(1 / growth),
    )
    if inputs.rules.discount_at_fund_return:
        before, after = market_value(assets), market_value(aged)
        factor = where(np.minimum(before, after) > CENT, before / np.maximum(after, TINY), factor)
    return aged, Earned(earned.income + income, *earned[1:]), discount * factor


@bare_step
def settle_business(path: FundPath, assets: MarketValues, year: int) -> MarketValues:
    """Receive the year's premiums, and pay its claims and expenses."""
    return with_cash(assets, path.inputs.business.cash_flow[path.scenario, year + 1])


@bare_step
def close_accounts(
    path: FundPath, assets: MarketValues, earned: Earned, opening: Balances, year: int
) -> tuple[MarketValues, YearAccounts, Payments]:
    """Realise gains and pay the tax; under Solvency I, also the dividend or the injection."""
    inputs, held, scenario, business = path.inputs, path.held, path.scenario, path.inputs.business
    date, rules = (year + 1) * STEPS_PER_YEAR, inputs.year_end
    provided = business.provisions[scenario, year + 1] - business.provisions[scenario, year]
    technical = splat(business.cash_flow[scenario, year + 1] - provided)
    harvest, fund_gain, realisable_on_funds = harvest_gains(held.funds, inputs.funds, rules)
    bond_book = book_of_bonds(held.bonds, inputs.bonds, date)
    linker_book = book_of_bonds(held.linkers, inputs.linkers, date)
    cap_book = inputs.caps.closing_book[scenario, date - 1]
    bond_gain, linker_gain = assets.bonds - bond_book, assets.linkers - linker_book
    gains = Gains(
        net=bond_gain + linker_gain + fund_gain + (assets.caps - cap_book),
        net_on_funds=fund_gain,
        realisable_on_bonds=np.maximum(bond_gain, 0.0) + np.maximum(linker_gain, 0.0),
        realisable_on_funds=realisable_on_funds,
    )
    realised = earned.bond_gains + earned.fund_gains + harvest
    result, margin = (
        earned.income + realised + technical,
        business.target_margin[scenario, year + 1],
    )
    closed = close_year(opening, result, earned.bond_gains, gains, margin, rules)
    assets = with_cash(assets, closed.injection - closed.dividend - closed.tax)

    book_value = assets.cash + cap_book + bond_book + linker_book
    book_value += realise_funds(held.funds, inputs.funds, closed.fund_share)
    share = where(bond_gain > 0, closed.bond_share, 0.0)
    book_value += realise_bonds(held.bonds, inputs.bonds, scenario, date, share)
    share = where(linker_gain > 0, closed.bond_share, 0.0)
    book_value += realise_bonds(held.linkers, inputs.linkers, scenario, date, share)
    accounts = YearAccounts(
        books=closed.books,
        income=earned.income,
        realised_gains=realised + closed.realised,
        technical_result=technical,
        tax=closed.tax,
        net_result=closed.books.equity - opening.equity + closed.dividend - closed.injection,
        book_value=book_value,
        unrealised_gain=gains.net - closed.realised,
    )
    return assets, accounts, Payments(closed.dividend, closed.injection)


@bare_step
def final_surplus(path: FundPath, accounts: YearAccounts) -> Lanes:
    """What shareholders are left with at the horizon; their liability is limited."""
    books, untaxed = accounts.books, accounts.unrealised_gain + accounts.books.liquidity_provision
    tax = np.maximum(path.inputs.rules.final_tax_rate * untaxed - books.tax_credit, 0.0)
    return np.maximum(books.equity + books.reserve + untaxed - tax, 0.0)


@bare_step
def bond_duration(path: FundPath, assets: MarketValues, date: int) -> Lanes:
    """Of the government bonds, with the cash that is their first rung, just after rebalancing."""
    weights = path.targets.weights
    value = traded_value(path, assets) * load(weights, first_row(path, weights.shape, date) + BONDS)
    steps = value_by_maturity(path.held.bonds, path.inputs.bonds, path.scenario, date)
    return where(value > CENT, steps / value / STEPS_PER_YEAR, 0.0)
