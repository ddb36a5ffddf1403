from datetime import date

import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.market.euro_curve import EURO_2025
from alm_engine.readers.curve import TEMPLATE, read_curve
from alm_engine.readers.table.file import UserFile


def workbook(folder, year, **options):
    path = folder / "eiopa" / f"EIOPA_RFR_{year}1231_Term_Structures.xlsx"
    return read_curve(UserFile.open(path, options))


def pasted(text, **options):
    return read_curve(UserFile(text.encode(), "curve.csv", options)).curve


@pytest.mark.parametrize(
    ("year", "spots", "ufr", "alpha"),
    [
        (2015, [-0.157, 0.921, 1.527, 3.079], 0.042, 0.125837),
        (2022, [3.176, 3.092, 2.765, 3.037], 0.0345, 0.120275),
        (2025, [2.076, 2.863, 3.209, 3.311], 0.033, 0.073632),
    ],
)
def test_eiopas_workbooks(reference_data, year, spots, ufr, alpha):
    curve, day = workbook(reference_data, year)
    assert curve.spot([1, 10, 20, 60]) * 100 == pytest.approx(spots)
    assert (curve.ultimate_forward_rate, curve.alpha, curve.last_liquid_point) == (ufr, alpha, 20)
    assert day == date(year, 12, 31)
    assert (curve == EURO_2025) == (year == 2025)


def test_country_and_volatility_adjustment(reference_data):
    curve = workbook(reference_data, 2025, country="france", va="yes").curve
    assert (curve.rates[0], curve.volatility_adjustment) == (0.02216, 0.0014)
    assert (curve.basic().rates, curve.alpha) == (EURO_2025.rates, EURO_2025.alpha)


def test_a_users_extract(reference_data):
    path = reference_data / "eiopa" / "Curves_no_VA.csv"
    assert read_curve(UserFile.open(path)).curve.rates[9] == 0.03092
    assert read_curve(UserFile.open(path, {"country": "Hungary"})).curve.rates[0] == 0.13655


def test_a_history_of_curves_gives_the_chosen_day(reference_data):
    path = reference_data / "market" / "ECBYieldCurve_2006_2009.csv"
    curve, day = read_curve(UserFile.open(path, {"date": "2007-01-02", "values": "continuous"}))
    assert (day, curve.maturities[:3]) == (date(2007, 1, 2), (0.25, 0.5, 1))
    assert curve.spot(10) == pytest.approx(np.expm1(0.038942))


def test_what_is_not_a_curve_is_refused(reference_data):
    with pytest.raises(InputError, match="Smith-Wilson vectors"):
        read_curve(UserFile.open(reference_data / "eiopa" / "EIOPA_RFR_20251231_Qb_SW.xlsx"))
    with pytest.raises(InputError, match="stale"):
        workbook(reference_data, 2025, sheet="Spot_NO_VA_shock_UP")
    with pytest.raises(InputError, match="'Atlantis' is not one of"):
        workbook(reference_data, 2025, country="Atlantis")


@pytest.mark.parametrize(
    "text",
    [
        "maturity,rate\n0.5,0.02\n1,0.025\n10,0.03\n",
        "Courbe au 31/12\n\nMaturité;Taux (%)\n10;3,0\n1;2,5\n0,5;2,0\n0;1,9\n",
        "Tenor\tSpot\n6M\t2%\n1Y\t2.5%\n10 ans\t3%\n",
        "months,yield\n6,2.0\n12,2.5\n120,3.0\n",
        "0.5,0.02\n1,0.025\n10,0.03\n",
        "6M,1Y,10Y\n2.0,2.5,3.0\n",
        "Maturité;Taux (% par an)\n0,5;2,0\n1;2,5\n10;3,0\n",
        "maturity,Zero-coupon swap rate\n0.5,0.02\n1,0.025\n10,0.03\n",
        "maturity (m),rate\n6,0.02\n12,0.025\n120,0.03\n",
        "n,Horizon,rate\n1,0.5,0.02\n2,1,0.025\n3,10,0.03\n",
        "country,maturity,rate\nEuro,0.5,0.02\nEuro,1,0.025\nEuro,10,0.03\n",
        "term,continuously compounded rate\n0.5,0.01980263\n1,0.02469261\n10,0.0295588\n",
        f"term,Déflateur\n0.5,{1.02**-0.5}\n1,{1 / 1.025}\n10,{1.03**-10}\n",
        f"Curve,6M,1Y,10Y\nprice,{100 * 1.02**-0.5},{100 / 1.025},{100 * 1.03**-10}\n",
        f"term,discount factor\n0.5,{1.02**-0.5}\n1,{1 / 1.025}\n10,{1.03**-10}\n",
    ],
)
def test_ordinary_tables_give_the_same_curve(text):
    curve = pasted(text)
    assert curve.maturities == (0.5, 1, 10)
    assert curve.rates == pytest.approx((0.02, 0.025, 0.03))


def test_the_euro_settles_the_unit_of_an_extract():
    text = "Country,Euro,Turkey\n1,0.02,0.38\n2,0.022,0.35\n"
    assert pasted(text, country="Turkey").rates == (0.38, 0.35)


def test_an_overnight_point_is_read_and_a_stray_unit_is_flagged():
    assert pasted("tenor,rate\nO/N,1.9\n1Y,2\n").maturities == (1 / 365, 1)
    file = UserFile(b"maturity,rate\n1,2.0\n2,0.022\n10,2.8\n30,3\n", "curve.csv")
    read_curve(file)
    assert "jumps by 5.4% at 2 years" in file.record.warnings[0]


def test_par_rates_are_bootstrapped():
    prices = pasted("maturity,swap rate\n1,2%\n3,4%\n").discount([1, 2, 3])
    assert [1.02 * prices[0], 0.04 * prices.sum() + prices[2]] == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("maturity,rate\n1,0.02\n1,0.03\n", {}, "row 3.*repeats a maturity"),
        ("maturity,rate\n1,0.02\n2,\n", {}, "row 3.*has no value"),
        ("maturity,rate\n2026,0.02\n2027,0.03\n", {}, "not a maturity"),
        ("maturity,value\n1,0.98\n2,0.95\n3,0.92\n", {}, "discount factors, or rates"),
        ("maturity,up,down\n1,0.02,0.01\n2,0.03,0.01\n", {}, "no header names 'Rate'"),
        ("maturity,ZC\n5,0.88\n10,0.75\n30,0.41\n", {}, "discount factors, or rates"),
        ("maturity,ZC\n1,1.005\n2,1.009\n10,1.01\n", {}, "discount factors, or rates"),
        ("maturity,fwd rate\n1,0.02\n2,0.03\n", {}, "forward rates"),
        ("maturité;taux à terme\n1;2%\n2;3%\n", {}, "forward rates"),
        ("term,rate\n12,0.02\n24,0.022\n120,0.03\n", {}, "years or months"),
        ("maturity,rate\n1,0.05\n10,0.15\n30,0.2\n", {}, "a fraction or a percentage"),
        ("n,pillar,rate\n1,1,0.02\n2,10,0.03\n", {}, "no header names 'Maturity'"),
        ("Country,France,Spain\n1,0.02,0.02\n2,0.03,0.03\n", {}, "Country"),
        (TEMPLATE, {"va": "yes"}, "volatility adjustment"),
    ],
)
def test_doubt_is_named(text, options, message):
    with pytest.raises(InputError, match=message):
        pasted(text, **options)
