"""The allocations within a turnover limit, as whole steps bought and sold from today's weights."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alm_engine.arrays import Floats, Ints

# (allocation, class) steps bought, or sold where negative; each row adds up to zero.
Moves = NDArray[np.int16]


class Reach(NamedTuple):
    """In steps: the range of each class's move, and the most that may be bought in all."""

    least: Ints
    most: Ints
    purchases: int


def reach(today: Floats, lower: Floats, upper: Floats, turnover: float, step: float) -> Reach:
    # Purchases equal sales, so each may take half of the turnover.
    purchases = int(turnover / 2 / step + 1e-9)
    least = np.ceil((lower - today) / step - 1e-9).astype(np.int64)
    most = np.floor((upper - today) / step + 1e-9).astype(np.int64)
    return Reach(np.maximum(least, -purchases), np.minimum(most, purchases), purchases)


def count_moves(within: Reach) -> int:
    """The size of the grid, without listing it."""
    size = within.purchases + 1
    # ways[bought, sold], in Python integers: thirty classes overflow 64 bits.
    ways = np.zeros((size, size), dtype=object)
    ways[0, 0] = 1
    for least, most in zip(within.least.tolist(), within.most.tolist(), strict=True):
        ways = _shifted(ways, max(least, 0), most) + _shifted(ways.T, max(-most, 1), -least).T
    return int(np.trace(ways))


def _shifted(ways: NDArray[np.object_], first: int, last: int) -> NDArray[np.object_]:
    """The sum of `ways` moved down by `first` to `last` rows."""
    if first > last:
        return np.zeros_like(ways)
    sums = np.concatenate([np.zeros_like(ways[:1]), np.cumsum(ways, axis=0)])
    rows = np.arange(len(ways))
    return sums[np.maximum(rows - first + 1, 0)] - sums[np.maximum(rows - last, 0)]
