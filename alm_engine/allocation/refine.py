"""Finds the best allocations to 1% without sweeping the whole simplex.

The search moves weight between pairs of classes, in ever smaller amounts, around the minimum-risk
and maximum-return allocations and along the frontier. The optimum under the appetite needs more,
because on a grid it can lie far along the limit from the next best. Any better allocation scores
higher on reward − λ·(load − 1) for every λ ≥ 0. With λ the frontier's slope at the limit few
allocations do, and they lie together, so the search visits them all.
"""

from collections.abc import Callable
from itertools import permutations
from typing import NamedTuple

import numpy as np

from alm_engine.allocation.efficient import corners, efficient_mask
from alm_engine.arrays import Floats

PERCENT = 100
MOVES = (10, 5, 2, 1)
MAX_ROUNDS = 40  # for each size of move
_LEADS_A_ROUND = 96
_FRONTIER_POINTS, _FRONTIER_ROUNDS = 10, 2


class Standing(NamedTuple):
    """(allocation,) for all allocations tried so far."""

    risk: Floats
    reward: Floats
    load: Floats  # at most 1 within the appetite and the constraints


def refine(
    start: Floats, lower: Floats, upper: Floats, add: Callable[[Floats], Standing], limit: int
) -> None:
    """Search from the (allocation, class) weights `start`, which are whole percentages.

    `add` evaluates new allocations and gives the standing of all those it has seen, in order.
    The search stops early once it has tried `limit` allocations.
    """
    points = np.rint(start * PERCENT).astype(np.int64)
    standing = add(start)
    seen = set(map(tuple, points.tolist()))
    free = np.eye(len(lower), dtype=np.int64)[upper > lower]
    directions = [gains - loses for gains, loses in permutations(free, 2)]
    for move in MOVES if directions else ():
        explored: set[int] = set()
        for turn in range(MAX_ROUNDS):
            leads = _leads(standing, explored, move == 1, turn < _FRONTIER_ROUNDS)
            if not leads or len(points) >= limit:
                break
            explored.update(leads)
            near = (points[leads, None] + move * np.array(directions)).reshape(-1, len(lower))
            inside = (near >= lower * PERCENT - 1e-6) & (near <= upper * PERCENT + 1e-6)
            new = sorted(set(map(tuple, near[inside.all(axis=1)].tolist())) - seen)
            if new:
                seen.update(new)
                points = np.concatenate([points, new])
                standing = add(np.array(new) / PERCENT)


def _leads(standing: Standing, explored: set[int], last: bool, along_frontier: bool) -> list[int]:
    risk, reward, load = standing
    safest = np.argsort(risk)[: 3 if last else 1].tolist()
    leads = {*safest, int(reward.argmax()), int(load.argmin())}
    if along_frontier:
        efficient = np.flatnonzero(efficient_mask(risk, reward))
        levels = np.linspace(risk[efficient].min(), risk[efficient].max(), _FRONTIER_POINTS)
        leads.update(efficient[np.abs(risk[efficient] - levels[:, None]).argmin(axis=1)].tolist())
    if (load <= 1).any():
        best = int(np.where(load <= 1, reward, -np.inf).argmax())
        score = reward - _slope_at_limit(load, reward) * (load - 1)
        ranked = np.argsort(-score)[: np.count_nonzero(score >= reward[best]) if last else 2]
        leads.update([best, *[i for i in ranked.tolist() if i not in explored][:_LEADS_A_ROUND]])
    return sorted(leads - explored)


def _slope_at_limit(load: Floats, reward: Floats) -> float:
    """The slope at a load of 1 of the upper concave hull of the points."""
    hull = corners(load, reward)
    beyond = int(np.searchsorted(load[hull], 1, side="right"))
    if beyond == len(hull):
        return 0.0
    before, after = hull[beyond - 1], hull[beyond]
    return float((reward[after] - reward[before]) / (load[after] - load[before]))
