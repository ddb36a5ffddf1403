"""The life company made ready for projection: its terms and its opening position."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.bond import Bond
from alm_engine.assets.bond_lines import (
    BondLines,
    amortised_cost,
    bond_lines,
    fading,
    longest_maturity,
    modified_durations,
)
from alm_engine.assets.holding import HOLDING_CLASSES, Holding
from alm_engine.errors import InputError
from alm_engine.life.assets import LIFE_CLASSES, Assets
from alm_engine.life.basis import Basis
from alm_engine.life.decrements import Annuitants, column
from alm_engine.life.projection import layout
from alm_engine.life.projection.layout import BOND_COUNT, CASH, GOVERNMENT, LINKERS, State, Terms
from alm_engine.life.projection.paths import Generator, opening_market, packed
from alm_engine.life.projection.position import Position, numbers, with_rules
from alm_engine.life.projection.records import Records
from alm_engine.life.projection.terms import point_terms, point_years, rules_of
from alm_engine.market.curve import Curve
from alm_engine.market.scenarios import Measure
from alm_engine.market.section import Market
from alm_engine.units import money

# Bounds of the spread at which a bond class reinvests, whatever its lines are priced at.
_CLASS_SPREADS = (-0.02, 0.1)
_INCOME = {"equity": 0.025, "property": 0.035, "private_equity": 0.03, "private_debt": 0.04}


class HeldBonds(NamedTuple):
    """The bond lines at the opening, before any scaling. Arrays are (line,)."""

    bonds: tuple[Bond, ...]
    bond_class: Ints
    market_value: Floats
    book_value: Floats  # with accrued coupon
    duration: Floats  # modified; to maturity for a floater, as spread risk wants it
    spread: Floats


@dataclass(frozen=True)
class Book:
    basis: Basis
    basic_ratio: Floats  # (maturity,) discount factors without the adjustment over those with it
    terms: Terms  # risk-neutral: each bond class loses its whole spread to defaults
    held: Position  # as the holdings stand; one group of equal lanes
    opening: Position  # after the trade into the target, where the strategy makes one
    annuitants: Annuitants
    bonds: HeldBonds
    holdings: tuple[Holding, ...]
    scale: float  # by which the assets were resized

    @property
    def real_world_terms(self) -> Terms:
        bonds = self.terms.bonds.copy()
        bonds["default_share"] = self.basis.market.credit.default_share
        bonds["default_share"][[GOVERNMENT, LINKERS]] = 0.0
        return self.terms._replace(bonds=bonds)

    @property
    def discount(self) -> Floats:
        """(maturity,) today's curve."""
        return self.opening.curves["nominal"][0, :, 0]

    def generator(self, measure: Measure, years: int = 0, maturity: int = 0) -> Generator:
        """By default up to the horizon, with the maturities that the bonds need."""
        life = self.basis.life
        years, maturity = years or life.horizon, maturity or self.opening.longest_maturity
        return Generator(self.basis.market, life.assets.units, years, maturity, measure)

    def moved_to(self, weights: Floats, *, at_once: bool = True) -> Position:
        """The opening position with the target `weights` (group, class, lane)."""
        position = self.held.repeated(len(weights))
        position.state.classes["target"] = weights
        return position.valued(with_rules(self.terms, rebalancing=1.0), trade=at_once)


def bond_class(bond: Bond) -> int:
    by_kind = {"indexed": "linkers", "floating": "floaters"}
    return LIFE_CLASSES.index(
        by_kind.get(bond.kind, "government" if bond.government else "corporate")
    )


