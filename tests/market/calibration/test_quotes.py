import numpy as np
import pytest
import QuantLib as ql

from alm_engine.errors import InputError
from alm_engine.market.calibration.credit import bond_spread, fit_credit
from alm_engine.market.calibration.options import fit_equity, fit_hull_white
from alm_engine.market.credit.pricing import cds_premium
from alm_engine.market.credit.section import Credit, Intensity
from alm_engine.market.curve import Curve
from alm_engine.market.rates.section import HullWhite
from alm_engine.market.section import RiskyAsset
from alm_engine.readers.quotes import read_quotes
from alm_engine.readers.table.file import UserFile
from alm_engine.study.file import example

BLANK = np.nan


def table(keys, rows):
    return dict(zip(keys.split(), np.array(rows, dtype=float).T, strict=True))


def quantlib_model(rate):
    """Hull-White on a flat curve, where every year is exactly one long."""
    days = ql.SimpleDayCounter()
    curve = ql.YieldTermStructureHandle(
        ql.FlatForward(0, ql.NullCalendar(), rate, days, ql.Compounded, ql.Annual)
    )

    def index(months):
        terms = (0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, days, curve)
        return ql.IborIndex("flat", ql.Period(months, ql.Months), *terms)

    return ql.HullWhite(curve, 0.07, 0.008), curve, index, days


@pytest.fixture(autouse=True)
def quantlib_date():
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = ql.Date(15, 1, 2026)
        yield


@pytest.mark.parametrize(
    ("rate", "convention"), [(0.03, "normal"), (-0.005, "normal"), (0.04, "lognormal")]
)
def test_swaption_quotes_from_quantlib_give_back_its_model(rate, convention):
    model, curve, index, days = quantlib_model(rate)
    kind, guess = (ql.Normal, 0.006) if convention == "normal" else (ql.ShiftedLognormal, 0.2)
    rows = []
    for expiry, tenor, strike in (
        (1, 5, None),
        (5, 10, None),
        (10, 2, rate + 0.01),
        (10, 20, rate - 0.01),
    ):
        terms = (ql.Period(expiry, ql.Years), ql.Period(tenor, ql.Years), ql.makeQuoteHandle(guess))
        legs = (index(12), ql.Period(1, ql.Years), days, days, curve)
        error = ql.BlackCalibrationHelper.RelativePriceError
        helper = ql.SwaptionHelper(*terms, *legs, error, strike or ql.nullDouble(), 1.0, kind)
        helper.setPricingEngine(ql.JamshidianSwaptionEngine(model))
        volatility = helper.impliedVolatility(helper.modelValue(), 1e-12, 200, 1e-4, 2.0)
        rows.append((expiry, tenor, volatility, strike or BLANK))
    quotes = table("expiry tenor volatility strike", rows)
    found = fit_hull_white("swaptions", quotes, convention, Curve.flat(rate), HullWhite())
    assert found.estimated.values == pytest.approx(
        {"reversion": 0.07, "volatility": 0.008}, rel=2e-3
    )
    np.testing.assert_allclose(found.fitted, found.quoted, rtol=1e-3)
    assert example("demo").with_values(found.changes).market.rates.model == "hull_white"


def test_cap_quotes_from_quantlib_give_back_its_model():
    model, curve, index, days = quantlib_model(0.03)
    rows = []
    for years in (2, 5, 10, 20):
        start = ql.Date(15, 7, 2026)
        dates = ql.MakeSchedule(start, ql.Date(15, 1, 2026 + years), ql.Period(6, ql.Months))
        cap = ql.Cap(ql.IborLeg([1.0], dates, index(6), days), [0.035])
        cap.setPricingEngine(ql.AnalyticCapFloorEngine(model))
        price, low, high = cap.NPV(), 0.001, 0.02
        for _ in range(40):
            middle = (low + high) / 2
            flat = ql.ConstantOptionletVolatility(
                0, ql.NullCalendar(), ql.Unadjusted, middle, days, ql.Normal
            )
            cap.setPricingEngine(
                ql.BachelierCapFloorEngine(curve, ql.OptionletVolatilityStructureHandle(flat))
            )
            low, high = (middle, high) if cap.NPV() < price else (low, middle)
        rows.append((years, low, 0.035))
    quotes = table("maturity volatility strike", rows)
    found = fit_hull_white("caps", quotes, "normal", Curve.flat(0.03), HullWhite())
    assert found.estimated.values == pytest.approx(
        {"reversion": 0.07, "volatility": 0.008}, rel=2e-3
    )


