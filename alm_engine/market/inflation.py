"""CPI and real bonds.

Inflation is an Ornstein-Uhlenbeck process plus, in the linked model, (1 − β) times the gap of the
short rate to its central real-world path. A real bond is the risk-neutral value of the CPI.
"""

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.market.draws import Draws
from alm_engine.market.gaussian import accumulated, annuity
from alm_engine.market.rates.model import INFLATION, RateModel, RatePaths, Setting, on_factor, spans
from alm_engine.market.scenarios import Measure
from alm_engine.market.section import Inflation

_LONG_RUN_YEARS = 60


class InflationModel:
    def __init__(
        self, model: Inflation, setting: Setting, measure: Measure, rates: RateModel, anchor: Floats
    ) -> None:
        """`anchor` is the log of the central real-world cash account at `setting.times`."""
        self._setting = setting
        process, times, tenors = setting.inflation, setting.times, setting.tenors
        passed_on = 1 - setting.real_share
        priced = np.log1p(model.long_run + model.risk_premium)
        long_run = priced if measure == "risk_neutral" else np.log1p(model.long_run)
        gap = np.log1p(model.initial) - long_run
        self._trend = long_run * times + gap * annuity(model.reversion, times) - passed_on * anchor
        surprise = model.surprise * (measure == "real_world")
        dates = times[: setting.grid.steps + 1, None]
        self._surprise = surprise * np.exp(-model.reversion * dates) * (dates > 0)
        unforeseen = surprise * annuity(model.reversion, dates)
        self._realised = self._trend[: len(dates), None] + unforeseen
        self._durations = annuity(model.reversion, tenors)
        self._constant = (
            spans(self._trend, setting.grid)
            + (priced - long_run) * (tenors - self._durations)
            + process.integral_variance(tenors) / 2
        )

        year = setting.grid.steps_per_year
        steps = max(_LONG_RUN_YEARS * year, setting.grid.maturities)
        exposure = on_factor(process.exposure(setting.dt, steps), INFLATION)
        exposure += passed_on * rates.exposure(steps)
        self.cpi_variance = np.cumsum(self._variances(exposure))[: len(tenors)]
        yearly = exposure[: _LONG_RUN_YEARS * year].copy()
        yearly[year:] -= exposure[: len(yearly) - year]
        self.yearly_volatility = float(np.sqrt(self._variances(yearly).sum()))

    def simulate(self, shocks: Draws, rates: RatePaths, real_bonds: Floats) -> Floats:
        """(scenario, date) log CPI. Adds inflation's part to the log prices `real_bonds`."""
        deviation, integrals = self._setting.inflation.sample(
            self._setting.dt, shocks.step("inflation"), shocks.bridge("inflation")
        )
        random = accumulated(integrals + (rates.accrual - rates.real_accrual))
        real_bonds += self._constant
        real_bonds += np.einsum("ds,k->sdk", deviation + self._surprise, self._durations, order="C")
        return (random + self._realised).T

    def _variances(self, exposure: Floats) -> Floats:
        mixed = exposure @ np.array(self._setting.correlations)
        return np.maximum((mixed * exposure).sum(axis=(1, 2)), 0.0)
