from dataclasses import replace

import cvxpy
import numpy as np
import pytest
from scipy import stats
from skfolio import RiskMeasure, measures
from skfolio.optimization import MeanRisk, ObjectiveFunction

from alm_engine.allocation.constraints import Constraints
from alm_engine.allocation.efficient import efficient_mask
from alm_engine.allocation.grid import whole_steps
from alm_engine.allocation.markowitz import hyperbola
from alm_engine.allocation.measures import Risk, measure_risk, moments
from alm_engine.allocation.moves import count_moves, reach
from alm_engine.allocation.screening import grid_moments
from alm_engine.allocation.search import efficient_set, search_space
from alm_engine.allocation.section import RISK_MEASURES, Group
from alm_engine.errors import InputError
from tests.allocation.samples import fat_tailed, long_only, moves_twin, risk_twin

RETURNS = fat_tailed(610, 5)
BOUNDED = Constraints(
    today=np.array([0.3, 0.25, 0.2, 0.15, 0.1]),
    lower=np.array([0.1, 0, 0.1, 0, 0]),
    upper=np.array([0.38, 1, 1, 1, 0.2]),
    turnover=0.28,
    groups=(Group(name="risky", minimum=0.15, maximum=0.33),),
    class_groups=("", "", "", "risky", "risky"),
)


def market_scr(weights):
    return np.hypot(0.39 * weights[:, 4] + 0.3 * weights[:, 3], 0.25 * weights[:, 2])


@pytest.mark.parametrize("seed", range(12))
def test_moves_equal_their_twin_even_from_outside_the_bounds(seed):
    rng = np.random.default_rng(seed)
    today, lower = rng.dirichlet(np.full(4, 3)), rng.uniform(0, 0.2, 4)
    within = reach(today, lower, lower + rng.uniform(0.1, 0.5, 4), rng.uniform(0, 0.8), 0.05)
    expected = moves_twin(within)
    assert count_moves(within) == len(expected)
    np.testing.assert_array_equal(whole_steps(*within), expected)


def test_grid_moments_equal_those_of_the_outcomes():
    space = search_space(BOUNDED, 0.04, 10**6)
    found = grid_moments(RETURNS, BOUNDED.today, 0.04, space.moves, shape=True)
    np.testing.assert_allclose(found, moments(space.weights(space.moves) @ RETURNS.T), atol=1e-10)


@pytest.mark.parametrize("measure", RISK_MEASURES)
@pytest.mark.parametrize("shift", [0, -0.1, 0.5], ids=["plain", "all_lose", "all_gain"])
def test_the_screen_finds_the_efficient_set_of_brute_force(measure, shift):
    returns, risk = RETURNS + shift, Risk(measure, 0.975)
    space = search_space(BOUNDED, 0.04 if measure == "cornish_fisher_var" else 0.02, 10**6)
    weights = space.weights(space.moves)
    risks = risk_twin(returns, weights, risk)
    rows = np.flatnonzero(efficient_mask(risks, weights @ returns.mean(axis=0)))
    rows = rows[np.argsort(risks[rows])]
    found = efficient_set(returns, space, risk)
    np.testing.assert_allclose(found.weights, weights[rows], atol=1e-12)
    np.testing.assert_allclose(found.risk, risks[rows], atol=1e-9)


def test_measures_have_their_closed_forms_on_a_normal_law():
    normal = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000, 0.02, 0.1)[:, None]
    z = stats.norm.ppf(0.99)
    expected = dict.fromkeys(RISK_MEASURES, 0.1 * z - 0.02)
    expected |= {"volatility": 0.1, "tvar": 0.1 * stats.norm.pdf(z) / 0.01 - 0.02}
    for measure, value in expected.items():
        found = measure_risk(normal, np.ones((1, 1)), Risk(measure, 0.99))
        assert found == pytest.approx(value, abs=5e-4), measure


def test_var_and_tvar_are_those_of_skfolio():
    outcomes = RETURNS @ BOUNDED.today
    for measure, theirs in (("historical_var", measures.value_at_risk), ("tvar", measures.cvar)):
        found = measure_risk(RETURNS, BOUNDED.today[None], Risk(measure, 0.975))
        assert found == pytest.approx(theirs(outcomes, 0.975))


