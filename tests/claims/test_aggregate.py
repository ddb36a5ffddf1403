import numpy as np
import pytest
from scipy import integrate, stats

from alm_engine.claims.aggregate import aggregate_claims
from alm_engine.claims.line_parts import Reinsurance
from alm_engine.claims.severity import Severity, cost_exceeded, limited_mean, survival

LOGNORMAL = Severity(mean=np.exp(9 + 1.2**2 / 2), variation=np.sqrt(np.expm1(1.2**2)))


def test_negative_binomial_of_lognormals_has_the_quantile_that_gemact_and_aggregate_give():
    total = aggregate_claims(LOGNORMAL, 200, (600 - 200) / 200**2)
    assert total.quantile(0.995) == pytest.approx(5_119_300, rel=5e-5)


def test_geometric_sum_of_exponentials_is_exponential():
    total = aggregate_claims(Severity(law="gamma", mean=100, variation=1), 9, 1.0)
    # P(S > x) = 0.9 exp(−x / 1000)
    assert total.quantile(0.995) == pytest.approx(1000 * np.log(0.9 / 0.005), rel=1e-4)
    edges = np.array([100.0, 500.0, 2000.0])
    assert total.binned(edges) == pytest.approx(-np.diff(0.9 * np.exp(-edges / 1000)), rel=1e-5)
    assert total.tail_mean(0.995) == pytest.approx(total.quantile(0.995) + 1000, rel=1e-4)


def test_a_large_poisson_book_keeps_its_variance():
    total = aggregate_claims(Severity(law="gamma", mean=100, variation=1), 1e6)
    assert total.totals @ total.chances == pytest.approx(1e8, rel=1e-7)
    assert (total.totals - 1e8) ** 2 @ total.chances == pytest.approx(2e10, rel=0.005)


def test_fixed_costs_net_of_both_treaties_are_a_scaled_poisson():
    cover = Reinsurance(excess_priority=600, excess_limit=300, quota_share=0.5)
    total = aggregate_claims(Severity(mean=1000, variation=0), 20, 0, cover)
    assert total.mean == pytest.approx(20 * 350)
    assert total.quantile(0.99) == pytest.approx(350 * stats.poisson.ppf(0.99, 20), rel=1e-3)


@pytest.mark.parametrize("law", ["lognormal", "gamma"])
@pytest.mark.parametrize("shape", [-0.3, 0, 0.5, 1, 1.5])
def test_spliced_law_agrees_with_scipy_and_with_its_own_integral(law, shape):
    cost = Severity(
        law=law,
        mean=1000,
        variation=1,
        tail_probability=0.1,
        tail_threshold=2000,
        tail_shape=shape,
        tail_scale=1500,
        tail_limit=5e4,
    )
    sigma = np.sqrt(np.log(2))
    body = (
        stats.expon(scale=1000) if law == "gamma" else stats.lognorm(sigma, scale=1000 / np.sqrt(2))
    )
    expected = [
        1 - 0.9 * body.cdf(500) / body.cdf(2000),
        0.1 * stats.genpareto.sf(3000, shape, scale=1500),
    ]
    assert survival(cost, [500, 5000]) == pytest.approx(expected)
    assert cost_exceeded(cost, expected) == pytest.approx([500, 5000])
    for limit in (900, 6000, 5e4):
        area, _ = integrate.quad(lambda x: survival(cost, x), 0, limit, points=[min(2000, limit)])
        assert limited_mean(cost, limit) == pytest.approx(area, rel=1e-6)
    assert cost.expected_cost == pytest.approx(area, rel=1e-6)
