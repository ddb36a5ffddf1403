import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from alm_engine.compute.streams import Block
from alm_engine.errors import InputError
from alm_engine.market.curve import Curve
from alm_engine.market.generator import central, generate
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import Market
from alm_engine.section import Section
from tests.market.sets import RATE_MODELS, STILL, arrays, assert_mean, market_with, simulate

RICH = {
    "equity.model": "merton",
    "property.model": "regimes",
    "inflation.model": "linked",
    "dependence.copula": "student",
    "sampling": "sobol",
}


@pytest.mark.parametrize(
    "changes", [{}, RICH, {"rates.model": "cir_plus_plus", "credit.model": "lmn"}]
)
def test_paths_depend_on_neither_horizon_nor_maturities_nor_count(changes):
    small = arrays(simulate(changes, Grid(3, 2, 2), 10, "real_world"))
    large = arrays(simulate(changes, Grid(6, 2, 12), 128, "real_world"))
    for name, values in small.items():
        assert large[name][tuple(map(slice, values.shape))] == pytest.approx(values, rel=1e-11), (
            name
        )


def test_changing_the_equity_model_leaves_the_other_draws():
    before = arrays(simulate({}, Grid(5, 1, 5), 16))
    after = arrays(simulate({"equity.model": "merton"}, Grid(5, 1, 5), 16))
    assert [name for name in before if not np.array_equal(before[name], after[name])] == ["equity"]


@pytest.mark.parametrize("inflation", ["mean_reverting", "linked"])
@pytest.mark.parametrize("model", RATE_MODELS)
def test_without_volatility_the_path_is_the_certainty_equivalent(model, inflation):
    market = market_with(STILL | {"rates.model": model, "inflation.model": inflation})
    grid = Grid(10, 2, 10)
    paths, expected = (
        generate(market, grid, Block(1, 0, 1), "risk_neutral"),
        central(market, grid, "risk_neutral"),
    )
    for name in ("discount", "real_discount", "cash", "cpi", "equity", "property"):
        assert getattr(paths, name) == pytest.approx(getattr(expected, name), rel=1e-10), name


@pytest.mark.parametrize(
    "model", ["black_karasinski", "hull_white", "cir_plus_plus", "nelson_siegel"]
)
def test_fitted_models_open_on_the_curve(model):
    market = market_with({"rates.model": model, "curve.shift": -0.03})
    opening = central(market, Grid(1, 2, 60)).discount[0, 0]
    assert opening == pytest.approx(market.curve.discount(np.arange(121) / 2), rel=1e-12)


@pytest.mark.parametrize("inflation", ["mean_reverting", "linked"])
@pytest.mark.parametrize("model", ["black_karasinski", "hull_white", "cir_plus_plus"])
def test_linkers_are_martingales_under_a_strong_correlation_with_rates(model, inflation):
    matrix = np.eye(8)
    matrix[0, 2] = matrix[2, 0] = 0.8
    changes = {
        "rates.model": model,
        "inflation.model": inflation,
        "inflation.volatility": 0.02,
        "dependence.correlations": matrix.tolist(),
        "sampling": "antithetic",
    }
    paths = simulate(changes, Grid(10, 1, 20), 4096)
    deflated = paths.real_discount[:, 10, [0, 10]] * (paths.cpi / paths.cash)[:, 10:]
    assert_mean(deflated, paths.real_discount[0, 0, [10, 20]], paths.groups)
    assert np.log(paths.cpi[:, 10]).var() == pytest.approx(paths.cpi_variance[10], rel=0.1)


def test_real_rates_take_beta_of_each_nominal_move():
    """Planchet §2.5."""
    changes = {"rates.model": "hull_white", "inflation.model": "linked", "inflation.beta": 0.3}
    paths = simulate(changes | {"inflation.volatility": 0}, Grid(5, 1, 10), 2, "real_world")
    nominal, real = (np.diff(np.log(x), axis=0) for x in (paths.discount, paths.real_discount))
    assert real == pytest.approx(0.3 * nominal, abs=1e-12)


def test_inflation_volatility_is_that_of_a_late_year():
    paths = simulate(
        {"inflation.model": "linked", "rates.model": "hull_white"}, Grid(60, 1, 1), 2048
    )
    observed = np.log(paths.cpi[:, -1] / paths.cpi[:, -2]).std()
    assert observed == pytest.approx(paths.inflation_volatility, rel=0.05)


