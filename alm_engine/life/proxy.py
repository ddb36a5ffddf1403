"""Values at a future date: real-world paths, a few risk-neutral paths after each, a regression."""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.lanes import WIDTH
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.life.book import Book
from alm_engine.life.capital import first_paths
from alm_engine.life.projection.layout import CASH, Paths
from alm_engine.life.projection.paths import Generator, by_lane, joined
from alm_engine.life.projection.position import Position, numbers
from alm_engine.life.valuation import Case, controlled, worth

_POOL = 1024


class InnerPaths(NamedTuple):
    """Scenarios of today's valuation, dealt out in turn to the outer paths."""

    paths: Paths
    scenarios: Ints  # (group, lane) their numbers in that valuation
    shares: Floats  # of the leakage, see `leakage_shares`

    @classmethod
    def of(cls, book: Book, shares: Floats, count: int) -> "InnerPaths":
        """Enough for `count` different scenarios in each lane, if the simulation has that many."""
        paths = first_paths(book, _POOL)
        scenarios = by_lane(np.arange(min(book.basis.simulation.scenarios, _POOL)))
        # A last group that repeats one scenario would give it too much weight.
        whole = max(min(book.basis.simulation.scenarios, _POOL) // WIDTH, 1)
        turns = range(min(-(-count // whole), WIDTH))

        def turned(records: np.ndarray, turn: int) -> np.ndarray:
            lanes = np.roll(numbers(records[:whole]), turn, axis=-1)
            return lanes.reshape(*records[:whole].shape, records.itemsize // lanes.itemsize).view(
                records.dtype
            )[..., 0]

        return cls(
            joined([Paths(*(turned(part, turn) for part in paths)) for turn in turns]),
            np.concatenate([np.roll(scenarios[:whole], turn, axis=-1) for turn in turns]),
            shares,
        )

    def deal(self, block: Block, groups: int, count: int, offset: int = 0) -> Ints:
        """(repeat, group) the groups of paths that follow an outer block."""
        first = (block.start // WIDTH + np.arange(groups)) * (count | 1) + offset
        return (first + np.arange(count)[:, None]) % len(self.scenarios)

    def worths(self, case: Case, dealt: Ints) -> Floats:
        """(3, outer path) means over the inner paths."""
        means = case.values(self.paths, dealt).values.mean(axis=1)
        return worth(controlled(means, case.assets, self.shares), case).reshape(3, -1)

    def luck(self, today: Floats, dealt: Ints) -> Floats:
        """(..., outer path) the error of the same inner paths on `today` (..., scenario)."""
        drawn = today[..., self.scenarios[dealt]].mean(axis=-3)
        return drawn.reshape(*today.shape[:-1], -1) - today.mean(axis=-1, keepdims=True)


def outer_blocks(book: Book, count: int) -> list[Block]:
    """Another seed keeps the outer draws independent of the inner ones."""
    return blocks(Simulation(scenarios=count, seed=(book.basis.simulation.seed + 1) % 2**32))


def outer_generator(book: Book, years: int) -> Generator:
    return book.generator("real_world", years, book.opening.curves.shape[1] - 1)


def features(position: Position, book: Book) -> Floats:
    """(feature, path) what the value of the business mostly depends on."""
    state, curves = position.state, position.curves
    others = state.classes[:, len(book.terms.bonds) : CASH]
    columns = [
        position.market_value,
        position.units,
        position.provisions(book.terms) + state.reserve["amount"].sum(axis=1),
        (others["market"] - others["book"]).sum(axis=1),
        np.log(curves["nominal"][:, 2]),
        np.log(curves["nominal"][:, 15]),
        np.log(curves["real"][:, 15]),
    ]
    return np.stack(columns).reshape(len(columns), -1)


def polynomials(factors: Floats) -> Floats:
    """(path, term) an orthonormal basis of the polynomials of degree two in (factor, path)."""
    centred = factors - factors.mean(axis=1, keepdims=True)
    spread = centred.std(axis=1)
    moving = spread > 1e-9 * (np.abs(factors).max(axis=1) + 1e-3)
    scaled = [np.ones(factors.shape[1]), *(centred[moving] / spread[moving, None])]
    terms = np.stack([a * b for a, b in combinations_with_replacement(scaled, 2)], axis=1)
    basis, sizes, _ = np.linalg.svd(terms, full_matrices=False)
    return basis[:, sizes > 1e-8 * sizes[0]]


def fitted(basis: Floats, targets: Floats, luck: Floats) -> Floats:
    """Least-squares values of (..., path) targets, with each one's `luck` as a control variate."""

    def projected(values: Floats) -> Floats:
        return values @ basis @ basis.T

    noise, rest = luck - projected(luck), targets - projected(targets)
    # Beside a variance in euros squared, 1 only matters where there is no luck at all.
    slope = (noise * rest).sum(axis=-1) / (np.square(noise).sum(axis=-1) + 1.0)
    return projected(targets - slope[..., None] * luck)
