"""One period's returns of the asset classes, from the real-world scenario generator."""

from functools import partial

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.ladder import MATURITIES
from alm_engine.assets.section import ASSET_CLASSES, CREDIT_RATINGS
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import RATINGS, Grid
from alm_engine.market.section import Market


@cached
def _returns(
    market: Market, simulation: Simulation, per_year: int, ladder: Floats, linker: float
) -> Floats:
    work = partial(_block_returns, market, per_year, ladder, linker)
    return np.concatenate(list(map_blocks(work, blocks(simulation), "Simulating returns")))


def _block_returns(
    market: Market, per_year: int, ladder: Floats, linker: float, block: Block
) -> Floats:
    held = np.flatnonzero(ladder)
    # Bonds mature on half-years, so a year takes two steps.
    grid = Grid(1, max(per_year, 2), int(np.ceil(max(MATURITIES[held[-1]], linker))))
    paths, end = generate(market, grid, block), grid.steps_per_year // per_year

    def growth(prices: Floats, index: Floats, years: Floats) -> Floats:
        """Of zero-coupons; what is repaid before the end of the period earns cash."""
        due = np.rint(years * grid.steps_per_year).astype(int)
        last = np.minimum(due, end)
        value = index[:, last] * prices[:, last, due - last] / prices[:, 0, due]
        return value * paths.cash[:, [end]] / paths.cash[:, last]

    value = {
        "bonds": growth(paths.discount, np.ones_like(paths.cpi), MATURITIES[held]) @ ladder[held],
        "linkers": growth(paths.real_discount, paths.cpi, np.array([linker]))[:, 0],
        "equity": paths.equity[:, end],
        "property": paths.property[:, end],
        "cash": paths.cash[:, end],
    }
    for name, rating in CREDIT_RATINGS.items():
        value[name] = paths.credit[:, end, RATINGS.index(rating)]
    returns = np.column_stack([value[name] for name in ASSET_CLASSES]) - 1
    if not (np.abs(returns) < 1e6).all():
        raise InputError("The generator's returns grow beyond any meaning. Lower the volatilities.")
    return returns
