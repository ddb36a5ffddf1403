"""Scrambled Sobol points, as normal draws."""

from functools import cache

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from alm_engine.arrays import Floats, Ints


def scrambled_normals(
    stream: np.random.Generator, dimensions: Ints, points: int, scrambles: int
) -> Floats:
    """(dimension, scrambles × points): independent nested scrambles (Owen) of the first points.

    SciPy scrambles all dimensions together, so a longer horizon would change the earlier draws.
    """
    digits = points.bit_length() - 1
    cells = _cells(1 << int(dimensions.max()).bit_length(), points)[dimensions][:, None, :]
    uniforms = stream.random((len(dimensions), scrambles, 2, points))
    flips, jitter = (uniforms[:, :, 0] < 0.5).astype(np.int64), uniforms[:, :, 1]
    scrambled = np.repeat(cells, scrambles, axis=1)
    for depth in range(digits):
        # Each node of the binary tree of leading digits has its own coin for the next digit.
        node = (1 << depth) + (cells >> (digits - depth))
        scrambled ^= np.take_along_axis(flips, node, axis=-1) << (digits - 1 - depth)
    inside = np.clip((scrambled + jitter) / points, 1e-16, 1 - 1e-16)
    return ndtri(inside).reshape(len(dimensions), -1)


@cache
def _cells(dimensions: int, points: int) -> Ints:
    return (qmc.Sobol(dimensions, scramble=False).random(points).T * points).astype(np.int64)
