"""Values at a future date: real-world paths, a few risk-neutral paths after each, a regression."""

from itertools import combinations_with_replacement

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.lanes import WIDTH
from alm_engine.compute.streams import Block, Simulation
from alm_engine.life.book import Book
from alm_engine.life.projection.layout import CASH, Paths
from alm_engine.life.projection.paths import Work, by_lane, joined
from alm_engine.life.projection.position import Position, numbers
from alm_engine.life.projection.records import Records
from alm_engine.life.valuation import Case

_POOL = 1024


def _turned(records: Records, lanes: int) -> Records:
    turned = np.empty_like(records)
    numbers(turned)[...] = np.roll(numbers(records), lanes, axis=-1)
    return turned


class InnerPaths:
    """Scenarios of today's valuation, dealt out in turn to the outer paths."""

    def __init__(self, book: Book, shares: Floats, count: int) -> None:
        """Enough for `count` different scenarios in each lane, if the simulation has that many."""
        paths, size = book.first_paths(_POOL), min(book.basis.simulation.scenarios, _POOL)
        # A last group that repeats one scenario would give it too much weight.
        whole = max(size // WIDTH, 1)
        scenarios, turns = by_lane(np.arange(size))[:whole], range(min(-(-count // whole), WIDTH))
        self.paths = joined(Paths(*(_turned(x[:whole], turn) for x in paths)) for turn in turns)
        # (group, lane) their numbers in that valuation
        self.scenarios = np.concatenate([np.roll(scenarios, turn, axis=-1) for turn in turns])
        self.shares = shares  # of the leakage, see `leakage_shares`

    def deal(self, block: Block, groups: int, count: int, offset: int = 0) -> Ints:
        """(repeat, group) the groups of paths that follow an outer block."""
        first = (block.start // WIDTH + np.arange(groups)) * (count | 1) + offset
        return (first + np.arange(count)[:, None]) % len(self.scenarios)

    def worths(self, case: Case, dealt: Ints) -> Floats:
        """(3, outer path) means over the inner paths."""
        means = case.values(self.paths, dealt).mean(axis=1)
        return case.worth(means, self.shares).reshape(3, -1)

    def luck(self, today: Floats, dealt: Ints) -> Floats:
        """(..., outer path) the error of the same inner paths on `today` (..., scenario)."""
        drawn = today[..., self.scenarios[dealt]].mean(axis=-3)
        return drawn.reshape(*today.shape[:-1], -1) - today.mean(axis=-1, keepdims=True)


def on_outer_paths(book: Book, work: Work, years: int, count: int, label: str) -> list[np.ndarray]:
    """See `Generator.simulate`. Another seed keeps these draws independent of the inner ones."""
    simulation = Simulation(scenarios=count, seed=(book.basis.simulation.seed + 1) % 2**32)
    generator = book.generator("real_world", years, book.opening.curves.shape[1] - 1)
    return generator.simulate(work, simulation, label)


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


def _polynomials(factors: Floats) -> Floats:
    """(path, term) an orthonormal basis of the polynomials of degree two in (factor, path)."""
    centred = factors - factors.mean(axis=1, keepdims=True)
    spread = centred.std(axis=1)
    moving = spread > 1e-9 * (np.abs(factors).max(axis=1) + 1e-3)
    scaled = [np.ones(factors.shape[1]), *(centred[moving] / spread[moving, None])]
    terms = np.stack([a * b for a, b in combinations_with_replacement(scaled, 2)], axis=1)
    basis, sizes, _ = np.linalg.svd(terms, full_matrices=False)
    return basis[:, sizes > 1e-8 * sizes[0]]


def fitted(factors: Floats, targets: Floats, luck: Floats) -> Floats:
    """Least-squares values of (..., path) targets, with each one's `luck` as a control variate."""
    basis = _polynomials(factors)

    def projected(values: Floats) -> Floats:
        return values @ basis @ basis.T

    noise, rest = luck - projected(luck), targets - projected(targets)
    # Beside a variance in euros squared, 1 only matters where there is no luck at all.
    slope = (noise * rest).sum(axis=-1) / (np.square(noise).sum(axis=-1) + 1.0)
    return projected(targets - slope[..., None] * luck)
