from itertools import permutations

import numpy as np
import pytest

from alm_engine.assets.ladder import MATURITIES, even_ladder
from alm_engine.assets.opening import held_weights, opening_holdings
from alm_engine.assets.section import ASSET_CLASSES
from alm_engine.market.curve import Curve
from alm_engine.study.file import example, example_names
from alm_engine.study.stories import STORIES, moved, positions, told

BASE = example("demo").with_values(
    {
        "market.curve": Curve.flat(0.03),
        "market.credit.maturity": 5,
        "company.weights": {"bonds": 0.5, "linkers": 0.1, "equity": 0.2, "property": 0.1}
        | {"corporate": 0.1, "corporate_bbb": 0, "high_yield": 0, "cash": 0},
        "company.linker_duration": 10,
        "company.unrealised_gains.equity": 0.25,
    }
)


def tell(study, *names, baseline=BASE):
    for name in names:
        study = moved(baseline, study, {STORIES[name].lever: STORIES[name].position})
    return study


def price_moves(study, baseline=BASE):
    """Each held class's market value over the baseline's, checking that book values stayed."""
    old, new = (
        opening_holdings(s.company, 4e8, held_weights(s.company)) for s in (baseline, study)
    )
    assert new.book_value == pytest.approx(old.book_value)
    pairs = zip(ASSET_CLASSES, old.market_value, new.market_value, strict=True)
    return {name: after / before for name, before, after in pairs if before}


def test_a_crash_takes_30_percent_off_the_equity_held_and_nothing_else():
    others = dict.fromkeys(("bonds", "linkers", "property", "corporate"), 1)
    assert price_moves(tell(BASE, "equity_crash")) == pytest.approx(others | {"equity": 0.7})


def test_higher_rates_reprice_each_bond_by_its_maturity():
    yearly = 1.03 / 1.04
    assert price_moves(tell(BASE, "rates_up")) == pytest.approx(
        {
            "bonds": even_ladder(BASE.company.bond_duration) @ yearly**MATURITIES,
            "linkers": yearly**10,
            "corporate": yearly**5,
            "equity": 1,
            "property": 1,
        }
    )


def test_higher_rates_reprice_bond_lines_by_their_cash_flows():
    line = {"nominal": 100, "coupon": 0.03, "maturity": 2, "book_value": 100, "market_value": 100}
    holder = BASE.with_values({"company.bonds": [line]})
    study = tell(holder, "rates_up", baseline=holder)
    assert price_moves(study, holder)["bonds"] == pytest.approx(0.03 / 1.04 + 1.03 / 1.04**2)


def test_an_inflation_spike_lifts_linkers_by_the_extra_inflation_to_come():
    model = BASE.market.inflation
    extra = np.log((1.04 + model.initial) / (1 + model.initial))
    fading = (1 - np.exp(-10 * model.reversion)) / model.reversion
    moves = price_moves(tell(BASE, "inflation_spike"))
    assert (moves["linkers"], moves["bonds"]) == pytest.approx((np.exp(extra * fading), 1))


def test_worse_claims_leave_the_premium_alone():
    worse = tell(BASE, "worse_claims").liabilities.lines
    for old, new in zip(BASE.liabilities.lines, worse, strict=True):
        assert new.premium == pytest.approx(old.premium)
        assert new.expected_claims == pytest.approx(old.expected_claims + 0.05 * old.premium)


def test_stories_combine_to_one_study_in_any_order():
    names = ("rates_down", "equity_crash", "inflation_spike")
    assert len({tell(BASE, *order) for order in permutations(names)}) == 1


@pytest.mark.parametrize("name", example_names())
def test_all_stories_are_read_back_and_leave_no_trace(name):
    baseline = example(name)
    names = [story for story in STORIES if story != "rates_down"]
    study = tell(baseline, *names, baseline=baseline)
    assert told(baseline, study) == names
    for lever in positions(baseline, study):
        study = moved(baseline, study, {lever: 0.0})
    assert study == baseline


def test_edits_made_by_hand_outlive_a_story():
    edits = {"company.unrealised_gains.bonds": 0.07, "liabilities.lines.1.frequency": 0.09}
    study = tell(BASE.with_values(edits), "rates_up", "worse_claims")
    study = moved(BASE, study, {"rates": 0.0, "loss_ratio": 0.0})
    assert {key: study.value(key) for key in edits} == pytest.approx(edits)


def test_a_crash_lowers_the_units_but_not_the_amount_that_their_floor_guarantees():
    life, hit = BASE.life, tell(BASE, "equity_crash").life
    old, new = (max(fund.savings, key=lambda point: point.unit_linked) for fund in (life, hit))
    assert new.unit_linked == pytest.approx(old.unit_linked * (1 - 0.3 * life.assets.units.equity))
    assert new.unit_linked * new.floor == pytest.approx(old.unit_linked * old.floor) != 0
    pairs = zip(life.assets.holdings, hit.assets.holdings, strict=True)
    moves = {before.kind: after.market_value / before.market_value for before, after in pairs}
    assert (moves["equity"], moves["property"]) == pytest.approx((0.7, 1))
