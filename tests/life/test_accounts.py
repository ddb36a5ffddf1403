"""Cases worked by hand, on a flat curve with nothing random."""

import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.life.decrements import table_rates
from alm_engine.life.projection.paths import forward_path
from alm_engine.life.tables import MEN, WOMEN, MortalityTable
from tests.life.studies import (
    ALL_CASH,
    NO_BEHAVIOUR,
    NO_COSTS,
    NO_RESERVES,
    book_of,
    flat,
    only,
    small,
)

IMMORTAL = {"life.mortality.factor": 0.0, "life.policy.legal_minimum": False}
SAVER = {"age": 50, "euro": 1000.0, "euro_loading": 0.0}


def accounts(*changes, rate=0.04, years=1, equity_growth=None, **saver):
    plain = (flat(rate), ALL_CASH, NO_BEHAVIOUR, NO_COSTS, NO_RESERVES, IMMORTAL)
    book = book_of(small(*plain, only(SAVER | saver), *changes))
    paths = forward_path(years, book.opening.longest_maturity)
    if equity_growth is not None:
        paths.growth["amount"][0, :, 0] = np.array(equity_growth)[:, None] / (1 + rate)
    end = book.opening.repeated()
    ledger = end.run(book.terms, paths, np.zeros(1), years, record=True)
    assert end.state.values["balance_error"].max() < 1e-12
    return {name: ledger[name][0, :, 0] for name in ledger.dtype.names}


def shares(market, book, **more):
    line = {"market_value": market, "book_value": book}
    return {"life.assets.cash": 0.0, "life.assets.holdings": (line,)} | more


def test_the_contract_shares_85_percent_of_the_income():
    year = accounts(euro_loading=0.005)
    # 85% of 40, less a loading of 5; the insurer keeps 15% of 40 and the loading, less 25% tax.
    assert year["profit_share"][0] == pytest.approx(29)
    assert year["financial_margin"][0] == pytest.approx(6)
    assert year["net_result"][0] == pytest.approx(11 * 0.75)


def test_the_law_adds_90_percent_of_a_technical_profit_and_all_of_a_loss():
    legal = {"life.policy.legal_minimum": True, "life.product.profit_share": 0.0}
    assert accounts(legal, euro_loading=0.005)["profit_share"][0] == pytest.approx(34 + 4.5 - 5)
    costly = accounts(
        legal, {"life.product.policy_expense": 10.0, "market.inflation.volatility": 0.0}
    )
    expense = 10 * (1 + costly["inflation"][0])
    earned = costly["financial_result"][0]
    assert costly["profit_share"][0] == pytest.approx(0.85 * earned - expense)
    assert costly["financial_margin"][0] == pytest.approx(0.15 * earned)


def test_the_share_of_a_technical_profit_is_not_charged_to_the_financial_margin():
    year = accounts({"life.policy.legal_minimum": True}, rate=0.02, euro_loading=0.01)
    assert year["profit_share"][0] == pytest.approx(17 + 9 - 10)
    assert year["financial_margin"][0] == pytest.approx(0.15 * 20)


def test_the_guarantee_is_paid_whatever_the_assets_earn():
    year = accounts(rate=0.01, guaranteed_rate=0.03)
    assert year["savings"][0] == pytest.approx(1030)
    assert year["financial_margin"][0] == pytest.approx(-20)


def test_deaths_are_paid_in_mid_year_with_half_the_guaranteed_interest():
    year = accounts({"life.mortality.factor": 1.0}, guaranteed_rate=0.02)
    dying = 1 - 92196 / 92736  # TH00-02, ages 50 and 51
    assert year["paid"][0] == pytest.approx(1000 * dying * 1.01)
    assert year["euro_outgo"][0] == pytest.approx(1000 * dying * 1.01 * 1.04**0.5)


@pytest.mark.parametrize(
    ("gap", "lapse"),
    [(-0.07, 0.40), (-0.03, 0.25), (-0.01, 0.10), (0.005, 0.10), (0.02, 0.075), (0.05, 0.05)],
)
def test_dynamic_lapses_follow_the_acpr_corridor(gap, lapse):
    corridor = {"surrenders": (0.1,), "most_extra_lapses": 0.3, "most_lapses_avoided": 0.05}
    changes = {f"life.behaviour.{name}": value for name, value in corridor.items()}
    assert accounts(changes, last_rate=0.035 + gap)["surrenders"][0] == pytest.approx(1000 * lapse)


def test_the_reserve_reaches_policies_in_the_eighth_year_and_not_before():
    hoarding = {"life.policy.reserve_ceiling": 1.0, "life.policy.smoothing": 1.0}
    year = accounts(hoarding, years=9, last_rate=0.0)
    np.testing.assert_allclose(year["credited_rate"][:8], 0, atol=1e-15)
    assert year["credited_rate"][8] * 1000 == pytest.approx(year["profit_share"][0])


