"""One period's returns of the asset classes, from the real-world scenario generator."""

from functools import partial
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.classes import BONDS, LINKERS, AssetClasses
from alm_engine.assets.ladder import MATURITIES
from alm_engine.assets.returns import class_returns, longest_term
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.market.calibration.periods import ADJECTIVES, PER_YEAR, Period
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import Market


class GeneratedReturns(NamedTuple):
    """What the sample depends on. The government bonds and linkers are held for the period."""

    classes: AssetClasses
    keys: tuple[str, ...]
    market: Market
    period: Period
    ladder: Floats  # (rung,) shares of the government bonds' market value
    linker: float  # the linkers' duration


@cached
def simulated_returns(model: GeneratedReturns, simulation: Simulation, draws: int) -> Floats:
    """(scenario, key): `draws` of them, or the simulation's if a scenario set is imported."""
    if PER_YEAR[model.period] > 12:
        raise InputError(
            f"The generator has no {ADJECTIVES[model.period]} returns. Choose a month or longer."
        )
    if not model.market.imported.drives("real_world"):
        # An optimiser chases any noise in the means, and Sobol points leave almost none.
        model = model._replace(market=model.market.model_copy(update={"sampling": "sobol"}))
        simulation = Simulation(scenarios=draws, seed=simulation.seed)
    work = partial(_block_returns, model)
    return np.concatenate(list(map_blocks(work, blocks(simulation), "Simulating returns")))


def _block_returns(model: GeneratedReturns, block: Block) -> Floats:
    classes, wanted, market, period, ladder, linker = model
    held, per_year = np.flatnonzero(ladder), PER_YEAR[period]
    laddered = [classes.names[BONDS], classes.names[LINKERS]]
    keys = [key for key in wanted if key not in laddered]
    longest = max(MATURITIES[held[-1]], linker, longest_term(classes, keys, market))
    # Bonds mature on half-years, so a year takes two steps.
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
    columns = [[*laddered, *keys].index(key) for key in wanted]
    returns = np.column_stack([bonds, linkers, others])[:, columns] - 1
    if not (np.abs(returns) < 1e6).all():
        raise InputError("The generator's returns grow beyond any meaning. Lower the volatilities.")
    return returns
