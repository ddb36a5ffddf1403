import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from typer.testing import CliRunner

from alm_engine.cli import app
from alm_engine.commands.fit import MARKET_MODELS
from alm_engine.commands.fit_market import is_market_history
from alm_engine.errors import InputError
from alm_engine.market.calibration.apply import application
from alm_engine.market.calibration.fit import MODELS, back_test, fit_history
from alm_engine.market.calibration.history import History
from alm_engine.market.calibration.model import PROBABILITIES, Settings
from alm_engine.market.calibration.simulated import simulated_history
from alm_engine.market.pricing import excess_return_quantile
from alm_engine.study.file import example

# A flat curve leaves no trend in rates, and quick reversion shows within the history.
STUDY = example("demo").with_values(
    {
        "market.curve": {"maturities": [1], "rates": [0.03]},
        "market.rates.hull_white.reversion": 0.5,
        "market.rates.vasicek.reversion": 0.5,
        "market.rates.cir.reversion": 0.5,
        "market.rates.term_premium": 0.3,
    }
)


def monthly(values, kind, names=("x",)):
    dates = (np.datetime64("1900-01") + np.arange(len(values))).astype("datetime64[D]")
    return History(names, dates, np.reshape(values, (len(values), -1)), kind, "month")


def target_of(model):
    return "BBB" if model == "spread" else "equity"


@pytest.mark.parametrize("model", sorted(set(MODELS) - {"cir_plus_plus", "black_karasinski"}))
def test_a_fit_recovers_the_parameters_that_the_generator_ran_with(model):
    years = 60 if model == "nelson_siegel" else 150
    history = simulated_history(STUDY.market, model, target_of(model), years, 1)
    fit = fit_history(history, model, None, Settings())
    changes = application(fit, STUDY.market, target_of(model), cash_rate=0.03).changes
    applied, checked = STUDY.with_values(changes), 0
    for parameter in fit.estimated.parameters:
        name = parameter.key.replace("expected_return", "risk_premium")
        for key in (key for key in changes if key.endswith(f".{name}")):
            assert applied.value(key) == pytest.approx(
                STUDY.value(key), abs=3.5 * parameter.error
            ), key
            checked += 1
    assert checked >= 2
    volatility = next(p for p in fit.estimated.parameters if p.key.endswith("volatility"))
    assert volatility.error < 0.08 * volatility.value


def test_black_karasinski_recovers_an_euler_simulation():
    a, sigma, b, eta, rho, dt = 2.0, 0.15, 0.2, 0.2, 0.2, 1 / 240
    x, m, path = 0.0, 0.0, []
    for z, w in (np.random.default_rng(1).standard_normal((24_000, 2)) * dt**0.5).tolist():
        x, m = (
            x + a * (m - x) * dt + sigma * z,
            m - b * m * dt + eta * (rho * z + (1 - rho**2) ** 0.5 * w),
        )
        path.append(x)
    history = monthly(0.06 * np.exp(path[::20]) - 0.03, "rate")
    found = fit_history(
        history, "black_karasinski", None, Settings(level_reversion=b)
    ).estimated.parameters
    for parameter, truth in zip(found, (0.03, a, sigma, eta), strict=True):
        assert parameter.value == pytest.approx(truth, abs=3 * parameter.error)
    assert max(parameter.error / parameter.value for parameter in found[2:]) < 0.15


def test_cir_plus_plus_is_cir_on_the_shifted_rate():
    rates = simulated_history(STUDY.market, "cir", "", 150, 1).values
    plain = fit_history(monthly(rates, "rate"), "cir", None, Settings())
    shifted = fit_history(
        monthly(rates - 0.04, "rate"), "cir_plus_plus", None, Settings(shift=0.04)
    )
    assert shifted.estimated.values == pytest.approx(plain.estimated.values, rel=1e-3)
    np.testing.assert_allclose(back_test(shifted).bands, back_test(plain).bands - 0.04, atol=1e-4)
    with pytest.raises(InputError, match=r"needs rates above 0.00%. Choose CIR\+\+"):
        fit_history(monthly(rates - 0.04, "rate"), "cir", None, Settings())


def test_vasicek_is_the_regression_and_a_long_rate_is_damped():
    history = simulated_history(STUDY.market, "vasicek", "", 150, 1)
    line = stats.linregress(history.values[:-1, 0], history.values[1:, 0])
    long_run, reversion, volatility = fit_history(
        history, "vasicek", None, Settings()
    ).estimated.parameters
    assert reversion.value == pytest.approx(-12 * np.log(line.slope), rel=1e-3)
    assert reversion.error == pytest.approx(12 * line.stderr / line.slope, rel=0.1)
    assert long_run.value == pytest.approx(line.intercept / (1 - line.slope), rel=1e-3)
    long = fit_history(history, "hull_white", None, Settings(maturity=5)).estimated.values
    damping = (1 - np.exp(-5 * reversion.value)) / (5 * reversion.value)
    assert long["volatility"] * damping == pytest.approx(volatility.value, rel=1e-3)


