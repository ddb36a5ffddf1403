"""Sample statistics with their Monte Carlo errors. Scenarios are the last axis.

`groups` labels the independent replicates: scenarios that share a label (an antithetic pair,
the points of one Sobol scramble) depend on each other, and the errors allow for it.
"""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints


class Estimate(NamedTuple):
    """A statistic and its standard error. One replicate shows no error, which then reads 0."""

    value: Floats
    error: Floats

    def at(self, position: int | slice) -> "Estimate":
        return Estimate(self.value[position], self.error[position])


def standard_error(deviations: Floats, groups: Ints | None = None) -> Floats:
    """The error of a mean of centred terms. `groups` must be sorted."""
    count = deviations.shape[-1]
    if groups is not None:
        starts = np.flatnonzero(np.diff(groups, prepend=groups[0] - 1))
        if len(starts) < count:
            deviations = np.add.reduceat(deviations, starts, axis=-1)
    replicates = deviations.shape[-1]
    squares = np.einsum("...i,...i", deviations, deviations)
    return np.sqrt(squares * replicates / max(replicates - 1, 1)) / count


def mean(samples: Floats, groups: Ints | None = None) -> Estimate:
    value = samples.mean(axis=-1)
    return Estimate(value, standard_error(samples - value[..., None], groups))


def standard_deviation(samples: Floats, groups: Ints | None = None) -> Estimate:
    """With n − 1 degrees of freedom; the error is by the delta method."""
    squares = np.square(samples - samples.mean(axis=-1, keepdims=True))
    variance = mean(squares, groups)
    count = samples.shape[-1]
    value = np.sqrt(variance.value * count / max(count - 1, 1))
    return Estimate(value, variance.error / np.where(value > 0, 2 * value, 1.0))


def lower_tail(
    samples: Floats, probability: float, groups: Ints | None = None
) -> tuple[Estimate, Estimate]:
    """The quantile at `probability`, and the mean of the outcomes below it.

    The quantile is the smallest outcome with at least that share at or below it. The tail mean
    takes the part of that outcome needed to fill the tail exactly (Acerbi and Tasche).
    """
    return _with_errors(_tail_terms(samples, probability), groups)


def shortfalls(
    samples: Floats, probability: float, groups: Ints | None = None
) -> tuple[Estimate, Estimate]:
    """VaR and TVaR: how far the two figures of `lower_tail` lie below the mean."""
    centre = samples.mean(axis=-1)
    deviations = samples - centre[..., None]
    terms = _tail_terms(samples, probability)
    return _with_errors([(centre - value, deviations - pull) for value, pull in terms], groups)


def _with_errors(
    terms: list[tuple[Floats, Floats]], groups: Ints | None
) -> tuple[Estimate, Estimate]:
    quantile, tail = (Estimate(value, standard_error(pull, groups)) for value, pull in terms)
    # A tail of one or two outcomes shows no spread of its own, yet is no surer than its edge.
    return quantile, Estimate(tail.value, np.maximum(tail.error, quantile.error))


def _tail_terms(samples: Floats, probability: float) -> list[tuple[Floats, Floats]]:
    """The quantile and the tail mean, each with every scenario's centred influence on it."""
    count = samples.shape[-1]
    rank = max(int(np.ceil(probability * count - 1e-9)) - 1, 0)

    # The spacing of the neighbouring order statistics stands for one over the density.
    reach = max(round(np.sqrt(count * probability * (1 - probability))), 1)
    below, above = max(rank - reach, 0), min(rank + reach, count - 1)
    ordered = np.sort(np.partition(samples, above, axis=-1)[..., : above + 1], axis=-1)
    quantile = ordered[..., rank]
    sparsity = (ordered[..., above] - ordered[..., below]) * count / max(above - below, 1)
    excess = samples - quantile[..., None]
    # Outcomes held at one level, such as a target coverage, differ by rounding alone.
    pull = (excess > 1e-12 * np.abs(quantile[..., None])) * sparsity[..., None]
    gap = np.minimum(excess, 0.0) / probability
    mean_gap = gap.mean(axis=-1)
    return [
        (quantile, pull - pull.mean(axis=-1, keepdims=True)),
        (quantile + mean_gap, gap - mean_gap[..., None]),
    ]
