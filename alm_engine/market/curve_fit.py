"""Least-squares fits of Nelson-Siegel, Vasicek and CIR to the liquid part of a curve."""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from alm_engine.arrays import Floats
from alm_engine.market.calibration.likelihood import unknown
from alm_engine.market.curve import HIGHEST_RATE, LOWEST_RATE, Curve
from alm_engine.market.rates.hull_white import vasicek_log_discount
from alm_engine.market.rates.nelson_siegel import fitted_factors, fitted_maturities, loadings
from alm_engine.market.rates.section import NelsonSiegel, Rates
from alm_engine.market.square_root import SquareRoot

_MATURITIES = np.array([0.25, 0.5, *range(1, 151)])


class CurveFit(NamedTuple):
    curve: Curve
    parameters: dict[str, float]
    error: float  # root mean square gap of the spot rates that were fitted
    changes: dict[str, object]  # Study keys that adopt the fit


def best_decay(maturities: Floats, rates: Floats, scanned: int) -> float:
    """For continuous `rates` (date, maturity). The error has several troughs, so that many decays
    are scanned before descending."""

    def error(decay: float) -> float:
        return fitted_factors(maturities, rates, decay)[1]

    allowed = unknown(NelsonSiegel, "decay")
    scan = np.geomspace(allowed.low, allowed.high, scanned)
    best = int(np.argmin([error(decay) for decay in scan]))
    around = scan[max(best - 1, 0)], scan[min(best + 1, len(scan) - 1)]
    return float(optimize.minimize_scalar(error, bounds=around, options={"xatol": 1e-9}).x)


def fit_nelson_siegel(curve: Curve) -> CurveFit:
    times = fitted_maturities(curve)
    observed = np.log1p(curve.unshifted().spot(times))
    decay = best_decay(times, observed, 60)
    factors, squared_error = fitted_factors(times, observed, decay)
    fitted = _curve(factors @ loadings(decay, _MATURITIES), f"Nelson-Siegel fit of {curve.name}")
    # The fit of a curve with the adjustment includes it too, and `basic` must take it out.
    fitted = fitted.model_copy(update={"volatility_adjustment": curve.volatility_adjustment})
    parameters = dict(zip(("level", "slope", "curvature"), factors.tolist(), strict=True))
    changes = {"market.curve": fitted, "market.rates.nelson_siegel.decay": decay}
    return CurveFit(fitted, parameters | {"decay": decay}, squared_error**0.5, changes)


def fit_rate_model(rates: Rates, curve: Curve) -> CurveFit:
    """Vasicek if it is in use, else CIR. The volatility is kept: a curve hardly reveals it."""
    name = "vasicek" if rates.model == "vasicek" else "cir"
    model, curve = getattr(rates, name), curve.unshifted()
    keys, times = ("initial", "long_run", "reversion"), fitted_maturities(curve)
    observed = np.log1p(curve.spot(times))

    def yields(values: Floats, maturities: Floats) -> Floats:
        trial = model.model_copy(update=dict(zip(keys, values, strict=True)))
        if name == "vasicek":
            return -vasicek_log_discount(trial, maturities) / maturities
        return -SquareRoot.of(trial).log_discount(maturities) / maturities

    low, high = np.array([(model.display(key).low, model.display(key).high) for key in keys]).T
    start = np.clip([observed[0], observed[-1], 0.2], low + 1e-4, high - 1e-4)
    found = optimize.least_squares(
        lambda values: 1e4 * (yields(values, times) - observed),
        start,
        bounds=(low, high),
        x_scale=[0.01, 0.01, 0.1],
    )
    parameters = dict(zip(keys, found.x.tolist(), strict=True))
    changes: dict[str, object] = {f"market.rates.{name}.{k}": v for k, v in parameters.items()}
    error = float(np.sqrt(np.mean(found.fun**2))) / 1e4
    return CurveFit(_curve(yields(found.x, _MATURITIES), name), parameters, error, changes)


def _curve(continuous_rates: Floats, name: str) -> Curve:
    rates = np.clip(np.expm1(np.minimum(continuous_rates, 1.0)), LOWEST_RATE, HIGHEST_RATE)
    return Curve.from_rates(_MATURITIES, rates, name)