def open_book(basis: Basis) -> Book:
    life, assets = basis.life, basis.life.assets
    maturity = max(
        longest_maturity(assets.bonds),
        assets.reinvestment_maturity,
        basis.market.credit.maturity,
        layout.REFERENCE_MATURITY,
    )
    # The 2027 shocks read the curve up to 50 years, at every date of the run-off.
    reach = life.horizon + max(maturity, 50)
    break_even, corporate_spread = opening_market(basis.market, reach)
    curve = basis.curve
    nominal = curve.discount(np.arange(reach + 1))
    real = nominal * break_even
    year = basis.valuation_year
    annuitants = Annuitants.of(life, year)
    holdings = _with_every_class(assets.holdings)
    state = _empty_state(basis, len(np.unique(annuitants.technical_rate)), maturity, len(holdings))
    bonds, bond_terms = _fill_bonds(state, basis, nominal, real, corporate_spread)
    terms = Terms(
        rules_of(life, basis.tax_rate),
        point_terms(life),
        point_years(life, year),
        annuitants.years(annuitants.deaths),
        _fill_holdings(state, holdings),
        bond_terms,
    )
    state.classes["market"][:, CASH] = assets.cash
    curves = packed(layout.PRICE, nominal=nominal[None], real=real[None])
    held, scale = _balanced(Position(state, curves, 0).valued(terms), terms, basis)
    held.state.classes["target"] = _target(held, assets)[:, None]
    opening = held.valued(with_rules(terms, rebalancing=1.0), trade=assets.strategy == "move_now")
    basic_ratio = curve.basic().discount(np.arange(reach + 1)) / nominal
    return Book(basis, basic_ratio, terms, held, opening, annuitants, bonds, holdings, scale)


def _empty_state(basis: Basis, rates: int, maturity: int, lines: int) -> State:
    life, points = basis.life, basis.life.savings
    state = State(
        np.zeros(1, layout.FUND),
        np.zeros(1, layout.VALUES),
        np.zeros((1, life.policy.reserve_years), layout.AMOUNT),
        np.zeros((1, len(points)), layout.POINT),
        np.ones((1, rates), layout.ANNUITY),
        np.zeros((1, len(LIFE_CLASSES)), layout.ASSET_CLASS),
        np.zeros((1, BOND_COUNT, maturity + 1), layout.RUNG),
        np.zeros((1, lines), layout.LINE),
    )
    for name in ("equity", "capitalisation_reserve", "liquidity_provision", "book_yield"):
        state.fund[name] = getattr(life.accounts, name)
    state.fund["prices"] = state.fund["expense_level"] = state.values["deflator"] = 1.0
    state.reserve["amount"] = life.accounts.profit_reserve / life.policy.reserve_years
    state.points["euro"] = state.points["guaranteed"] = column(points, "euro")[:, None]
    state.points["units"] = column(points, "unit_linked")[:, None]
    state.points["floor"] = state.points["units"] * column(points, "floor")[:, None]
    if life.product.ratchet:
        state.points["floor"] = np.maximum(state.points["floor"], state.points["units"])
    state.points["credited"] = column(points, "last_rate")[:, None]
    state.points["euro_in_force"] = state.points["unit_in_force"] = 1.0
    return state


def bonds_on_curve(bonds: Sequence[Bond], market: Market, curve: Curve) -> BondLines:
    years = np.arange(longest_maturity(bonds) + 1)
    discount = curve.discount(years)
    return bond_lines(bonds, discount, discount * opening_market(market, int(years[-1]))[0])


def market_prices(bonds: tuple[Bond, ...], market: Market, *, from_curve: bool) -> Floats:
    """(line,) from the basic curve and the spreads, or the stated market values.

    Stated values hold on the unshifted curve, so that a what-if on rates moves them too.
    """
    basic = market.curve.basic()
    shifted = bonds_on_curve(bonds, market, basic)
    if from_curve:
        return np.maximum(shifted.prices(column(bonds, "spread")), 0.0)
    stated = column(bonds, "market_value")
    unshifted = bonds_on_curve(bonds, market, basic.unshifted())
    spreads = unshifted.spreads(stated)
    return stated * shifted.prices(spreads) / np.maximum(unshifted.prices(spreads), 1e-300)


