import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from typer.testing import CliRunner

from alm_engine.allocation.importing import history_changes, with_class, without_class
from alm_engine.allocation.picks import markowitz, picks_by_measure
from alm_engine.allocation.robustness import SHOCKS, shocked_picks, sobol
from alm_engine.allocation.section import RISK_MEASURES
from alm_engine.allocation.statistics import class_statistics
from alm_engine.api.portfolio import (
    allocate,
    asset_scr,
    estimation_risk,
    generated_returns,
    problem_of,
    universe,
)
from alm_engine.cli import app
from alm_engine.errors import InputError
from alm_engine.readers.history import read_history
from alm_engine.readers.table.file import UserFile
from alm_engine.study.file import example, from_toml, to_toml

SEVEN = example("seven-classes")
COARSE = SEVEN.with_values({"portfolio.step": 0.02, "portfolio.resamples": 12})


def with_history(path, columns=None):
    history = read_history(UserFile.open(path))
    history = history.select(columns or history.names)
    return SEVEN.with_values(history_changes(SEVEN.portfolio, history, path.name))


def test_seven_classes_gives_the_grid_and_the_picks_of_catalanos_inputs():
    # Recomputed from Catalano (2023), Tables 2.2 and 2.3.
    result = CliRunner().invoke(app, ["portfolio", "seven-classes", "--json"])
    found = json.loads(result.stdout)
    assert found["count"] == 216_091
    for name, mean, volatility in (
        ("today", 0.02044, 0.05957),
        ("prudent", 0.01777, 0.04775),
        ("same_risk", 0.02090, 0.05956),
        ("aggressive", 0.02345, 0.07209),
    ):
        assert found[name]["mean"] == pytest.approx(mean, abs=5e-6)
        assert found[name]["volatility"] == pytest.approx(volatility, abs=5e-6)
    assert list(found["prudent"]["weights"].values()) == [0.14, 0.11, 0.12, 0, 0.03, 0.24, 0.36]
    assert list(found["aggressive"]["weights"].values()) == [
        0.17,
        0.11,
        0.12,
        0.11,
        0.03,
        0.17,
        0.29,
    ]


def test_each_constraint_raises_the_least_variance():
    found = markowitz(problem_of(SEVEN), 0.0)
    free = found.named["Minimum variance"].risk[0]
    assert free == pytest.approx(0.0053, abs=5e-5)  # The paper prints 0.6% from unrounded inputs.
    long_only, reachable = (frontier.risk[0] for frontier in found.frontiers.values())
    assert free < long_only < reachable < allocate(SEVEN).named.risk[1]


@pytest.mark.parametrize(("risk_free", "safest"), [(0.0, True), (0.0205, False)])
def test_cash_has_the_best_ratio_until_the_risk_free_return_nears_its_own(risk_free, safest):
    problem = problem_of(example("demo").with_values({"portfolio.draws": 512}))
    found, returns = markowitz(problem, risk_free), problem.universe.returns
    tangent = np.linalg.solve(np.cov(returns.T), returns.mean(axis=0) - risk_free)
    np.testing.assert_allclose(
        found.named["Best ratio"].weights[0], tangent / tangent.sum(), atol=1e-8
    )
    assert found.best_ratio_is_safest == safest


def test_typed_returns_have_the_typed_moments_and_scale_with_the_period():
    typed = SEVEN.portfolio.typed
    given = np.array([(c.mean, c.volatility, c.skewness, c.kurtosis) for c in typed.classes]).T
    for period, count in (("half_year", 1), ("year", 2)):
        returns = universe(SEVEN.with_values({"portfolio.period": period})).returns
        np.testing.assert_allclose(returns.mean(axis=0), count * given[0])
        np.testing.assert_allclose(returns.std(axis=0, ddof=1), count**0.5 * given[1])
        np.testing.assert_allclose(stats.skew(returns), given[2] / count**0.5, atol=1e-3)
        np.testing.assert_allclose(stats.kurtosis(returns), given[3] / count, atol=1e-3)
        np.testing.assert_allclose(np.corrcoef(returns.T), typed.correlations, atol=1e-9)


