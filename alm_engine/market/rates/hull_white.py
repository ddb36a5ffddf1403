"""Hull-White, and Vasicek as Hull-White fitted to Vasicek's own curve."""

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.market.draws import Draws
from alm_engine.market.gaussian import Reverting, annuity
from alm_engine.market.rates.model import SHORT, RatePaths, Setting, on_factor, spans
from alm_engine.market.rates.section import HullWhite, Vasicek


def vasicek_log_discount(model: Vasicek, maturity: ArrayLike) -> Floats:
    gap = (model.initial - model.long_run) * annuity(model.reversion, maturity)
    variance = Reverting(model.reversion, model.volatility).integral_variance(maturity)
    return variance / 2 - model.long_run * np.asarray(maturity) - gap


class GaussianRates:
    """The short rate is a centred Ornstein-Uhlenbeck process plus a function of time."""

    def __init__(self, model: HullWhite | Vasicek, setting: Setting) -> None:
        self._setting = setting
        self._process = Reverting(model.reversion, model.volatility)
        times = setting.times
        if isinstance(model, Vasicek):
            log_curve = vasicek_log_discount(model, times)
        else:
            log_curve = setting.curve.log_discount(times)
        self._trend = self._process.integral_variance(times) / 2 - log_curve

    def simulate(self, shocks: Draws) -> RatePaths:
        setting = self._setting
        increments = setting.rate_shocks(shocks, "short_rate")
        x, integrals = self._process.sample(setting.dt, increments, shocks.bridge("short_rate"))
        accrual = integrals + np.diff(self._trend)[: len(integrals), None]
        return RatePaths(accrual, setting.real_share * accrual, x[None])

    def log_bonds(self, state: Floats) -> tuple[Floats, Floats]:
        setting, process = self._setting, self._process
        x, trend = np.ascontiguousarray(state[0].T)[:, :, None], spans(self._trend, setting.grid)

        def logs(scale: float, covariance: Floats | float) -> Floats:
            convexity = scale**2 * process.integral_variance(setting.tenors) / 2
            slope = scale * annuity(process.reversion, setting.tenors)
            return convexity - scale * (trend + covariance) - x * slope

        covariance = setting.inflation_covariance(self.exposure(setting.grid.maturities))
        return logs(1.0, 0.0), logs(setting.real_share, np.cumsum(covariance))

    def exposure(self, steps: int) -> Floats:
        return on_factor(self._process.exposure(self._setting.dt, steps), SHORT)
