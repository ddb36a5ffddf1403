import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.market.curve import Curve
from alm_engine.market.curve_fit import fit_nelson_siegel, fit_rate_model
from alm_engine.market.generator import central
from alm_engine.market.scenarios import Grid
from alm_engine.study.market_edits import DatedCurve, apply_curve
from tests.market.sets import market_with, study_with


def test_forwards_are_flat_between_and_beyond_the_points():
    curve = Curve.from_rates([1, 3], [0.01, 0.02])
    forward = (1.02**3 / 1.01) ** 0.5 - 1
    assert curve.spot([0, 0.5, 1, 3]) == pytest.approx([0.01, 0.01, 0.01, 0.02])
    assert curve.forward([1, 2.5, 50], [2, 3, 60]) == pytest.approx(forward)
    assert curve.discount([0, 2]) == pytest.approx([1, 1 / 1.01 / (1 + forward)])


def test_the_shift_is_in_every_reading():
    curve = market_with({"curve.shift": 0.01}).curve
    assert curve.spot([1, 10]) == pytest.approx([0.03076, 0.03863])
    assert curve.unshifted().spot(1) == pytest.approx(0.02076)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ({"maturities": [1, 2], "rates": [0.01]}, "2 maturities but 1 rates"),
        ({"maturities": [2, 1], "rates": [0.01, 0.01]}, "maturities must rise"),
        ({"maturities": [1], "rates": [2.5]}, "must be between"),
    ],
)
def test_bad_curves_are_refused(curve, message):
    with pytest.raises(InputError, match=message):
        study_with({"curve": curve})


def test_a_typed_curve_does_not_inherit_eiopas_credentials():
    curve = market_with({"curve": {"maturities": [1], "rates": [0.01]}}).curve
    assert (curve.name, curve.ultimate_forward_rate, curve.alpha) == ("Edited curve", 0, 0)


def test_nelson_siegel_recovers_its_own_parameters():
    times = np.arange(1.0, 31)
    slope = (1 - np.exp(-0.45 * times)) / (0.45 * times)
    rates = np.expm1(0.04 - 0.03 * slope + 0.02 * (slope - np.exp(-0.45 * times)))
    fit = fit_nelson_siegel(Curve.from_rates(times, rates))
    expected = {"level": 0.04, "slope": -0.03, "curvature": 0.02, "decay": 0.45}
    assert fit.parameters == pytest.approx(expected, abs=1e-6)
    assert fit.curve.spot(times) == pytest.approx(rates, abs=1e-8)


@pytest.mark.parametrize("model", ["vasicek", "cir"])
def test_loading_a_curve_refits_the_models_that_make_their_own(model):
    true = {"initial": 0.01, "long_run": 0.05, "reversion": 0.3}
    source = market_with({"rates.model": model, f"rates.{model}": true})
    times = np.arange(1, 31)
    curve = Curve.from_rates(
        times, central(source, Grid(1, 1, 30)).discount[0, 0, 1:] ** (-1 / times) - 1
    )
    rates = apply_curve(study_with({"rates.model": model}), DatedCurve(curve, None)).market.rates
    assert fit_rate_model(rates, curve).error < 1e-7
    assert {key: getattr(getattr(rates, model), key) for key in true} == pytest.approx(
        true, rel=1e-4
    )


def test_a_fit_keeps_the_volatility_adjustment_apart():
    adjusted = Curve(maturities=(1.0,), rates=(0.032,), volatility_adjustment=0.002)
    assert fit_nelson_siegel(adjusted).curve.basic().spot(10) == pytest.approx(0.03)
