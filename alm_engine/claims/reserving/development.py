"""Volume-weighted development factors, their variance parameters and the tail."""

from dataclasses import dataclass

import numpy as np

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.claims.reserving.section import Reserving, Triangle
from alm_engine.errors import InputError

# Factors closer to one than this say nothing about the rate of decay.
_FLAT = 1e-5
_LARGEST_TAIL = 5.0
_LARGEST_GROWTH = 1e12


@dataclass(frozen=True)
class Development:
    """Step `j` leads from column `j` to column `j + 1`."""

    cumulative: Floats  # (origin, column), NaN where unknown
    ends: Ints  # (origin,): the latest known column
    used: Bools  # (origin, step): the link ratios behind the factors
    factors: Floats  # (step,)
    sigma: Floats  # (step,): Mack's, so that Var C[j + 1] = sigma² × C[j]
    factor_error: Floats  # (step,): standard error of each factor
    has_errors: bool  # False when no step has two ratios to compare
    tail_steps: Floats  # factors of the periods after the last column
    developed: Floats  # (column + tail step,): share of the ultimate reached

    @property
    def tail(self) -> float:
        return float(self.tail_steps.prod())

    @property
    def latest(self) -> Floats:
        return self.cumulative[np.arange(len(self.ends)), self.ends]

    @property
    def link_ratios(self) -> Floats:
        return link_ratios(self.cumulative)

    @property
    def projected(self) -> Floats:
        """(origin, column + tail step): chain ladder from each latest amount on, NaN before it."""
        growth = np.append(1.0, np.cumprod(np.append(self.factors, self.tail_steps)))
        square = (self.latest / growth[self.ends])[:, None] * growth
        return np.where(np.arange(len(growth)) >= self.ends[:, None], square, np.nan)


def as_matrix(triangle: Triangle) -> Floats:
    """(origin, column), NaN where unknown. Amounts under a millionth of a euro are rounding."""
    matrix = np.full((len(triangle.origins), len(triangle.ages)), np.nan)
    for origin, (start, row) in enumerate(zip(triangle.starts, triangle.cumulative, strict=True)):
        matrix[origin, start : start + len(row)] = row
    return np.where(abs(matrix) < 1e-6, 0.0, matrix)


def link_ratios(cumulative: Floats) -> Floats:
    """(origin, step), NaN where unknown or where the step starts from zero."""
    before, after = cumulative[:, :-1], cumulative[:, 1:]
    return after / np.where(before == 0, np.nan, before)


def develop(reserving: Reserving) -> Development:
    triangle = reserving.triangle
    if not reserving.has_triangle:
        raise InputError("There is no triangle to project.")
    cumulative, ends = as_matrix(triangle), np.array(triangle.ends)
    admitted = ~np.isnan(cumulative[:, :-1] + cumulative[:, 1:])
    for origin, step in reserving.excluded:
        admitted[origin, step] = False
    rank_from_latest = np.cumsum(admitted[::-1], axis=0)[::-1]
    used = admitted & (rank_from_latest <= (reserving.recent_origins or len(ends)))

    before = np.where(used, cumulative[:, :-1], 0.0)
    volume, reached = before.sum(axis=0), np.where(used, cumulative[:, 1:], 0.0).sum(axis=0)
    _refuse_undefined(triangle, used, volume, reached)
    divisor = np.where(volume == 0, 1.0, volume)
    factors = np.where(volume == 0, 1.0, reached / divisor)
    if abs(np.log(factors)).sum() > np.log(_LARGEST_GROWTH):
        raise InputError("The development factors are too extreme for a cumulative triangle.")

    # A factor taken from its latest ratio alone is as uncertain as the others show it to be.
    sigma = _sigma(cumulative, np.where(used.sum(axis=0) > 1, used, admitted), factors)
    has_errors = not np.isnan(sigma).all()
    sigma = _with_macks_rule(sigma) if has_errors else np.zeros_like(sigma)
    factor_error = sigma * np.sqrt(abs(before).sum(axis=0)) / abs(divisor)

    tail_steps = _tail_steps(reserving, factors)
    # Where nothing was paid before a step and something after, nothing had developed.
    backwards = np.where((volume == 0) & (reached != 0), 0.0, 1 / factors)
    developed = np.cumprod(np.concatenate([backwards, 1 / tail_steps, [1.0]])[::-1])[::-1]
    return Development(
        cumulative, ends, used, factors, sigma, factor_error, has_errors, tail_steps, developed
    )


