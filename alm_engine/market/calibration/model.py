"""What every model that is fitted to a history provides."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from alm_engine.arrays import Floats
from alm_engine.market.calibration.history import History, Kind
from alm_engine.market.calibration.likelihood import Estimated
from alm_engine.market.calibration.periods import Period

# Of the back-test's bands.
PROBABILITIES = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)


class Settings(NamedTuple):
    """What a history does not say. Each model reads only what concerns it."""

    period: Period | None = None  # between the observations used; None chooses one
    income_yield: float = 0.0  # added to the returns of a price index
    maturity: float = 0.0  # of the rate, for Hull-White; 0 is the short rate
    shift: float = 0.03  # how far below zero Black-Karasinski and CIR++ let rates go
    correlation: float = 0.2  # of Black-Karasinski's two shocks
    level_reversion: float = 0.08  # of Black-Karasinski's unseen level
    decay: float = 0.0  # of Nelson-Siegel's loadings; 0 estimates it


Values = dict[str, float]


def _levels(history: History, period: Period, _: Settings) -> History:
    return history.sampled(period)


class Model(NamedTuple):
    label: str
    estimate: Callable[[History, Settings], Estimated]
    # (probability, time) quantiles, that many years after the last of the observations.
    forecast: Callable[[Values, History, Settings, Floats], Floats]
    kinds: tuple[Kind, ...] = ("rate",)
    # The observations that the model explains, from a history and the period between them.
    observe: Callable[[History, Period, Settings], History] = _levels
    least_observations: int = 10


def normal_bands(mean: Floats, variance: Floats) -> Floats:
    return mean + np.outer(ndtri(PROBABILITIES), np.sqrt(np.maximum(variance, 0)))
