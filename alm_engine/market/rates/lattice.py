"""Compiled backward induction and interpolation of bond prices on a two-factor lattice.

Maturity is the last axis everywhere, so that the innermost loops vectorise.
"""

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.jit import kernel, step

STENCIL = 5


@step
def _expect(a: Floats, b: Floats, c: Floats, d: Floats, e: Floats, w: Floats, out: Floats) -> None:
    for k in range(len(out)):
        total = w[0, k] * a[k] + w[1, k] * b[k] + w[2, k] * c[k] + w[3, k] * d[k] + w[4, k] * e[k]
        # A weight can be slightly negative; the floor keeps prices positive at absurd rates.
        floor = 0.01 * c[k]
        out[k] = total if total > floor else floor


@kernel
def roll_back(
    one_step: Floats,
    row_nodes: Ints,
    row_weights: Floats,
    column_nodes: Ints,
    column_weights: Floats,
    prices: Floats,
) -> None:
    """Fill `prices` (date, row, column, maturity), given `one_step` (step, row, column) discounts.

    The column moves on its own, to `column_nodes` (column, 5) with `column_weights`
    (column, 5, maturity − 1). The row moves to `row_nodes` (row, column, 5) with `row_weights`
    (row, column, 5, maturity − 1).
    """
    dates, rows, columns, maturities = prices.shape
    value = np.ones((rows, columns, maturities))
    halfway = np.ones((rows, columns, maturities))
    for date in range(len(one_step) - 1, -1, -1):
        alive = min(maturities - 1, len(one_step) - date)
        for i in range(rows):
            for j in range(columns):
                n, v = column_nodes[j], value[i]
                out = halfway[i, j, :alive]
                _expect(v[n[0]], v[n[1]], v[n[2]], v[n[3]], v[n[4]], column_weights[j], out)
        for i in range(rows):
            for j in range(columns):
                n, h = row_nodes[i, j], halfway
                out = value[i, j, 1 : alive + 1]
                a, b, c, d, e = h[n[0], j], h[n[1], j], h[n[2], j], h[n[3], j], h[n[4], j]
                _expect(a, b, c, d, e, row_weights[i, j], out)
                discount = one_step[date, i, j]
                for k in range(alive):
                    out[k] = out[k] * discount + 1e-200
                if date < dates:
                    for k in range(maturities):
                        prices[date, i, j, k] = value[i, j, k]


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
def interpolate(table: Floats, positions: Floats) -> Floats:
    """(scenario, date, maturity) bicubic values of `table` (date, row, column, maturity) at
    `positions` (2, date, scenario), counted in nodes."""
    _, rows, columns, maturities = table.shape
    _, dates, scenarios = positions.shape
    values = np.zeros((scenarios, dates, maturities))
    for date in range(dates):
        for scenario in range(scenarios):
            i, down = _cubic(positions[0, date, scenario], rows)
            j, across = _cubic(positions[1, date, scenario], columns)
            out = values[scenario, date]
            for row in range(4):
                line, weight = table[date, i + row], down[row]
                a, b, c, d = line[j], line[j + 1], line[j + 2], line[j + 3]
                for k in range(maturities):
                    out[k] += weight * (
                        across[0] * a[k] + across[1] * b[k] + across[2] * c[k] + across[3] * d[k]
                    )
    return values
