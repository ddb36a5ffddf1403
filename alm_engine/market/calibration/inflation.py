"""Inflation from a price index, or from year-on-year rates.

The generator's inflation is instantaneous, and a year's inflation is its integral. Years are
counted back from the last date, so that they do not overlap and the seasons cancel out.
"""

import numpy as np
from scipy.linalg import solve_triangular, toeplitz

from alm_engine.arrays import Floats
from alm_engine.market.calibration.history import History, period_numbers
from alm_engine.market.calibration.likelihood import Estimated, maximise, normal_log_density
from alm_engine.market.calibration.model import Model, Settings, Values, normal_bands
from alm_engine.market.calibration.periods import PER_YEAR, Period
from alm_engine.market.calibration.reverting import reverting_unknowns
from alm_engine.market.gaussian import annuity
from alm_engine.market.section import Inflation


def _yearly_inflation(history: History, _: Period, __: Settings) -> History:
    """Of the years since the last gap."""
    if PER_YEAR[history.period] > 12:
        history = history.sampled("month")
    numbers = period_numbers(history.dates, history.period)
    wanted = np.arange(numbers[-1], numbers[0] - 1, -PER_YEAR[history.period])
    unbroken = wanted[np.logical_and.accumulate(np.isin(wanted, numbers))]
    rows = np.searchsorted(numbers, unbroken[::-1])
    dates, values = history.dates[rows], history.values[rows]
    if history.kind != "rate":
        dates, values = dates[1:], values[1:] / values[:-1] - 1
    return History(history.names, dates, values, "rate", "year")


def _covariance(years: int, reversion: float, volatility: float) -> Floats:
    """Of the yearly integrals of a stationary Ornstein-Uhlenbeck process."""
    average = annuity(reversion, 1.0)
    lags = average**2 * np.exp(-reversion * (np.arange(years) - 1.0))
    lags[0] = 2 * (1 - average) / reversion
    return volatility**2 / (2 * reversion) * toeplitz(lags)


def _estimate(sample: History, _: Settings) -> Estimated:
    logs = np.log1p(sample.values[:, 0])

    def log_densities(long_run: float, reversion: float, volatility: float) -> Floats:
        root = np.linalg.cholesky(_covariance(len(logs), reversion, volatility))
        surprises = solve_triangular(root, logs - np.log1p(long_run), lower=True)
        return normal_log_density(surprises, 0.0, 1.0) - np.log(np.diag(root))

    size = max(logs.std(), 1e-5)
    starts = [[logs.mean(), speed, size * np.sqrt(2 * speed)] for speed in (0.3, 2.0)]
    found = maximise(log_densities, reverting_unknowns(Inflation), starts, [0.01, 0.5, size])
    note = "The long-run rate is that of the window; compare it with the central bank's target."
    return found.noting(note)


def _forecast(values: Values, past: History, _: Settings, times: Floats) -> Floats:
    seen, centre = len(past.dates), np.log1p(values["long_run"])
    later = seen - 1 + np.rint(times).astype(int)
    covariance = _covariance(later[-1] + 1, values["reversion"], values["volatility"])
    shared = covariance[:seen, later]
    weights = np.linalg.solve(covariance[:seen, :seen], shared)
    mean = centre + (np.log1p(past.values[:, 0]) - centre) @ weights
    return np.expm1(normal_bands(mean, covariance[0, 0] - (weights * shared).sum(axis=0)))


INFLATION = Model(
    "Mean-reverting inflation", _estimate, _forecast, ("price", "rate"), _yearly_inflation
)
