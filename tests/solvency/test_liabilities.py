from dataclasses import fields, replace
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.line import Line
from alm_engine.claims.section import Liabilities
from alm_engine.claims.segments import Segment
from alm_engine.claims.simulate import expected_lines
from alm_engine.market.curve import Curve
from alm_engine.solvency.company import AssetExposures, assess
from alm_engine.solvency.interest import shocked_discount
from alm_engine.solvency.liabilities import liability_side
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import RULE_SETS, Solvency
from alm_engine.study.file import example

RULES = rule_set("2026")
BARE = Solvency(
    catastrophe={"non_life": 0}, counterparties={"receivables": 0, "bank_balances": 0}, lapse=False
)


def flat(rate, steps=1):
    return (1 + rate) ** -(np.arange(10 * steps + 1) / steps)[None, None]


def hand_flows(gross=1.0):
    """One line at two dates: premium 100 then 120, a quarter unearned, and claims left to pay."""
    net = {
        "premium_written": [100, 120],
        "premium_earned": [100, 120],
        "unearned_premium": [25, 30],
        "claims_run_off": [[60, 40], [60, 40]],
        "unearned_run_off": [[15, 0], [18, 0]],
    }
    arrays = {field.name: np.zeros((1, 1, 2)) for field in fields(LiabilityFlows)}
    for name, values in net.items():
        arrays[name] = np.array([[values]], float)
        arrays[f"gross_{name}"] = gross * arrays[name]
    return LiabilityFlows(**arrays)


def side(solvency=BARE, segment="other_motor", rate=0.0, gross=1.0, rules=RULES, steps=1):
    lines = [Line(segment=segment)]
    return liability_side(rules, solvency, lines, hand_flows(gross), flat(rate, steps), steps)


def charge(premium, reserve):
    """Other motor: both standard deviations are 8%."""
    return 3 * 0.08 * np.sqrt(premium**2 + premium * reserve + reserve**2)


@pytest.mark.parametrize("steps", [1, 2])
def test_best_estimate_and_premium_risk_by_hand(steps):
    result = side(rate=0.04, steps=steps)
    claims = 60 / 1.04**0.5 + 40 / 1.04**1.5
    best_estimate = claims + 15 / 1.04**0.5
    assert result.best_estimate[0, 0] == approx(best_estimate)
    # The last year's volume continues its growth of 20%.
    assert result.underwriting.charges.premium_reserve[0] == approx(
        [charge(120, claims), charge(144, claims)]
    )
    assert result.underwriting.operational[0] == approx([0.03 * best_estimate, 3.6], rel=0.001)
    assert result.linear_mcr[0, 0] == approx(0.075 * (best_estimate + 100))
    assert result.mcr_floor == 2.7e6


def test_interest_loss_by_hand():
    charges = side(rate=0.04, steps=2).underwriting.charges
    base = 75 / 1.04**0.5 + 40 / 1.04**1.5
    assert charges.interest_up[0, 0] == approx(75 / 1.068**0.5 + 40 / 1.068**1.5 - base)
    assert charges.interest_down[0, 0] == approx(75 / 1.01**0.5 + 40 / 1.012**1.5 - base)


@pytest.mark.parametrize(("name", "cost", "taper"), [("2026", 0.06, 1), ("2027", 0.0475, 0.96)])
def test_risk_margin_by_hand(name, cost, taper):
    claims, cover, left = 60 / 1.04**0.5 + 40 / 1.04**1.5, 15 / 1.04**0.5, 40 / 1.04**0.5
    now = charge(25, claims) + 0.03 * (claims + cover)
    later = charge(0, left) + 0.03 * left
    assert side(rate=0.04, rules=rule_set(name)).risk_margin[0, 0] == approx(
        cost * (now / 1.04 + taper * later / 1.04**2)
    )


def test_reinsurer_default_by_hand():
    result = side(gross=2.0)
    assert result.recoverables[0, 0] == 115
    loss, p = 0.5 * (115 + 0.5 * charge(120, 100)), 0.0005
    variance = (p * (1 - p)) ** 2 / (2.5 * p - p * p) + 1.5 * p * (1 - p) / (2.5 - p) / 3
    assert result.underwriting.charges.default_type1[0, 0] == approx(3 * loss * variance**0.5)


def test_the_papers_shortcuts():
    solvency = Solvency(
        catastrophe={"non_life": 0}, counterparties={"method": "gross_less_net"}, risk_margin="flat"
    )
    result = side(solvency.model_copy(update={"lapse": False}), gross=1.5)
    assert result.underwriting.charges.default_type1[0, 0] == approx(0.5 * charge(120, 100))
    assert result.risk_margin[0, 0] == approx(0.08 * 115)


