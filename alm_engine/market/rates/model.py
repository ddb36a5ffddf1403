"""What the generator asks of every interest-rate model."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.market.curve import Curve
from alm_engine.market.draws import Draws
from alm_engine.market.gaussian import Reverting
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import FACTORS

SHORT, LONG, INFLATION, CURVATURE = (
    FACTORS.index(name) for name in ("short_rate", "long_rate", "inflation", "curvature")
)


@dataclass(frozen=True)
class Setting:
    """The real short rate is `real_share` times the nominal one, less inflation's own process."""

    curve: Curve
    grid: Grid
    correlations: tuple[tuple[float, ...], ...]
    term_premium: float  # zero under the risk-neutral measure
    real_share: float
    inflation: Reverting

    @property
    def dt(self) -> float:
        return 1 / self.grid.steps_per_year

    @property
    def times(self) -> Floats:
        """Every date on which a bond of the set matures."""
        return np.arange(self.grid.steps + self.grid.maturities + 1, dtype=float) * self.dt

    @property
    def tenors(self) -> Floats:
        return self.times[: self.grid.maturities + 1]

    def rate_shocks(self, shocks: Draws, factor: str) -> Floats:
        """Risk-neutral increments; in the real world they drift by the price of risk."""
        return shocks.step(factor) - self.term_premium * np.sqrt(self.dt)

    def inflation_covariance(self, exposure: Floats) -> Floats:
        """(maturity,) covariance of an exposure with inflation's own, one step's worth."""
        own = self.inflation.exposure(self.dt, len(exposure) - 1)
        return np.einsum("ktf,f,kt->k", exposure, self.correlations[INFLATION], own)


class RatePaths(NamedTuple):
    accrual: Floats  # (step, scenario) growth of log cash
    real_accrual: Floats  # the same for `real_share` times the short rate
    state: Floats  # (factor, date, scenario)


class RateModel(Protocol):
    def simulate(self, shocks: Draws) -> RatePaths:
        """Up to the last maturity date, if the shocks go that far."""

    def log_bonds(self, state: Floats) -> tuple[Floats, Floats]:
        """(scenario, date, maturity) log prices of nominal bonds, and the rates' part in those of
        real bonds, their covariance with inflation included."""

    def exposure(self, steps: int) -> Floats:
        """(steps + 1, 2, factor): what one step's increments and bridges add to the integral of
        the short rate over k steps. Exact in Gaussian models, at a typical rate in others."""


def spans(cumulated: Floats, grid: Grid) -> Floats:
    """(date, maturity) change of a series from each date to each maturity."""
    windows = np.lib.stride_tricks.sliding_window_view(cumulated, grid.maturities + 1)
    return windows[: grid.steps + 1] - cumulated[: grid.steps + 1, None]


def on_factor(exposure: Floats, factor: int) -> Floats:
    """A (k, 2) exposure to one factor, as (k, 2, factor)."""
    return exposure[:, :, None] * (np.arange(len(FACTORS)) == factor)
