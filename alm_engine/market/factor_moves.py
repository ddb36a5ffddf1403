"""How the market's factors moved along a block of paths, for returns that are tied to them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.streams import BLOCK_SIZE, Block
from alm_engine.market.draws import Draws
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import RATINGS, ScenarioSet
from alm_engine.market.section import FACTORS, Market


class FactorMoves(NamedTuple):
    """Standard normal draws, (factor, scenario, step), and their correlations."""

    shocks: Floats
    correlations: Floats


def stated_correlations(market: Market, factors: Sequence[str]) -> Floats:
    rows = [FACTORS.index(name) for name in factors]
    return np.array(market.dependence.correlations)[np.ix_(rows, rows)]


def block_draws(market: Market, paths: ScenarioSet, block: Block) -> Draws:
    """The very draws behind `paths`."""
    dependence = market.dependence
    if paths.measure == "risk_neutral":
        dependence = dependence.model_copy(update={"copula": "gaussian"})
    return Draws(block, paths.grid.steps, market.sampling, dependence)


def factor_moves(
    market: Market, paths: ScenarioSet, block: Block, factors: Sequence[str]
) -> FactorMoves:
    if market.imported.drives(paths.measure) and factors:
        return _ranked_moves(market, paths, block, factors)
    draws = block_draws(market, paths, block)
    shocks = np.reshape([draws.step(name).T for name in factors], (-1, *draws.shape[::-1]))
    return FactorMoves(shocks, stated_correlations(market, factors))


def _ranked_moves(
    market: Market, paths: ScenarioSet, block: Block, factors: Sequence[str]
) -> FactorMoves:
    """An imported set has no draws, so each move's rank within its whole block stands for one."""
    from scipy.special import ndtri  # SciPy is slow to import.
    from scipy.stats import rankdata

    size = min(BLOCK_SIZE, market.imported.scenarios - block.start)
    whole = generate(market, paths.grid, block._replace(size=size), paths.measure)
    levels = {
        "short_rate": -np.log(whole.discount[..., 1]),
        "long_rate": -np.log(whole.discount[..., -1]),
        "inflation": np.log(whole.cpi),
        "equity": np.log(whole.equity / whole.cash),
        "property": np.log(whole.property / whole.cash),
        "credit": whole.spread[..., RATINGS.index("A")],
    }
    moves = np.diff([levels[name] for name in factors])
    scores = ndtri((rankdata(moves, axis=1) - 0.5) / size)
    flat = scores.reshape(len(factors), -1)
    return FactorMoves(scores[:, : block.size], flat @ flat.T / flat.shape[1])
