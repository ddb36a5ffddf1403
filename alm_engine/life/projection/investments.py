"""Kernel steps: valuing, ageing and trading the assets of the euro fund."""

from typing import Any

import numpy as np

from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes, splat, where
from alm_engine.life.projection.layout import CASH, REFERENCE_MATURITY
from alm_engine.life.projection.records import Records, lanes

# Euros below which an amount counts as nothing when it would divide another.
NEGLIGIBLE = 1e-6


@bare_step
def read_prices(ratios: Records, curve: Records, date: int, prices: Records) -> None:
    today = lanes(curve[date])
    nominal, real = 1 / today.nominal, 1 / today.real
    for k in range(len(prices)):
        price, ratio, forward = lanes(prices[k]), lanes(ratios[k]), lanes(curve[date + k])
        price.nominal = ratio.nominal * forward.nominal * nominal
        price.real = ratio.real * forward.real * real


@bare_step
def reference_rate(prices: Records) -> Lanes:
    annuity = splat(0.0)
    for k in range(1, REFERENCE_MATURITY + 1):
        annuity += lanes(prices[k]).nominal
    return (1 - lanes(prices[REFERENCE_MATURITY]).nominal) / annuity


@bare_step
def _price(prices: Records, ladder: Any, k: int) -> Lanes:
    return lanes(prices[k]).real if ladder.indexed else lanes(prices[k]).nominal


@bare_step
def _last_rung(ladder: Any, elapsed: int) -> int:
    return int(max(ladder.last_maturity - elapsed, ladder.reinvestment))


@bare_step
def _value_bonds(ladder: Any, held: Any, rungs: Records, elapsed: int, prices: Records) -> None:
    market, timed, spread = splat(0.0), splat(0.0), splat(1.0)
    for k in range(1, _last_rung(ladder, elapsed) + 1):
        rung, price = lanes(rungs[k]), _price(prices, ladder, k)
        spread *= held.spread_factor
        present = rung.fixed * price
        if ladder.floating:
            present += rung.floating * (_price(prices, ladder, k - 1) - price)
        market += present * spread
        timed += present * spread * k
    held.market = market
    # A floater resets every year.
    held.timed = market if ladder.floating else timed
    held.book = lanes(rungs[0]).book


@bare_step
def value_assets(terms: Any, state: Any, group: int, elapsed: int, prices: Records) -> None:
    """Bring the totals by class up to date."""
    classes = state.classes[group]
    for kind in range(len(terms.bonds)):
        held = lanes(classes[kind])
        _value_bonds(terms.bonds[kind], held, state.rungs[group, kind], elapsed, prices)
    for kind in range(len(terms.bonds), len(classes) - 1):
        held = lanes(classes[kind])
        held.market = held.book = splat(0.0)
    for i in range(len(terms.lines)):
        line, held = lanes(state.lines[group, i]), lanes(classes[int(terms.lines[i].asset_class)])
        held.market += line.market
        held.book += line.cost - line.impairment


@bare_step
def totals(classes: Records) -> tuple[Lanes, Lanes]:
    """Market and book value. Cash is only kept at market value."""
    market = book = lanes(classes[CASH]).market
    for kind in range(len(classes) - 1):
        market += lanes(classes[kind]).market
        book += lanes(classes[kind]).book
    return market, book


@bare_step
def _plan_trades(speed: float, terms: Records, classes: Records) -> None:
    """Cash goes to its target at once; the mix of the rest closes `speed` of its gap.

    Classes that are not traded are left out of it all.
    """
    cash = lanes(classes[CASH])
    total, invested = cash.market, splat(0.0)
    for kind in range(len(classes) - 1):
        value = lanes(classes[kind]).market * terms[kind].traded
        total += value
        invested += np.maximum(value, 0.0)
    total = np.maximum(total, 0.0)
    inertia = where(invested > NEGLIGIBLE, 1 - speed, 0.0)
    kept = inertia * total * (1 - cash.target) / np.maximum(invested, NEGLIGIBLE)
    for kind in range(len(classes) - 1):
        held = lanes(classes[kind])
        value = np.maximum(held.market, 0.0) * terms[kind].traded
        change = kept * value + (1 - inertia) * total * held.target - value
        held.sold = np.maximum(-change, 0.0) / np.maximum(value, NEGLIGIBLE)
        held.bought = np.maximum(change, 0.0)
        cash.market += held.sold * held.market - held.bought


