"""Kernel steps: the financial policy, profit sharing and the closing of the year."""

from typing import Any

import numpy as np

from alm_engine.assets.accounting import corporate_tax, liquidity_provision, reserve_movement
from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes, splat, where
from alm_engine.life.projection.investments import NEGLIGIBLE, totals
from alm_engine.life.projection.layout import CASH
from alm_engine.life.projection.policies import target_rate
from alm_engine.life.projection.records import Records, lanes

# The insurer may keep this much of a technical profit (A132-11).
TECHNICAL_SHARE_KEPT = 0.1


@bare_step
def reserve_total(reserve: Records) -> Lanes:
    total = splat(0.0)
    for age in range(len(reserve)):
        total += lanes(reserve[age]).amount
    return total


@bare_step
def book_realised_gains(rules: Any, fund: Any, year: Any) -> None:
    moved = reserve_movement(fund.capitalisation_reserve, fund.bond_gains, rules.tax_rate)
    year.reserved_gains = moved * (1 / (1 - rules.tax_rate))
    year.income += fund.other_gains + fund.bond_gains - year.reserved_gains
    fund.capitalisation_reserve += moved
    fund.bond_gains = fund.other_gains = splat(0.0)


@bare_step
def steer_book_yield(rules: Any, terms: Any, state: Any, group: int, year: Any) -> None:
    """Realise gains by band, within the corridor, and always enough for the guarantees.

    A gain is realised by a sale, so lines that are not traded count only towards the PRE.
    """
    fund, classes, lines = lanes(state.fund[group]), state.classes[group], state.lines[group]
    book, net_gain, gains, whole_gain = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
    for i in range(len(lines)):
        line = lanes(lines[i])
        whole_gain += line.market - line.cost + line.impairment
        if terms.lines[i].traded:
            book += line.cost - line.impairment
            net_gain += line.market - line.cost + line.impairment
            gains += np.maximum(line.market - line.cost, 0.0)
    base = np.maximum(0.5 * (year.opening_book + totals(classes)[1]), NEGLIGIBLE)
    provisions = 0.5 * (year.opening_provisions + year.savings + year.annuities)
    provisions += year.profit_reserve
    others = np.maximum(year.opening_book - year.opening_provisions - year.profit_reserve, 0.0)
    fund.shared = provisions / np.maximum(provisions + others, NEGLIGIBLE)

    high = where(net_gain >= rules.high_band * book, rules.high_realised, rules.low_realised)
    lowest = (fund.book_yield - rules.yield_corridor) * base - year.income
    highest = (fund.book_yield + rules.yield_corridor) * base - year.income
    chosen = np.minimum(np.maximum(high * net_gain, lowest), highest)
    chosen = where(net_gain >= rules.low_band * book, chosen, 0.0)
    needed = year.technical_interest / np.maximum(fund.shared, NEGLIGIBLE) - year.income
    realised = np.maximum(np.minimum(np.maximum(chosen, needed), net_gain), 0.0)

    share = realised / np.maximum(gains, NEGLIGIBLE)
    for i in range(len(lines)):
        line = lanes(lines[i])
        gain = share * np.maximum(line.market - line.cost, 0.0) * terms.lines[i].traded
        line.cost += gain
        lanes(classes[int(terms.lines[i].asset_class)]).book += gain
        year.income += gain
    year.book_yield = fund.book_yield = year.income / base
    provision = liquidity_provision(fund.liquidity_provision, whole_gain - realised)
    year.financial_result = year.income - provision + fund.liquidity_provision
    fund.liquidity_provision = provision


@bare_step
def share_profit(
    rules: Any, terms: Records, yearly: Records, points: Records, fund: Any, year: Any
) -> None:
    """The larger of what the contracts and the law (A132-11) require, beyond the interest."""
    earned = fund.shared * year.financial_result
    provisions = 0.5 * (year.opening_provisions + year.savings + year.annuities)
    gross_rate = rules.profit_share * earned / np.maximum(provisions, NEGLIGIBLE)
    owed = splat(0.0)
    for i in range(len(points)):
        beyond = gross_rate - (terms[i].euro_loading + yearly[i].guaranteed_rate)
        owed += lanes(points[i]).euro * np.maximum(beyond, 0.0)
    # The financial margin leaves out the technical result, and so must leave out its sharing.
    owed_on_income = owed
    if rules.legal_share > 0:
        technical = year.technical_result
        balance = rules.legal_share * earned - fund.legal_deficit
        owed_on_income = np.maximum(owed, np.maximum(balance, 0.0) - year.technical_interest)
        balance += technical - TECHNICAL_SHARE_KEPT * np.maximum(technical, 0.0)
        fund.legal_deficit = np.maximum(-balance, 0.0)
        owed = np.maximum(owed, np.maximum(balance, 0.0) - year.technical_interest)
    year.profit_share = owed
    year.financial_margin = earned - year.technical_interest - owed_on_income


