"""Mean-reverting rates and spreads from history, by their exact transition laws."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import ncx2

from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.market.calibration.history import History
from alm_engine.market.calibration.likelihood import (
    Estimated,
    Unknown,
    maximise,
    normal_log_density,
    unknown,
)
from alm_engine.market.calibration.model import PROBABILITIES, Model, Settings, Values, normal_bands
from alm_engine.market.calibration.periods import PER_YEAR
from alm_engine.market.credit.section import Spread
from alm_engine.market.gaussian import Reverting, annuity
from alm_engine.market.rates.section import BlackKarasinski, Cir, Vasicek
from alm_engine.section import Section
from alm_engine.units import percent

LEAST_VOLATILITY = 1e-6
_SHORT_RATE = "The series is taken as the short rate."


def reverting_unknowns(section: type[Section]) -> list[Unknown]:
    names = (("long_run", None), ("reversion", None), ("volatility", LEAST_VOLATILITY))
    return [unknown(section, name, low) for name, low in names]


def fit_gaussian(
    sample: History, values: Floats, unknowns: Sequence[Unknown], maturity: float = 0.0
) -> Estimated:
    """An Ornstein-Uhlenbeck process: its long-run level, reversion and volatility."""
    before, after, dt = _transitions(sample, values)

    def log_densities(long_run: float, reversion: float, volatility: float) -> Floats:
        mean = long_run + (before - long_run) * np.exp(-reversion * dt)
        process = Reverting(reversion, volatility * _damping(reversion, maturity))
        return normal_log_density(after, mean, process.variance(dt))

    start = _rough(before, after, dt)
    return _with_bias_note(maximise(log_densities, unknowns, [start], _scales(start)), sample)


def _damping(reversion: float, maturity: float) -> float:
    """How much of a move in the short rate reaches the zero rate of this maturity."""
    return float(annuity(reversion, maturity)) / maturity if maturity else 1.0


def _transitions(sample: History, values: Floats) -> tuple[Floats, Floats, float]:
    kept = sample.consecutive()
    if kept.sum() < 5 or not np.diff(values)[kept].any():
        raise InputError("The history has too few changes from one period to the next to fit.")
    return values[:-1][kept], values[1:][kept], 1 / PER_YEAR[sample.period]


def _rough(before: Floats, after: Floats, dt: float) -> list[float]:
    variance = np.mean((after - before) ** 2) / dt
    reversion = np.clip(variance / max(2 * after.var(), 1e-30), 0.01, 4)
    return [after.mean(), reversion, np.sqrt(variance)]


def _scales(start: list[float]) -> list[float]:
    return [0.02, max(start[1], 0.2), start[2]]


def _with_bias_note(found: Estimated, sample: History) -> Estimated:
    """Tang and Chen: the estimated reversion is too high by about 4 over the years observed."""
    bias = 4 * PER_YEAR[sample.period] / len(sample.dates)
    if bias < found.parameters[1].value / 10:
        return found
    note = f"A window of this length overstates mean reversion, by about {bias:.2f} on average."
    return found.noting(note)


def _gaussian_rate(sample: History, settings: Settings) -> Estimated:
    years = settings.maturity
    found = fit_gaussian(sample, sample.values[:, 0], reverting_unknowns(Vasicek), years)
    note = f"The series is taken as the {years:g}-year rate." if years else _SHORT_RATE
    return found.noting(note)


def _spread(sample: History, _: Settings) -> Estimated:
    return fit_gaussian(sample, sample.values[:, 0], reverting_unknowns(Spread))


def _gaussian_forecast(values: Values, past: History, settings: Settings, times: Floats) -> Floats:
    long_run, reversion = values["long_run"], values["reversion"]
    mean = long_run + (past.values[-1, 0] - long_run) * np.exp(-reversion * times)
    process = Reverting(reversion, values["volatility"] * _damping(reversion, settings.maturity))
    return normal_bands(mean, process.variance(times))


def _shifted(sample: History, shift: float, remedy: str) -> Floats:
    rates = sample.values[:, 0]
    if rates.min() + shift <= 0:
        raise InputError(
            f"The rate is {percent(rates.min(), 2)} on {sample.dates[rates.argmin()]}, and the "
            f"model needs rates above {percent(-shift, 2)}. {remedy}"
        )
    return rates + shift


def _chi_square_terms(
    start: Floats, time: Floats | float, long_run: float, reversion: float, volatility: float
) -> tuple[float, Floats, float, Floats]:
    """Degrees of freedom, non-centrality, location and scale of CIR's transition law."""
    scale = volatility**2 * annuity(reversion, time) / 4
    centre = start * np.exp(-reversion * time) / scale
    return 4 * reversion * long_run / volatility**2, centre, 0.0, scale


def _cir(sample: History, settings: Settings) -> Estimated:
    remedy = "Raise the shift." if settings.shift else "Choose CIR++, Vasicek or another window."
    before, after, dt = _transitions(sample, _shifted(sample, settings.shift, remedy))
    start = _rough(before, after, dt)
    start[2] /= np.sqrt(start[0])
    long_run, reversion, volatility = reverting_unknowns(Cir)
    label = "Long-run rate plus shift" if settings.shift else long_run.label
    unknowns = [long_run._replace(label=label, low=1e-5), reversion, volatility._replace(low=1e-3)]

    def log_densities(*values: float) -> Floats:
        return ncx2.logpdf(after, *_chi_square_terms(before, dt, *values))

    found = maximise(log_densities, unknowns, [start], _scales(start))
    return _with_bias_note(found.noting(_SHORT_RATE), sample)


