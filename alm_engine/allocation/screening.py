"""Exhaustive search of a grid of moves for its efficient allocations."""

from functools import cache

import numpy as np

from alm_engine.allocation.measures import (
    RANK_MEASURES,
    ReturnMoments,
    Risk,
    from_central,
    rank_weights,
    ranked_risk,
    risk_from_moments,
    tail_count,
)
from alm_engine.allocation.moves import Moves
from alm_engine.arrays import Floats, Ints
from alm_engine.compute.jit import kernel

# Gradients kept as lower bounds. Those of allocations with a near mean are the tight ones.
_BOUNDS_KEPT = 48
_CHUNK = 2**16


def screen(returns: Floats, today: Floats, step: float, moves: Moves, risk: Risk) -> Ints:
    """Rows of `moves` with less risk than any of a higher mean; they include the efficient set."""
    gains = step * returns.mean(axis=0)
    chunks = [moves[start : start + _CHUNK] for start in range(0, len(moves), _CHUNK)]
    order = np.argsort(-np.concatenate([chunk @ gains for chunk in chunks]))
    if risk.measure in RANK_MEASURES:
        return order[_records(returns, today, step, moves.take(order, axis=0), risk)]
    shape = risk.measure == "cornish_fisher_var"
    risks = risk_from_moments(risk, grid_moments(returns, today, step, moves, shape))[order]
    return order[risks <= np.minimum.accumulate(risks)]


def grid_moments(
    returns: Floats, today: Floats, step: float, moves: Moves, shape: bool
) -> ReturnMoments:
    """From co-moments, at a cost that the sample's length does not change.

    Without `shape`, skewness and kurtosis are not computed and mean nothing.
    """
    # An allocation is one unit of today's portfolio and a few steps of the classes that move.
    parts = np.column_stack([returns @ today, step * returns])
    mean = parts.mean(axis=0)
    parts = parts - mean
    count, size = parts.shape
    third, fourth = np.zeros((1,) * 3), np.zeros((1,) * 4)
    if shape:
        first, second = np.triu_indices(size)
        pair = np.zeros((size, size), dtype=np.int64)
        pair[first, second] = np.arange(len(first))
        triples, quadruples = np.zeros((len(first), size)), np.zeros((len(first),) * 2)
        for rows in np.array_split(parts, count // 2048 + 1):
            products = rows[:, first] * rows[:, second]
            triples += products.T @ rows / count
            quadruples += products.T @ products / count
        third = triples[pair] * _orderings(size, 3)
        fourth = np.ascontiguousarray(quadruples[pair][:, :, pair] * _orderings(size, 4))
    central = np.empty((4, len(moves)))
    square = parts.T @ parts / count * _orderings(size, 2)
    _central_moments(moves, mean, square, third, fourth, shape, central)
    return from_central(central[0], central[1], central[2], central[3], count)


@cache
def _orderings(size: int, order: int) -> Floats:
    """For rising indices, how many arrangements they have: the multinomial coefficient."""
    indices = np.indices((size,) * order, dtype=np.int8)
    ways, run = np.ones((size,) * order), np.ones((size,) * order)
    for position in range(1, order):
        run = np.where(indices[position] == indices[position - 1], run + 1, 1)
        ways *= (position + 1) / run
    return ways


@kernel
def _central_moments(
    moves: Moves,
    mean: Floats,
    second: Floats,
    third: Floats,
    fourth: Floats,
    shape: bool,
    central: Floats,
) -> None:
    part, amount = np.zeros(len(mean), np.uint64), np.ones(len(mean))
    for row in range(len(moves)):
        held = 1
        for position in range(moves.shape[1]):
            if moves[row, position] != 0:
                part[held], amount[held] = position + 1, moves[row, position]
                held += 1
        m1 = m2 = m3 = m4 = 0.0
        for a in range(held):
            m1 += amount[a] * mean[part[a]]
            for b in range(a, held):
                two = amount[a] * amount[b]
                m2 += two * second[part[a], part[b]]
                for c in range(b, held if shape else 0):
                    inner = 0.0
                    for d in range(c, held):
                        inner += amount[d] * fourth[part[a], part[b], part[c], part[d]]
                    m3 += two * amount[c] * third[part[a], part[b], part[c]]
                    m4 += two * amount[c] * inner
        central[0, row], central[1, row], central[2, row], central[3, row] = m1, m2, m3, m4


def _records(returns: Floats, today: Floats, step: float, moves: Moves, risk: Risk) -> list[int]:
    """The rows with less risk than all before them.

    Sorting the outcomes of every allocation would take minutes, and most can be proved beaten
    without it. VaR reaches the record once enough losses do. TVaR and Wang's measure are convex
    and homogeneous, so any earlier gradient bounds them from below.
    """
    by_rank = rank_weights(risk, len(returns))
    convex = risk.measure != "historical_var"
    needed = 1 if convex else tail_count(risk.confidence, len(returns))
    losses = np.zeros((0, len(today))) if convex else -returns[np.argsort(returns @ today)]
    base, slopes = losses @ today, np.ascontiguousarray(step * losses)
    records, record, row = [], np.inf, 0
    while (row := _next_unbeaten(moves, row, base, slopes, needed, record)) < len(moves):
        value, gradient = ranked_risk(returns, today + step * moves[row], by_rank)
        if value < record:
            records.append(row)
            record = value
        if convex:
            losses = np.vstack([gradient, losses[:_BOUNDS_KEPT]])
            base, slopes = losses @ today, step * losses
        row += 1
    return records


@kernel
def _next_unbeaten(
    moves: Moves, start: int, base: Floats, slopes: Floats, needed: int, record: float
) -> int:
    """The first row from `start` for which fewer than `needed` linear losses reach `record`."""
    for row in range(start, len(moves)):
        reached = 0
        for line in range(len(base)):
            loss = base[line]
            for position in range(moves.shape[1]):
                loss += slopes[line, position] * moves[row, position]
            reached += loss >= record
            if reached == needed:
                break
        if reached < needed:
            return row
    return len(moves)
