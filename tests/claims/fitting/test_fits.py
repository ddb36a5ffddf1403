import numpy as np
import pytest
from scipy import optimize, stats

from alm_engine.claims.fitting.apply import with_frequency, with_severity
from alm_engine.claims.fitting.frequency import ClaimCounts, fit_frequency, rows_by_count
from alm_engine.claims.fitting.laws import fit_tail
from alm_engine.claims.fitting.severity import fit_severity
from alm_engine.claims.line import Line
from alm_engine.claims.profile import claim_numbers
from alm_engine.claims.severity import Severity, cost_exceeded, survival
from alm_engine.errors import InputError


def yearly(*counts):
    return ClaimCounts("year", np.array(counts, float), np.ones(len(counts)), False)


@pytest.fixture(scope="module")
def policies():
    stream = np.random.default_rng(3)
    exposures = stream.integers(1, 13, 40_000) / 12
    counts = stream.poisson(0.3 * exposures * stream.gamma(2, 0.5, len(exposures)))
    return ClaimCounts("policy", counts.astype(float), exposures)


def test_negative_binomial_with_exposure_is_scipys_maximum(policies):
    def loss(point):
        frequency, mixing = point
        chance = 1 / (1 + mixing * frequency * policies.exposures)
        return -stats.nbinom.logpmf(policies.counts, 1 / mixing, chance).sum()

    found = optimize.minimize(loss, [0.3, 0.5], method="Nelder-Mead")
    fit = fit_frequency(policies).best
    assert (fit.frequency, fit.mixing_variance) == pytest.approx(found.x, rel=2e-3)
    assert fit.aic == pytest.approx(4 + 2 * found.fun, abs=1e-3)
    assert rows_by_count(policies, fit, 15).sum() == pytest.approx(40_000)
    assert fit_frequency(policies, "moments").best.mixing_variance == pytest.approx(0.5, abs=0.12)


def test_moments_of_yearly_counts_reach_the_line():
    data = yearly(170, 230, 200, 180, 220)  # mean 200, variance 650
    analysis = fit_frequency(data, "moments")
    line = with_frequency(Line(policies=2000, dispersion=1.5), analysis, analysis.best)
    assert line.claim_count == pytest.approx(200)
    assert claim_numbers(line).deviation ** 2 == pytest.approx(650)
    assert line.premium == pytest.approx(Line(policies=2000).premium)


def test_a_policy_file_sets_the_part_that_diversifies(policies):
    analysis = fit_frequency(policies)
    line = with_frequency(Line(), analysis, analysis.best, keep_premium=False)
    assert line.dispersion == pytest.approx(1 + 0.5 * 0.3, abs=0.04)
    assert (line.systematic_volatility, line.loading) == (
        Line().systematic_volatility,
        Line().loading,
    )


@pytest.mark.parametrize("method", ["likelihood", "moments"])
def test_under_dispersed_counts_get_the_poisson_and_the_reason(method):
    analysis = fit_frequency(yearly(99, 101, 100, 102, 98), method)
    assert [(fit.law, fit.frequency) for fit in analysis.fits] == [("poisson", 100)]
    assert "under-dispersed" in analysis.notes[0]


def test_a_trend_in_the_counts_is_pointed_out():
    assert "trend of +8.0%" in fit_frequency(yearly(105, 115, 125, 135, 145)).notes[-1]


@pytest.mark.parametrize("shape", [-0.4, 0, 0.9])
def test_pareto_tail_is_scipys_maximum(shape):
    excesses = stats.genpareto.rvs(shape, scale=50, size=400, random_state=6)
    expected_shape, _, scale = stats.genpareto.fit(excesses, floc=0)
    assert fit_tail(excesses, "likelihood")[:2] == pytest.approx((expected_shape, scale), abs=2e-3)