def test_the_closed_form_agrees_with_skfolio():
    found = hyperbola(RETURNS.mean(axis=0), np.cov(RETURNS.T), {})
    free = {"min_weights": -50, "max_weights": 50}
    ratio = {"objective_function": ObjectiveFunction.MAXIMIZE_RATIO, "risk_free_rate": 0.001}
    for ours, options in (
        (found.minimum_variance, {}),
        (found.minimum_variance + (0.03 - found.mean) * found.tilt, {"min_return": 0.03}),
        (found.best_ratio(0.001), ratio),
    ):
        np.testing.assert_allclose(
            ours, MeanRisk(**free, **options).fit(RETURNS).weights_, atol=2e-4
        )
    outcomes = RETURNS @ (found.minimum_variance + (0.03 - found.mean) * found.tilt)
    assert found.volatility(np.array(0.03)) == pytest.approx(outcomes.std(ddof=1))
    assert found.best_ratio(found.mean) is None


def test_a_riskless_class_gives_a_straight_frontier():
    found = hyperbola(np.array([0.01, 0.05]), np.diag([0, 0.04]), {})
    assert found.volatility(np.array([0.01, 0.03])) == pytest.approx([0, 0.1])
    assert found.best_ratio(0) is None


@pytest.mark.parametrize(
    ("measure", "theirs"),
    [("volatility", RiskMeasure.STANDARD_DEVIATION), ("tvar", RiskMeasure.CVAR)],
)
def test_constrained_frontiers_agree_with_skfolio(measure, theirs):
    risk = Risk(measure, 0.6)  # A wide tail, so that the programme has to free scenarios.
    ours = efficient_set(RETURNS, search_space(BOUNDED, 0.01, 0), risk, 6)
    peer = MeanRisk(
        risk_measure=theirs,
        cvar_beta=risk.confidence,
        min_return=np.append(-1, ours.mean[1:] - 1e-9),
        min_weights=BOUNDED.lower,
        max_weights=BOUNDED.upper,
        left_inequality=[[0, 0, 0, 1, 1], [0, 0, 0, -1, -1]],
        right_inequality=[0.33, -0.15],
        add_constraints=lambda w: cvxpy.norm1(w - BOUNDED.today) <= BOUNDED.turnover,
    ).fit(RETURNS)
    np.testing.assert_allclose(ours.risk, measure_risk(RETURNS, peer.weights_, risk), atol=1e-6)


@pytest.mark.parametrize("measure", RISK_MEASURES)
def test_the_solver_keeps_every_constraint_and_matches_the_grid(measure):
    capped = replace(BOUNDED, scr_cap=0.105, market_scr=market_scr)
    risk = Risk(measure, 0.95)
    grid, solved = (
        efficient_set(RETURNS, search_space(capped, 0.02, limit), risk, 6) for limit in (10**6, 0)
    )
    assert market_scr(solved.weights).max() == pytest.approx(0.105, abs=2e-5)
    for weights in (grid.weights, solved.weights):
        assert capped.meets_groups_and_cap(weights).all()
        assert np.abs(weights - capped.today).sum(axis=1).max() <= 0.28 + 1e-7
        assert ((weights >= capped.lower - 1e-9) & (weights <= capped.upper + 1e-9)).all()
        np.testing.assert_allclose(weights.sum(axis=1), 1, atol=1e-7)
    # The grid can profit from the jaggedness of one order statistic, which the solver smooths.
    slack = 0.05 if measure == "historical_var" else 1e-4
    assert solved.risk[0] <= grid.risk[0] * (1 + slack)
    assert (solved.mean[solved.picks] >= grid.mean[grid.picks] * (1 - slack))[1:].all()
    assert solved.risk[solved.picks[1]] <= solved.today_risk


def test_thirty_classes_are_counted_and_go_to_the_solver():
    space = search_space(long_only(30, turnover=0.3), 0.01, 10**6)
    assert space.size > 2**63 and not len(space.moves)
    found = efficient_set(fat_tailed(400, 30), space, Risk("cornish_fisher_var", 0.995), 4)
    assert found.risk[0] < found.today_risk
    assert found.risk[found.picks[1]] == pytest.approx(found.today_risk, abs=1e-6)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"lower": np.array([0.3, 0.4, 0.2, 0, 0])}, "minimum weights of the classes and groups"),
        ({"upper": np.array([0.2, 0.2, 0.2, 1, 1])}, "add up to 93%"),
        ({"lower": np.array([0, 0, 0, 0.2, 0.2])}, "'risky' hold at least 40%"),
        ({"upper": np.array([1, 1, 1, 0.05, 0.05])}, "'risky' hold at most 10%"),
        ({"lower": np.array([0, 0.45, 0, 0, 0])}, "turnover of 40%, above the limit of 28%"),
        ({"scr_cap": 0.02, "market_scr": market_scr}, "SCR cap of 2% is infeasible"),
    ],
)
def test_infeasible_constraints_name_their_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        space = search_space(replace(BOUNDED, **changes), 0.02, 10**6)
        efficient_set(RETURNS, space, Risk("volatility", 0.95))
