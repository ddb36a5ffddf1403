"""The simulated yearly total against the exact compound distribution."""

import numpy as np
import pytest
from scipy import stats

from alm_engine.claims.aggregate import aggregate_claims
from alm_engine.claims.draws import binomial, gamma_factor
from alm_engine.claims.line import Line
from alm_engine.claims.line_parts import Reinsurance
from alm_engine.claims.severity import Severity
from alm_engine.claims.yearly_total import (
    ClaimDraws,
    frequency_variance,
    total_moments,
    yearly_totals,
)

YEARS = 200_000
SEVERITIES = {
    "lognormal": Severity(mean=16_647, variation=1.8),
    "wide lognormal": Severity(variation=8),
    "gamma": Severity(law="gamma", variation=0.5),
    "pareto": Severity(
        tail_probability=0.02, tail_threshold=2e4, tail_scale=2e4, tail_shape=0.7, tail_limit=5e6
    ),
}


@pytest.fixture(scope="module")
def draws():
    stream = np.random.default_rng(2026)
    return ClaimDraws.of(stream, stream.standard_normal((1, YEARS)))


def totals(line, count, draws):
    return yearly_totals(line, np.full((1, YEARS), float(count)), draws)


def assert_follows(samples, exact):
    """The share of years beyond each exact quantile is right to four binomial standard errors."""
    for level in (0.1, 0.5, 0.9, 0.99, 0.995, 0.999):
        quantile, step = exact.quantile(level), exact.totals[1] - exact.totals[0]
        noise = 4 * np.sqrt(level * (1 - level) / YEARS)
        assert np.mean(samples <= quantile + step) > level - noise
        assert np.mean(samples < quantile - step) < level + noise


@pytest.mark.parametrize("count", [0.8, 14, 300, 1e5])
@pytest.mark.parametrize("name", SEVERITIES)
def test_total_follows_the_compound_distribution_into_the_tail(name, count, draws):
    line = Line(severity=SEVERITIES[name], dispersion=1.01, systematic_volatility=0.01)
    exact = aggregate_claims(line.severity, count, float(frequency_variance(line, np.array(count))))
    assert_follows(totals(line, count, draws)[0], exact)


@pytest.mark.parametrize(("count", "priority"), [(5, 2e4), (200, 1e5), (200, 1e4), (1e5, 5e4)])
def test_net_total_follows_the_exact_one_however_many_claims_reach_the_cover(
    count, priority, draws
):
    cover = Reinsurance(excess_priority=priority, excess_limit=3e5)
    line = Line(severity=SEVERITIES["lognormal"], reinsurance=cover, systematic_volatility=0.02)
    gross, recovered = totals(line, count, draws)
    assert_follows(gross - recovered, aggregate_claims(line.severity, count, 0.02**2, cover))
    assert np.array_equal(gross, totals(line.changed(reinsurance=Reinsurance()), count, draws)[0])


def test_total_and_recoveries_match_drawing_every_claim(draws):
    stream = np.random.default_rng(2)
    counts = stream.negative_binomial(20, 1 / 3, 50_000)  # mean 40, variance 120
    costs, year = stream.lognormal(9, 1.2, counts.sum()), np.repeat(np.arange(len(counts)), counts)
    line = Line(
        severity=Severity(mean=np.exp(9.72), variation=np.sqrt(np.expm1(1.44))),
        dispersion=3,
        systematic_volatility=0,
        reinsurance=Reinsurance(excess_priority=3e4, excess_limit=1e5),
    )
    for ours, claims in zip(
        totals(line, 40, draws), (costs, np.clip(costs - 3e4, 0, 1e5)), strict=True
    ):
        assert stats.ks_2samp(ours[0], np.bincount(year, claims)).pvalue > 0.01


def test_only_the_systematic_part_survives_a_large_book():
    line = Line(
        severity=Severity(law="gamma", variation=1), dispersion=2, systematic_volatility=0.05
    )
    counts = np.array([100, 1e4, 1e9])
    mean, deviation, skewness = total_moments(line, counts)
    # Var S / E[S]² = (dispersion + variation²) / count + systematic²
    assert deviation / mean == pytest.approx(np.sqrt(3 / counts + 0.05**2), rel=1e-6)
    assert skewness[-1] == pytest.approx(2 * 0.05, rel=1e-4)  # a gamma's
    assert skewness[0] > skewness[1]


@pytest.mark.parametrize("skewness", [0, 0.3, 2])
def test_chosen_skewness_keeps_mean_and_variance(skewness, draws):
    line = Line(skew="chosen", skewness=skewness, severity=Severity(variation=4))
    mean, deviation, natural = total_moments(line, np.array(1000.0))
    samples = totals(line, 1000, draws)[0][0]
    assert natural > 1
    assert samples.mean() == pytest.approx(mean, rel=0.002)
    assert samples.std() == pytest.approx(deviation, rel=0.01)
    assert stats.skew(samples) == pytest.approx(skewness, abs=0.02 + skewness / 30)


def test_a_tiny_symmetric_book_keeps_its_mean_rather_than_go_negative(draws):
    line = Line(skew="chosen")
    mean, deviation, _ = total_moments(line, np.array(5.0))
    samples = totals(line, 5, draws)[0]
    assert samples.min() >= 0
    assert (samples.mean(), samples.std()) == pytest.approx((mean, deviation), rel=0.015)


def test_fast_quantiles_are_near_the_exact_ones_where_they_take_over():
    scores = np.linspace(-3.72, 3.72, 201)  # 0.01% to 99.99%
    chances = stats.norm.cdf(scores)
    factor = gamma_factor(np.full(201, 1 / 50), scores)
    assert np.abs(factor - stats.gamma.ppf(chances, 50) / 50).max() < 0.011 / np.sqrt(50)
    lapses = binomial(np.full(201, 1100.0), 0.05, scores)
    misses = lapses - stats.binom.ppf(chances, 1100, 0.05)
    assert np.abs(misses).max() <= 1
    assert np.mean(misses == 0) > 0.9
