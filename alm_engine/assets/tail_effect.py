"""What the choice of copula does to a portfolio's one-year 99.5% loss."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.by_class import Weights
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.returns import class_returns, longest_term
from alm_engine.compute.cache import cached
from alm_engine.compute.estimates import lower_tail
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block
from alm_engine.market.generator import generate
from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import Market

COPULAS = ("gaussian", "student", "clayton")
PATHS = 32_768
_WIDTH = 8192


class HeldAssets(NamedTuple):
    """Held for a year. Government bonds and linkers are single zero-coupons."""

    classes: AssetClasses
    weights: Weights  # of market value
    bond_maturity: float
    linker_maturity: float


@dataclass(frozen=True)
class TailEffect:
    """By copula, in the order of `COPULAS`, on common draws."""

    loss: Floats  # share of the opening value lost once in 200 years
    error: Floats
    returns: Floats  # (copula, path, equity or property) for the first paths


@cached
def tail_effect(market: Market, held: HeldAssets, seed: int) -> TailEffect:
    values, returns = [], []
    for copula in COPULAS:
        dependence = market.dependence.model_copy(update={"copula": copula})
        changes = {"dependence": dependence, "sampling": "random", "imported": ImportedScenarios()}
        work = [Block(seed, number, _WIDTH) for number in range(PATHS // _WIDTH)]
        task = partial(_year, market.model_copy(update=changes), held)
        outcomes = np.concatenate(list(map_blocks(task, work, "Comparing copulas")))
        values.append(outcomes[:, 0])
        returns.append(outcomes[:1500, 1:] - 1)
    quantile, _ = lower_tail(np.array(values), 0.005)
    return TailEffect(1 - quantile.value, quantile.error, np.array(returns))


def _year(market: Market, held: HeldAssets, block: Block) -> Floats:
    """(path, 3) values after a year: the portfolio, equity and property."""
    classes, weights = held.classes, held.weights
    bond, linker = (max(round(term), 1) for term in (held.bond_maturity, held.linker_maturity))
    others = [key for key, weight in weights if weight and key not in ("bonds", "linkers")]
    longest = max(bond, linker, math.ceil(longest_term(classes, others, market)))
    paths = generate(market, Grid(1, 1, longest), block)
    real_growth = paths.real_discount[:, 1, linker - 1] / paths.real_discount[:, 0, linker]
    growth = class_returns(classes, others, market, paths, block).total[:, 0]
    value = (
        weights["bonds"] * paths.discount[:, 1, bond - 1] / paths.discount[:, 0, bond]
        + weights["linkers"] * real_growth * paths.cpi[:, 1]
        + growth @ np.array([weights[key] for key in others])
    )
    return np.stack([value, paths.equity[:, 1], paths.property[:, 1]], axis=1)
