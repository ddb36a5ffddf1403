"""Prediction errors of the chain ladder: Mack's to ultimate, Merz and Wüthrich's over one year.

Both are the first-order error of the change in the estimated ultimate once some more diagonals
are known: all of them for Mack, a year's for Merz and Wüthrich. One formula serves for both, and
for quarterly triangles, where a year is four diagonals.
"""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.claims.reserving.development import Development, decay, log_linear


class PredictionError(NamedTuple):
    by_origin: Floats
    total: float


def prediction_error(development: Development, diagonals: int | None = None) -> PredictionError:
    """Root mean squared error over the next `diagonals`, or to ultimate for None."""
    factors, sigma, factor_error = _with_tail(development)
    count = len(factors)
    # (origin, step): the amount that enters each step still to come.
    entering = np.nan_to_num(development.projected[:, :count])
    wait = np.arange(count) - development.ends[:, None]
    revealed = np.where(wait < (diagonals or count), entering, 0.0)
    later = entering - revealed

    known = np.where(development.used, development.cumulative[:, :-1], 0.0).sum(axis=0)
    if count > len(known):
        # The volume of data that would give the tail its standard error.
        known = np.append(known, (sigma[-1] / factor_error[-1]) ** 2 if factor_error[-1] else 0.0)
    new = revealed.sum(axis=0)
    # Newly seen ratios move the factor, and with it the origins that reach the step later.
    volume = abs(known) + abs(new)
    weight = np.divide(1, volume, out=np.zeros(count), where=volume > 0)
    surprise = sigma**2 * abs(revealed).sum(axis=0) + (factor_error * new) ** 2
    onward = np.cumprod(np.append(factors[1:], 1.0)[::-1])[::-1] ** 2

    own = sigma**2 * abs(revealed) + (factor_error * revealed) ** 2
    by_origin = (own + (later * weight) ** 2 * surprise) @ onward
    total = ((1 + later.sum(axis=0) * weight) ** 2 * surprise) @ onward
    return PredictionError(np.sqrt(by_origin), float(np.sqrt(total)))


def _with_tail(development: Development) -> tuple[Floats, Floats, Floats]:
    """The tail as one more step (Mack 1999), as uncertain as a factor of its size would be."""
    factors, spreads = development.factors, (development.sigma, development.factor_error)
    if development.tail == 1:
        return factors, *spreads
    falling = decay(factors)
    extended = []
    for spread in spreads:
        value = spread[-1]
        if falling and (line := log_linear(spread)):
            position = (np.log(development.tail - 1) - falling[0]) / falling[1]
            value = np.exp(min(line[0] + line[1] * position, np.log(spread.max())))
        extended.append(np.append(spread, value))
    return np.append(factors, development.tail), extended[0], extended[1]


def standardised_residuals(development: Development) -> Floats:
    """(origin, step): each link ratio's distance from its factor, in Mack's standard deviations."""
    before, after = development.cumulative[:, :-1], development.cumulative[:, 1:]
    spread = development.sigma * np.sqrt(abs(before))
    # A lone ratio equals its factor by construction.
    informative = (spread > 0) & ((development.used.sum(axis=0) > 1) | ~development.used)
    return (after - development.factors * before) / np.where(informative, spread, np.nan)
