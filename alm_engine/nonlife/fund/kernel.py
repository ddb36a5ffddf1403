"""The compiled projection: every scenario, and `WIDTH` allocations at a time."""

from typing import Any, NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.jit import bare_kernel, bare_step
from alm_engine.compute.lanes import WIDTH, Lanes, load, rows, splat, store, where
from alm_engine.nonlife.fund.bonds import (
    TINY,
    BondBook,
    age_bonds,
    book_of_bonds,
    open_bonds,
    realise_bonds,
    trade_bonds,
    value_by_maturity,
)
from alm_engine.nonlife.fund.capital import capital_requirement
from alm_engine.nonlife.fund.funds import (
    FundBook,
    age_funds,
    harvest_gains,
    open_funds,
    realise_funds,
    trade_funds,
)
from alm_engine.nonlife.fund.inputs import (
    ACCOUNT_ITEMS,
    BONDS,
    DEFAULT_YEARS,
    LINKERS,
    STEPS_PER_YEAR,
    FundInputs,
    WeightTargets,
)
from alm_engine.nonlife.fund.year_end import Balances, Gains, close_year

CENT = 0.01  # a smaller injection is rounding


class FundOutcomes(NamedTuple):
    value: Floats  # (scenario, allocation) shareholder value
    defaulted: Floats  # (scenario, allocation) 1 or 0
    balance_error: Floats  # (allocation,) largest, over the largest assets so far on the path
    accounts: Floats  # (allocation, scenario, year, item); without years unless asked for


class _Storage(NamedTuple):
    bonds: BondBook
    linkers: BondBook
    funds: FundBook


