import numpy as np
import pytest
from pytest import approx

from alm_engine.errors import InputError
from alm_engine.market.curve import Curve
from alm_engine.market.euro_curve import EURO_2025
from alm_engine.solvency.extrapolation import (
    bootstrap,
    extrapolation_2027,
    regulatory_curve,
    smith_wilson,
    smith_wilson_alpha,
)
from alm_engine.solvency.interest import last_liquid_forward, shocked_discount, shocked_tail
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import Solvency

RULES = rule_set("2027")
TAIL = RULES.interest.tail
KNOTS = [15, 20, 25, 30, 40, 50]
FAR = [21, 40, 60, 100, 150]


def percents(text):
    return np.array(text.split(), float) / 100


# EIOPA's demonstration workbook of 19 May 2026, less its credit risk adjustment of 10 bp.
MATURITIES = [*range(1, 14), *KNOTS]
QUOTES = -0.001 + percents(
    "2.176 2.2621 2.3795 2.48 2.569 2.651 2.732 2.8 2.8631 2.927 2.979 3.027 3.0779 3.143 3.233 "
    "3.25 3.2431 3.206 3.131"
)
SWAPS = bootstrap(MATURITIES, QUOTES)


def test_eiopa_2027_curve_from_swaps():
    assert last_liquid_forward(TAIL, SWAPS.spot(KNOTS)) == approx(0.032248871278, abs=1e-12)
    assert SWAPS.spot([1, 2, 10, 20]) == approx(percents("2.076 2.163 2.863 3.209"), abs=5e-6)
    far = extrapolation_2027(TAIL, SWAPS.spot(KNOTS), FAR)
    assert far == approx(percents("3.212 3.250 3.266 3.280 3.287"), abs=5e-6)


def test_eiopa_2027_curve_from_zero_rates():
    far = extrapolation_2027(TAIL, QUOTES[-6:], FAR)
    assert far == approx(percents("3.138 3.204 3.235 3.261 3.274"), abs=5e-6)


def test_eiopa_swiss_curve_of_may_2019():
    liquid = percents(
        "-0.803 -0.814 -0.778 -0.725 -0.652 -0.565 -0.480 -0.391 -0.313 -0.214 -0.140 -0.067 "
        "-0.008 0.051 0.108 0.157 0.197 0.228 0.250 0.264 0.271 0.274 0.280 0.291 0.309"
    )
    years = np.arange(1, 26)
    rates = smith_wilson(years, liquid, 0.029, 0.128562, [26, 30, 40, 50, 60, 65])
    assert rates == approx(percents("0.337 0.501 0.961 1.318 1.573 1.673"), abs=0.3e-4)
    assert smith_wilson(years, liquid, 0.029, 0.128562, years) == approx(liquid, abs=1e-10)
    assert smith_wilson_alpha(years, liquid, 0.029, 65) == approx(0.12875, abs=1e-5)


def test_eiopa_euro_curve_of_december_2025():
    liquid = MATURITIES[:15]
    rates = smith_wilson(liquid, EURO_2025.spot(liquid), 0.033, EURO_2025.alpha)
    assert rates == approx(EURO_2025.rates, abs=0.2e-4)


def test_a_curve_already_at_its_limit_takes_the_least_speed():
    assert smith_wilson_alpha([1, 10], [0.03, 0.03], 0.03, 60) == 0.05


def test_impossible_curves_are_refused():
    with pytest.raises(InputError, match="2-year swap"):
        bootstrap([1, 2], [0.01, 1.5])
    with pytest.raises(InputError, match="negative price"):
        smith_wilson([19, 20], [0.1, 0.12], 0.03, 0.05)


def test_a_published_curve_is_extrapolated_anew_under_the_2027_rules():
    solvency = Solvency(long_market_rates=tuple(SWAPS.spot(KNOTS[2:])))
    curve = regulatory_curve(RULES, solvency, EURO_2025)
    assert curve.spot(FAR) == approx(percents("3.212 3.250 3.266 3.280 3.287"), abs=0.1e-4)
    assert curve.rates[:20] == approx(EURO_2025.rates[:20])
    # Read from the Smith-Wilson curve instead, the long rates are a few basis points too high.
    assert 0 < regulatory_curve(RULES, Solvency(), EURO_2025).spot(40) - curve.spot(40) < 6e-4
    assert regulatory_curve(RULES, solvency, curve) is curve
    assert regulatory_curve(rule_set("2026"), solvency, EURO_2025) is EURO_2025
    assert regulatory_curve(RULES, solvency, Curve.flat(0.02)) == Curve.flat(0.02)


def test_the_shift_and_the_volatility_adjustment_survive():
    rates = tuple(rate + 0.0014 for rate in EURO_2025.rates)
    changes = {"rates": rates, "volatility_adjustment": 0.0014, "shift": 0.01}
    curve = regulatory_curve(RULES, Solvency(), EURO_2025.model_copy(update=changes))
    plain = regulatory_curve(RULES, Solvency(), EURO_2025)
    assert curve.basic().spot(FAR) == approx(plain.spot(FAR) + 0.01)
    added = curve.spot([20, 21, 150]) - curve.basic().spot([20, 21, 150])
    assert added == approx([14e-4, 14e-4, 2e-4], abs=0.4e-4)


def test_shocking_the_extrapolated_curve_is_close_to_shocking_the_market_rates():
    solvency = Solvency(long_market_rates=tuple(SWAPS.spot(KNOTS[2:])))
    discount = regulatory_curve(RULES, solvency, EURO_2025).discount(np.arange(151))
    exact = shocked_tail(RULES, SWAPS.spot(KNOTS), FAR)
    for curve, rates in zip(shocked_discount(RULES, discount), exact, strict=True):
        assert curve[FAR] ** (-1 / np.array(FAR)) - 1 == approx(rates, abs=1e-4)
