"""Fewer scenarios, by averaging groups of paths (Nteukam and Planchet), and what that loses."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute import estimates
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import Grid, Measure, ScenarioSet
from alm_engine.market.section import Market

MAX_REDUCED_PRICES = 10_000_000
_AVERAGED = ("discount", "real_discount", "cash", "cpi", "equity", "property", "credit")


@dataclass(frozen=True)
class ReductionError:
    """Puts on equity struck at the cash account, by expiry year: what averaging understates."""

    counts: Ints  # (count,) of reduced scenarios
    full: Floats  # (year,)
    full_error: Floats  # (year,) Monte Carlo standard error
    reduced: Floats  # (count, year)

    def relative(self) -> Floats:
        """(count, year) error as a share of the full set's price."""
        return (self.reduced - self.full) / np.maximum(self.full, 1e-9)


def reduced(
    market: Market, grid: Grid, simulation: Simulation, measure: Measure, count: int
) -> ScenarioSet:
    """`count` equally likely paths, each the mean of a band of final equity performance.

    Risk-neutral means are of deflated values, so that the price of every asset is kept.
    """
    if not 1 <= count <= simulation.scenarios:
        raise InputError(f"Reduce to between 1 and {simulation.scenarios:,} paths, not {count:,}.")
    if count * grid.steps * grid.maturities > MAX_REDUCED_PRICES:
        raise InputError(f"{count:,} paths on this grid are too many to hold. Reduce to fewer.")
    ratios, _, _ = _equity_over_cash(market, grid, simulation, measure)
    bands = _bands(ratios, count)
    totals: dict[str, Floats] = {}
    work = blocks(simulation)
    sets = map_blocks(partial(generate, market, grid, measure=measure), work, "Reducing")
    for block, paths in zip(work, sets, strict=True):
        band = bands[block.start : block.start + block.size]
        for name, values in _summable(paths).items():
            total = totals.setdefault(name, np.zeros((count + 1, *values.shape[1:])))
            for row, path in zip(band, values, strict=True):
                total[row] += path
    means = {name: total[:count] / (len(bands) // count) for name, total in totals.items()}
    if measure == "risk_neutral":
        means["real_discount"] /= means["cpi"][..., None]
        deflator = means.pop("cash")
        for name in ("discount", "cpi", "equity", "property", "credit"):
            means[name] = (means[name].T / deflator.T).T
        means["cash"] = 1 / deflator
    arrays = {name: np.ascontiguousarray(values) for name, values in means.items()}
    return replace(paths, groups=np.arange(count), **arrays)  # type: ignore[arg-type]


@cached
def reduction_error(
    market: Market, simulation: Simulation, measure: Measure, years: int, counts: tuple[int, ...]
) -> ReductionError:
    ratios, cash, groups = _equity_over_cash(market, Grid(years, 1, 1), simulation, measure)
    full = estimates.mean(np.maximum(1 - ratios, 0).T, groups)
    # Real-world paths are plain means of each index; risk-neutral ones, of deflated values.
    weights = cash if measure == "real_world" else np.ones_like(cash)
    possible = [count for count in counts if count <= len(ratios)] or [1]
    puts = []
    for count in possible:
        members = np.argsort(_bands(ratios, count), kind="stable")[: len(ratios) // count * count]
        equity = (ratios * weights)[members].reshape(count, -1, years).sum(axis=1)
        strike = weights[members].reshape(count, -1, years).sum(axis=1)
        puts.append(np.maximum(1 - equity / strike, 0).mean(axis=0))
    return ReductionError(np.array(possible), full.value, full.error, np.array(puts))


def _bands(ratios: Floats, count: int) -> Ints:
    """The band of each scenario. The last few, which would make bands unequal, get `count`."""
    size = len(ratios) // count
    bands = np.full(len(ratios), count)
    bands[np.argsort(ratios[: size * count, -1], kind="stable")] = np.arange(size * count) // size
    return bands


def _summable(paths: ScenarioSet) -> dict[str, Floats]:
    values = {name: getattr(paths, name) for name in _AVERAGED}
    if paths.measure == "risk_neutral":
        values["real_discount"] = paths.real_discount * paths.cpi[..., None]
        values = {name: (array.T / paths.cash.T).T for name, array in values.items()}
        values["cash"] = 1 / paths.cash
    return values | {"spread": paths.spread, "default_loss": paths.default_loss}


def _equity_over_cash(
    market: Market, grid: Grid, simulation: Simulation, measure: Measure
) -> tuple[Floats, Floats, Ints]:
    """(scenario, step) equity over cash, and cash; then the groups."""
    task = partial(generate, market, grid._replace(max_maturity=1), measure=measure)
    sets = map_blocks(task, blocks(simulation), "Ranking the paths")
    parts = [(paths.equity[:, 1:], paths.cash[:, 1:], paths.groups) for paths in sets]
    equity, cash, groups = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    return equity / cash, cash, groups