def test_entered_amounts_follow_premium_and_health_has_its_own_module():
    solvency = Solvency(catastrophe={"health": 10}, counterparties={"receivables": 0.05})
    charges = side(solvency, "medical_expense").underwriting.charges
    assert charges.health_catastrophe[0] == approx([10, 12])
    assert charges.health_lapse[0] == approx([0.4 * 10, 0.4 * 12])
    assert charges.default_type2[0, 0] == approx(5 * (0.95 * 0.15 + 0.05 * 0.9))
    assert charges.health_premium_reserve.all() and not charges.premium_reserve.any()


def test_splitting_a_line_in_two_changes_nothing():
    whole = hand_flows(1.5)
    parts = {k: np.concatenate([0.3 * v, 0.7 * v]) for k, v in vars(whole).items()}
    one, two = (
        liability_side(RULES, Solvency(), [Line()] * count, flows, flat(0.02))
        for count, flows in ((1, whole), (2, replace(whole, **parts)))
    )
    assert two.risk_margin == approx(one.risk_margin)
    for name, amount in vars(one.underwriting.charges).items():
        assert getattr(two.underwriting.charges, name) == approx(amount)


def test_assets_join_the_liabilities():
    liabilities = side()
    value = np.array([100, 0, 40, 20, 10, 0, 0, 30.0])
    only = np.eye(8)
    debt = 9 * only[0], -4 * only[0], 2 * only[4], 3 * only[4] + 4 * only[5]
    others = 15.6 * only[2], 0 * value, 5 * only[3], 5 * only[2] + 2.5 * only[4]
    assets = AssetExposures(value, *debt, *others)
    result = assess(
        RULES,
        BARE,
        liabilities,
        assets,
        basic_own_funds=80,
        tax_rate=0.25,
        deferred_tax_liability=2,
    )
    found = {name: amount[0, 0] for name, amount in result.requirement.sub_modules.items()}
    expected = {"equity": 15.6, "property": 5, "spread": 2, "concentration": 5, "currency": 7.5}
    expected["interest"] = 9 + liabilities.underwriting.charges.interest_up[0, 0]
    assert {name: found[name] for name in expected} == approx(expected)
    assert result.requirement.tax_adjustment[0, 0] == -2
    assert result.mcr[0, 0] == 2.7e6


@given(
    name=st.sampled_from(RULE_SETS),
    segment=st.sampled_from(get_args(Segment)),
    rate=st.sampled_from([-0.3, -0.01, 0.0, 0.03, 0.9]),
    changes=st.sampled_from(
        [
            {},
            {"frequency": 0},
            {"past_years": 0},
            {"pattern": (1.0,)},
            {"book": "run_off", "lapse_rate": 1},
            {"reinsurance": {"quota_share": 1}},
        ]
    ),
)
def test_any_book_gives_finite_amounts(name, segment, rate, changes):
    book = Liabilities(
        lines=(example("demo").liabilities.lines[0].changed(segment=segment, **changes),)
    )
    result = liability_side(
        rule_set(name), Solvency(), book.lines, expected_lines(book, 3), flat(rate)
    )
    for amount in (result.risk_margin, *vars(result.underwriting.charges).values()):
        assert np.isfinite(amount).all()
    assert (result.risk_margin >= 0).all()


def test_the_basic_curve_is_shocked_and_discounts_the_risk_margin():
    # Basic rates of 2% with an adjustment of 1%, compounded: 3.02%.
    curve = Curve(maturities=(1,), rates=(0.0302,), basic_rates=(0.02,), volatility_adjustment=0.01)
    up, down = shocked_discount(RULES, flat(0.0302, 2), 2, curve)
    assert (up[0, 0, 2], down[0, 0, 2]) == approx((1 / 1.034 / 1.01, 1 / 1.005 / 1.01))

    line = [Line(segment="other_motor")]
    result = liability_side(RULES, BARE, line, hand_flows(), flat(0.0302, 2), 2, opening=curve)
    base = 75 / 1.0302**0.5 + 40 / 1.0302**1.5
    shocked = 75 / (1.034 * 1.01) ** 0.5 + 40 / (1.034 * 1.01) ** 1.5
    assert result.underwriting.charges.interest_up[0, 0] == approx(shocked - base)
    claims, left = base - 15 / 1.0302**0.5, 40 / 1.0302**0.5
    first, second = charge(25, claims) + 0.03 * base, charge(0, left) + 0.03 * left
    assert result.risk_margin[0, 0] == approx(0.06 * (first / 1.02 + second / 1.02**2))
