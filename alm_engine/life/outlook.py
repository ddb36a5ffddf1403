"""The euro fund in the real world: a central and an adverse scenario, and the simulated range."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.returns import price_sensitivity
from alm_engine.compute.cache import cached
from alm_engine.compute.streams import Block
from alm_engine.life.assets import TargetAllocation
from alm_engine.life.basis import Basis
from alm_engine.life.book import Book, open_book
from alm_engine.life.capital import require_manageable
from alm_engine.life.pools import pooled_classes
from alm_engine.life.projection.layout import Paths
from alm_engine.life.projection.paths import by_lane, by_path
from alm_engine.life.projection.position import Position
from alm_engine.life.section import Outlook
from alm_engine.market.generator import central
from alm_engine.market.scenarios import ScenarioSet
from alm_engine.shock import Shock

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
# A margin counts as negative below this many euros, so that rounding never does.
_LOSS = -0.01


@dataclass(frozen=True)
class EuroFundYears:
    """The euro fund year by year. Arrays are (case, year), a case being an allocation or a path."""

    financial_margin: Floats  # the provisions' income, less interest and the sharing of that income
    book_yield: Floats
    market_value: Floats
    book_value: Floats
    profit_share: Floats
    profit_reserve: Floats
    duration: Floats  # of the bonds
    credited_rate: Floats
    expected_rate: Floats
    surrenders: Floats
    savings: Floats
    net_result: Floats  # of the company
    # (case,) present values, with the shareholders' part of the last year's unrealised gains
    discounted_margin: Floats
    discounted_profit: Floats  # before tax; technical result and the return on equity included

    @property
    def first_loss_year(self) -> Ints:
        """(case,) counted from 1; 0 where the margin is never negative."""
        negative = self.financial_margin < _LOSS
        return np.where(negative.any(axis=1), negative.argmax(axis=1) + 1, 0)

    @property
    def worst_margin(self) -> Floats:
        return self.financial_margin.min(axis=1)

    def cases(self, chosen: slice | Ints) -> "EuroFundYears":
        return EuroFundYears(*(values[chosen] for values in vars(self).values()))


@dataclass(frozen=True)
class Comparison:
    central: EuroFundYears
    adverse: EuroFundYears


@dataclass(frozen=True)
class Range:
    """Over the real-world scenarios."""

    quantiles: dict[str, Floats]  # yearly field of EuroFundYears: (quantile, year)
    loss_probability: float  # of at least one year of negative margin


def adoption(weights: Mapping[str, float]) -> dict[str, Any]:
    """The changes to a Study that move the euro fund to these weights at once."""
    target = TargetAllocation.model_validate(dict(weights))
    return {"life.assets.target": target, "life.assets.strategy": "move_now"}


def euro_fund_years(book: Book, position: Position, paths: Paths) -> EuroFundYears:
    """Every group of the position on every group of paths, results being paid out each year.

    Cases are in the order (group of paths, group of the position, lane).
    """
    count, years = paths.moves.shape
    end = position.repeated(count)
    order = np.repeat(np.arange(count), position.groups)
    ledger = end.run(book.real_world_terms, paths, order, years, record=True)
    fund, rules, discount = end.state.fund, book.terms.rules[0], book.discount[1 : years + 1]
    gains = end.market_value - end.book_value + fund["liquidity_provision"]
    shared = fund["shared"] * gains
    owed = shared * max(rules["profit_share"], rules["legal_share"])
    reserved = fund["capitalisation_reserve"] - book.basis.life.accounts.capitalisation_reserve
    margin = discount @ ledger["financial_margin"] + discount[-1] * (shared - owed)
    profit = discount @ ledger["euro_profit"] + discount[-1] * (gains - owed + reserved)
    yearly = {field.name for field in fields(EuroFundYears)} & set(ledger.dtype.names or ())
    return EuroFundYears(
        **{name: by_path(ledger[name]) for name in yearly},
        discounted_margin=margin.ravel(),
        discounted_profit=profit.ravel(),
    )


def _struck(scenarios: ScenarioSet, shock: Shock, premium_kept: float) -> ScenarioSet:
    """Rates and spreads move at the end of the first year and stay moved."""
    dates = np.arange(scenarios.cash.shape[1])
    struck = dates >= 1
    bonds = np.exp(-shock.rates * struck[:, None] * np.arange(scenarios.discount.shape[2]))
    carry = np.exp(shock.rates * np.maximum(dates - 1, 0))
    cash = scenarios.cash * carry

    def risky(index: Floats, first_return: float) -> Floats:
        excess = index / scenarios.cash
        later = cash / cash[:, 1:2] * (excess / excess[:, 1:2]) ** premium_kept
        return np.where(struck, (1 + first_return) * later, 1.0)

    widened = np.exp(-(shock.rates + shock.spreads) * (scenarios.credit_maturity - 1) * struck)
    return replace(
        scenarios,
        discount=scenarios.discount * bonds,
        real_discount=scenarios.real_discount * bonds,
        cash=cash,
        equity=risky(scenarios.equity, shock.equity),
        property=risky(scenarios.property, shock.property),
        spread=scenarios.spread + shock.spreads * struck[:, None],
        credit=scenarios.credit * (carry * widened)[:, None],
    )


def _two_paths(book: Book, settings: Outlook) -> tuple[Paths, Paths]:
    """The central and the adverse one."""
    basis, shock, kept = book.basis, settings.shock, settings.risk_premium
    generator = book.generator("real_world", settings.years)
    expected = central(basis.market, generator.grid, expected=True)
    adverse = generator.paths(_struck(expected, shock, kept))
    # A class with a return of its own follows no index, so the shock reaches it apart.
    moves = price_sensitivity(basis.classes, basis.market)
    prices = moves.after(shock.equity, shock.property, spreads=shock.spreads)
    for column, key in enumerate(book.axis.line_keys):
        row, at = basis.classes[key], basis.classes.position(key)
        if row.model == "own":
            growth = adverse.growth["amount"][:, :, column]
            growth[:, 0] *= prices[at]
            # The premium of debt is a spread, which bonds too go on earning.
            growth *= np.exp((kept - 1) * row.risk_premium * (not moves.spreads[at]))
    return generator.paths(expected), adverse


@cached
def outlook_of(basis: Basis, settings: Outlook) -> Comparison:
    book = open_book(basis)
    years = (euro_fund_years(book, book.opening, paths) for paths in _two_paths(book, settings))
    return Comparison(*(each.cases(slice(1)) for each in years))


@cached
def comparison_of(basis: Basis, settings: Outlook, weights: Floats) -> Comparison:
    """`weights` are (allocation, class). Each gets what adopting it would give, so those that pool
    the bond lines differently are projected apart."""
    names, assets = basis.classes.names, basis.life.assets
    apart = (weights > 0) & np.isin(names, list(pooled_classes(assets)))
    poolings = np.unique(apart, axis=0, return_inverse=True)[1]
    at_once = assets.strategy != "move_gradually"
    parts: tuple[list[EuroFundYears], ...] = ([], [])
    for pooling in np.unique(poolings):
        ours = weights[poolings == pooling]
        book = open_book(basis, np.array(names)[ours.any(axis=0)].tolist())
        starts = [book.moved_to(group.T[None], at_once=at_once) for group in by_lane(ours)]
        for part, paths in zip(parts, _two_paths(book, settings), strict=True):
            years = _joined([euro_fund_years(book, start, paths) for start in starts])
            part.append(years.cases(slice(len(ours))))
    order = np.argsort(np.argsort(poolings, kind="stable"))
    return Comparison(*(_joined(part).cases(order) for part in parts))


def _joined(parts: list[EuroFundYears]) -> EuroFundYears:
    return EuroFundYears(*map(np.concatenate, zip(*(vars(x).values() for x in parts), strict=True)))


def _block_years(book: Book, paths: Paths, _: Block) -> list[Floats]:
    return [values.T for values in vars(euro_fund_years(book, book.opening, paths)).values()]


@cached
def range_of(basis: Basis, years: int) -> Range:
    # Quantiles need every path at once; this many fix them well enough to draw.
    basis = basis.at_most(10_000)
    require_manageable(basis, basis.simulation.scenarios)
    book = open_book(basis)
    generator, work = book.generator("real_world", years), partial(_block_years, book)
    *columns, _ = generator.simulate(work, basis.simulation, "Projecting the euro fund")
    paths = EuroFundYears(*(values.T for values in columns))
    yearly = {name: values for name, values in vars(paths).items() if values.ndim == 2}
    quantiles = {name: np.quantile(values, QUANTILES, axis=0) for name, values in yearly.items()}
    return Range(quantiles, float(np.mean(paths.first_loss_year > 0)))