def test_whole_laws_agree_with_scipy():
    costs = np.random.default_rng(4).gamma(0.7, 3000, 3000)
    analysis, by_moments = fit_severity(costs), fit_severity(costs, "moments")
    for model, law, name in (
        ("gamma", stats.gamma, "shape"),
        ("lognormal", stats.lognorm, "sigma"),
    ):
        shape, _, scale = law.fit(costs, floc=0)
        assert analysis.fit(model).parameters[name] == pytest.approx(shape)
        assert analysis.fit(model).aic == pytest.approx(
            4 - 2 * law.logpdf(costs, shape, scale=scale).sum()
        )
        matched = by_moments.fit(model).severity
        assert (matched.mean, matched.mean * matched.variation) == pytest.approx(
            (costs.mean(), costs.std())
        )
    assert (analysis.best.model, analysis.best.warnings) == ("gamma", ())
    assert "too heavy" in analysis.fit("lognormal").warnings[-1]


@pytest.mark.parametrize("method", ["likelihood", "moments"])
@pytest.mark.parametrize(("law", "shape"), [("lognormal", 0.15), ("gamma", -0.2)])
def test_spliced_fit_recovers_the_law_it_was_drawn_from(law, shape, method):
    truth = Severity(
        law=law,
        mean=2000,
        variation=1.2,
        tail_probability=0.1,
        tail_threshold=6000,
        tail_shape=shape,
        tail_scale=9000,
    )
    costs = cost_exceeded(truth, np.random.default_rng(5).random(60_000))
    analysis = fit_severity(costs, method, threshold=6000)
    fit = analysis.best
    assert (fit.model, fit.warnings) == (f"{law}_pareto", ())
    for name in ("mean", "variation", "tail_probability"):
        assert getattr(fit.severity, name) == pytest.approx(getattr(truth, name), rel=0.05)
    # Four standard errors, for 6,000 claims in the tail.
    assert fit.severity.tail_scale == pytest.approx(9000, rel=0.08)
    assert fit.severity.tail_shape == pytest.approx(shape, abs=0.04)
    density = (
        survival(fit.severity, costs * (1 - 1e-5)) - survival(fit.severity, costs * (1 + 1e-5))
    ) / (2e-5 * costs)
    assert fit.log_likelihood == pytest.approx(np.log(density).sum(), rel=1e-5)
    middle = len(analysis.thresholds) // 2
    above = costs[costs > analysis.thresholds[middle]] - analysis.thresholds[middle]
    assert analysis.mean_excess[middle] == pytest.approx(above.mean())
    assert fit.mean_excess[middle] == pytest.approx(above.mean(), rel=0.05)


@pytest.mark.parametrize(
    ("costs", "options", "cause"),
    [
        ([1, 2, 3], {}, "at least 5 claims"),
        ([7] * 9, {}, "Every claim costs 7.00"),
        (range(1, 99), {"threshold": 95}, "has 95 below and 3 above"),
        (range(1, 99), {"limit": 50}, "between the largest seen"),
        (np.arange(1, 9) * 1e14, {}, "Check the column and its unit"),
    ],
)
def test_data_that_cannot_be_fitted_is_refused_with_the_cause(costs, options, cause):
    with pytest.raises(InputError, match=cause):
        fit_severity(np.array(costs, float), **options)


@pytest.mark.parametrize("seed", range(12))
def test_awkward_samples_give_finite_fits(seed):
    stream = np.random.default_rng(seed)
    size = [6, 25, 400][seed % 3]
    costs = [
        stream.pareto(0.7, size) + 1,
        stream.integers(1, 5, size) * 1.0,
        1e6 + stream.random(size) * 50,
        stream.lognormal(3, 2.5, size),
    ][seed % 4]
    for method in ("likelihood", "moments"):
        for fit in fit_severity(costs, method).fits:
            assert np.isfinite([fit.aic, fit.mean, *fit.quantiles]).all()


def test_a_fit_in_the_wrong_unit_is_not_priced_silently():
    with pytest.raises(InputError, match="Check the unit"):
        with_severity(Line(), Severity(mean=3.4))
    assert with_severity(Line(), Severity(mean=5000)).loss_ratio == pytest.approx(
        2 * Line().loss_ratio
    )