@bare_step
def _trade_bonds(ladder: Any, held: Any, rungs: Records, elapsed: int, prices: Records) -> None:
    """Sell the same share of every line, and buy one bond at par."""
    maturity = int(ladder.reinvestment)
    annuity, floating, spread = splat(0.0), splat(0.0), splat(1.0)
    for k in range(1, maturity + 1):
        spread *= held.spread_factor
        annuity += _price(prices, ladder, k) * spread
        if ladder.floating:
            floating += (_price(prices, ladder, k - 1) - _price(prices, ladder, k)) * spread
    coupon = held.bought * (1 - floating - _price(prices, ladder, maturity) * spread) / annuity
    kept = 1 - held.sold
    for k in range(_last_rung(ladder, elapsed) + 1):
        rung = lanes(rungs[k])
        rung.fixed *= kept
        rung.book *= kept
        if 0 < k <= maturity:
            rung.fixed += coupon
        if k < maturity:
            rung.book += held.bought
        if ladder.floating:
            rung.floating *= kept
            if 0 < k <= maturity:
                rung.floating += held.bought
    lanes(rungs[maturity]).fixed += held.bought


@bare_step
def rebalance(
    rules: Any, terms: Any, state: Any, group: int, elapsed: int, prices: Records
) -> None:
    """Trade towards the target. Realised gains wait in the fund for the year's accounts."""
    fund, classes = lanes(state.fund[group]), state.classes[group]
    _plan_trades(rules.rebalancing, terms.classes, classes)
    for kind in range(len(terms.bonds)):
        held, ladder = lanes(classes[kind]), terms.bonds[kind]
        gain = held.sold * (held.market - held.book)
        # Floating-rate bonds are outside the capitalisation reserve (R343-14).
        if ladder.floating:
            fund.other_gains += gain
        else:
            fund.bond_gains += gain
        _trade_bonds(ladder, held, state.rungs[group, kind], elapsed, prices)
    for i in range(len(terms.lines)):
        line, held = lanes(state.lines[group, i]), lanes(classes[int(terms.lines[i].asset_class)])
        bought, kept = held.bought * terms.lines[i].share_of_purchases, 1 - held.sold
        fund.other_gains += held.sold * (line.market - line.cost + line.impairment)
        line.market = line.market * kept + bought
        line.cost = line.cost * kept + bought
        line.impairment *= kept


@bare_step
def age_bonds(
    terms: Any, state: Any, group: int, elapsed: int, year: Any, spreads: Records
) -> None:
    """Income is what was received plus the change in book value: amortisation, accrued coupon,
    indexation and defaults."""
    cash = lanes(state.classes[group, CASH])
    for kind in range(len(terms.bonds)):
        held, rungs = lanes(state.classes[group, kind]), state.rungs[group, kind]
        ladder = terms.bonds[kind]
        last = _last_rung(ladder, elapsed)
        factor = 1 - ladder.default_share * (1 - held.spread_factor)
        if ladder.indexed:
            factor *= 1 + year.inflation
        due = lanes(rungs[1])
        received = factor * (due.fixed + due.floating * year.interest_rate)
        cash.market += received
        year.income += received + factor * due.book - lanes(rungs[0]).book
        for k in range(last):
            rung, later = lanes(rungs[k]), lanes(rungs[k + 1])
            rung.fixed = later.fixed * factor
            rung.book = later.book * factor
            if ladder.floating:
                rung.floating = later.floating * factor
        emptied = lanes(rungs[last])
        emptied.fixed = emptied.floating = emptied.book = splat(0.0)
        held.spread_factor *= lanes(spreads[kind]).amount


@bare_step
def age_holdings(
    rules: Any, terms: Any, state: Any, group: int, year: Any, growth: Records, forward: Lanes
) -> None:
    """A line that falls past the threshold is impaired, and stays at market value below cost."""
    cash = lanes(state.classes[group, CASH])
    for i in range(len(terms.lines)):
        line, fixed = lanes(state.lines[group, i]), terms.lines[i]
        index = lanes(growth[int(fixed.asset_class) - len(terms.bonds)])
        grown = line.market * index.amount * forward
        received = grown * fixed.income_yield
        line.market = grown - received
        loss = np.maximum(line.cost - line.market, 0.0)
        threshold = where(line.impairment > 0.0, 0.0, line.cost * rules.impairment_threshold)
        impairment = where(loss > threshold, loss, 0.0)
        cash.market += received
        year.income += received - impairment + line.impairment
        line.impairment = impairment