def test_a_merton_smile_gives_back_its_jumps():
    diffusion, intensity, mean, deviation = 0.12, 0.5, -0.15, 0.1
    rows = []
    for years in (0.5, 2):
        for strike in (0.8, 1.0, 1.15):
            price, chance = 0.0, np.exp(-intensity * years)
            for count in range(30):  # Merton's series.
                size = mean + deviation**2 / 2
                forward = np.exp(count * size - intensity * years * np.expm1(size))
                width = np.sqrt(diffusion**2 * years + count * deviation**2)
                price += chance * ql.blackFormula(ql.Option.Call, strike, forward, width)
                chance *= intensity * years / (count + 1)
            width = ql.blackFormulaImpliedStdDev(
                ql.Option.Call, strike, 1.0, price, 1.0, 0.0, 0.2, 1e-12
            )
            rows.append((years, strike, width / years**0.5))
    quotes = table("maturity moneyness volatility", rows)
    jumps = intensity * (mean**2 + deviation**2)
    assert fit_equity(quotes, "merton", RiskyAsset()).estimated.values == pytest.approx(
        {
            "volatility": np.sqrt(diffusion**2 + jumps),
            "intensity": intensity,
            "variance_share": jumps / (diffusion**2 + jumps),
            "bias": mean / np.hypot(mean, deviation),
        },
        rel=1e-3,
    )
    flat, regimes = (fit_equity(quotes, model, RiskyAsset()) for model in ("lognormal", "regimes"))
    assert flat.estimated.values["volatility"] == pytest.approx(
        quotes["volatility"].mean(), abs=2e-3
    )
    assert 1e-3 < regimes.error <= flat.error + 1e-4
    assert example("demo").with_values(regimes.changes).market.equity.model == "regimes"


def test_cds_and_bonds_together_split_default_from_liquidity():
    credit, curve = Credit(), Curve.flat(0.02)
    known = {"initial": 0.006, "long_run": 0.02, "reversion": 0.3, "liquidity": 0.004}
    model, loss = credit.bbb.intensity.model_copy(update=known), credit.loss_given_default
    rows = [
        (t, cds_premium(model, loss, curve, t), bond_spread(model, loss, curve, t))
        for t in (1, 3, 5, 10)
    ]
    found = fit_credit(table("maturity cds bond", rows), "BBB", credit, curve)
    applied = example("demo").with_values(found.changes).market.credit
    assert applied.model == "lmn"
    assert dict(applied.bbb.intensity) == pytest.approx(dict(model), rel=1e-4)


def test_a_level_intensity_follows_the_credit_triangle():
    steady = Intensity(
        initial=0.02, long_run=0.02, volatility=0, liquidity=0.003, liquidity_volatility=0
    )
    assert bond_spread(steady, 0.6, Curve.flat(0.03), 7) == pytest.approx(0.02 * 0.6 + 0.003)
    found = fit_credit(
        table("maturity cds bond", [(5, 0.006, BLANK)]), "A", Credit(), Curve.flat(0.03)
    )
    assert found.estimated.values == pytest.approx({"initial": 0.006 / 0.6}, rel=0.01)


@pytest.mark.parametrize(
    ("row", "convention", "cause"),
    [
        ((5, 5, 0.25, BLANK), "normal", "Is it lognormal"),
        ((5, 5, 0.25, -0.01), "lognormal", "need positive rates"),
        ((5, 2.5, 0.007, BLANK), "normal", "whole years"),
        ((BLANK, 5, 0.007, BLANK), "normal", "Quote 1: 'Expiry'"),
        ((1, 5, 0.001, 0.3), "normal", "no time value"),
    ],
)
def test_bad_quotes_name_their_cause(row, convention, cause):
    quotes = table("expiry tenor volatility strike", [row])
    with pytest.raises(InputError, match=cause):
        fit_hull_white("swaptions", quotes, convention, Curve.flat(0.03), HullWhite())


def test_a_matrix_reads_as_the_list_does():
    listed = "Expiry;Tenor;Vol (bp)\n6M;5Y;70,5\n6M;10Y;66\n5Y;10Y;64\n"
    matrix = ",5Y,10Y\n6M,70.5,66\n5Y,,64\n"
    with pytest.raises(InputError, match="volatility_unit"):
        read_quotes(UserFile.pasted(matrix), "swaptions", normal=True)
    for file in (UserFile.pasted(listed), UserFile.pasted(matrix, {"volatility_unit": "bp"})):
        found = read_quotes(file, "swaptions", normal=True)
        expected = [[0.5, 0.5, 5], [5, 10, 10], [0.00705, 0.0066, 0.0064], [BLANK] * 3]
        np.testing.assert_allclose(list(found.values()), expected)
