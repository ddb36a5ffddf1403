import numpy as np
from pytest import approx
from scipy.optimize import brentq

from alm_engine.market.curve import Curve
from alm_engine.market.euro_curve import EURO_2025
from alm_engine.solvency.extrapolation import regulatory_curve
from alm_engine.solvency.interest import extrapolated_rates, last_liquid_forward, shocked_discount
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import Solvency
from tests.solvency.shocks import shocked_tail

RULES = rule_set("2027")
TAIL = RULES.interest.tail
KNOTS = [15, 20, 25, 30, 40, 50]
FAR = [21, 40, 60, 100, 150]


def percents(text):
    return np.array(text.split(), float) / 100


def above_par(factor, known, steps, rate):
    prices = known[-1] * factor**steps
    return rate * (known[1:].sum() + prices.sum()) + prices[-1] - 1


def bootstrap(maturities, swap_rates):
    """From yearly par swaps, with flat forwards in between."""
    years, prices = np.array(maturities), np.ones(1)
    for maturity, rate in zip(years, swap_rates, strict=True):
        steps = np.arange(1, maturity - prices.size + 2)
        factor = brentq(above_par, 1e-3, 2.0, (prices, steps, rate), xtol=1e-15)
        prices = np.append(prices, prices[-1] * factor**steps)
    return Curve.from_rates(years, prices[years] ** (-1 / years) - 1)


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
    far = extrapolated_rates(TAIL, SWAPS.spot(KNOTS), FAR)
    assert far == approx(percents("3.212 3.250 3.266 3.280 3.287"), abs=5e-6)


def test_eiopa_2027_curve_from_zero_rates():
    far = extrapolated_rates(TAIL, QUOTES[-6:], FAR)
    assert far == approx(percents("3.138 3.204 3.235 3.261 3.274"), abs=5e-6)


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
