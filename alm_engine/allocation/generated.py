"""One period's returns of the asset classes, from the real-world scenario generator."""

from functools import partial

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.classes import LINKERS, AssetClasses
from alm_engine.assets.ladder import MATURITIES
from alm_engine.assets.returns import class_returns, longest_term
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import Market


@cached
def simulated_returns(
    classes: AssetClasses,
    market: Market,
    simulation: Simulation,
    per_year: int,
    ladder: Floats,
    linker: float,
) -> Floats:
    work = partial(_block_returns, classes, market, per_year, ladder, linker)
    return np.concatenate(list(map_blocks(work, blocks(simulation), "Simulating returns")))


def _block_returns(
    classes: AssetClasses,
    market: Market,
    per_year: int,
    ladder: Floats,
    linker: float,
    block: Block,
) -> Floats:
    held = np.flatnonzero(ladder)
    # Bonds mature on half-years, so a year takes two steps.
    keys = classes.names[LINKERS + 1 :]
    longest = max(MATURITIES[held[-1]], linker, longest_term(classes, keys, market))
    grid = Grid(1, max(per_year, 2), int(np.ceil(longest)))
    paths, end = generate(market, grid, block), grid.steps_per_year // per_year

    def growth(prices: Floats, index: Floats, years: Floats) -> Floats:
        """Of zero-coupons; what is repaid before the end of the period earns cash."""
        due = np.rint(years * grid.steps_per_year).astype(int)
        last = np.minimum(due, end)
        value = index[:, last] * prices[:, last, due - last] / prices[:, 0, due]
        return value * paths.cash[:, [end]] / paths.cash[:, last]

    bonds = growth(paths.discount, np.ones_like(paths.cpi), MATURITIES[held]) @ ladder[held]
    linkers = growth(paths.real_discount, paths.cpi, np.array([linker]))
    others = class_returns(classes, keys, market, paths, block).total[:, :end].prod(axis=1)
    returns = np.column_stack([bonds, linkers, others]) - 1
    if not (np.abs(returns) < 1e6).all():
        raise InputError("The generator's returns grow beyond any meaning. Lower the volatilities.")
    return returns