def _cir_forecast(values: Values, past: History, settings: Settings, times: Floats) -> Floats:
    terms = _chi_square_terms(past.values[-1] + settings.shift, times, **values)
    return ncx2.ppf(np.array(PROBABILITIES)[:, None], *terms) - settings.shift


_TWO_FACTORS = ("reversion", "volatility", "level_reversion", "level_volatility")


def _two_factor_step(values: Sequence[float], dt: float, rho: float) -> tuple[Floats, Floats]:
    """The transition and the noise covariance of the log rate and its level."""
    from alm_engine.market.rates.black_karasinski import dynamics  # It brings in the compiler.

    model = BlackKarasinski.model_construct(None, **dict(zip(_TWO_FACTORS, values, strict=True)))
    step = dynamics(model, dt, np.array([[1, rho], [rho, 1]]))
    return step.transition, step.noise


def _filtered(
    gaps: Floats, values: Sequence[float], transition: Floats, noise: Floats
) -> tuple[Floats, float, float]:
    """Kalman's filter of the unseen level: log densities, then its last mean and variance."""
    (own, pull), (_, kept) = transition.tolist()
    (rate_noise, shared), (_, level_noise) = noise.tolist()
    level, doubt = 0.0, float(values[3] ** 2 / (2 * values[2]))
    surprises, variances = [], []
    for before, after in zip(gaps[:-1].tolist(), gaps[1:].tolist(), strict=True):
        surprise, variance = after - own * before - pull * level, pull * pull * doubt + rate_noise
        gain = (kept * pull * doubt + shared) / variance
        level = kept * level + gain * surprise
        doubt = kept * kept * doubt + level_noise - gain * gain * variance
        surprises.append(surprise)
        variances.append(variance)
    return normal_log_density(np.array(surprises), 0.0, np.array(variances)), level, doubt


def _black_karasinski(sample: History, settings: Settings) -> Estimated:
    logs = np.log(_shifted(sample, settings.shift, "Raise the shift."))
    if not (kept := sample.consecutive()).all():
        raise InputError(
            f"The history has a gap after {sample.dates[kept.argmin()]}, and Black-Karasinski "
            "needs none. Choose a window without it, or a longer period."
        )
    before, after, dt = _transitions(sample, logs)
    size = _rough(before, after, dt)[2]

    def log_densities(long_run: float, reversion: float, own: float, level: float) -> Floats:
        values = (reversion, own, settings.level_reversion, level)
        step = _two_factor_step(values, dt, settings.correlation)
        # Less the log of the change of variable, so that likelihoods compare across rate models.
        return _filtered(logs - np.log(long_run + settings.shift), values, *step)[0] - logs[1:]

    unknowns = [
        Unknown("long_run", "Long-run median rate", "%", 1e-4 - settings.shift, 0.3),
        unknown(BlackKarasinski, "reversion"),
        unknown(BlackKarasinski, "volatility", 1e-4),
        unknown(BlackKarasinski, "level_volatility", 1e-4),
    ]
    starts = [[np.exp(logs.mean()) - settings.shift, a, size, size] for a in (0.3, 2.0)]
    found = maximise(log_densities, unknowns, starts, [0.02, 0.5, size, size])
    note = (
        f"One series cannot tell two speeds apart, so the level's reversion is kept at "
        f"{settings.level_reversion:g}; the short rate's is still poorly determined."
    )
    return found.noting(_SHORT_RATE, note)


def _black_karasinski_forecast(
    values: Values, past: History, settings: Settings, times: Floats
) -> Floats:
    dt, centre = 1 / PER_YEAR[past.period], np.log(values["long_run"] + settings.shift)
    terms = [values.get(key, settings.level_reversion) for key in _TWO_FACTORS]
    transition, noise = _two_factor_step(terms, dt, settings.correlation)
    gaps = np.log(past.values[:, 0] + settings.shift) - centre
    _, level, doubt = _filtered(gaps, terms, transition, noise)
    state, covariance = np.array([gaps[-1], level]), np.diag([0.0, doubt])
    steps, path = np.rint(times / dt).astype(int), []
    for _ in range(steps[-1]):
        state, covariance = transition @ state, transition @ covariance @ transition.T + noise
        path.append((state[0], covariance[0, 0]))
    return np.exp(centre + normal_bands(*np.array(path)[steps - 1].T)) - settings.shift


MODELS = {
    "hull_white": Model("Hull-White", _gaussian_rate, _gaussian_forecast),
    "vasicek": Model("Vasicek", _gaussian_rate, _gaussian_forecast),
    "cir": Model("CIR", _cir, _cir_forecast),
    "cir_plus_plus": Model("CIR++", _cir, _cir_forecast),
    "black_karasinski": Model(
        "Black-Karasinski", _black_karasinski, _black_karasinski_forecast, least_observations=36
    ),
}
SPREAD = Model("Mean-reverting spread", _spread, _gaussian_forecast)
