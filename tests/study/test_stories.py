from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

from alm_engine.api.inputs import company_today
from alm_engine.api.plan import opening_coverage
from alm_engine.assets.ladder import MATURITIES, even_ladder
from alm_engine.assets.opening import held_weights, opening_holdings
from alm_engine.market.curve import Curve
from alm_engine.study.document import Study
from alm_engine.study.file import example, example_names, load_study
from alm_engine.study.stories import STORIES, at_rest, moved, offered, shock_between, told
from alm_engine.views.shocks import differences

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
        study = moved(baseline, study, STORIES[name].sizes())
    return study


def price_moves(study, baseline=BASE):
    """Each held class's market value over the baseline's, checking that book values stayed."""
    classes = baseline.asset_classes
    old, new = (
        opening_holdings(company, classes, 4e8, held_weights(company).vector(classes))
        for company in map(company_today, (baseline, study))
    )
    assert new.book_value == pytest.approx(old.book_value)
    pairs = zip(classes.names, old.market_value, new.market_value, strict=True)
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
    names = [story for story in offered(baseline) if story != "rates_down"]
    study = tell(baseline, *names, baseline=baseline)
    assert told(baseline, study) == names
    for size in shock_between(baseline, study).sizes():
        study = moved(baseline, study, {size: 0.0})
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


def test_stories_come_off_again_after_an_edit_to_what_they_moved():
    study = tell(BASE, "equity_crash", "new_rules").with_values(
        {"company.unrealised_gains.bonds": 0.07}
    )
    assert at_rest(BASE, study) is None
    study = moved(BASE, study, {"equity": 0.0, "new_rules": 0.0})
    assert study.solvency.rules == BASE.solvency.rules
    assert study.company.unrealised_gains["bonds"] == 0.07
    values = [[line.market_value for line in s.life.assets.holdings] for s in (study, BASE)]
    assert values[0] == pytest.approx(values[1])


def test_a_rise_in_rates_stored_by_the_released_pages_is_still_one_move():
    stored = load_study(Path(__file__).parents[1] / "compatibility" / "shifted-format-1.toml")
    baseline = example("demo")
    assert told(baseline, stored) == ["rates_up"]
    moves, edits = differences(baseline, stored)
    assert ([move.words for move in moves], edits) == (["+100 bp"], [])
    assert opening_coverage(stored) == pytest.approx(1.864862, rel=1e-6)
    assert moved(baseline, stored, {"rates": 0.0}).company == baseline.company


def test_only_the_stories_that_apply_are_offered():
    empty = Study.from_values({"format_version": 2})
    life, non_life = (
        empty.with_values({key: BASE.value(key) for key in keys})
        for keys in (["life"], ["liabilities", "company"])
    )
    always = {"inflation_spike", "rates_up", "rates_down", "new_rules"}
    expected = {empty: always, life: always | {"equity_crash"}, non_life: set(STORIES)}
    for baseline, keys in expected.items():
        assert set(offered(baseline)) == keys
        study = tell(baseline, *keys - {"rates_down"}, baseline=baseline)
        assert set(told(baseline, study)) == keys - {"rates_down"}
        assert at_rest(baseline, study) == baseline
