"""Market moves that strike the assets already held: book values stay and market values move."""

import numpy as np
from pydantic import ValidationError

from alm_engine.arrays import Floats
from alm_engine.assets.bond import Bond
from alm_engine.assets.bond_lines import continuous_yield
from alm_engine.assets.by_class import UnrealisedGains, Weights
from alm_engine.assets.classes import BONDS, LINKERS, AssetClasses
from alm_engine.assets.ladder import (
    MATURITIES,
    RUNGS_PER_YEAR,
    even_ladder,
    flows_by_rung,
    nearest_rung,
)
from alm_engine.assets.opening import class_of, held_weights, lines_of
from alm_engine.assets.returns import price_sensitivity
from alm_engine.assets.section import MAX_MATURITY, Company
from alm_engine.errors import InputError
from alm_engine.market.curve import Curve
from alm_engine.market.generator import central
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import Market

_TODAY = Grid(1, RUNGS_PER_YEAR, MAX_MATURITY)


def repriced(
    company: Company, classes: AssetClasses, factors: Floats, bonds: tuple[Bond, ...]
) -> Company:
    """The company with its `bonds` at new prices, and `factors` (class,) on the other classes.

    The target weights stay, so the company trades back to them on the first day.
    """
    later, factors = company.model_copy(update={"bonds": bonds}), factors.copy()
    for position, key in enumerate(classes.names):
        if worth := sum(bond.market_value for bond in lines_of(company, key)):
            factors[position] = sum(bond.market_value for bond in lines_of(later, key)) / worth
    held = held_weights(company).vector(classes)
    moves = (held > 0) & (factors != 1) & [not lines_of(company, key) for key in classes.names]
    gains = company.unrealised_gains.vector(classes)
    gains = np.where(moves, np.round((1 + gains) * factors - 1, 12), gains)
    try:
        changes: dict[str, object] = {"unrealised_gains": UnrealisedGains.of(classes, gains)}
    except ValidationError as error:
        label = classes[str(error.errors()[0]["loc"][0])].label
        raise InputError(
            f"The move takes {label} below a tenth of its book value, or above six times it."
        ) from None
    shares = np.round(held * factors / (held @ factors or 1.0), 12)
    if not np.allclose(shares, held, rtol=0, atol=1e-11):
        changes["held"] = Weights.of(classes, shares)
    return later.model_copy(update=changes)


def at_market(company: Company, classes: AssetClasses, market: Market) -> Company:
    """The company as the models see it: its stated values, moved by the curve's shift."""
    if market.curve.shift == company.priced_at_shift:
        return company
    curve = market.curve.model_copy(update={"shift": company.priced_at_shift})
    stated = market.model_copy(update={"curve": curve})
    moved = on_other_curves(company, classes, stated, market)
    return moved.model_copy(update={"priced_at_shift": market.curve.shift})


def on_other_curves(
    company: Company, classes: AssetClasses, before: Market, after: Market
) -> Company:
    """The company once the nominal or the real curve has moved."""
    old, new = _curves(before), _curves(after)
    change, sensitivity = new / old, price_sensitivity(classes, after)
    rungs = np.rint(sensitivity.term * RUNGS_PER_YEAR).astype(int)
    factors = 1 + sensitivity.rates * (change[0, rungs] - 1)
    # The ladder is even on the unshifted curve, so that two moves come to the same as their sum.
    ladder = even_ladder(company.bond_duration) / after.curve.unshifted().discount(MATURITIES)
    factors[BONDS] = (ladder @ new[0]) / (ladder @ old[0])
    factors[LINKERS] = change[1, nearest_rung(company.linker_duration)]

    flows = flows_by_rung(company.bonds)
    curve = np.array([bond.kind == "indexed" for bond in company.bonds], int)
    was, now = ((flows * prices[curve]).sum(axis=1) for prices in (old, new))
    return repriced(company, classes, factors, _scaled(company.bonds, price_ratio(now, was)))


def at_wider_spreads(
    bonds: tuple[Bond, ...], classes: AssetClasses, curve: Curve, move: float
) -> tuple[Bond, ...]:
    """Each line that earns a spread, repriced from its flows at the spread its price implies."""
    if not (move and bonds):
        return bonds
    # A floater's margin is fixed to maturity, so it loses as the fixed bond of that yield does.
    as_fixed = [
        bond.model_copy(update={"kind": "fixed", "coupon": bond.coupon + float(curve.spot(1))})
        if bond.kind == "floating"
        else bond
        for bond in bonds
    ]
    present = flows_by_rung(as_fixed) * curve.discount(MATURITIES)
    own = continuous_yield(present, np.array([bond.market_value for bond in bonds]), RUNGS_PER_YEAR)
    wider = own + move * np.array([classes[class_of(bond)].is_credit for bond in bonds])
    was, now = ((present * np.exp(-x[:, None] * MATURITIES)).sum(axis=1) for x in (own, wider))
    return _scaled(bonds, price_ratio(now, was))


def price_ratio(now: Floats, was: Floats) -> Floats:
    """What was worthless stays so."""
    return np.divide(now, was, np.ones(len(was)), where=was > 0)


def _scaled(bonds: tuple[Bond, ...], factors: Floats) -> tuple[Bond, ...]:
    return tuple(
        bond.model_copy(update={"market_value": bond.market_value * factor})
        for bond, factor in zip(bonds, factors.tolist(), strict=True)
    )


def _curves(market: Market) -> Floats:
    """Today's nominal and real discount factors, (2, rung)."""
    today = central(market, _TODAY)
    return np.array([today.discount[0, 0], today.real_discount[0, 0]])
