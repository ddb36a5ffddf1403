"""What delta-hedging the death floor costs beyond its price, with discrete and costly trades."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from alm_engine.arrays import Floats, Ints
from alm_engine.compute import estimates
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import BLOCK_SIZE, Block, Simulation, blocks
from alm_engine.life.decrements import column
from alm_engine.life.projection.terms import point_years
from alm_engine.life.section import Hedge, Life
from alm_engine.market.pricing import black

MAX_PATHS = 10_000
# Floors are pooled into at most this many bands of moneyness.
_BANDS = 4


class Puts(NamedTuple):
    """(option,) puts on an index worth 1 today."""

    quantity: Floats
    strike: Floats
    maturity: Ints  # whole years

    def price(self, settings: Hedge) -> float:
        growth = np.exp(settings.risk_free * self.maturity)
        deviation = settings.volatility * np.sqrt(self.maturity)
        return float(self.quantity @ (black(growth, self.strike, deviation, False) / growth))


@dataclass(frozen=True)
class HedgeCost:
    """Present values in euros; arrays are (path,)."""

    accounts: float  # the units that carry a floor
    price: float  # the Black-Scholes sum
    unhedged: Floats  # claims less the price
    hedging_error: Floats  # the same, less the gains of the hedge
    transaction_costs: Floats

    @property
    def extra_cost(self) -> Floats:
        return self.hedging_error + self.transaction_costs

    @staticmethod
    def worst(costs: Floats) -> float:
        """The 99.5% quantile."""
        return float(-estimates.lower_tail(-costs, 0.005)[0].value)


def death_floor(life: Life, valuation_year: int, years: int) -> tuple[Puts, float]:
    """One put for each year of death, deaths being perfectly pooled, and the accounts covered."""
    yearly = point_years(life, valuation_year)[:years]
    units, floors = column(life.savings, "unit_linked"), column(life.savings, "floor")
    staying = (1 - yearly["unit_death"]) * (1 - yearly["lapse"]) * (1 - yearly["matures"])
    staying *= (1 - life.behaviour.unit_withdrawals) * (1 - life.behaviour.switches_to_euro)
    year = np.arange(1, len(yearly) + 1)[:, None]
    covered = column(life.savings, "age") + year <= life.product.floor_end_age
    before = np.cumprod(np.vstack([np.ones(len(units)), staying[:-1]]), axis=0)
    dying = units * before * yearly["unit_death"] * covered
    quantity = dying * (1 - column(life.savings, "unit_loading")) ** year

    held = dying.any(axis=0) & (floors > 0)
    if not held.any():
        return Puts(np.zeros(0), np.zeros(0), np.zeros(0, np.int64)), 0.0
    edges = np.linspace(floors[held].min(), floors[held].max(), _BANDS + 1)[1:-1]
    bands = (np.digitize(floors, edges)[:, None] == np.arange(_BANDS)) & held[:, None]
    pooled, guaranteed = quantity @ bands, (dying * floors) @ bands
    kept = pooled > 0
    maturity = np.broadcast_to(year, kept.shape)[kept]
    return Puts(pooled[kept], guaranteed[kept] / pooled[kept], maturity), float(units[held].sum())


def _hedge_block(puts: Puts, settings: Hedge, block: Block) -> Floats:
    """(3, path) discounted claims, gains of the hedge and transaction costs."""
    per_year, rate = settings.trades_per_year, settings.risk_free
    volatility, dt = max(settings.volatility, 1e-12), 1 / per_year
    random = block.stream("death floor hedge")
    claims, gains, costs = outcome = np.zeros((3, block.size))
    logs, position = np.zeros(block.size), np.zeros(block.size)
    for year in range(int(puts.maturity.max(initial=0))):
        normals = random.standard_normal((per_year, BLOCK_SIZE))[:, : block.size]
        moves = (settings.drift - volatility**2 / 2) * dt + volatility * np.sqrt(dt) * normals
        path = logs + np.vstack([np.zeros(block.size), np.cumsum(moves, axis=0)])
        times = year + dt * np.arange(per_year + 1)[:, None]
        held = np.zeros((per_year, block.size))
        for quantity, strike, maturity in zip(*puts, strict=True):
            if maturity > year:
                left = maturity - times[:-1]
                d1 = path[:-1] - np.log(strike) + (rate + volatility**2 / 2) * left
                held -= quantity * ndtr(d1 / (-volatility * np.sqrt(left)))
            if maturity == year + 1:
                claims += (
                    quantity * np.maximum(strike - np.exp(path[-1]), 0) * np.exp(-rate * maturity)
                )
        discounted = np.exp(path - rate * times)
        gains += (held * np.diff(discounted, axis=0)).sum(axis=0)
        traded = np.abs(np.diff(held, axis=0, prepend=position[None]))
        costs += settings.cost * (traded * discounted[:-1]).sum(axis=0)
        logs, position = path[-1], held[-1]
    costs += settings.cost * np.abs(position) * np.exp(logs - rate * puts.maturity.max(initial=0))
    return outcome


@cached
def simulate_hedge(
    puts: Puts, accounts: float, settings: Hedge, simulation: Simulation
) -> HedgeCost:
    work = partial(_hedge_block, puts, settings)
    parts = list(map_blocks(work, blocks(simulation), "Hedging the floor"))
    claims, gains, costs = np.concatenate(parts, axis=1)
    price = puts.price(settings)
    return HedgeCost(accounts, price, claims - price, claims - price - gains, costs)
