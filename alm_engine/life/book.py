"""The life company made ready for projection: its terms and its opening position."""

import math
from collections.abc import Collection, Sequence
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
from alm_engine.assets.holding import Holding
from alm_engine.assets.opening import reachable
from alm_engine.assets.returns import income_yield, longest_term
from alm_engine.compute.cache import cached
from alm_engine.errors import InputError
from alm_engine.life.assets import Assets
from alm_engine.life.basis import Basis
from alm_engine.life.decrements import Annuitants, column
from alm_engine.life.pools import ClassAxis, Pool, pool_of, shares_within
from alm_engine.life.projection import layout
from alm_engine.life.projection.layout import CASH, Paths, State, Terms
from alm_engine.life.projection.paths import (
    Generator,
    break_even,
    forward_path,
    opening_market,
    packed,
)
from alm_engine.life.projection.position import Position, numbers, with_rules
from alm_engine.life.projection.records import Records, table_of
from alm_engine.life.projection.terms import point_terms, point_years, rules_of
from alm_engine.life.section import Life
from alm_engine.market.curve import Curve
from alm_engine.market.scenarios import RATINGS, Grid, Measure, ScenarioSet
from alm_engine.market.section import Market
from alm_engine.units import money

# Bounds of the spread at which a bond class reinvests, whatever its lines are priced at.
_CLASS_SPREADS = (-0.02, 0.1)


class HeldBonds(NamedTuple):
    """The bond lines at the opening, before any scaling. Arrays are (line,)."""

    bonds: tuple[Bond, ...]
    ladder: Ints
    market_value: Floats
    duration: Floats  # modified; to maturity for a floater, as spread risk wants it


class LifeOpening(NamedTuple):
    """The balance sheet before any trade. Arrays are (class,) on the study's table."""

    market_value: Floats
    book_value: Floats
    target: Floats
    provisions: float
    units: float
    equity: float
    scale: float


@dataclass(frozen=True)
class Book:
    basis: Basis
    axis: ClassAxis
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
        at_risk = np.array([row.is_credit for row in self.axis.rows[: len(bonds)]])
        bonds["default_share"] = self.basis.market.credit.default_share * at_risk
        return self.terms._replace(bonds=bonds)

    @property
    def equity(self) -> float:
        """Statutory, at the opening."""
        return float(self.held.state.fund["equity"][0, 0])

    @property
    def discount(self) -> Floats:
        """(maturity,) today's curve."""
        return self.opening.curves["nominal"][0, :, 0]

    def generator(self, measure: Measure, years: int = 0, maturity: int = 0) -> Generator:
        """By default and at most up to the horizon, with the maturities that the bonds need."""
        life = self.basis.life
        years = min(years or life.horizon, life.horizon)
        grid = Grid(years, 1, maturity or self.opening.longest_maturity)
        return Generator(self.basis.market, self.axis, life.assets.units, grid, measure)

    def first_paths(self, count: int) -> Paths:
        """The first risk-neutral paths of the simulation; lanes past the last repeat it."""
        return self.generator("risk_neutral").draw_all(self.basis.at_most(count).simulation)[0]

    @property
    def forward_path(self) -> Paths:
        return forward_path(self.basis.life.horizon, self.opening.longest_maturity)

    def forward_accounts(self, position: Position) -> Records:
        """YEAR (year,) of that opening position, on the certainty-equivalent path."""
        first, years = np.zeros(1, int), self.basis.life.horizon
        return position.repeated().run(self.terms, self.forward_path, first, years, record=True)[0]

    def within_reach(self, weights: Floats) -> Floats:
        """`weights` (..., class), but for the classes that are never traded."""
        return reachable(self.basis.classes, class_shares(self.held, self.axis), weights)

    @property
    def target(self) -> Floats:
        """(class,) on the study's table."""
        return self.within_reach(self.axis.by_class(self.held.state.classes["target"][0, :, 0]))

    def moved_to(self, weights: Floats, *, at_once: bool = True) -> Position:
        """The opening position with the target `weights` (group, lane, class)."""
        position = self.held.repeated(len(weights))
        classes = position.state.classes
        classes["target"] = self.axis.targets(weights, classes["market"][0, :, 0]).swapaxes(1, 2)
        return position.valued(with_rules(self.terms, rebalancing=1.0), trade=at_once)


