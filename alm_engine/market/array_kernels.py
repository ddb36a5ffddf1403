"""Compiled passes over a block's arrays, in place and without Python's lock."""

import math

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.jit import bare_kernel

_TAYLOR = tuple(1 / math.factorial(n) for n in range(13, -1, -1))
_LOG2_E = 1 / math.log(2)
# ln 2 in two parts, the first short enough to multiply without rounding.
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
# Adding this leaves the nearest integer in a float's last bits.
_ROUNDER = 1.5 * 2.0**52


@bare_kernel
def exponentiate(values: Floats, limit: float) -> None:
    """exp of flat `values` clipped to ±`limit` (under 700). Unlike libm's, this one vectorises."""
    for i in range(len(values)):
        x = values[i]
        x = -limit if x < -limit else x
        x = limit if x > limit else x
        rounded = x * _LOG2_E + _ROUNDER
        doublings = rounded - _ROUNDER
        rest = x - doublings * _LN2_HIGH - doublings * _LN2_LOW
        total = 0.0
        for n in range(14):
            total = total * rest + _TAYLOR[n]
        exponent = np.int64(np.float64(rounded).view(np.int64) + 1023 << 52)
        values[i] = total * exponent.view(np.float64)


@bare_kernel
def carry_forward(path: Floats, persistence: Floats) -> None:
    """Add to each row of `path` (date, column) the one before it, times `persistence` (column,)."""
    for date in range(1, len(path)):
        before, row = path[date - 1], path[date]
        for column in range(len(row)):
            row[column] += persistence[column] * before[column]


@bare_kernel
def add_affine(logs: Floats, constant: Floats, state: Floats, slope: Floats) -> None:
    """Add `constant` (date, maturity) and `state` (date, scenario) × `slope` (maturity,) to
    `logs` (scenario, date, maturity)."""
    for scenario in range(logs.shape[0]):
        for date in range(logs.shape[1]):
            level = state[date, scenario]
            for k in range(logs.shape[2]):
                logs[scenario, date, k] += constant[date, k] + level * slope[k]