@pytest.mark.parametrize(("period", "years"), [("year", 1), ("quarter", 0.25)])
def test_without_risk_or_premium_every_generated_class_earns_the_curve(period, years):
    quiet = {
        f"market.{key}": 0.0
        for key in (
            *("rates.hull_white.volatility", "inflation.volatility", "inflation.risk_premium"),
            *("equity.volatility", "equity.risk_premium"),
        )
    }
    study = example("demo").with_values(
        quiet | {"market.rates.model": "hull_white", "portfolio.draws": 128}
    )
    returns = generated_returns(study, period, ["bonds", "linkers", "equity", "cash"])
    np.testing.assert_allclose(returns, 1 / study.market.curve.discount(years) - 1, atol=1e-10)


def test_the_market_scr_worked_by_hand():
    study = SEVEN.with_values({"market.curve": {"maturities": [1], "rates": [0.02]}})
    scr = asset_scr(study, universe(study))
    np.testing.assert_allclose(scr(np.eye(7)[[0, 1, 3]]), [0.39, 0.25, 0.49])
    equity, real_estate = 0.5 * 0.39, 0.5 * 0.25
    mixed = np.sqrt(equity**2 + real_estate**2 + 1.5 * equity * real_estate)
    assert scr(np.array([[0.5, 0.5, 0, 0, 0, 0, 0]])) == pytest.approx(mixed)
    # Five years rated A: rates rise by 55% of 2%, and the spread charge is independent. It is
    # 1.4% for each year of modified duration.
    spread = 0.014 * 5 / 1.02
    assert scr(np.eye(7)[[5]]) == pytest.approx(np.hypot(1 - (1.02 / 1.031) ** 5, spread))


@pytest.mark.parametrize("limit", [10**6, 0], ids=["grid", "solver"])
def test_the_scr_cap_holds_back_the_aggressive_pick(limit):
    scr = asset_scr(SEVEN, universe(SEVEN))
    cap = float(scr(allocate(COARSE).named.weights)[0])
    found = allocate(
        COARSE.with_values({"portfolio.scr_cap": cap, "portfolio.max_allocations": limit})
    )
    assert cap - 0.003 < scr(found.efficient.weights).max() <= cap + 1e-9
    assert found.named.mean[3] < allocate(COARSE).named.mean[3]


def test_a_history_is_stored_whole_and_tested_for_normality(reference_data):
    study = with_history(reference_data / "market" / "edhec.csv")
    assert from_toml(to_toml(study)) == study
    raw = np.loadtxt(
        reference_data / "market" / "edhec.csv", delimiter=",", skiprows=1, usecols=range(1, 14)
    )
    found = class_statistics(universe(study).returns)
    np.testing.assert_allclose(found.moments.skewness, stats.skew(raw))
    assert found.shapiro_p_value[1] == pytest.approx(stats.shapiro(raw[:, 1]).pvalue)
    assert found.shapiro_p_value[0] < 1e-6 < 0.05 < found.shapiro_p_value[1]
    quarters = universe(study.with_values({"portfolio.period": "quarter"})).returns
    np.testing.assert_allclose(
        quarters, (1 + raw[:150]).reshape(50, 3, 13).prod(axis=1) - 1, atol=1e-12
    )
    with pytest.raises(InputError, match="too short: it holds 12 yearly returns, and 13 classes"):
        allocate(study.with_values({"portfolio.period": "year"}))


def test_series_of_unequal_length_keep_their_common_dates(reference_data):
    study = with_history(reference_data / "market" / "managers.csv", ["HAM1", "HAM6", "US 10Y TR"])
    assert len(universe(study).returns) == 64
    found = picks_by_measure(problem_of(study))
    assert "needs 200 returns and has 64" in found["tvar"]
    assert found["cornish_fisher_var"].searched == 1 + 6 * sum(range(8))


