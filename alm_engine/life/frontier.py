"""Allocations of the euro fund: their real-world value against their SCR and their margin risk."""

from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Literal

import numpy as np

from alm_engine.allocation.efficient import efficient_mask
from alm_engine.arrays import Bools, Floats
from alm_engine.assets.classes import BONDS, AssetClasses
from alm_engine.compute import estimates
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.lanes import WIDTH
from alm_engine.life.basis import Basis
from alm_engine.life.book import class_shares, open_book
from alm_engine.life.capital import capital_of, require_manageable
from alm_engine.life.outlook import euro_fund_years
from alm_engine.life.projection.layout import Paths
from alm_engine.life.requirement import fund_losses
from alm_engine.life.run_off import Revaluer
from alm_engine.life.section import Allocations

Risk = Literal["scr", "margin_risk"]
_REAL_WORLD_SCENARIOS = 1024
_AT_A_TIME = 4


@dataclass(frozen=True)
class LifeFrontier:
    """Arrays start with the allocation; the first is the fund's own."""

    classes: AssetClasses
    weights: Floats  # (allocation, class)
    value: Floats  # mean of EuroFundYears.discounted_profit
    value_error: Floats  # of the gap to the first allocation, on the same draws
    scr: Floats  # of the euro fund alone
    margin_risk: Floats  # standard deviation of EuroFundYears.discounted_margin
    loss_probability: Floats  # of a year of negative margin

    def efficient(self, risk: Risk) -> Bools:
        return efficient_mask(getattr(self, risk), self.value)

    def best_at_current_risk(self, risk: Risk) -> int:
        risks = getattr(self, risk)
        return int(np.argmax(np.where(risks <= risks[0], self.value, -np.inf)))

    def allocation(self, index: int) -> dict[str, float]:
        return dict(zip(self.classes.names, self.weights[index].tolist(), strict=True))


def candidates(classes: AssetClasses, target: Floats, grid: Allocations) -> Floats:
    """(allocation, class): other classes keep their target; government bonds take the rest."""
    varied = [classes.position(key) for key, _ in grid]
    shares = np.unique(list(product(*dict(grid).values())), axis=0)
    weights = np.tile(target, (len(shares), 1))
    weights[:, varied] = shares
    weights[:, BONDS] += 1 - weights.sum(axis=1)
    return np.maximum(weights[weights[:, BONDS] > -1e-12], 0.0)


def _measure(
    revaluer: Revaluer, real_world: Paths, count: int, weights: Floats | None
) -> tuple[Floats, Floats]:
    """The SCR (allocation,), and profit, margin and loss flag (3, allocation, scenario)."""
    book, rules = revaluer.book, revaluer.book.basis.rules
    position = book.opening
    if weights is not None:
        position = book.moved_to(np.repeat(weights[:, None], WIDTH, axis=1))
    scr = fund_losses(rules, *revaluer.revalue(position))["euro"].requirement(rules).scr
    parts = []
    for start in range(0, len(real_world.prices), 8):
        paths = Paths(*(part[start : start + 8] for part in real_world))
        run = euro_fund_years(book, position, paths)
        outcomes = np.stack([run.discounted_profit, run.discounted_margin, run.first_loss_year > 0])
        parts.append(outcomes.reshape(3, -1, position.groups, WIDTH).swapaxes(1, 2))
    return scr, np.concatenate(parts, axis=2).reshape(3, position.groups, -1)[..., :count]


@cached
def frontier_of(basis: Basis, grid: Allocations, years: int) -> LifeFrontier:
    book = open_book(basis, basis.life.assets.targeted | set(dict(grid)))
    inner = basis.life.valuation.run_off_scenarios
    weights = book.within_reach(candidates(basis.classes, book.target, grid))
    require_manageable(basis, len(weights) * inner)
    capital = capital_of(basis)
    today = capital.revaluation
    revaluer = Revaluer(book, today.selection, today.shares, book.first_paths(inner))
    simulation = basis.at_most(_REAL_WORLD_SCENARIOS).simulation
    paths, groups = book.generator("real_world", years).draw_all(simulation)
    work = partial(_measure, revaluer, paths, simulation.scenarios)
    batches = [None, *(weights[i : i + _AT_A_TIME] for i in range(0, len(weights), _AT_A_TIME))]
    scrs, outcomes = zip(*map_blocks(work, batches, "Valuing the allocations"), strict=True)
    scr, (profit, margin, loss) = np.concatenate(scrs), np.concatenate(outcomes, axis=1)

    # Scaling to the full valuation carries its tax relief and its precision to every allocation.
    scale = capital.scr_of(("euro",)) / scr[0] if scr[0] > 1 else 1 - capital.tax_relief
    current = class_shares(book.opening, book.axis)
    return LifeFrontier(
        basis.classes,
        np.vstack([current if current.any() else book.target, weights]),
        profit.mean(axis=1),
        estimates.mean(profit - profit[0], groups).error,
        scr * scale,
        estimates.standard_deviation(margin).value,
        loss.mean(axis=1),
    )