def project(paths: FundInputs, targets: WeightTargets, *, record: bool = False) -> FundOutcomes:
    scenarios, steps = paths.cash_growth.shape
    count = targets.weights.shape[-1]
    batches = -(-count // WIDTH)
    storage = _Storage(
        BondBook(*(rows(len(paths.bonds.opening_face)) for _ in BondBook._fields)),
        BondBook(*(rows(len(paths.linkers.opening_face)) for _ in BondBook._fields)),
        FundBook(*(rows(len(paths.funds.opening_value)) for _ in FundBook._fields)),
    )
    years = steps // STEPS_PER_YEAR if record else 0
    out = FundOutcomes(
        np.empty((scenarios, batches * WIDTH)),
        np.empty((scenarios, batches * WIDTH)),
        np.zeros(batches * WIDTH),
        np.zeros((batches, scenarios, years, len(ACCOUNT_ITEMS), WIDTH)),
    )
    batched = WeightTargets(*(_batched(array, batches) for array in targets))
    _project(_one_layout(paths), batched, storage, out)
    accounts = np.moveaxis(out.accounts, -1, 1).reshape(batches * WIDTH, *out.accounts.shape[1:-1])
    return FundOutcomes(
        out.value[:, :count], out.defaulted[:, :count], out.balance_error[:count], accounts[:count]
    )


def _one_layout(inputs: Any) -> Any:
    """Numba would compile again for each array that is strided or read-only."""
    if isinstance(inputs, tuple):
        return type(inputs)(*map(_one_layout, inputs))
    return np.require(inputs, requirements=["C", "W"]) if isinstance(inputs, np.ndarray) else inputs


def _batched(array: Floats, batches: int) -> Floats:
    """(year, item, allocation) as (batch, year, item, lane); spare lanes repeat the last one."""
    spare = batches * WIDTH - array.shape[-1]
    padded = np.pad(array, ((0, 0), (0, 0), (0, spare)), mode="edge")
    return np.moveaxis(padded.reshape(*array.shape[:2], batches, WIDTH), 2, 0).copy()


@bare_step
def _rebalance(
    paths: FundInputs,
    held: _Storage,
    weights: Floats,
    row: int,
    scenario: int,
    date: int,
    assets: Lanes,
) -> tuple[Lanes, Lanes, Lanes]:
    """Return the cash raised, and the gains realised on bonds and on funds."""
    pro_rata = paths.rules.sell_pro_rata
    in_bonds, in_linkers = (
        assets * load(weights, row + BONDS),
        assets * load(weights, row + LINKERS),
    )
    bonds = trade_bonds(held.bonds, paths.bonds, scenario, date, in_bonds, pro_rata)
    linkers = trade_bonds(held.linkers, paths.linkers, scenario, date, in_linkers, pro_rata)
    funds = trade_funds(held.funds, weights, row, assets)
    return bonds[0] + linkers[0] + funds[0], bonds[1] + linkers[1], funds[1]


@bare_step
def _follow_path(
    paths: FundInputs,
    targets: WeightTargets,
    held: _Storage,
    out: FundOutcomes,
    scenario: int,
    batch: int,
) -> None:
    rules, caps, business = paths.rules, paths.caps, paths.business
    batches, target_years, classes, _ = targets.weights.shape
    years = business.provisions.shape[1] - 1
    recording = out.accounts.shape[2] > 0

    zero = value = surplus = scr = duration = splat(0.0)
    defaulted = discount = largest_assets = splat(1.0)
    balance_error = load(out.balance_error, batch)
    books = Balances(splat(rules.opening_equity), splat(rules.opening_reserve), zero, zero)
    cash = splat(rules.opening_cash)
    invested = (
        open_bonds(held.bonds, paths.bonds, scenario)
        + open_bonds(held.linkers, paths.linkers, scenario)
        + open_funds(held.funds, paths.funds)
    )

    for year in range(years):
        target = batch * target_years + min(year, target_years - 1)
        row = target * classes
        income = bond_gains = fund_gains = zero
        for half in range(STEPS_PER_YEAR):
            date = year * STEPS_PER_YEAR + half
            cash -= caps.premium[scenario, date]
            # A fund that has run out of assets holds nothing but an overdraft.
            assets = np.maximum(cash + invested, 0.0)
            opening_value = cash + invested + caps.opening_value[scenario, date]
            raised, on_bonds, on_funds = _rebalance(
                paths, held, targets.weights, row, scenario, date, assets
            )
            cash += raised
            bond_gains += on_bonds
            fund_gains += on_funds
            if half == 0 and paths.capital.rest.shape[1] > 0:
                untaxed, credit = opening_value - books.equity - books.reserve, books.tax_credit
                scr = capital_requirement(
                    paths,
                    held,
                    targets.market_risk,
                    target,
                    scenario,
                    year,
                    assets,
                    untaxed,
                    credit,
                )
            if half == 0 and recording:
                in_bonds = assets * load(targets.weights, row + BONDS)
                steps = value_by_maturity(held.bonds, paths.bonds, scenario, date)
                duration = where(in_bonds > CENT, steps / in_bonds / STEPS_PER_YEAR, 0.0)

            bonds = age_bonds(held.bonds, paths.bonds, scenario, date)
            linkers = age_bonds(held.linkers, paths.linkers, scenario, date)
            fund_value, fund_income = age_funds(held.funds, paths.funds, scenario, date)
            cash_growth = paths.cash_growth[scenario, date]
            received = cash * (cash_growth - 1) + fund_income + caps.payoff[scenario, date]
            income += received + bonds.income + linkers.income - caps.amortisation[scenario, date]
            cash += received + bonds.redeemed + linkers.redeemed
            invested = bonds.value + linkers.value + fund_value

            if rules.discount_at_fund_return:
                closing_value = cash + invested + caps.closing_value[scenario, date]
                solvent = np.minimum(opening_value, closing_value) > CENT
                ratio = opening_value / np.maximum(closing_value, TINY)
                discount *= where(solvent, ratio, 1 / cash_growth)
            else:
                discount *= 1 / cash_growth
            if half == 0:
                cash += business.cash_flow[scenario, year + 1]

        provisions = business.provisions[scenario, year + 1]
        margin = business.target_margin[scenario, year + 1]
        technical = business.cash_flow[scenario, year + 1] - (
            provisions - business.provisions[scenario, year]
        )
        harvested, on_funds, funds_at_gain = harvest_gains(
            held.funds, rules.gain_threshold, rules.gain_share
        )
        bond_book = book_of_bonds(held.bonds, paths.bonds, date + 1)
        linker_book = book_of_bonds(held.linkers, paths.linkers, date + 1)
        on_bonds, on_linkers = bonds.value - bond_book, linkers.value - linker_book
        cap_value, cap_book = caps.closing_value[scenario, date], caps.closing_book[scenario, date]
        unrealised = Gains(
            on_bonds + on_linkers + on_funds + (cap_value - cap_book),
            on_funds,
            np.maximum(on_bonds, 0.0) + np.maximum(on_linkers, 0.0),
            funds_at_gain,
        )
        realised = bond_gains + fund_gains + harvested
        closed = close_year(
            books, income + realised + technical, bond_gains, unrealised, margin, rules
        )
        books = closed.books
        cash += closed.injection - closed.dividend - closed.tax

        book_value = cash + cap_book + bond_book + linker_book
        book_value += realise_funds(held.funds, closed.fund_share)
        share = where(on_bonds > 0, closed.bond_share, 0.0)
        book_value += realise_bonds(held.bonds, paths.bonds, scenario, date + 1, share)
        share = where(on_linkers > 0, closed.bond_share, 0.0)
        book_value += realise_bonds(held.linkers, paths.linkers, scenario, date + 1, share)

        own_funds = books.equity + books.reserve + books.liquidity_provision
        before_payments = book_value - closed.injection + closed.dividend + closed.tax
        largest_assets = np.maximum(
            largest_assets, np.maximum(abs(book_value), abs(before_payments))
        )
        gap = abs(book_value - own_funds - provisions) / largest_assets
        balance_error = np.maximum(balance_error, gap)
        gains_left = unrealised.net - closed.realised
        owed = rules.final_tax_rate * (gains_left + books.liquidity_provision) - books.tax_credit
        surplus = own_funds + gains_left - np.maximum(owed, 0.0)
        value += discount * (closed.dividend - closed.injection - rules.cost_of_capital * scr)
        if year < DEFAULT_YEARS:
            defaulted = where(closed.injection > CENT, defaulted, 0.0)

        if recording:
            items = (
                income,
                realised + closed.realised,
                splat(technical),
                closed.tax,
                closed.net_result,
                closed.dividend,
                closed.injection,
                book_value,
                cash + invested + cap_value,
                splat(provisions),
                books.liquidity_provision,
                books.reserve,
                books.equity,
                books.tax_credit,
                splat(margin),
                discount,
                duration,
                scr,
            )
            entry = ((batch * len(paths.cash_growth) + scenario) * years + year) * len(items)
            for position in range(len(items)):
                store(out.accounts, entry + position, items[position])

    store(out.value, scenario * batches + batch, value + discount * np.maximum(surplus, 0.0))
    store(out.defaulted, scenario * batches + batch, defaulted)
    store(out.balance_error, batch, balance_error)


@bare_kernel
def _project(
    paths: FundInputs, targets: WeightTargets, storage: _Storage, out: FundOutcomes
) -> None:
    # Scenarios outermost: one scenario's prices stay in the cache for all allocations.
    for scenario in range(len(paths.cash_growth)):
        for batch in range(len(targets.weights)):
            _follow_path(paths, targets, storage, out, scenario, batch)