def test_an_inflation_surprise_pays_linkers_without_moving_opening_prices():
    base, hit = (central(market_with({"inflation.surprise": s}), Grid(5, 1, 10)) for s in (0, 0.04))
    assert hit.real_discount[0, 0] == pytest.approx(base.real_discount[0, 0])
    gain = (
        hit.cpi[0, 1] * hit.real_discount[0, 1, 9] / (base.cpi[0, 1] * base.real_discount[0, 1, 9])
    )
    assert np.log(gain) == pytest.approx(0.04 * (1 - np.exp(-3.5)) / 0.35)


def test_a_shifted_curve_equals_a_refit_of_hull_white():
    curves = Curve.from_rates([1, 9], [-0.01, 0.04]), Curve.from_rates([1, 9], [0.01, 0.06])
    moved, refit = (
        simulate({"rates.model": "hull_white", "curve": curve}, Grid(8, 2, 10), 5)
        for curve in (curves[0].model_copy(update={"shift": 0.02}), curves[1])
    )
    for name, values in arrays(refit).items():
        assert getattr(moved, name) == pytest.approx(values, rel=1e-10), name


@pytest.mark.parametrize("model", ["lognormal", "merton"])
def test_equity_earns_its_premium_and_the_expected_path_shows_it(model):
    paths = simulate({"equity.model": model}, Grid(2, 2, 1), 8192, "real_world")
    assert_mean(paths.equity[:, -1] / paths.cash[:, -1], np.exp(2 * 0.045))
    mean = central(market_with({"equity.model": model}), Grid(2, 2, 1), expected=True)
    assert mean.equity[0, -1] / mean.cash[0, -1] == pytest.approx(np.exp(2 * 0.045))


def test_the_term_premium_is_the_sharpe_ratio_of_hull_white_bonds():
    changes = {"rates.model": "hull_white", "rates.term_premium": 0.3, "sampling": "antithetic"}
    paths = simulate(changes, Grid(1, 12, 10), 2048, "real_world")
    excess = paths.discount[:, 1, 119] / paths.discount[:, 0, 120] / paths.cash[:, 1] - 1
    assert excess.mean() / excess.std() * 12**0.5 == pytest.approx(0.3, rel=0.05)


@pytest.mark.parametrize(
    ("changes", "grid", "message"),
    [
        ({"rates.model": "nelson_siegel"}, Grid(5, 1, 5), "real-world model"),
        ({"curve": Curve.flat(-0.04)}, Grid(5, 1, 5), "Raise market.rates.black_karasinski.shift"),
        ({}, Grid(5, 5, 5), "Steps a year"),
        ({}, Grid(100, 12, 100), "limit is 100,000"),
        ({}, Grid(20, 12, 30), "Black-Karasinski would need"),
    ],
)
def test_what_cannot_be_done_is_explained(changes, grid, message):
    with pytest.raises(InputError, match=message):
        simulate(changes, grid, 1)


def _corners(section):
    """Each number at its default or at a bound, and any option."""
    choices = {}
    for name, value in section:
        display, kind = section.display(name), type(section).model_fields[name].annotation
        if isinstance(value, Section) and name not in ("curve", "imported", "targets"):
            choices[name] = _corners(value)
        elif isinstance(value, str):
            choices[name] = st.sampled_from(kind.__args__)
        elif isinstance(value, int | float):
            choices[name] = st.sampled_from([value, display.low, display.high])
    return st.fixed_dictionaries(choices).filter(lambda values: _valid(type(section), values))


def _valid(kind, values):
    try:
        return bool(kind(**values))
    except ValueError:
        return False


@settings(max_examples=60)
@pytest.mark.filterwarnings("error")
@given(
    _corners(Market()),
    st.sampled_from([0.0, -0.02, 0.03, 0.8]),
    st.sampled_from([0.0, 1.0]),
    st.sampled_from(["real_world", "risk_neutral"]),
)
def test_any_valid_market_gives_finite_positive_prices_or_a_message(values, rate, tie, measure):
    values["dependence"]["correlations"] = (tie + (1 - tie) * np.eye(8)).tolist()
    try:
        paths = generate(
            Market(**values, curve=Curve.flat(rate)), Grid(20, 1, 20), Block(1, 0, 8), measure
        )
    except InputError:
        return
    for name, array in arrays(paths).items():
        assert np.isfinite(array).all(), name
    assert min(paths.discount.min(), paths.real_discount.min(), paths.credit.min()) > 0
