"""Fits one of the generator's models to a history, and tests it on dates it has not seen."""

import re
from dataclasses import dataclass, replace

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.errors import InputError, suggestion
from alm_engine.market.calibration import inflation, reverting, risky_assets, yield_curves
from alm_engine.market.calibration.history import Dates, History, maturity_of, period_numbers
from alm_engine.market.calibration.likelihood import Estimated
from alm_engine.market.calibration.model import PROBABILITIES, Model, Settings
from alm_engine.market.calibration.periods import ADJECTIVES, PER_YEAR, Period
from alm_engine.units import percent

MODELS: dict[str, Model] = {
    **reverting.MODELS,
    "nelson_siegel": yield_curves.NELSON_SIEGEL,
    **risky_assets.MODELS,
    "inflation": inflation.INFLATION,
    "spread": reverting.SPREAD,
}
RISKY_MODELS = tuple(risky_assets.MODELS)
_HELD_OUT_YEARS = 10
_CONSUMER_PRICES = r"cpi|hicp|(?<![a-z])ipc|prix [aà] la consommation|consumer price"
_FORECAST_DATES = 120
_KIND_NAMES = {
    "price": "a price index",
    "total_return": "a total return index",
    "returns": "returns",
    "rate": "rates",
}


@dataclass(frozen=True)
class Fit:
    model: str
    sample: History  # the observations used
    settings: Settings
    estimated: Estimated
    omits_income: bool  # a price index to which no income was added


@dataclass(frozen=True)
class BackTest:
    """The model fitted up to a date, against what followed. Returns show as an index from 1."""

    name: str
    dates: Dates
    observed: Floats
    seen: int  # how many of the dates the fit used
    forecast_dates: Dates
    bands: Floats  # (probability, forecast date) at PROBABILITIES
    inside: float  # share of the later dates within the 90% band


def usual_model(history: History) -> str:
    """The simplest model for this kind of series."""
    if history.kind == "rate":
        if all("inflation" in name.casefold() for name in history.names):
            return "inflation"
        if sum(bool(maturity_of(name)) for name in history.names) >= yield_curves.LEAST_MATURITIES:
            return "nelson_siegel"
        return "spread" if all("spread" in name.casefold() for name in history.names) else "vasicek"
    consumer = re.search(_CONSUMER_PRICES, history.names[0].casefold())
    return "inflation" if consumer and history.kind == "price" else "lognormal"


@cached
def fit_history(history: History, model: str, column: str | None, settings: Settings) -> Fit:
    """`column` may be None where there is one series, and for Nelson-Siegel, which reads all."""
    if model not in MODELS:
        raise InputError(f"There is no market model '{model}'. {suggestion(model, MODELS)}")
    chosen = MODELS[model]
    if history.kind not in chosen.kinds:
        wanted = " or ".join(_KIND_NAMES[kind] for kind in chosen.kinds)
        raise InputError(
            f"{chosen.label} is fitted to {wanted}, not to {_KIND_NAMES[history.kind]}."
        )
    if model == "nelson_siegel":
        history = history.select(yield_curves.curve_columns(history))
    elif column is not None or len(history.names) == 1:
        history = history.select([history.names[0] if column is None else column])
    else:
        shown = "; ".join(history.names[:15]) + "; …" * (len(history.names) > 15)
        raise InputError(f"The history has {len(history.names)} series. Choose a column: {shown}.")
    if not len(history.dates):
        raise InputError(f"'{history.names[0]}' has no value in the window.")
    if history.kind == "rate" and np.abs(history.values).max() >= 1:
        raise InputError(f"'{history.names[0]}' reaches 100% or more. Check the unit of the rates.")
    # Vasicek is Hull-White on the short rate, and CIR is CIR++ without a shift.
    if model != "hull_white":
        settings = settings._replace(maturity=0.0)
    if model == "cir":
        settings = settings._replace(shift=0.0)
    sample = chosen.observe(history, settings.period or _usual_period(history), settings)
    estimated = _estimate(model, sample, settings)
    price_only = model in RISKY_MODELS and history.kind == "price"
    if price_only:
        added = percent(settings.income_yield) if settings.income_yield else "nothing"
        note = f"A price index omits income; {added} a year is added to its return."
        estimated = estimated.noting(note)
    return Fit(model, sample, settings, estimated, price_only and not settings.income_yield)


@cached
def back_test(fit: Fit) -> BackTest:
    """Holds out the last quarter of the observations, and at most ten years of them."""
    sample, per_year = fit.sample, PER_YEAR[fit.sample.period]
    seen = len(sample.dates) - min(len(sample.dates) // 4, _HELD_OUT_YEARS * per_year)
    past = replace(sample, dates=sample.dates[:seen], values=sample.values[:seen])
    try:
        values = _estimate(fit.model, past, fit.settings).values
    except InputError as error:
        raise InputError(
            f"No back-test, which fits the first part of the window. {error}"
        ) from None
    column = yield_curves.shown_column(sample) if fit.model == "nelson_siegel" else 0
    observed, steps = sample.values[:, column], np.arange(len(sample.dates))
    if sample.kind == "returns":
        logs = np.cumsum(np.log1p(observed))
        observed = np.exp(logs - logs[seen - 1])
    elif sample.period != "day":
        steps = period_numbers(sample.dates, sample.period)
    later = np.unique(np.linspace(seen, len(steps) - 1, _FORECAST_DATES).astype(int))
    times = (steps[later] - steps[seen - 1]) / per_year
    bands = MODELS[fit.model].forecast(values, past, fit.settings, times)
    low, high = (bands[PROBABILITIES.index(level)] for level in (0.05, 0.95))
    inside = float(np.mean((low <= observed[later]) & (observed[later] <= high)))
    return BackTest(
        sample.names[column], sample.dates, observed, seen, sample.dates[later], bands, inside
    )


def _usual_period(history: History) -> Period:
    """Months, which have little market noise; weeks if that leaves under five years of them."""
    if PER_YEAR[history.period] <= 12:
        return history.period
    return "month" if np.ptp(history.dates).astype(int) >= 5 * 365 else "week"


def _estimate(model: str, sample: History, settings: Settings) -> Estimated:
    needed = MODELS[model].least_observations
    if len(sample.dates) < needed:
        raise InputError(
            f"The history is too short: {MODELS[model].label} needs {needed} "
            f"{ADJECTIVES[sample.period]} observations, and there are {len(sample.dates)}."
        )
    if np.ptp(sample.values, axis=0).max() < 1e-12:
        raise InputError(f"'{sample.names[0]}' never varies, so there is nothing to fit.")
    return MODELS[model].estimate(sample, settings)
