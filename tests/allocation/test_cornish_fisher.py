import numpy as np
import pytest
from scipy import stats

from alm_engine.allocation.cornish_fisher import is_valid, rearranged_quantile
from tests.allocation.samples import rearranged_twin

MIDPOINTS = (np.arange(100_000) + 0.5) / 100_000


def expansion(probability, skewness, kurtosis):
    z, s, k = stats.norm.ppf(probability), skewness / 6, kurtosis / 24
    return z + s * (z**2 - 1) + k * (z**3 - 3 * z) - s**2 * (2 * z**3 - 5 * z)


# Catalano (2023), Table 3.2, recomputed on these midpoints. The paper prints 0.4, 0.17, 0.060
# and 0.019 for the plain expansion, and 0.19, 0.049, 0.035 and 0.017 for the rearranged one.
@pytest.mark.parametrize(
    ("n", "plain", "rearranged"),
    [(4, 0.380, 0.156), (8, 0.152, 0.054), (16, 0.055, 0.036), (32, 0.019, 0.0175)],
)
def test_the_rearrangement_table(n, plain, rearranged):
    shape = n / 16
    exact = (stats.gamma.ppf(MIDPOINTS, shape) - shape) / np.sqrt(shape)
    skewness, kurtosis = 2 / np.sqrt(shape), 6 / shape
    assert not is_valid(skewness, kurtosis)
    for method, expected in ((expansion, plain), (rearranged_quantile, rearranged)):
        error = np.sqrt(np.mean((method(MIDPOINTS, skewness, kurtosis) - exact) ** 2))
        assert error == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("probability", [1e-4, 0.005, 0.2, 0.5, 0.995])
def test_the_kernel_equals_its_twin_inside_and_outside_the_domain(probability):
    skewness, kurtosis = np.random.default_rng(1).uniform([-5, -2], [5, 45], (600, 2)).T
    skewness[:300] /= 5
    kurtosis[:300] /= 10
    np.testing.assert_allclose(
        rearranged_quantile(probability, skewness, kurtosis),
        rearranged_twin(probability, skewness, kurtosis),
        atol=1e-8,
    )


@pytest.mark.parametrize(("skewness", "kurtosis"), [(-0.918, -0.144), (3, 12), (0, 20), (15, 279)])
def test_rearranging_is_sorting(skewness, kurtosis):
    inner = slice(1000, -1000, 997)
    ordered = np.sort(expansion(MIDPOINTS, skewness, kurtosis))
    found = rearranged_quantile(MIDPOINTS[inner], skewness, kurtosis)
    np.testing.assert_allclose(found, ordered[inner], rtol=1e-3, atol=1e-3)


def test_a_quadratic_expansion_has_a_non_central_chi_square_law():
    # With S = 3 and K = 12 the cubic term vanishes: P(z) = (z + 3/4)² / 2 − 25/32.
    levels = np.array([0.005, 0.3, 0.9])
    expected = stats.ncx2.ppf(levels, 1, 0.75**2) / 2 - 25 / 32
    np.testing.assert_allclose(rearranged_quantile(levels, 3, 12), expected, atol=1e-9)


def test_a_normal_law_is_left_alone():
    assert rearranged_quantile(0.005, 0, 0) == pytest.approx(stats.norm.ppf(0.005))


def test_the_domain_is_where_the_expansion_rises():
    skewness, kurtosis = np.random.default_rng(2).uniform([-3, -1], [3, 14], (300, 2)).T
    levels = stats.norm.cdf(np.linspace(-6, 6, 2001))[:, None]
    rises = (np.diff(expansion(levels, skewness, kurtosis), axis=0) > 0).all(axis=0)
    rises &= kurtosis / 24 >= 2 * (skewness / 6) ** 2
    np.testing.assert_array_equal(is_valid(skewness, kurtosis), rises)
    # Far out, the inequality holds again, for a cubic that falls.
    assert not is_valid(15, 279)