def _fill_bonds(
    state: State, basis: Basis, nominal: Floats, real: Floats, corporate_spread: float
) -> tuple[HeldBonds, Records]:
    """Add each line's flows and book values to its class, of which a sale takes an equal share.

    A class carries its lines' mean spread. What a line pays above or below that is taken as an
    expected loss or gain on its flows, so that every line is worth its price.
    """
    assets, years = basis.life.assets, state.rungs.shape[-1]
    bonds = tuple(bond for bond in assets.bonds if bond.nominal > 0)
    lines = bond_lines(bonds, nominal[:years], real[:years])
    prices = market_prices(bonds, basis.market, from_curve=assets.bond_prices == "curve")
    spreads = lines.spreads(prices)
    forwards = np.append(0.0, nominal[: years - 1] / nominal[1:years] - 1)
    durations = modified_durations(lines.fixed + lines.floating * forwards, prices)
    book = column(bonds, "book_value") + lines.accrued
    kinds = np.array([bond_class(bond) for bond in bonds], np.int64)
    # A line whose price no spread within bounds explains is resized to that price.
    resized = prices / np.maximum(lines.prices(spreads), 1e-300)

    terms = np.ones(BOND_COUNT, layout.BOND_TERMS)
    for kind in range(BOND_COUNT):
        ours = kinds == kind
        weights = prices[ours] * np.maximum(durations[ours], 0.0)
        spread = 0.0 if kind in (GOVERNMENT, LINKERS) else corporate_spread
        if weights.sum() > 0:
            spread = np.clip(np.average(spreads[ours], weights=weights), *_CLASS_SPREADS)
        expected = fading(spreads[ours] - spread, years) * resized[ours, None]
        fixed, rungs = lines.fixed[ours] * expected, state.rungs[0, kind]
        rungs["fixed"] = fixed.sum(axis=0)[:, None]
        rungs["floating"] = (lines.floating[ours] * expected).sum(axis=0)[:, None]
        rungs["book"] = amortised_cost(fixed, book[ours]).sum(axis=0)[:, None]
        state.classes["spread_factor"][0, kind] = np.exp(-spread)
        terms["last_maturity"][kind] = longest_maturity([bonds[i] for i in np.flatnonzero(ours)])
    return HeldBonds(bonds, kinds, prices, book, durations, spreads), terms


def _with_every_class(holdings: tuple[Holding, ...]) -> tuple[Holding, ...]:
    """An empty line for each class that is not held, to take its purchases."""
    held = {line.kind for line in holdings}
    return holdings + tuple(
        Holding(kind=kind, market_value=0, book_value=0, income_yield=_INCOME.get(kind, 0.0))
        for kind in HOLDING_CLASSES
        if kind not in held
    )


def _fill_holdings(state: State, holdings: tuple[Holding, ...]) -> Records:
    market, impairment = column(holdings, "market_value"), column(holdings, "impairment")
    state.lines["market"], state.lines["impairment"] = market[:, None], impairment[:, None]
    state.lines["cost"] = (column(holdings, "book_value") + impairment)[:, None]
    kinds = np.array([LIFE_CLASSES.index(line.kind) for line in holdings])
    terms = np.zeros(len(holdings), layout.LINE_TERMS)
    terms["asset_class"], terms["income_yield"] = kinds, column(holdings, "income_yield")
    weights = np.where(np.bincount(kinds, market)[kinds] > 0, market, 1.0)
    terms["share_of_purchases"] = weights / np.bincount(kinds, weights)[kinds]
    return terms


def _balanced(position: Position, terms: Terms, basis: Basis) -> tuple[Position, float]:
    accounts, state = basis.life.accounts, position.state
    owed = position.provisions(terms)[0, 0]
    if owed + position.units[0, 0] + terms.points["euro_premium"].sum() <= 0 and not np.any(
        terms.points["unit_premium"]
    ):
        raise InputError("The life company has no policies. Add savings or annuity model points.")
    owed += accounts.profit_reserve + accounts.capitalisation_reserve + accounts.liquidity_provision
    book = position.book_value[0, 0]
    if not basis.life.assets.scale_to_liabilities:
        state.fund["equity"] = book - owed
        return position, 1.0
    if book < 1.0:
        raise InputError(
            f"The life company's assets have no book value to set against {money(owed)} of "
            "provisions and reserves. Add bonds, holdings or cash."
        )
    scale = float((owed + accounts.equity) / book)
    numbers(state.rungs)[...] *= scale
    numbers(state.lines)[...] *= scale
    state.classes["market"] *= scale
    return position.valued(terms), scale


def _target(held: Position, assets: Assets) -> Floats:
    values = np.maximum(held.state.classes["market"][0, :, 0], 0.0)
    if assets.strategy == "keep" and values.sum() > 0:
        return values / values.sum()
    return np.array(assets.target.weights())
