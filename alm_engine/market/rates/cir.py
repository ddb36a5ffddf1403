"""CIR, and CIR++ (Brigo and Mercurio), which adds the function of time that fits the curve."""

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.market.draws import Draws
from alm_engine.market.gaussian import Reverting
from alm_engine.market.rates.model import SHORT, RatePaths, Setting, on_factor, spans
from alm_engine.market.rates.section import Cir
from alm_engine.market.square_root import SquareRoot

_TYPICAL_YEAR = 10.0


class SquareRootRates:
    def __init__(self, model: Cir, setting: Setting, fitted: bool) -> None:
        self._setting = setting
        self._process = SquareRoot.of(model)
        own = self._process.log_discount(setting.times)
        self._trend = fitted * (own - setting.curve.log_discount(setting.times))
        self._covariance = self._inflation_covariance()

    def simulate(self, shocks: Draws) -> RatePaths:
        setting, process = self._setting, self._process
        increments = setting.rate_shocks(shocks, "short_rate")
        paths = process.sample(setting.dt, increments, shocks.bridge("short_rate"), shocks.central)
        trend = np.diff(self._trend)[: len(increments), None]
        nominal, real = (
            process.accrual(paths, setting.dt, scale) + scale * trend
            for scale in (1.0, setting.real_share)
        )
        return RatePaths(nominal, real, paths.values[None])

    def log_bonds(self, state: Floats) -> tuple[Floats, Floats]:
        setting, x = self._setting, np.ascontiguousarray(state[0].T)[:, :, None]

        def logs(scale: float) -> Floats:
            constant, slope = self._process.bond_terms(setting.tenors, scale)
            return constant - scale * spans(self._trend, setting.grid) - x * slope

        return logs(1.0), logs(setting.real_share) - self._covariance

    def exposure(self, steps: int) -> Floats:
        volatility = self._process.volatility * float(self._process.mean_root(_TYPICAL_YEAR))
        like = Reverting(self._process.reversion, volatility)
        return on_factor(like.exposure(self._setting.dt, steps), SHORT)

    def _inflation_covariance(self) -> Floats:
        """(date, maturity). No closed form exists, so √r is replaced by its mean at each date."""
        setting, process = self._setting, self._process
        midway = np.maximum(setting.tenors - setting.dt / 2, 0)
        _, slope = process.bond_terms(midway, setting.real_share)
        exposure = np.outer(slope, [process.volatility * np.sqrt(setting.dt), 0.0])
        unit = setting.inflation_covariance(on_factor(exposure, SHORT))
        roots = process.mean_root(setting.times + setting.dt / 2)
        total = np.zeros((len(roots) + 1, len(unit)))
        for date in reversed(range(len(roots))):
            total[date, 1:] = roots[date] * unit[1:] + total[date + 1, :-1]
        return total[: setting.grid.steps + 1]
