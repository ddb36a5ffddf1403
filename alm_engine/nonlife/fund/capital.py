"""The kernel step that gives the standard-formula SCR of a path at the start of a year.

Only interest-rate risk depends on the bonds that the path happens to hold. The other market
charges are proportional to the assets just after rebalancing, and the liability side is the same
for all allocations, so both arrive ready to aggregate.
"""

from typing import Any

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes, load, where
from alm_engine.nonlife.fund.bonds import shock_bonds
from alm_engine.nonlife.fund.inputs import DOWN, STEPS_PER_YEAR, UP, FundInputs

_SQUARE, _TERMS = 2, 3  # rows of `Targets.market_risk`, after UP and DOWN


@bare_step
def capital_requirement(
    paths: FundInputs,
    held: Any,
    market_risk: Floats,
    target: int,
    scenario: int,
    year: int,
    assets: Lanes,
    untaxed_assets: Lanes,
    tax_credit: Lanes,
) -> Lanes:
    """`untaxed_assets` is market value less equity and reserve, which have borne their tax."""
    drivers, rules, date = paths.capital, paths.rules, year * STEPS_PER_YEAR
    bonds = shock_bonds(held.bonds, paths.bonds, drivers.bond_loss, scenario, year, date)
    linkers = shock_bonds(held.linkers, paths.linkers, drivers.linker_loss, scenario, year, date)
    up = bonds[0] + linkers[0] + drivers.other_loss[scenario, year, UP]
    down = bonds[1] + linkers[1] + drivers.other_loss[scenario, year, DOWN]
    for fund in range(len(held.funds.value)):
        value = load(held.funds.value, fund)
        up += value * drivers.fund_loss[scenario, year, UP, fund]
        down += value * drivers.fund_loss[scenario, year, DOWN, fund]

    row = target * _TERMS
    up, down = np.maximum(up, 0.0), np.maximum(down, 0.0)
    others = assets * assets * load(market_risk, row + _SQUARE)
    if_up = up * (up + 2 * assets * load(market_risk, row + UP))
    if_down = down * (down + 2 * assets * load(market_risk, row + DOWN))
    if drivers.keep_larger_total:
        squared = others + np.maximum(if_up, if_down)
    else:
        squared = others + where(down > up, if_down, if_up)
    cross, rest = drivers.cross[scenario, year], drivers.rest[scenario, year]
    basic = np.sqrt(squared + 2 * cross * np.sqrt(squared) + rest)

    loss = basic + np.minimum(drivers.operational_cap * basic, drivers.operational[scenario, year])
    deferred_tax = (
        rules.tax_rate * (untaxed_assets - drivers.provisions[scenario, year]) - tax_credit
    )
    capacity = np.maximum(deferred_tax + drivers.recoverable_tax, 0.0)
    return loss - np.minimum(rules.tax_rate * loss, capacity)
