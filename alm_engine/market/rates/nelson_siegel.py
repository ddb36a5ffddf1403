"""The Nelson-Siegel curve, and its dynamic form (Diebold and Li) for the real world."""

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.market.curve import Curve
from alm_engine.market.draws import Draws
from alm_engine.market.gaussian import Reverting, annuity
from alm_engine.market.rates.model import CURVATURE, LONG, SHORT, RatePaths, Setting, on_factor
from alm_engine.market.rates.section import NelsonSiegel
from alm_engine.market.section import FACTORS

# Each factor of the curve, and the shock that drives it.
CURVE_FACTORS = {"level": LONG, "slope": SHORT, "curvature": CURVATURE}
_LONGEST_FITTED = 30.0


def loadings(decay: float, maturity: ArrayLike) -> Floats:
    """(3, maturity) weights of level, slope and curvature in continuous zero rates."""
    times = np.maximum(np.asarray(maturity, float), 1e-9)
    slope = annuity(decay, times) / times
    return np.stack([np.ones_like(times), slope, slope - np.exp(-decay * times)])


def fitted_maturities(curve: Curve) -> Floats:
    """The curve's own points up to its last liquid one, or whole years if it has too few."""
    maturities = np.array(curve.maturities)
    liquid = maturities[maturities <= (curve.last_liquid_point or _LONGEST_FITTED)]
    return liquid if len(liquid) >= 4 else np.arange(1.0, _LONGEST_FITTED + 1)


def fitted_factors(maturities: Floats, rates: Floats, decay: float) -> tuple[Floats, float]:
    """(factor, ...) least squares on continuous `rates` (..., maturity); the mean squared error."""
    weights = loadings(decay, maturities).T
    factors = np.linalg.pinv(weights) @ rates.T
    return factors, float(np.mean((weights @ factors - rates.T) ** 2))


def factor_processes(model: NelsonSiegel) -> dict[int, Reverting]:
    """By the shock that drives each."""
    return {
        shock: Reverting(getattr(model, f"{name}_reversion"), getattr(model, f"{name}_volatility"))
        for name, shock in CURVE_FACTORS.items()
    }


class NelsonSiegelRates:
    """Each curve is the opening one plus the factors' moves; cash rolls the shortest bond."""

    def __init__(self, model: NelsonSiegel, setting: Setting) -> None:
        self._setting = setting
        self._processes = factor_processes(model)
        long_run = np.array([model.level, model.slope, model.curvature])
        times = fitted_maturities(setting.curve)
        gaps = long_run - fitted_factors(times, np.log1p(setting.curve.spot(times)), model.decay)[0]
        speeds = np.array([process.reversion for process in self._processes.values()])
        self._drift = -gaps[:, None] * np.expm1(-np.outer(speeds, setting.times))
        self._durations = loadings(model.decay, setting.tenors) * setting.tenors
        self._opening = setting.curve.log_discount(setting.tenors)

    def simulate(self, shocks: Draws) -> RatePaths:
        moves = [
            process.sample(self._setting.dt, shocks.step(FACTORS[i]), shocks.bridge(FACTORS[i]))[0]
            for i, process in self._processes.items()
        ]
        state = np.stack(moves) + self._drift[:, : shocks.shape[0] + 1, None]
        accrual = np.tensordot(self._durations[:, 1], state[:, :-1], 1) - self._opening[1]
        return RatePaths(accrual, self._setting.real_share * accrual, state)

    def log_bonds(self, state: Floats) -> tuple[Floats, Floats]:
        logs = self._opening - np.ascontiguousarray(state.T) @ self._durations
        return logs, self._setting.real_share * logs

    def exposure(self, steps: int) -> Floats:
        dt = self._setting.dt
        later = np.maximum(np.arange(steps + 1) - 1, 0) * dt
        total = np.zeros((steps + 1, 2, len(FACTORS)))
        shortest = self._durations[:, 1]
        for weight, (i, process) in zip(shortest, self._processes.items(), strict=True):
            summed = annuity(process.reversion, later) / annuity(process.reversion, dt)
            total += on_factor(weight * np.outer(summed, process.loadings(dt)), i)
        return total
