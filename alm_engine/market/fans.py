"""Quantiles over time of the series that people look at."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.compute.estimates import lower_tail
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import RATINGS, Grid, Measure
from alm_engine.market.section import Market

PROBABILITIES = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
SERIES_LABELS = {
    "long_rate": "10-year rate",
    "short_rate": "1-year rate",
    "real_rate": "10-year real rate",
    "inflation": "Inflation",
    "equity": "Equity",
    "property": "Property",
    "spread": "Spread A",
}
# Enough for a chart's outer band, and it bounds the memory of long horizons.
MAX_CHARTED = 20_000


@dataclass(frozen=True)
class Fans:
    years: int
    paths: int
    quantiles: dict[str, Floats]  # (probability, year) by series; inflation starts in year 1
    # The last 10-year rate, and the yearly growth of CPI, equity and property over the horizon.
    medians: dict[str, float]
    errors: dict[str, float]

    def at_horizon(self, name: str, probability: float = 0.5) -> float:
        return float(self.quantiles[name][PROBABILITIES.index(probability), -1])


@cached
def fans(market: Market, simulation: Simulation, measure: Measure, years: int) -> Fans:
    count = min(simulation.scenarios, MAX_CHARTED)
    work = blocks(simulation.model_copy(update={"scenarios": count}))
    parts = list(map_blocks(partial(_series, market, measure, years), work, "Scenarios"))

    def joined(name: str, dates: int | slice = slice(None)) -> Floats:
        return np.concatenate([part[name][:, dates] for part in parts])

    quantiles = {name: np.quantile(joined(name), PROBABILITIES, axis=0) for name in SERIES_LABELS}
    growth = [joined(name, -1) ** (1 / years) - 1 for name in ("cpi", "equity", "property")]
    groups = joined("groups", -1).astype(np.int64)
    median, _ = lower_tail(np.array([joined("long_rate", -1), *growth]), 0.5, groups)
    names = ("long_rate", "inflation", "equity", "property")
    medians, errors = (dict(zip(names, x.tolist(), strict=True)) for x in median)
    return Fans(years, count, quantiles, medians, errors)


def _series(market: Market, measure: Measure, years: int, block: Block) -> dict[str, Floats]:
    paths = generate(market, Grid(years, 1, 10), block, measure)
    return {
        "long_rate": paths.discount[:, :, 10] ** -0.1 - 1,
        "short_rate": 1 / paths.discount[:, :, 1] - 1,
        "real_rate": paths.real_discount[:, :, 10] ** -0.1 - 1,
        "inflation": paths.cpi[:, 1:] / paths.cpi[:, :-1] - 1,
        "cpi": paths.cpi,
        "groups": paths.groups[:, None].astype(float),
        "equity": paths.equity,
        "property": paths.property,
        "spread": paths.spread[:, :, RATINGS.index("A")].copy(),
    }
