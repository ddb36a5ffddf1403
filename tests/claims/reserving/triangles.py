"""Triangles for the reserving tests."""

import numpy as np

from alm_engine.claims.reserving.section import Reserving, Triangle

# The factors are 660 / 440 = 1.5, 495 / 440 = 1.125 and 189 / 180 = 1.05.
BY_HAND = ((100, 160, 180, 189), (200, 280, 315), (140, 220), (240,))


def triangle_of(rows, **fields):
    rows = [np.asarray(row, float) for row in rows]
    return Triangle(
        origins=[str(2001 + number) for number in range(len(rows))],
        cumulative=[row[~np.isnan(row)].tolist() for row in rows],
        missing=[int(np.isnan(row).argmin()) for row in rows],
        **fields,
    )


def reserving_of(rows, premiums=(), months=(12, 12), **choices):
    timing = {"origin_months": months[0], "development_months": months[1], "first_age": months[1]}
    return Reserving(triangle=triangle_of(rows, premiums=premiums, **timing), **choices)


def noisy(size, seed, noise=0.1, stride=1):
    """Rows of a cumulative triangle whose payments fall by 30% a year."""
    means = 1000 * 0.7 ** (np.arange(size * stride) / stride)
    payments = np.random.default_rng(seed).gamma(noise**-2, means * noise**2, (size, len(means)))
    return [row[: (size - number) * stride] for number, row in enumerate(payments.cumsum(axis=1))]
