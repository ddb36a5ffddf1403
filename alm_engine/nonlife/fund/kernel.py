"""The compiled projection: every scenario, and `WIDTH` allocations at a time."""

from typing import Any, NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.jit import bare_kernel, bare_step
from alm_engine.compute.lanes import WIDTH, Lanes, load, rows, splat, store, where
from alm_engine.nonlife.fund.bonds import BondBook
from alm_engine.nonlife.fund.capital import assess_capital, steer_by_coverage
from alm_engine.nonlife.fund.funds import FundBook
from alm_engine.nonlife.fund.inputs import (
    ACCOUNT_ITEMS,
    CENT,
    DEFAULT_YEARS,
    STEPS_PER_YEAR,
    FundInputs,
    WeightTargets,
)
from alm_engine.nonlife.fund.state import Earned, FundPath, Payments, Storage, YearAccounts
from alm_engine.nonlife.fund.steps import (
    age_assets,
    bond_duration,
    close_accounts,
    final_surplus,
    open_fund,
    rebalance,
    settle_business,
)


class FundOutcomes(NamedTuple):
    value: Floats  # (scenario, allocation) shareholder value
    defaulted: Floats  # (scenario, allocation) 1 or 0
    balance_error: Floats  # (allocation,) largest, over the largest assets so far on the path
    accounts: Floats  # (allocation, scenario, year, item); without years unless asked for


def project(paths: FundInputs, targets: WeightTargets, *, record: bool = False) -> FundOutcomes:
    scenarios, steps = paths.cash_growth.shape
    count = targets.weights.shape[-1]
    batches = -(-count // WIDTH)
    slots = len(paths.bonds.opening_face), len(paths.linkers.opening_face)
    each = len(BondBook._fields)
    held = rows([*np.repeat(slots, each), *[len(paths.funds.opening_value)] * 2])
    storage = Storage(BondBook(*held[:each]), BondBook(*held[each:-2]), FundBook(*held[-2:]))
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
def _follow_path(path: FundPath, out: FundOutcomes) -> None:
    """The sections are those of Aboud and Chaussenery (2010), whose §2.1 gives the order."""
    rules, recording = path.inputs.rules, out.accounts.shape[2] > 0
    horizon, by_coverage = path.inputs.cash_growth.shape[1], not path.inputs.year_end.by_margin
    value = duration = nil = splat(0.0)
    defaulted = discount = largest_assets = splat(1.0)

    assets, books = open_fund(path)
    assets, earned = rebalance(path, assets, Earned(nil, nil, nil), 0)
    capital = assess_capital(path, assets, books, 0)
    for year in range(horizon // STEPS_PER_YEAR):
        start, scr = year * STEPS_PER_YEAR, capital.scr
        if recording:
            duration = bond_duration(path, assets, start)

        for date in range(start, start + STEPS_PER_YEAR):
            assets, earned, discount = age_assets(path, assets, earned, discount, date)  # §2.3
            if date == start:
                assets = settle_business(path, assets, year)  # §2.2
            else:
                assets, accounts, paid = close_accounts(path, assets, earned, books, year)  # §2.5
                earned = Earned(nil, nil, nil)
            if date + 1 < horizon or by_coverage:
                assets, earned = rebalance(path, assets, earned, date + 1)  # §2.4
        capital = assess_capital(path, assets, accounts.books, year + 1)  # §3.6.2
        if by_coverage:
            assets, accounts, paid = steer_by_coverage(path, assets, accounts, capital, year)
        largest_assets = _check_balance(path, out, accounts, paid, largest_assets, year)  # §2.1
        value += discount * (paid.dividend - paid.injection - rules.cost_of_capital * scr)  # §3.1

        books = accounts.books
        if year < DEFAULT_YEARS:
            defaulted = where(paid.injection > CENT, defaulted, 0.0)
        if recording:
            _record(path, out, accounts, paid, (discount, duration, scr), year)

    position = path.scenario * len(path.targets.weights) + path.batch
    store(out.value, position, value + discount * final_surplus(path, accounts))  # §3.1
    store(out.defaulted, position, defaulted)


@bare_step
def _check_balance(
    path: FundPath,
    out: FundOutcomes,
    accounts: YearAccounts,
    paid: Payments,
    size: Lanes,
    year: int,
) -> Lanes:
    """Keep the largest gap over `size`, the largest assets so far, which is returned."""
    books, book_value = accounts.books, accounts.book_value
    before_payments = book_value - paid.injection + paid.dividend + accounts.tax
    size = np.maximum(size, np.maximum(abs(book_value), abs(before_payments)))
    own_funds = books.equity + books.reserve + books.liquidity_provision
    gap = abs(book_value - own_funds - path.inputs.business.provisions[path.scenario, year + 1])
    store(
        out.balance_error, path.batch, np.maximum(load(out.balance_error, path.batch), gap / size)
    )
    return size


@bare_step
def _record(
    path: FundPath, out: FundOutcomes, accounts: YearAccounts, paid: Payments, rest: Any, year: int
) -> None:
    """In the order of `ACCOUNT_ITEMS`."""
    business, at = path.inputs.business, (path.scenario, year + 1)
    liabilities = splat(business.provisions[at]), splat(business.target_margin[at])
    items = accounts.books[:] + accounts[1:] + paid[:] + liabilities + rest
    _, scenarios, years, _, _ = out.accounts.shape
    entry = ((path.batch * scenarios + path.scenario) * years + year) * len(items)
    for position in range(len(items)):
        store(out.accounts, entry + position, items[position])


@bare_kernel
def _project(
    paths: FundInputs, targets: WeightTargets, storage: Storage, out: FundOutcomes
) -> None:
    # Scenarios outermost: one scenario's prices stay in the cache for all allocations.
    for scenario in range(len(paths.cash_growth)):
        for batch in range(len(targets.weights)):
            _follow_path(FundPath(paths, targets, storage, scenario, batch), out)
