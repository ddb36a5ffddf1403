import numpy as np
import pytest
from scipy import special, stats

from alm_engine.market.gaussian import Reverting, accumulated, autoregression
from alm_engine.market.square_root import SquareRoot, poisson_counts
from tests.market.sets import assert_mean


def normals(steps, count):
    return np.random.default_rng(4).standard_normal((2, steps, count))


def test_yearly_steps_have_none_of_eulers_bias():
    """At k = 1, Euler's variance is off by the factor 2k / (exp(2k) − 1) = 0.31 (Planchet §2.1)."""
    x, integrals = Reverting(1.0, 0.5).sample(1.0, *normals(2, 100_000))
    decay, total = np.exp(-2.0), integrals.sum(axis=0)
    assert_mean(x[2] ** 2, 0.25 * (1 - decay**2) / 2)
    assert_mean(total**2, 0.25 * (2 - 2 * (1 - decay) + (1 - decay**2) / 2))
    assert_mean(total * x[2], 0.25 * (1 - decay) ** 2 / 2)


@pytest.mark.parametrize("mean", [0.0, 0.01, 1.5, 400.0, 1e6])
def test_poisson_counts_are_scipys_quantiles(mean):
    z = np.linspace(-5, 5, 201) + 1e-3
    expected = stats.poisson.ppf(special.ndtr(z), mean) if mean else 0 * z
    assert poisson_counts(mean, z) == pytest.approx(expected, abs=0)


@pytest.mark.parametrize("volatility", [0.05, 0.4], ids=["feller", "beyond feller"])
def test_square_root_steps_are_exact_and_discount_without_bias(volatility):
    process, (increments, bridges) = SquareRoot(0.03, 0.05, 0.3, volatility), normals(2, 30_000)
    paths = process.sample(5.0, increments, bridges)
    unit = volatility**2 * (1 - np.exp(-1.5)) / 1.2
    law = stats.ncx2(0.06 / volatility**2, 0.03 * np.exp(-1.5) / unit, scale=unit)
    assert stats.kstest(paths.values[1], law.cdf).pvalue > 0.001
    assert stats.spearmanr(paths.values[1], increments[0]).statistic > 0.9
    for scale in (1.0, 0.4):
        constant, slope = process.bond_terms(10.0, scale)
        deflators = np.exp(-process.accrual(paths, 5.0, scale).sum(axis=0))
        assert_mean(deflators, np.exp(constant - slope * 0.03))


def test_recursions_match_their_closed_forms():
    noise, persistence = np.random.default_rng(5).normal(size=(6, 5, 2)), np.array([0.9, 0.0])
    ages = np.arange(6)[::-1, None, None]
    last = 2 * persistence**6 + (persistence**ages * noise).sum(axis=0)
    np.testing.assert_allclose(autoregression(2.0, persistence, noise)[-1], last, atol=1e-14)
    np.testing.assert_array_equal(accumulated(noise), autoregression(0.0, 1.0, noise))
