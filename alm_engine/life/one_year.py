"""The SCR as a quantile of own funds in one year, by nested and by least-squares Monte Carlo."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute import estimates
from alm_engine.compute.cache import cached
from alm_engine.compute.streams import Block
from alm_engine.life.basis import Basis
from alm_engine.life.book import Book, open_book
from alm_engine.life.capital import capital_of, require_manageable
from alm_engine.life.projection.layout import Paths
from alm_engine.life.projection.position import with_rules
from alm_engine.life.proxy import InnerPaths, features, fitted, on_outer_paths
from alm_engine.life.valuation import Case

RUIN_PROBABILITY = 0.005
FITTING_PATHS = 4


@dataclass(frozen=True)
class OneYear:
    """Own funds are assets less the best estimate, before tax and risk margin. Market risk only."""

    today: float
    discount: float  # for one year
    nested: Floats  # (outer path,) own funds in one year
    least_squares: Floats
    groups: Ints
    inner: int
    standard_formula: float  # the market module, net of profit sharing

    def scr(self, own_funds: Floats) -> tuple[float, float]:
        """With its standard error."""
        quantile = estimates.lower_tail(own_funds, RUIN_PROBABILITY, self.groups)[0]
        loss = self.today - self.discount * float(quantile.value)
        return max(loss, 0.0), self.discount * float(quantile.error)

    @property
    def proxy_error(self) -> float:
        """Root mean square gap between the two methods, path by path."""
        return float(np.sqrt(np.mean(np.square(self.nested - self.least_squares))))


def _after_one_year(
    book: Book, inner: InnerPaths, today: Floats, count: int, paths: Paths, block: Block
) -> list[Floats]:
    """Nested own funds and their luck, the same from the few fitting paths, and the features."""
    # The year's result stays in the company, untaxed like the own funds it is compared with.
    terms = with_rules(book.real_world_terms, retained=1.0, tax_rate=0.0)
    position = book.opening.advanced(terms, paths, 1)
    case, rows = Case.of(position, book.terms), []
    for repeats, offset in ((count, 0), (FITTING_PATHS, count)):
        dealt = inner.deal(block, position.groups, repeats, offset)
        rows += [inner.worths(case, dealt)[:2].sum(axis=0), inner.luck(today, dealt)]
    return [*rows, features(position, book)]


@cached
def one_year_of(basis: Basis, outer: int, inner: int) -> OneYear:
    inner = min(inner, basis.simulation.scenarios)
    # One valuation of each path, where the limit allows for a dozen shocks.
    require_manageable(basis, outer * inner / 12)
    capital, book = capital_of(basis), open_book(basis)
    today = capital.revaluation.worths[0, :2].sum(axis=0)
    pool = InnerPaths(book, capital.revaluation.shares, inner + FITTING_PATHS)
    work = partial(_after_one_year, book, pool, today, inner)
    sample = on_outer_paths(book, work, 1, outer, "Nested simulation")
    nested, nested_luck, few, luck, factors, groups = sample
    return OneYear(
        float(today.mean()),
        float(book.discount[1]),
        nested - nested_luck,
        fitted(factors, few, luck),
        groups,
        inner,
        float(capital.total.net_modules["market"]),
    )