def test_the_reserve_is_drawn_to_serve_the_target_rate():
    year = accounts({"life.accounts.profit_reserve": 80.0}, rate=0.01, last_rate=0.045)
    assert year["credited_rate"][0] == pytest.approx((0.045 + 0.005) / 2)


def test_a_small_fall_builds_the_pre_by_thirds_and_a_deep_one_is_impaired():
    small_fall = accounts(shares(1000, 1000), rate=0.0, equity_growth=[0.85])
    assert (small_fall["income"][0], small_fall["financial_result"][0]) == pytest.approx((0, -50))
    deep = accounts(shares(1000, 1000), rate=0.0, equity_growth=[0.7])
    assert (deep["income"][0], deep["financial_result"][0]) == pytest.approx((-300, -300))


@pytest.mark.parametrize(("market", "realised"), [(1040, 0), (1100, 5), (1300, 75)])
def test_gains_are_realised_by_band(market, realised):
    free = shares(market, 1000) | {"life.policy.yield_corridor": 1.0}
    assert accounts(free, rate=0.0)["income"][0] == pytest.approx(realised)


@pytest.mark.parametrize(("market", "book_yield"), [(1100, 0.027), (1300, 0.031)])
def test_the_book_yield_stays_in_its_corridor(market, book_yield):
    assert accounts(shares(market, 1000), rate=0.0)["book_yield"][0] == pytest.approx(book_yield)


def test_the_corridor_spreads_gains_over_the_years_and_creates_no_income():
    year = accounts(shares(1500, 1000), {"life.horizon": 40}, rate=0.0, years=30)
    np.testing.assert_allclose(year["book_yield"][:4], [0.031, 0.033, 0.035, 0.037])
    # Markets earn nothing, so all income comes out of the opening gain.
    left = year["market_value"] - year["book_value"]
    np.testing.assert_allclose(year["income"].cumsum() + left, 500)
    assert left.min() >= 0 and year["book_yield"][-1] < 0.001


def test_gains_are_realised_for_the_guarantee_even_in_the_lowest_band():
    year = accounts(shares(1040, 1000), rate=0.0, guaranteed_rate=0.02)
    assert (year["income"][0], year["financial_margin"][0]) == pytest.approx((20, 0))


def test_a_gain_on_bonds_goes_to_the_capitalisation_reserve_and_not_to_savers():
    bond = {"nominal": 1100, "maturity": 5, "book_value": 1000, "market_value": 1100}
    sell = {
        "life.assets.bonds": (bond,),
        "life.assets.cash": 0.0,
        "life.assets.strategy": "move_now",
        "life.assets.target": dict.fromkeys(small().life.assets.target.model_fields_set, 0.0)
        | {"cash": 1.0},
    }
    year = accounts(sell, rate=0.0)
    assert (year["reserved_gains"][0], year["income"][0]) == pytest.approx((100, 0), abs=1e-9)


def test_an_annuity_follows_inflation_above_its_technical_rate_only():
    def rise(technical_rate):
        annuity = {"age": 70, "annuity": 100.0, "technical_rate": technical_rate}
        year = accounts(only(annuities=(annuity,)), years=2)
        return year["paid"][1] / year["paid"][0], year["inflation"][0]

    assert rise(0.05)[0] == pytest.approx(1)
    growth, inflation = rise(0.005)
    assert inflation > 0.01
    assert growth == pytest.approx((1 + inflation) / 1.005)


def test_a_deferred_annuity_with_reversion_is_provided_for_by_direct_summation():
    annuity = {"age": 60, "annuity": 1.0, "technical_rate": 0.02, "loading": 0.0, "deferral": 5}
    annuity |= {"reversion": 0.6, "spouse_age": 57}
    book = book_of(small(only(annuities=(annuity,))))
    man, woman = (
        np.pad(t.survivors[0], (0, 30))[age : age + 60] for t, age in ((MEN, 60), (WOMEN, 57))
    )
    man, woman = man / man[0], woman / woman[0]
    paying = man + 0.6 * woman * (1 - man)
    expected = sum((paying[t] + paying[t + 1]) / 2 / 1.02 ** (t + 0.5) for t in range(5, 59))
    assert book.opening.provisions(book.terms)[0, 0] == pytest.approx(expected, rel=1e-12)


def test_a_generation_table_is_read_along_the_nearest_year_of_birth():
    table = MortalityTable(
        first_age=60, generations=(1960, 1965), survivors=((0, 100, 90), (100, 99, 97))
    )
    np.testing.assert_allclose(
        table_rates(table, np.array([60]), 2025)[:4, 0], [0.01, 2 / 99, 1, 1]
    )
    assert table_rates(table, np.array([61]), 2022)[0, 0] == pytest.approx(0.1)
    with pytest.raises(InputError, match="starts at age 61 for a life aged 60"):
        table_rates(table, np.array([60]), 2020)
