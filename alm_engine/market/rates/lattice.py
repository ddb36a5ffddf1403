"""Compiled backward induction and interpolation of bond prices on a two-factor lattice.

Maturity is the last axis everywhere, so that the innermost loops vectorise. The loops index whole
arrays, since a slice costs Numba a reference count.
"""

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.jit import kernel, step

STENCIL = 5


@step
def _expect(values: Floats, nodes: Ints, weights: Floats, alive: int, out: Floats) -> None:
    for i in range(len(nodes)):
        a, b, c, d, e = nodes[i, 0], nodes[i, 1], nodes[i, 2], nodes[i, 3], nodes[i, 4]
        # Nodes of one column share their weights in the column's pass.
        w = i % len(weights)
        for k in range(alive):
            total = (
                weights[w, 0, k] * values[a, k]
                + weights[w, 1, k] * values[b, k]
                + weights[w, 2, k] * values[c, k]
                + weights[w, 3, k] * values[d, k]
                + weights[w, 4, k] * values[e, k]
            )
            # A weight can be slightly negative; the floor keeps prices positive at absurd rates.
            floor = 0.01 * values[c, k]
            out[i, k] = total if total > floor else floor


@kernel
def roll_back(
    one_step: Floats,
    first_nodes: Ints,
    first_weights: Floats,
    second_nodes: Ints,
    second_weights: Floats,
    prices: Floats,
) -> None:
    """Fill `prices` (date, node, maturity), given `one_step` (step, node) discount factors.

    An expectation is two passes, one for each coordinate, over `nodes` (node, 5) with `weights`
    (node or column, 5, maturity − 1).
    """
    dates, nodes, maturities = prices.shape
    value = np.ones((nodes, maturities))
    halfway = np.ones((nodes, maturities))
    expected = np.ones((nodes, maturities))
    for date in range(len(one_step) - 1, -1, -1):
        alive = min(maturities - 1, len(one_step) - date)
        _expect(value, first_nodes, first_weights, alive, halfway)
        _expect(halfway, second_nodes, second_weights, alive, expected)
        for i in range(nodes):
            discount = one_step[date, i]
            for k in range(alive):
                value[i, k + 1] = expected[i, k] * discount + 1e-200
            if date < dates:
                for k in range(maturities):
                    prices[date, i, k] = value[i, k]


@step
def _cubic(position: float, nodes: int) -> tuple[int, tuple[float, float, float, float]]:
    """The first of four nodes and their Lagrange weights; beyond the lattice, its edge."""
    inside = min(max(position, 0.0), nodes - 1.0)
    first = min(max(int(inside) - 1, 0), nodes - 4)
    u = inside - first
    return first, (
        -(u - 1) * (u - 2) * (u - 3) / 6,
        u * (u - 2) * (u - 3) / 2,
        -u * (u - 1) * (u - 3) / 2,
        u * (u - 1) * (u - 2) / 6,
    )


@kernel
def interpolate(table: Floats, positions: Floats, values: Floats) -> None:
    """Add to `values` (scenario, date, maturity) the bicubic values of `table`
    (date, row, column, maturity) at `positions` (2, date, scenario), counted in nodes."""
    _, rows, columns, maturities = table.shape
    _, dates, scenarios = positions.shape
    for date in range(dates):
        for scenario in range(scenarios):
            top, down = _cubic(positions[0, date, scenario], rows)
            j, across = _cubic(positions[1, date, scenario], columns)
            for row in range(4):
                i, weight = top + row, down[row]
                for k in range(maturities):
                    values[scenario, date, k] += weight * (
                        across[0] * table[date, i, j, k]
                        + across[1] * table[date, i, j + 1, k]
                        + across[2] * table[date, i, j + 2, k]
                        + across[3] * table[date, i, j + 3, k]
                    )