def class_shares(position: Position, axis: ClassAxis) -> Floats:
    """(class,) of the market value on the first path; zeros if there are no assets."""
    values = axis.by_class(np.maximum(position.state.classes["market"][0, :, 0], 0.0))
    return values / (values.sum() or 1.0)


def missing_part(life: Life) -> str:
    """What the business lacks before it can be valued, as a message; empty if nothing."""
    if not (life.savings or life.annuities):
        return "The study has no life business. Add savings or annuity model points" + (
            ", and the assets behind them." if life.assets.is_empty else "."
        )
    owed = column(life.savings, "euro").any() or column(life.annuities, "annuity").any()
    if life.assets.is_empty and owed:
        return "The life policies have no assets behind them. Add bonds, holdings or cash."
    return ""


def open_book(basis: Basis, targeted: Collection[str] | None = None) -> Book:
    """`targeted` are the classes that `moved_to` may buy; by default, those of the study."""
    life, assets, market = basis.life, basis.life.assets, basis.market
    if missing := missing_part(life):
        raise InputError(missing)
    targeted = assets.targeted if targeted is None else targeted
    axis = ClassAxis(basis.classes, assets, targeted)
    maturity = max(
        longest_maturity(assets.bonds),
        *(_maturity_bought(basis, pool) for pool in axis.ladders),
        math.ceil(longest_term(basis.classes, axis.line_keys, market)),
        market.credit.maturity,
        layout.REFERENCE_MATURITY,
    )
    # The 2027 shocks read the curve up to 50 years, at every date of the run-off.
    reach = life.horizon + max(maturity, 50)
    today, curve, year = opening_market(market, reach), basis.curve, basis.valuation_year
    nominal = curve.discount(np.arange(reach + 1))
    annuitants = Annuitants(life, year)
    holdings = _with_every_class(assets, axis, today)
    rates = len(np.unique(annuitants.technical_rate))
    state = _empty_state(life, axis, rates, maturity, len(holdings))
    bonds, bond_terms = _fill_bonds(state, basis, axis, targeted, nominal, today)
    terms = Terms(
        rules_of(life, basis.tax_rate),
        point_terms(life),
        point_years(life, year),
        annuitants.years(annuitants.deaths),
        table_of(traded=[row.traded for row in axis.rows]),
        _fill_holdings(state, axis, holdings),
        bond_terms,
    )
    state.classes["market"][:, CASH] = assets.cash
    curves = packed(layout.PRICE, nominal=nominal[None], real=(nominal * break_even(today))[None])
    held, scale = _balanced(Position(state, curves, 0).valued(terms), terms, basis)
    weights = class_shares(held, axis) if assets.keeps_mix else assets.target.vector(basis.classes)
    classes = held.state.classes[0]
    classes["target"] = axis.targets(weights, classes["market"][:, 0])[:, None]
    opening = held.valued(with_rules(terms, rebalancing=1.0), trade=assets.strategy == "move_now")
    basic_ratio = curve.basic().discount(np.arange(reach + 1)) / nominal
    return Book(basis, axis, basic_ratio, terms, held, opening, annuitants, bonds, holdings, scale)


@cached
def opening_of(basis: Basis) -> LifeOpening:
    book = open_book(basis)
    held, pools = book.held, book.held.state.classes[0]
    market = pools["market"][:, 0]
    cost = np.append(pools["book"][:CASH, 0], market[CASH])
    provisions, units = float(held.provisions(book.terms)[0, 0]), float(held.units[0, 0])
    market, cost = book.axis.by_class(market), book.axis.by_class(cost)
    return LifeOpening(market, cost, book.target, provisions, units, book.equity, book.scale)


def _maturity_bought(basis: Basis, pool: Pool) -> int:
    row = basis.classes[pool.key]
    own = row.model == "credit" and math.ceil(row.duration)
    return own or basis.life.assets.reinvestment_maturity


