"""The allocations within a turnover limit, as whole steps bought and sold from today's weights."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.jit import kernel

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


def list_moves(within: Reach) -> Moves:
    """Every move, in lexicographic order. Count first: the result takes 2 bytes a cell."""
    moves = np.empty((count_moves(within), len(within.least)), dtype=np.int16)
    if len(moves):
        least, most = within.least, within.most
        after = [least, most, np.maximum(least, 0), np.maximum(-most, 0)]
        totals = np.array([np.cumsum(item[::-1])[::-1] - item for item in after])
        _enumerate(least, most, totals, within.purchases, moves)
    return moves


@kernel
def _enumerate(least: Ints, most: Ints, after: Ints, purchases: int, moves: Moves) -> None:
    """Depth first. `after` sums, over the later classes: least, most, forced buys, forced sales."""
    classes = len(least)
    move = np.empty(classes, np.int64)
    bought, sold = np.zeros(classes, np.int64), np.zeros(classes, np.int64)
    depth = row = 0
    move[0] = least[0] - 1
    while depth >= 0:
        net = bought[depth] - sold[depth]
        move[depth] = max(move[depth] + 1, -net - after[1, depth])
        if move[depth] > min(most[depth], -net - after[0, depth]):
            depth -= 1
            continue
        buys, sales = bought[depth] + max(move[depth], 0), sold[depth] + max(-move[depth], 0)
        if buys + after[2, depth] > purchases or sales + after[3, depth] > purchases:
            continue
        if depth == classes - 1:
            for position in range(classes):
                moves[row, position] = move[position]
            row += 1
        else:
            depth += 1
            bought[depth], sold[depth], move[depth] = buys, sales, least[depth] - 1
