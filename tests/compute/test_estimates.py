import numpy as np
import pytest
from scipy import stats

from alm_engine.compute import estimates

STATISTICS = {
    "mean": estimates.mean,
    "sd": estimates.standard_deviation,
    "quantile": lambda x, groups: estimates.lower_tail(x, 0.05, groups)[0],
    "tail": lambda x, groups: estimates.lower_tail(x, 0.05, groups)[1],
    "var": lambda x, groups: estimates.shortfalls(x, 0.05, groups)[0],
    "tvar": lambda x, groups: estimates.shortfalls(x, 0.05, groups)[1],
}


def test_tail_figures_worked_by_hand():
    outcomes = np.array([7.0, 1, 3, 10, 2, 9, 8, 4, 6, 5])
    quantile, tail = estimates.lower_tail(outcomes, 0.25)
    assert quantile.value == 3
    assert tail.value == pytest.approx((1 + 2 + 3 / 2) / 2.5)
    var, tvar = estimates.shortfalls(outcomes, 0.25)
    assert (var.value, tvar.value) == pytest.approx((5.5 - 3, 5.5 - 1.8))


def test_normal_shortfalls_match_their_closed_forms():
    var, tvar = estimates.shortfalls(np.random.default_rng(1).normal(5, 2, 200_000), 0.01)
    z = stats.norm.ppf(0.99)
    assert var.value == pytest.approx(2 * z, abs=3 * var.error)
    assert tvar.value == pytest.approx(2 * stats.norm.pdf(z) / 0.01, abs=3 * tvar.error)


@pytest.mark.parametrize("antithetic", [False, True])
@pytest.mark.parametrize("name", STATISTICS)
def test_stated_errors_match_the_scatter_of_repeated_runs(name, antithetic):
    draws = np.random.default_rng(2).normal(size=(600, 1000))
    if antithetic:
        draws[:, 1::2] = -draws[:, ::2]
    estimate = STATISTICS[name](np.exp(0.3 * draws), np.arange(1000) // (1 + antithetic))
    assert estimate.error.mean() == pytest.approx(estimate.value.std(), rel=0.12)


@pytest.mark.parametrize("name", STATISTICS)
def test_one_scenario_gives_finite_figures(name):
    assert np.isfinite(STATISTICS[name](np.array([[3.0]]), np.array([0]))).all()


def test_a_tail_of_one_outcome_does_not_look_precise():
    tvar = estimates.shortfalls(np.random.default_rng(3).normal(size=(500, 1000)), 0.001)[1]
    assert tvar.error.mean() == pytest.approx(tvar.value.std(), rel=0.25)


def test_rounding_among_equal_outcomes_does_not_move_a_quantiles_error():
    tied = np.r_[np.linspace(1, 1.7, 14), np.full(4, 1.8), np.linspace(1.9, 3, 14)]
    nudged = tied + 4e-16 * (np.arange(32) == 17)
    errors = [estimates.lower_tail(x, 0.5)[0].error for x in (tied, nudged)]
    assert errors[0] == pytest.approx(errors[1])
