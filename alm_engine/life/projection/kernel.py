"""The compiled yearly loop of the life company."""

from typing import Any

import numpy as np

from alm_engine.arrays import Ints
from alm_engine.compute.jit import bare_kernel, bare_step
from alm_engine.life.projection.accounts import (
    book_realised_gains,
    close_accounts,
    credit_policies,
    draw_on_reserve,
    reserve_total,
    share_profit,
    steer_book_yield,
)
from alm_engine.life.projection.investments import (
    age_bonds,
    age_holdings,
    read_prices,
    rebalance,
    reference_rate,
    totals,
    value_assets,
)
from alm_engine.life.projection.layout import CASH, Paths, State, Terms
from alm_engine.life.projection.policies import pay_annuities, run_euro_accounts, run_units
from alm_engine.life.projection.records import Records, cleared, lanes


@bare_step
def _earn_interest(cash: Any, year: Any) -> None:
    """Cash earns, or an overdraft costs, the one-year rate; mid-year payments lose half of it."""
    half_year = np.sqrt(1 + year.interest_rate) - 1
    interest = cash.market * year.interest_rate - year.paid * half_year
    year.income += interest
    cash.market += interest - year.paid


@bare_kernel
def project(
    terms: Terms,
    state: State,
    curves: Records,
    paths: Paths,
    group_of_paths: Ints,
    first_year: int,
    years: int,
    prices: Records,
    ledger: Records,
) -> None:
    """Carry `state` through `years` years; with none, only value the assets.

    Group g starts from `curves[g % len(curves)]` (PRICE by maturity) and follows
    `paths[group_of_paths[g]]`. `prices` is working space, as is a `ledger` (group, year) of the
    shape (1, 1).
    """
    rules = terms.rules[0]
    for group in range(len(state.fund)):
        curve, path = curves[group % len(curves)], group_of_paths[group]
        fund, cash = lanes(state.fund[group]), lanes(state.classes[group, CASH])
        points, annuities = state.points[group], state.annuities[group]
        read_prices(paths.prices[path, 0], curve, 0, prices)
        value_assets(terms, state, group, first_year, prices)
        if years == 0 and rules.trade_at_once:
            rebalance(rules, terms, state, group, first_year, prices)
            value_assets(terms, state, group, first_year, prices)
        for t in range(years):
            elapsed = first_year + t
            yearly, move = terms.point_years[elapsed], lanes(paths.moves[path, t])
            year = cleared(ledger[0, 0] if ledger.size == 1 else ledger[group, t])
            before, after = lanes(curve[t]), lanes(curve[t + 1])
            forward = before.nominal / after.nominal
            year.interest_rate = 1 / lanes(prices[1]).nominal - 1
            year.expected_rate = reference_rate(prices) - rules.competitor_margin
            year.inflation = move.inflation * forward * after.real / before.real - 1
            year.deflator = lanes(state.values[group]).deflator * move.deflator / forward
            year.profit_reserve = reserve_total(state.reserve[group])
            fund.prices *= (1 + year.inflation) * (1 + rules.excess_inflation)
            fund.expense_level *= 1 + rules.shock_inflation

            run_euro_accounts(rules, terms.points, yearly, points, fund, year)
            run_units(rules, terms.points, yearly, points, fund, year, move.units * forward)
            pay_annuities(rules, terms.annuity_years[elapsed], annuities, fund, year)
            cash.market += year.premiums
            year.opening_book = totals(state.classes[group])[1]
            rebalance(rules, terms, state, group, elapsed, prices)

            _earn_interest(cash, year)
            age_bonds(terms, state, group, elapsed, year, paths.spreads[path, t])
            age_holdings(rules, terms, state, group, year, paths.growth[path, t], forward)
            read_prices(paths.prices[path, t + 1], curve, t + 1, prices)
            value_assets(terms, state, group, elapsed + 1, prices)

            book_realised_gains(rules, fund, year)
            steer_book_yield(rules, terms, state, group, year)
            share_profit(rules, terms.points, yearly, points, fund, year)
            released = draw_on_reserve(rules, state.reserve[group], year)
            credit_policies(rules, yearly, points, annuities, year, released)
            close_accounts(rules, state, group, year)