@bare_step
def draw_on_reserve(rules: Any, reserve: Records, year: Any) -> Lanes:
    """Release what the target rate wants, oldest first, and what is too old or too much to keep."""
    available = year.profit_reserve + year.profit_share
    released = np.maximum(np.minimum(year.wanted, available), lanes(reserve[0]).amount)
    ceiling = rules.reserve_ceiling * (year.savings + year.annuities)
    released = np.maximum(released, available - ceiling)
    left = released - lanes(reserve[0]).amount
    for age in range(len(reserve)):
        amount = lanes(reserve[age + 1]).amount if age + 1 < len(reserve) else year.profit_share
        taken = np.minimum(amount, left)
        lanes(reserve[age]).amount = amount - taken
        left -= taken
    year.profit_reserve = reserve_total(reserve)
    return released


@bare_step
def credit_policies(
    rules: Any, yearly: Records, points: Records, annuities: Records, year: Any, released: Lanes
) -> None:
    """Serve the target rate first, then one bonus rate to all; then switches and maturities."""
    served = np.minimum(released, year.wanted)
    reached = served / np.maximum(year.wanted, NEGLIGIBLE)
    accounts = year.savings + year.annuities
    # A bonus never more than doubles an account; what the last policies cannot take is paid out.
    bonus = np.minimum((released - served) / np.maximum(accounts, NEGLIGIBLE), 1.0)
    year.paid_at_end = released - reached * year.wanted - bonus * accounts
    for i in range(len(annuities)):
        lanes(annuities[i]).level *= 1 + bonus
    year.annuities *= 1 + bonus

    credited, savings = splat(0.0), splat(0.0)
    for i in range(len(points)):
        point, now = lanes(points[i]), yearly[i]
        lacking = np.maximum(target_rate(rules, point, year) - now.guaranteed_rate, 0.0)
        point.credited = now.guaranteed_rate + reached * lacking + bonus
        credited += point.euro * point.credited
        euro = point.euro * (1 + point.credited)
        guaranteed = point.guaranteed * (1 + now.guaranteed_rate)
        continuing = 1 - now.matures
        to_units = euro * (rules.switches_to_units * continuing)
        to_euro = point.units * (rules.switches_to_euro * continuing)
        euro_kept = (1 - rules.switches_to_units) * continuing
        units_kept = (1 - rules.switches_to_euro) * continuing

        year.paid_at_end += euro * (1 - euro_kept) - to_euro
        year.guaranteed_paid_at_end += guaranteed * (1 - euro_kept) - to_euro
        year.unit_outgo += point.units * (1 - units_kept) - to_units
        point.euro = euro * euro_kept + to_euro
        point.guaranteed = guaranteed * euro_kept + to_euro
        point.units = point.units * units_kept + to_units
        point.floor = point.floor * units_kept + to_units
        point.euro_in_force *= continuing
        point.unit_in_force *= continuing
        savings += point.euro
        year.units += point.units
    year.credited_rate = credited / np.maximum(year.savings, NEGLIGIBLE)
    year.savings = savings


@bare_step
def close_accounts(rules: Any, state: Any, group: int, year: Any) -> None:
    """Equity moves by the result, and the balance sheet is then checked, never forced."""
    fund, values = lanes(state.fund[group]), lanes(state.values[group])
    classes = state.classes[group]
    cash = lanes(classes[CASH])
    euro_result = year.financial_result + year.technical_result + year.reserved_gains
    euro_result -= year.technical_interest + year.profit_share
    result = euro_result + year.unit_profit
    tax, fund.tax_credit = corporate_tax(result, fund.tax_credit, rules.tax_rate)
    year.net_result = result - tax - year.reserved_gains * (1 - rules.tax_rate)
    dividend = year.net_result * (1 - rules.retained)
    fund.equity += year.net_result - dividend
    year.euro_profit = dividend + tax - year.unit_profit
    cash.market -= year.paid_at_end + year.euro_profit

    year.market_value, year.book_value = totals(classes)
    provisions = year.savings + year.annuities + year.profit_reserve + fund.liquidity_provision
    gap = year.book_value - provisions - fund.capitalisation_reserve - fund.equity
    size = np.maximum(provisions + abs(fund.equity) + abs(year.opening_book), 1.0)
    values.balance_error = np.maximum(values.balance_error, abs(gap) / size)
    bonds, timed = splat(0.0), splat(0.0)
    for kind in range(state.rungs.shape[1]):
        bonds += lanes(classes[kind]).market
        timed += lanes(classes[kind]).timed
    year.duration = timed / np.maximum(bonds, NEGLIGIBLE)

    half_year = np.sqrt(1 + year.interest_rate)
    premiums = year.premiums * (1 + year.interest_rate)
    year.euro_outgo = year.paid * half_year + year.paid_at_end - premiums
    guaranteed = year.guaranteed_paid * half_year + year.guaranteed_paid_at_end - premiums
    values.deflator = year.deflator
    values.euro_outgo += year.deflator * year.euro_outgo
    values.guaranteed_outgo += year.deflator * guaranteed
    values.unit_outgo += year.deflator * year.unit_outgo
    values.floor_claims += year.deflator * year.floor_claims
    values.euro_profit += year.deflator * year.euro_profit
    values.unit_profit += year.deflator * year.unit_profit
    values.tax += year.deflator * tax
