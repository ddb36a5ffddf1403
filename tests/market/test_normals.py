import numpy as np
import pytest

from alm_engine.compute.streams import Block
from alm_engine.market.normals import correlate, fill_normals


@pytest.mark.parametrize(("seed", "number"), [(0, 0), (2026, 7), (2**32 - 1, 781), (2**40, 2**33)])
def test_the_compiled_draws_are_numpys(seed, number):
    block, names = Block(seed, number, 1), [f"market {n}" for n in range(8)]
    ours = np.empty((8, 100, 500))
    fill_normals(block, names, ours)
    theirs = np.array([block.stream(name).standard_normal((100, 500)) for name in names])
    assert theirs.min() < -3.7 and theirs.max() > 3.7  # Both tails take their own branch.
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-12)


def test_correlate_is_a_matrix_product():
    random = np.random.default_rng(1)
    root, draws = np.tril(random.normal(size=(8, 8))), random.normal(size=(8, 37))
    mixed = np.zeros_like(draws)
    correlate(root, draws, mixed)
    np.testing.assert_allclose(mixed, root @ draws, atol=1e-14)