def correlated(value, *pairs):
    matrix = np.eye(7)
    for i, j in pairs:
        matrix[i, j] = matrix[j, i] = value
    return {"portfolio.typed.correlations": matrix.tolist()}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (correlated(1, (0, 2)), "singular: the returns of 'Equity' and 'Diversified'"),
        (correlated(-0.9, (0, 1), (0, 6), (1, 6)), "'Property' and 'Government' contradict"),
        ({f"portfolio.typed.classes.{n}.volatility": 0 for n in (5, 6)}, "have no volatility"),
        ({"portfolio.typed.classes.0.skewness": 3}, "cannot be given a skewness"),
        ({"portfolio.typed.classes.0.minimum": 0.4}, "turnover of 46%"),
        ({"portfolio.typed.classes.0.group": "risky"}, "'risky', which has no bounds"),
        ({"portfolio.typed.classes.0.weight": 0.2}, "add up to 100%, not 103%"),
        ({"portfolio.source": "history"}, "holds no history"),
        ({"portfolio.source": "scenarios", "portfolio.period": "day"}, "no daily returns"),
    ],
)
def test_bad_inputs_name_their_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        allocate(SEVEN.with_values(changes))


def test_a_class_can_be_added_and_removed():
    larger = SEVEN.with_values(with_class(SEVEN.portfolio.typed, "Gold"))
    assert universe(larger).names[-1] == "Gold"
    back = universe(larger.with_values(without_class(larger.portfolio.typed, 7)))
    np.testing.assert_allclose(back.today, universe(SEVEN).today)
    np.testing.assert_array_equal(back.returns, universe(SEVEN).returns)


def test_sobol_indices_of_small_moves_are_the_squared_slopes():
    study = SEVEN.with_values({"portfolio.turnover": 0.02})
    classes = universe(study)
    exposure = np.cov(classes.returns.T) @ classes.today
    slopes = exposure - classes.today @ exposure
    np.testing.assert_allclose(
        sobol(problem_of(study)).total, slopes**2 / (slopes @ slopes), atol=0.01
    )


@pytest.mark.parametrize("shocked", ["mean", "volatility"])
def test_a_shock_gives_the_picks_of_the_shocked_study(shocked):
    found = shocked_picks(problem_of(COARSE), (0,), shocked)
    key = f"portfolio.typed.classes.0.{shocked}"
    for position in (0, -1):
        changed = COARSE.with_values({key: COARSE.value(key) * (1 + SHOCKS[position])})
        np.testing.assert_array_equal(found[position], allocate(changed).named.weights[1:])
    assert (found[0] != found[-1]).any()


def test_resampled_picks_never_beat_the_frontier():
    found, best = estimation_risk(COARSE), allocate(COARSE).named
    assert found.observations == 40
    assert (found.risk[:, 0] >= best.risk[1] - 1e-12).all()
    assert (found.mean[:, 2] <= best.mean[3] + 1e-12).all() and found.mean[:, 2].std() > 0
    assert found.equal_weights.mean == pytest.approx(0.176 / 7)


@settings(max_examples=25)
@given(
    st.fixed_dictionaries(
        {
            "measure": st.sampled_from(RISK_MEASURES),
            "confidence": st.sampled_from([0.8, 0.995, 0.9999]),
            "turnover": st.sampled_from([0, 0.005, 0.2, 2]),
            "step": st.sampled_from([0.05, 0.07, 0.5]),
            "max_allocations": st.sampled_from([0, 20_000]),
            "scr_cap": st.sampled_from([1, 0.09, 0]),
            "period": st.sampled_from(["year", "half_year"]),
            "typed.classes.0.volatility": st.sampled_from([0, 1e-8, 0.04, 1]),
            "typed.classes.3.mean": st.sampled_from([-0.5, 0.05, 1]),
            "typed.classes.1.minimum": st.sampled_from([0, 0.333, 1]),
        }
    )
)
def test_any_valid_study_gives_finite_picks_or_a_message(values):
    changes = {f"portfolio.{key}": value for key, value in values.items()}
    study = example("demo").with_values(changes | {"portfolio.source": "typed"})
    try:
        found = allocate(study)
    except InputError as error:
        assert any(cause in str(error) for cause in ("infeasible", "too short"))
        return
    picks = found.named.weights[1:]
    assert np.isfinite([found.named.mean, found.named.risk, *found.moments]).all()
    np.testing.assert_allclose(picks.sum(axis=1), 1, atol=1e-7)
    assert picks.min() >= 0 and picks[:, 1].min() >= values["typed.classes.1.minimum"] - 1e-9
    assert found.turnover.max() <= values["turnover"] + 1e-7
    assert (np.diff(found.named.risk[1:]) >= -1e-12).all()