def _empty_state(life: Life, axis: ClassAxis, rates: int, maturity: int, lines: int) -> State:
    points = life.savings
    state = State(
        np.zeros(1, layout.FUND),
        np.zeros(1, layout.VALUES),
        np.zeros((1, life.policy.reserve_years), layout.AMOUNT),
        np.zeros((1, len(points)), layout.POINT),
        np.ones((1, rates), layout.ANNUITY),
        np.zeros((1, len(axis.pools)), layout.ASSET_CLASS),
        np.zeros((1, len(axis.ladders), maturity + 1), layout.RUNG),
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
    real = discount * break_even(opening_market(market, len(years) - 1))
    return bond_lines(bonds, discount, real)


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
    state: State,
    basis: Basis,
    axis: ClassAxis,
    targeted: Collection[str],
    nominal: Floats,
    today: ScenarioSet,
) -> tuple[HeldBonds, Records]:
    """Add each line's flows and book values to its class, of which a sale takes an equal share.

    A class carries its lines' mean spread. What a line pays above or below that is taken as an
    expected loss or gain on its flows, so that every line is worth its price.
    """
    assets, years = basis.life.assets, state.rungs.shape[-1]
    bonds = tuple(bond for bond in assets.bonds if bond.nominal > 0)
    lines = bond_lines(bonds, nominal[:years], (nominal * break_even(today))[:years])
    prices = market_prices(bonds, basis.market, from_curve=assets.bond_prices == "curve")
    spreads = lines.spreads(prices)
    forwards = np.append(0.0, nominal[: years - 1] / nominal[1:years] - 1)
    durations = modified_durations(lines.fixed + lines.floating * forwards, prices)
    book = column(bonds, "book_value") + lines.accrued
    kinds = np.array([axis.pools.index(pool_of(bond, targeted)) for bond in bonds], np.int64)
    # A line whose price no spread within bounds explains is resized to that price.
    resized = prices / np.maximum(lines.prices(spreads), 1e-300)

    last_maturities = []
    for kind, pool in enumerate(axis.ladders):
        ours, row = kinds == kind, basis.classes[pool.key]
        weights = prices[ours] * np.maximum(durations[ours], 0.0)
        spread = row.is_credit * today.spread[0, 0, RATINGS.index(row.rating)]
        if weights.sum() > 0:
            spread = np.clip(np.average(spreads[ours], weights=weights), *_CLASS_SPREADS)
        expected = fading(spreads[ours] - spread, years) * resized[ours, None]
        fixed, rungs = lines.fixed[ours] * expected, state.rungs[0, kind]
        rungs["fixed"] = fixed.sum(axis=0)[:, None]
        rungs["floating"] = (lines.floating[ours] * expected).sum(axis=0)[:, None]
        rungs["book"] = amortised_cost(fixed, book[ours]).sum(axis=0)[:, None]
        state.classes["spread_factor"][0, kind] = np.exp(-spread)
        last_maturities.append(longest_maturity([bonds[i] for i in np.flatnonzero(ours)]))
    terms = table_of(
        indexed=[pool.form == "indexed" for pool in axis.ladders],
        floating=[pool.form == "floating" for pool in axis.ladders],
        last_maturity=last_maturities,
        reinvestment=[_maturity_bought(basis, pool) for pool in axis.ladders],
        default_share=1.0,
    )
    return HeldBonds(bonds, kinds, prices, durations), terms


def _with_every_class(assets: Assets, axis: ClassAxis, today: ScenarioSet) -> tuple[Holding, ...]:
    """An empty line for each class that is targeted and not held, to take its purchases."""
    held, stated = {line.kind for line in assets.holdings}, assets.first_purchase_income
    incomes = {key: stated[key] or income_yield(axis.classes[key], today) for key in axis.line_keys}
    return assets.holdings + tuple(
        Holding(kind=key, market_value=0, book_value=0, income_yield=income)
        for key, income in incomes.items()
        if key not in held
    )


def _fill_holdings(state: State, axis: ClassAxis, holdings: tuple[Holding, ...]) -> Records:
    market, impairment = column(holdings, "market_value"), column(holdings, "impairment")
    state.lines["market"], state.lines["impairment"] = market[:, None], impairment[:, None]
    state.lines["cost"] = (column(holdings, "book_value") + impairment)[:, None]
    kinds = np.array([axis.pools.index(Pool(line.kind, "lines")) for line in holdings], np.int64)
    return table_of(
        asset_class=kinds,
        income_yield=column(holdings, "income_yield"),
        share_of_purchases=shares_within(kinds, market),
        traded=[axis.classes[line.kind].traded for line in holdings],
    )


def _balanced(position: Position, terms: Terms, basis: Basis) -> tuple[Position, float]:
    accounts, state = basis.life.accounts, position.state
    owed = position.provisions(terms)[0, 0]
    premiums = (terms.points["euro_premium"] + terms.points["unit_premium"]).sum()
    if owed + position.units[0, 0] + premiums <= 0:
        raise InputError("The life model points hold no savings, annuity or premium.")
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
