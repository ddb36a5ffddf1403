"""Fully invested allocations whose weights are multiples of a step."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.errors import InputError

Bounds = Sequence[float] | Floats

MAX_STEPS = 10_000
_TOLERANCE = 1e-9


def count_grid(step: float, lower: Bounds, upper: Bounds) -> int:
    """The number of allocations with each weight between its bounds, without listing them."""
    total, least, most = in_steps(step, lower, upper)
    spare = total - int(least.sum())
    # ways[k] counts the allocations of k spare steps to the classes seen so far.
    ways = [1] + [0] * spare
    for room in (most - least).tolist():
        sums = [0, *accumulate(ways)]
        ways = [sums[k + 1] - sums[max(k - room, 0)] for k in range(spare + 1)]
    return ways[spare]


def simplex_grid(step: float, lower: Bounds, upper: Bounds, limit: int) -> Floats:
    """Those allocations as `(allocation, class)`, sorted by the first weight, then the second..."""
    count = count_grid(step, lower, upper)
    if count > limit:
        raise InputError(
            f"A step of {step * 100:g}% gives {count:,} allocations, above the limit of {limit:,}. "
            "Take a larger step, fewer classes or tighter bounds."
        )
    total, least, most = in_steps(step, lower, upper)
    grid = np.zeros((1, 0), dtype=np.int64)
    for position in range(len(least)):
        left = total - grid.sum(axis=1)
        first = np.maximum(least[position], left - most[position + 1 :].sum())
        choices = np.minimum(most[position], left - least[position + 1 :].sum()) - first + 1
        starts = np.cumsum(choices) - choices
        column = np.arange(choices.sum()) + np.repeat(first - starts, choices)
        grid = np.column_stack([np.repeat(grid, choices, axis=0), column])
    return grid / total


def steps_in_whole(step: float) -> int:
    """How many steps make 100%."""
    if not 1 / MAX_STEPS <= step <= 1:
        raise InputError(f"The step must be between {100 / MAX_STEPS:g}% and 100%, not {step:.4%}.")
    total = round(1 / step)
    if abs(total * step - 1) > _TOLERANCE:
        raise InputError(
            f"A step of {step * 100:g}% does not divide 100%. Take one such as 1%, 2%, 5% or 10%."
        )
    return total


def in_steps(step: float, lower: Bounds, upper: Bounds) -> tuple[int, Ints, Ints]:
    """The number of steps in 100%, and the least and most that each class may hold."""
    total = steps_in_whole(step)
    low, high = np.asarray(lower, dtype=float), np.asarray(upper, dtype=float)
    least = np.ceil(low * total - _TOLERANCE).astype(np.int64)
    most = np.floor(high * total + _TOLERANCE).astype(np.int64)
    rounded = f"On a grid of {step * 100:g}%"
    if (least > most).any():
        empty = int(np.argmax(least > most))
        raise InputError(
            f"{rounded}, no weight lies between the minimum of {low[empty] * 100:g}% "
            f"and the maximum of {high[empty] * 100:g}%."
        )
    if least.sum() > total:
        raise InputError(
            f"{rounded}, the minimum weights add up to {least.sum() / total * 100:g}%, above 100%."
        )
    if most.sum() < total:
        raise InputError(
            f"{rounded}, the maximum weights add up to {most.sum() / total * 100:g}%, below 100%."
        )
    return total, least, most
