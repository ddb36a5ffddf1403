import numpy as np
import pytest
import QuantLib as ql

from alm_engine.assets.bond import Bond
from alm_engine.assets.bond_lines import amortised_cost, bond_lines, modified_durations
from alm_engine.errors import InputError

YEARS = np.arange(12)


def lines(rate, real_rate=0.0, **terms):
    bond = Bond(nominal=100, book_value=100, market_value=100, **terms)
    return bond_lines([bond], (1 + rate) ** -YEARS, (1 + real_rate) ** -YEARS)


@pytest.mark.parametrize("months", [3, 12, 41, 120])
@pytest.mark.parametrize("rate", [-0.01, 0.0, 0.04])
def test_price_accrued_coupon_and_duration_agree_with_quantlib(months, rate):
    today, days = ql.Date(15, 1, 2026), ql.Thirty360(ql.Thirty360.European)
    end = today + ql.Period(months, ql.Months)
    schedule = ql.MakeSchedule(end - ql.Period(11, ql.Years), end, ql.Period(1, ql.Years))
    peer = ql.FixedRateBond(0, 100, schedule, [0.05], days, ql.Unadjusted)
    quoted = ql.InterestRate(rate, days, ql.Compounded, ql.Annual)
    found = lines(rate, coupon=0.05, maturity=months / 12)
    clean = ql.BondFunctions.cleanPrice(peer, quoted, today)

    assert found.accrued[0] == pytest.approx(peer.accruedAmount(today))
    # Splitting a flow between year ends adds at most r²/8 of convexity.
    assert found.present.sum() == pytest.approx(clean + found.accrued[0], rel=rate**2 / 8 + 1e-12)
    if months >= 12:
        duration = ql.BondFunctions.duration(peer, quoted, ql.Duration.Modified, today)
        ours = modified_durations(found.fixed, found.present.sum(axis=1))[0]
        assert ours == pytest.approx(duration, abs=0.04)


@pytest.mark.parametrize("maturity", [0.3, 4.0, 6.5])
def test_a_floater_with_no_margin_is_worth_par(maturity):
    assert lines(0.05, kind="floating", maturity=maturity).present.sum() == pytest.approx(100)


def test_a_linker_is_priced_on_the_real_curve():
    found = lines(0.05, 0.01, kind="indexed", coupon=0.01, maturity=8)
    assert found.present.sum() == pytest.approx(100)


@pytest.mark.parametrize("spread", [-0.03, 0.0, 0.6])
def test_the_spread_comes_back_from_its_price(spread):
    found = lines(0.02, coupon=-0.0001, maturity=7.25)
    assert found.spreads(found.prices(np.array([spread])))[0] == pytest.approx(spread, abs=1e-10)


def test_a_discount_is_amortised_at_a_constant_yield():
    flows = lines(0.0, maturity=3).fixed
    book = amortised_cost(flows, np.array([100 / 1.1**3]))[0]
    np.testing.assert_allclose(book[:4], [100 / 1.1**3, 100 / 1.1**2, 100 / 1.1, 0])


def test_a_bond_with_no_value_is_named():
    bond = Bond(issuer="X", nominal=1, coupon=-0.05, maturity=30, book_value=1, market_value=1)
    with pytest.raises(InputError, match="'X' due in 30 years"):
        bond_lines([bond], np.ones(31), np.ones(31))
