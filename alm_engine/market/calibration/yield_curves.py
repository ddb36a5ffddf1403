"""Dynamic Nelson-Siegel from a history of curves, in the two steps of Diebold and Li."""

from itertools import combinations

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.market.calibration.history import History, maturity_of
from alm_engine.market.calibration.likelihood import Estimated, Parameter, unknown
from alm_engine.market.calibration.model import Model, Settings, Values, normal_bands
from alm_engine.market.calibration.reverting import LEAST_VOLATILITY, fit_gaussian
from alm_engine.market.curve_fit import best_decay
from alm_engine.market.gaussian import annuity
from alm_engine.market.rates.nelson_siegel import CURVE_FACTORS, fitted_factors, loadings
from alm_engine.market.rates.section import NelsonSiegel
from alm_engine.units import basis_points

LEAST_MATURITIES = 4
_STRETCHES = 10
_SHOWN_MATURITY = 10


def curve_columns(history: History) -> list[str]:
    """The series whose names are maturities."""
    names = [name for name in history.names if maturity_of(name)]
    if len({maturity_of(name) for name in names}) < LEAST_MATURITIES:
        raise InputError(
            f"Dynamic Nelson-Siegel needs rates at {LEAST_MATURITIES} maturities or more, in "
            f"columns named such as 3M or 10Y; the history has {len(names)}."
        )
    return names


def shown_column(sample: History) -> int:
    """The back-test follows the rate nearest to ten years."""
    return int(np.abs(_maturities(sample) - _SHOWN_MATURITY).argmin())


def _maturities(sample: History) -> Floats:
    return np.array([maturity_of(name) for name in sample.names])


def _estimate(sample: History, settings: Settings) -> Estimated:
    maturities, rates = _maturities(sample), sample.values
    decay, error = settings.decay, np.nan
    if not decay:
        decay = best_decay(maturities, rates, 30)
        # Pricing errors persist, so the jackknife leaves out whole stretches of dates in turn.
        stretches = np.array_split(np.arange(len(rates)), _STRETCHES)
        others = [best_decay(maturities, np.delete(rates, rows, 0), 30) for rows in stretches]
        error = float(np.std(others) * np.sqrt(_STRETCHES - 1))
    factors, squared_error = fitted_factors(maturities, rates, decay)
    parameters = [Parameter("decay", "Decay", "", decay, error)]
    notes = [f"The curves are fitted to {basis_points(np.sqrt(squared_error))} (root mean square)."]
    shocks, kept = {}, sample.consecutive()
    for name, series in zip(CURVE_FACTORS, factors, strict=True):
        unknowns = [unknown(NelsonSiegel, key) for key in (name, f"{name}_reversion")]
        unknowns.append(unknown(NelsonSiegel, f"{name}_volatility", LEAST_VOLATILITY))
        found = fit_gaussian(sample, series, unknowns)
        parameters += found.parameters
        notes += found.notes
        before, after = series[:-1][kept], series[1:][kept]
        shocks[name] = after - np.polyval(np.polyfit(before, after, 1), before)
    for first, second in combinations(CURVE_FACTORS, 2):
        rho = float(np.corrcoef(shocks[first], shocks[second])[0, 1])
        label, error = f"ρ {first}, {second}", (1 - rho**2) / np.sqrt(kept.sum())
        parameters.append(Parameter(f"{first}_{second}_correlation", label, "", rho, float(error)))
    if not settings.decay and max(abs(item.value) for item in parameters[-3:]) > 0.8:
        notes.append("The factors largely offset one another. Fixing the decay may separate them.")
    return Estimated(tuple(parameters), tuple(dict.fromkeys(notes)))


def _forecast(values: Values, past: History, _: Settings, times: Floats) -> Floats:
    maturities, column = _maturities(past), shown_column(past)
    today = fitted_factors(maturities, past.values[-1:], values["decay"])[0][:, 0]
    long_run, speeds, volatilities = (
        np.array([values[name + suffix] for name in CURVE_FACTORS])
        for suffix in ("", "_reversion", "_volatility")
    )
    correlations = np.eye(3)
    for (i, first), (j, second) in combinations(enumerate(CURVE_FACTORS), 2):
        correlations[i, j] = correlations[j, i] = values[f"{first}_{second}_correlation"]
    weights = loadings(values["decay"], maturities)[:, column]
    moved = -np.expm1(-np.outer(times, speeds)) @ (weights * (long_run - today))
    overlap = annuity(speeds + speeds[:, None], times[:, None, None]) * correlations
    exposure = weights * volatilities
    return normal_bands(past.values[-1, column] + moved, overlap @ exposure @ exposure)


NELSON_SIEGEL = Model("Dynamic Nelson-Siegel", _estimate, _forecast)
