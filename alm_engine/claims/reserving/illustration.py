"""A made-up triangle in the image of a line, to show until the user brings a real one."""

import numpy as np

from alm_engine.claims.line import Line
from alm_engine.claims.reserving.section import Triangle

NAME = "Illustrative triangle"
_GROWTH = 1.03
# Variance over mean of a payment, as a share of a year's claims.
_DISPERSION = 0.002


def illustrative_triangle(line: Line, last_year: int) -> Triangle:
    """Gamma payments around the line's pattern and size, always with the same draws."""
    size = min(max(len(line.pattern), 8), 15)
    shares = np.append(np.maximum(line.pattern, 0), np.zeros(size))[:size]
    # Even a line that pays at once has a few late claims.
    shares += 0.01 * 0.5 ** np.arange(size)
    yearly = float(np.clip(line.expected_claims, 1e5, 1e11))
    volumes = _GROWTH ** np.arange(1.0 - size, 1)
    means = volumes[:, None] * shares / shares.sum()
    payments = np.random.default_rng(1993).gamma(means / _DISPERSION, _DISPERSION * yearly)
    cumulative = payments.cumsum(axis=1).round()
    return Triangle(
        name=NAME,
        origins=tuple(str(last_year - age) for age in reversed(range(size))),
        cumulative=tuple(tuple(row[: size - n]) for n, row in enumerate(cumulative.tolist())),
        premiums=tuple((volumes * yearly * (1 + line.loading)).round().tolist()),
    )
