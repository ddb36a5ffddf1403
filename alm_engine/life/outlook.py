"""The euro fund in the real world: a central and an adverse scenario, and the simulated range."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block, blocks
from alm_engine.life.assets import LIFE_CLASSES, TargetAllocation
from alm_engine.life.basis import Basis
from alm_engine.life.book import Book, open_book
from alm_engine.life.capital import require_manageable
from alm_engine.life.projection.layout import Paths
from alm_engine.life.projection.paths import Generator, by_lane, by_path
from alm_engine.life.projection.position import Position
from alm_engine.life.section import Outlook
from alm_engine.market.generator import central
from alm_engine.market.scenarios import ScenarioSet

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
    balance_error: Floats

    @property
    def first_loss_year(self) -> Ints:
        """(case,) counted from 1; 0 where the margin is never negative."""
        negative = self.financial_margin < _LOSS
        return np.where(negative.any(axis=1), negative.argmax(axis=1) + 1, 0)

    @property
    def worst_margin(self) -> Floats:
        return self.financial_margin.min(axis=1)

    def first(self, count: int) -> "EuroFundYears":
        return EuroFundYears(*(getattr(self, field.name)[:count] for field in fields(self)))


@dataclass(frozen=True)
class Comparison:
    central: EuroFundYears
    adverse: EuroFundYears


@dataclass(frozen=True)
class Range:
    """Over the real-world scenarios."""

    quantiles: dict[str, Floats]  # yearly field of Course: (quantile, year)
    loss_probability: float  # of at least one year of negative margin
    balance_error: float


def adoption(weights: Mapping[str, float]) -> dict[str, Any]:
    """The changes to a Study that move the euro fund to these weights at once."""
    target = TargetAllocation(**{name: weights.get(name, 0.0) for name in LIFE_CLASSES[1:]})
    return {"life.assets.target": target, "life.assets.strategy": "move_now"}


def course(book: Book, position: Position, paths: Paths) -> EuroFundYears:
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
    yearly = (
        field.name for field in fields(EuroFundYears) if field.name in (ledger.dtype.names or ())
    )
    return EuroFundYears(
        **{name: by_path(ledger[name]) for name in yearly},
        discounted_margin=margin.ravel(),
        discounted_profit=profit.ravel(),
        balance_error=fund["balance_error"].ravel(),
    )


def real_world_generator(book: Book, years: int) -> Generator:
    return book.generator("real_world", min(years, book.basis.life.horizon))


def _adverse(scenarios: ScenarioSet, settings: Outlook) -> ScenarioSet:
    """Rates and spreads move at the end of the first year and stay moved."""
    dates = np.arange(scenarios.cash.shape[1])
    struck = dates >= 1
    bonds = np.exp(-settings.rates * struck[:, None] * np.arange(scenarios.discount.shape[2]))
    carry = np.exp(settings.rates * np.maximum(dates - 1, 0))
    cash = scenarios.cash * carry

    def risky(index: Floats, first_return: float) -> Floats:
        excess = index / scenarios.cash
        later = cash / cash[:, 1:2] * (excess / excess[:, 1:2]) ** settings.risk_premium
        return np.where(struck, (1 + first_return) * later, 1.0)

    widened = np.exp(
        -(settings.rates + settings.spreads) * (scenarios.credit_maturity - 1) * struck
    )
    return replace(
        scenarios,
        discount=scenarios.discount * bonds,
        real_discount=scenarios.real_discount * bonds,
        cash=cash,
        equity=risky(scenarios.equity, settings.equity),
        property=risky(scenarios.property, settings.property),
        spread=scenarios.spread + settings.spreads * struck[:, None],
        credit=scenarios.credit * (carry * widened)[:, None],
    )


@cached
def comparison_of(basis: Basis, settings: Outlook, weights: Floats | None) -> Comparison:
    book = open_book(basis)
    generator = real_world_generator(book, settings.years)
    expected = central(basis.market, generator.grid, expected=True)
    at_once = basis.life.assets.strategy != "move_gradually"

    def followed(scenarios: ScenarioSet) -> EuroFundYears:
        paths = generator.paths(scenarios)
        if weights is None:
            return course(book, book.opening, paths).first(1)
        positions = (book.moved_to(group[None], at_once=at_once) for group in by_lane(weights))
        return _joined([course(book, each, paths) for each in positions]).first(len(weights))

    return Comparison(followed(expected), followed(_adverse(expected, settings)))


def _joined(parts: list[EuroFundYears]) -> EuroFundYears:
    return EuroFundYears(
        *(
            np.concatenate([getattr(part, field.name) for part in parts])
            for field in fields(EuroFundYears)
        )
    )


def _block_course(book: Book, generator: Generator, block: Block) -> EuroFundYears:
    return course(book, book.opening, generator.draw(block)[0]).first(block.size)


@cached
def range_of(basis: Basis, years: int) -> Range:
    # Quantiles need every path at once; this many fix them well enough to draw.
    basis = basis.at_most(10_000)
    require_manageable(basis, basis.simulation.scenarios)
    book = open_book(basis)
    work = partial(_block_course, book, real_world_generator(book, years))
    paths = _joined(list(map_blocks(work, blocks(basis.simulation), "Projecting the euro fund")))
    return Range(
        {
            name: np.quantile(values, QUANTILES, axis=0)
            for name, values in vars(paths).items()
            if values.ndim == 2
        },
        float(np.mean(paths.first_loss_year > 0)),
        float(paths.balance_error.max()),
    )
