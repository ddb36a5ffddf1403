"""Fully invested allocations whose weights are multiples of a step."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alm_engine.arrays import Floats, Ints
from alm_engine.errors import InputError

Bounds = Sequence[float] | Floats

MAX_STEPS = 10_000
_TOLERANCE = 1e-9


class WeightRange(NamedTuple):
    """(class,) bounds on what is traded, beside shares that are `kept` and may lie off any grid.

    A grid sets whole steps aside for the kept shares, so that the other weights stay round.
    """

    lower: Floats
    upper: Floats  # nil where a share is kept
    kept: Floats

    def aside(self, step: float) -> Floats:
        """The steps set aside, all under the largest kept share."""
        total = steps_in_whole(step)
        share = np.ceil(self.kept.sum() * total - _TOLERANCE) / total
        return np.where(np.arange(len(self.kept)) == self.kept.argmax(), share, 0.0)

    def bounds(self, step: float) -> tuple[Floats, Floats]:
        aside = self.aside(step)
        return self.lower + aside, self.upper + aside

    def completed(self, grid: Floats) -> Floats:
        """A grid within `bounds`, with the kept shares in place of the steps set aside. What
        those steps leave over goes to each allocation's largest weights that have room for it."""
        if not self.kept.any():
            return grid
        weights = np.where(self.kept > 0, self.kept, grid)
        left = 1 - weights.sum(axis=1, keepdims=True)
        order = np.argsort(-weights, axis=1, kind="stable")
        room = np.take_along_axis(np.maximum(self.upper - weights, 0), order, axis=1)
        added = np.clip(left - (room.cumsum(axis=1) - room), 0, room)
        return np.round(weights + np.take_along_axis(added, order.argsort(axis=1), axis=1), 14)


def count_grid(step: float, lower: Bounds, upper: Bounds) -> int:
    """The number of allocations with each weight between its bounds, without listing them."""
    total, least, most = in_steps(step, lower, upper)
    return _ways(total - int(least.sum()), most - least)[-1][-1]


def _ways(spare: int, rooms: Ints) -> list[list[int]]:
    """[n][k] counts the allocations of k spare steps to the first n classes."""
    ways = [[1] + [0] * spare]
    for room in rooms.tolist():
        sums = [0, *accumulate(ways[-1])]
        ways.append([sums[k + 1] - sums[max(k - room, 0)] for k in range(spare + 1)])
    return ways


def sample_grid(step: float, lower: Bounds, upper: Bounds, size: int) -> Floats:
    """Up to `size` allocations of a grid too large to list, each as likely, and always the same."""
    total, least, most = in_steps(step, lower, upper)
    spare, rng = total - int(least.sum()), np.random.default_rng(0)
    ways = np.array(_ways(spare, most - least), float)
    grid, left = np.tile(least, (size, 1)), np.full(size, spare)
    for position in reversed(range(len(least))):
        rest = left[:, None] - np.arange(most[position] - least[position] + 1)
        odds = np.where(rest >= 0, ways[position, np.maximum(rest, 0)], 0).cumsum(axis=1)
        taken = (odds <= rng.random((size, 1)) * odds[:, -1:]).sum(axis=1)
        grid[:, position] += taken
        left -= taken
    return np.unique(grid, axis=0) / total


def simplex_grid(step: float, lower: Bounds, upper: Bounds, limit: int) -> Floats:
    """Those allocations as `(allocation, class)`, sorted by the first weight, then the second..."""
    count = count_grid(step, lower, upper)
    if count > limit:
        raise InputError(
            f"A step of {step * 100:g}% gives {count:,} allocations, above the limit of {limit:,}. "
            "Take a larger step, fewer classes or tighter bounds."
        )
    total, least, most = in_steps(step, lower, upper)
    return whole_steps(least, most, total, total) / total


def whole_steps(least: Ints, most: Ints, limit: int, total: int = 0) -> NDArray[np.int16]:
    """(allocation, class) in lexicographic order: all steps within the bounds that add up to
    `total`, with at most `limit` bought and as many sold. Count first: a cell takes 2 bytes."""
    grid = np.zeros((1, 0), np.int16)
    bought = sold = np.zeros(1, np.int64)
    for position in range(len(least) - 1):
        # Each row so far is extended by the steps that the later classes can still complete.
        low, high, left = least[position + 1 :], most[position + 1 :], total - bought + sold
        first = np.maximum(left - high.sum(), sold + np.maximum(-high, 0).sum() - limit)
        last = np.minimum(left - low.sum(), limit - bought - np.maximum(low, 0).sum())
        first, last = np.maximum(first, least[position]), np.minimum(last, most[position])
        choices = np.maximum(last - first + 1, 0)
        rows = np.repeat(np.arange(len(grid)), choices)
        column = np.arange(len(rows)) + (first - np.cumsum(choices) + choices)[rows]
        grid = np.column_stack([grid.take(rows, axis=0), column.astype(np.int16)])
        bought, sold = bought[rows] + np.maximum(column, 0), sold[rows] - np.minimum(column, 0)
    # The last class takes what is left.
    return np.column_stack([grid, (total - bought + sold).astype(np.int16)])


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
    lowest, highest = (f"{steps.sum() / total * 100:g}%" for steps in (least, most))
    if least.sum() > total:
        raise InputError(f"{rounded}, the minimum weights add up to {lowest}, above 100%.")
    if most.sum() < total:
        raise InputError(f"{rounded}, the maximum weights add up to {highest}, below 100%.")
    return total, least, most
