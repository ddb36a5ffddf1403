"""Correlation matrices: why one is invalid, the nearest valid one, and a square root."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats

_TOLERANCE = 1e-9


def correlation_problem(matrix: Sequence[Sequence[float]], names: Sequence[str]) -> str:
    """What is wrong with the matrix, as the end of a sentence; empty if nothing is."""
    size = len(names)
    if len(matrix) != size or any(len(row) != size for row in matrix):
        return f"the matrix needs {size} rows of {size}, for {', '.join(names)}"
    values = np.array(matrix, float)
    for i, name in enumerate(names):
        if abs(values[i, i] - 1) > _TOLERANCE:
            return f"the correlation of {name} with itself must be 1, not {values[i, i]:g}"
    for i, j in combinations(range(size), 2):
        if abs(values[i, j] - values[j, i]) > _TOLERANCE:
            return (
                f"{names[i]} with {names[j]} is {values[i, j]:g} on one side of the diagonal "
                f"and {values[j, i]:g} on the other"
            )
    eigenvalues, vectors = np.linalg.eigh(values)
    if eigenvalues[0] >= -_TOLERANCE:
        return ""
    first, second, third = (names[i] for i in sorted(np.argsort(-np.abs(vectors[:, 0]))[:3]))
    nearest = nearest_correlation(values)
    i, j = np.unravel_index(np.abs(nearest - values).argmax(), values.shape)
    return (
        f"these correlations cannot hold together: a mix mostly of {first}, {second} and {third} "
        f"would have a negative variance ({eigenvalues[0]:.2g}). The nearest valid matrix moves "
        f"{names[i]} with {names[j]} most, from {values[i, j]:.2f} to {nearest[i, j]:.2f}"
    )


def nearest_correlation(matrix: ArrayLike) -> Floats:
    """Nearest in the Frobenius norm, by Higham's alternating projections (2002)."""
    given = np.asarray(matrix, float)
    unit = (given + given.T) / 2
    correction = np.zeros_like(unit)
    for _ in range(1000):
        eigenvalues, vectors = np.linalg.eigh(unit - correction)
        # The small floor keeps the result valid once rounded to six decimals.
        positive = (vectors * np.maximum(eigenvalues, 1e-5)) @ vectors.T
        correction += positive - unit
        unit = positive.copy()
        np.fill_diagonal(unit, 1.0)
        if np.abs(unit - positive).max() < 1e-10:
            break
    scale = np.sqrt(np.diag(positive))
    return np.round((positive + positive.T) / 2 / np.outer(scale, scale), 6)


def lower_root(matrix: ArrayLike) -> Floats:
    """The Cholesky factor, also of a singular matrix, which NumPy refuses."""
    rest = np.array(matrix, float)
    root = np.zeros_like(rest)
    for column in range(len(rest)):
        if rest[column, column] > 10 * _TOLERANCE:
            root[column:, column] = rest[column:, column] / np.sqrt(rest[column, column])
            rest -= np.outer(root[:, column], root[:, column])
    return root