def test_the_error_of_a_volatility_grows_with_the_kurtosis():
    logs = 0.03 * np.random.default_rng(1).standard_t(6, 1200)
    found = fit_history(monthly(np.expm1(logs), "returns"), "lognormal", None, Settings())
    volatility = found.estimated.parameters[1]
    assert volatility.value == pytest.approx(logs.std() * 12**0.5, rel=1e-5)
    relative = np.sqrt((stats.kurtosis(logs) + 2) / (4 * len(logs)))
    assert volatility.error == pytest.approx(volatility.value * relative, rel=1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_the_back_test_has_not_seen_what_it_forecasts(model):
    history = simulated_history(STUDY.market, model, target_of(model), 16, 2)
    fit = fit_history(history, model, None, Settings())
    test = back_test(fit)
    assert (np.diff(test.bands, axis=0) > 0).all() and test.forecast_dates[0] > test.dates[
        test.seen - 1
    ]
    if (
        model != "inflation"
    ):  # One month on, the median is near the last value, and the band narrow.
        median, low = (test.bands[PROBABILITIES.index(p)] for p in (0.5, 0.05))
        assert (
            abs(median[0] - test.observed[test.seen - 1]) < (median - low)[0] < (median - low)[-1]
        )
    if model in ("vasicek", "lognormal", "inflation"):
        later = (
            history.values * np.where(history.dates > test.dates[test.seen - 1], 1.5, 1)[:, None]
        )
        other = fit_history(History(**vars(history) | {"values": later}), model, None, Settings())
        np.testing.assert_array_equal(back_test(other).bands, test.bands)


@pytest.mark.parametrize("model", ["merton", "regimes", "lognormal"])
def test_forecast_bands_are_the_quantiles_of_the_generators_law(model):
    asset = STUDY.market.equity.model_copy(update={"model": model})
    shape = {"merton": dict(asset.jumps), "regimes": dict(asset.regimes)}.get(model, {})
    values = {"expected_return": asset.risk_premium, "volatility": asset.volatility} | shape
    bands = MODELS[model].forecast(values, None, Settings(), np.array([2.0]))[1:-1, 0]
    expected = [excess_return_quantile(asset, level, 2) for level in PROBABILITIES[1:-1]]
    np.testing.assert_allclose(np.log(bands), expected, atol=0.015)


def test_a_volatility_beyond_the_models_bounds_is_flagged():
    returns = np.expm1(0.5 * np.random.default_rng(1).standard_normal(60))
    found = fit_history(monthly(returns, "returns"), "lognormal", None, Settings()).estimated
    assert "Volatility" in found.warnings[0] and np.isnan(found.parameters[1].error)


def test_a_price_index_without_income_leaves_the_risk_premium_alone():
    index = simulated_history(STUDY.market, "lognormal", "equity", 16, 2)
    prices = monthly(index.values, "price")
    bare, whole = (
        fit_history(prices, "lognormal", None, Settings(income_yield=y)) for y in (0, 0.03)
    )
    gap = whole.estimated.values["expected_return"] - bare.estimated.values["expected_return"]
    assert gap == pytest.approx(0.03, abs=1e-5)
    assert "market.equity.risk_premium" not in application(bare, STUDY.market, "equity").changes
    assert "market.equity.risk_premium" in application(whole, STUDY.market, "equity").changes


@given(
    model=st.sampled_from(sorted(set(MODELS) - {"black_karasinski"})),
    count=st.sampled_from([1, 5, 40, 150]),
    size=st.sampled_from([0, 1e-9, 0.002, 0.3]),
    level=st.sampled_from([-0.02, 0.03, 0.9]),
)
def test_any_history_gives_finite_values_or_a_message(model, count, size, level):
    values = level + size * np.random.default_rng(count).standard_normal((count, 4))
    history = monthly(values, MODELS[model].kinds[-1], ("1Y", "2Y", "5Y", "10Y"))
    try:
        fit = fit_history(history, model, "1Y", Settings())
        assert np.isfinite(list(fit.estimated.values.values())).all()
        assert np.isfinite(back_test(fit).bands).all()
    except InputError as error:
        assert str(error).endswith((".", "?"))


@pytest.mark.parametrize(
    ("name", "flags", "model", "key", "expected"),
    [
        ("cac40_daily.csv", ["--series", "price"], "lognormal", "volatility", 0.182),
        ("IRLTLT01FRM156N.csv", ["--start", "1999"], "vasicek", "volatility", 0.00596),
        ("insee_ipc_valeurs_mensuelles.csv", [], "inflation", "long_run", 0.0159),
    ],
)
def test_alm_fit_takes_market_files(reference_data, name, flags, model, key, expected):
    # The expected values are plain sample statistics of the files, to three figures.
    result = CliRunner().invoke(
        app, ["fit", str(reference_data / "market" / name), *flags, "--json"]
    )
    found = json.loads(result.stdout)
    assert found["model"] == model
    assert found["parameters"][key] == pytest.approx(expected, rel=0.03)


def test_market_files_are_told_from_claims(reference_data):
    assert set(MARKET_MODELS) == set(MODELS)
    assert all(map(is_market_history, (reference_data / "market").iterdir()))
    assert not is_market_history(reference_data / "claims" / "danish.csv")


@pytest.mark.parametrize(
    ("valued", "last"),
    [("2009-12-31", "2009-12-31"), ("2012-03-15", "2012-02-29"), ("0001-01-01", "0999-12-31")],
)
def test_a_simulated_history_ends_at_the_valuation_date(valued, last):
    market = STUDY.with_values({"market.valuation_date": valued}).market
    dates = simulated_history(market, "vasicek", "", 2, 1).dates
    assert (str(dates[-1]), len(dates)) == (last, 25)
