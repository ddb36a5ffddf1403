"""What the choice of copula does to a portfolio's one-year 99.5% loss."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.compute.estimates import lower_tail
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block
from alm_engine.market.generator import generate
from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.market.scenarios import RATINGS, Grid
from alm_engine.market.section import Market

COPULAS = ("gaussian", "student", "clayton")
PATHS = 32_768
_WIDTH = 8192


class Mix(NamedTuple):
    """Shares of market value, held for a year. Bonds and linkers are single zero-coupons."""

    bonds: float
    equity: float
    property: float
    bond_maturity: float
    linkers: float = 0.0
    linker_maturity: float = 10.0
    cash: float = 0.0
    credit: tuple[float, ...] = (0.0,) * len(RATINGS)


@dataclass(frozen=True)
class TailEffect:
    """By copula, in the order of `COPULAS`, on common draws."""

    loss: Floats  # share of the opening value lost once in 200 years
    error: Floats
    returns: Floats  # (copula, path, equity or property) for the first paths


@cached
def tail_effect(market: Market, mix: Mix, seed: int) -> TailEffect:
    values, returns = [], []
    for copula in COPULAS:
        dependence = market.dependence.model_copy(update={"copula": copula})
        changes = {"dependence": dependence, "sampling": "random", "imported": ImportedScenarios()}
        work = [Block(seed, number, _WIDTH) for number in range(PATHS // _WIDTH)]
        task = partial(_year, market.model_copy(update=changes), mix)
        outcomes = np.concatenate(list(map_blocks(task, work, "Comparing copulas")))
        values.append(outcomes[:, 0])
        returns.append(outcomes[:1500, 1:] - 1)
    quantile, _ = lower_tail(np.array(values), 0.005)
    return TailEffect(1 - quantile.value, quantile.error, np.array(returns))


def _year(market: Market, mix: Mix, block: Block) -> Floats:
    """(path, 3) values after a year: the portfolio, equity and property."""
    bond, linker = (max(round(term), 1) for term in (mix.bond_maturity, mix.linker_maturity))
    paths = generate(market, Grid(1, 1, max(bond, linker)), block)
    real_growth = paths.real_discount[:, 1, linker - 1] / paths.real_discount[:, 0, linker]
    value = (
        mix.bonds * paths.discount[:, 1, bond - 1] / paths.discount[:, 0, bond]
        + mix.linkers * real_growth * paths.cpi[:, 1]
        + mix.equity * paths.equity[:, 1]
        + mix.property * paths.property[:, 1]
        + mix.cash * paths.cash[:, 1]
        + paths.credit[:, 1] @ mix.credit
    )
    return np.stack([value, paths.equity[:, 1], paths.property[:, 1]], axis=1)