def log_linear(values: Floats, floor: float = 0.0) -> tuple[float, float] | None:
    """Intercept and slope of ln(value) on position, through the values above `floor`."""
    positions = np.flatnonzero(values > floor)
    if len(positions) < 2:
        return None
    slope, intercept = np.polyfit(positions, np.log(values[positions]), 1)
    return float(intercept), float(slope)


def decay(factors: Floats) -> tuple[float, float] | None:
    """The line of ln(factor − 1), if it falls."""
    line = log_linear(factors - 1, _FLAT)
    return line if line and line[1] < -1e-9 else None


def _refuse_undefined(triangle: Triangle, used: Bools, volume: Floats, reached: Floats) -> None:
    ages, ends = triangle.ages, np.array(triangle.ends)
    started = as_matrix(triangle)[np.arange(len(ends)), ends] != 0
    for step in range(len(volume)):
        span = f"from {ages[step]} to {ages[step + 1]} months"
        if not used[:, step].any():
            raise InputError(f"No link ratio is left {span}: a factor needs at least one.")
        if volume[step] == 0 and reached[step] != 0 and (started & (ends <= step)).any():
            raise InputError(f"There is no factor {span}: every origin it rests on starts at zero.")
        if volume[step] != 0 and reached[step] / volume[step] <= 0:
            raise InputError(
                f"The cumulative amounts fall to zero or change sign {span}. If the triangle is "
                "incremental, read it as such; otherwise exclude the ratios at fault."
            )


def _sigma(cumulative: Floats, used: Bools, factors: Floats) -> Floats:
    """NaN for a step with fewer than two ratios. A step from zero has no ratio."""
    before, after = cumulative[:, :-1], cumulative[:, 1:]
    used = used & (before != 0)
    squares = (after - factors * before) ** 2 / np.where(used, abs(before), 1.0)
    freedom = used.sum(axis=0) - 1
    total = np.where(used, squares, 0.0).sum(axis=0)
    return np.sqrt(total / np.where(freedom > 0, freedom, np.nan))


def _with_macks_rule(sigma: Floats) -> Floats:
    """Mack (1993): a missing sigma continues the fall of the two before it, and never rises."""
    filled = sigma.copy()
    for step in np.flatnonzero(np.isnan(sigma)):
        if step < 2:
            filled[step] = sigma[~np.isnan(sigma)][0]
        else:
            older, last = filled[step - 2 : step]
            filled[step] = min(last**2 / older, older, last) if older else 0.0
    return filled


def _tail_steps(reserving: Reserving, factors: Floats) -> Floats:
    count = reserving.tail_years * 12 // reserving.triangle.development_months
    line = decay(factors)
    if reserving.tail == "none" or (reserving.tail == "given" and reserving.tail_factor == 1):
        return np.empty(0)
    if reserving.tail == "given":
        weights = np.exp(np.arange(count) * (line[1] if line else 0.0))
        return reserving.tail_factor ** (weights / weights.sum())
    if line is None:
        raise InputError("The factors do not decay, so no tail can be fitted. Give a tail factor.")
    steps = 1 + np.exp(line[0] + line[1] * (len(factors) + np.arange(count)))
    if np.log(steps).sum() > np.log(_LARGEST_TAIL):
        raise InputError(
            f"The factors decay too slowly: the fitted tail is above {_LARGEST_TAIL:g}. "
            "Give a tail factor or a shorter tail."
        )
    return steps
