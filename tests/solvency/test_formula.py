"""Cases worked by hand, and properties that no published figure shows."""

from functools import reduce
from typing import get_args

import numpy as np
import pytest
from pytest import approx

from alm_engine.assets.classes import built_in
from alm_engine.claims.segments import Segment
from alm_engine.errors import InputError
from alm_engine.solvency.aggregation import Charges, aggregate, tax_capacity
from alm_engine.solvency.exposures import Exposure, single_names, unit_losses
from alm_engine.solvency.interest import (
    mid_year_discount,
    shocked_discount,
)
from alm_engine.solvency.market import spread_shock
from alm_engine.solvency.own_funds import eligible_funds
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import RULE_SETS, Solvency, Tiers
from alm_engine.solvency.underwriting import Volume, premium_reserve
from tests.solvency.shocks import shocked_rates, shocked_tail

RULES = rule_set("2026")


@pytest.mark.parametrize("name", RULE_SETS)
def test_rule_sets_are_well_formed(name):
    rules = rule_set(name)
    segments = rules.premium_reserve.segments
    assert list(segments) == list(rules.mcr.segments) == list(get_args(Segment))
    assert [key for key in segments if segments[key].health] == list(get_args(Segment)[12:])
    matrices = [*dict(rules.correlations).values(), rules.premium_reserve.correlation]
    for matrix in map(np.array, [*matrices, rules.market.up, rules.market.down]):
        assert (matrix == matrix.T).all() and (matrix.diagonal() == 1).all()
        assert np.linalg.eigvalsh(matrix).min() > 0
    tables = rules.model_dump() | {"tiers": rules.tiers._asdict()}
    for key in rules.unconfirmed:
        assert reduce(dict.get, key.split("."), tables) is not None


def test_unknown_rule_set():
    with pytest.raises(InputError, match="Did you mean '2027'"):
        rule_set("2037")


@pytest.mark.parametrize("name", RULE_SETS)
@pytest.mark.parametrize(("steps", "longest"), [(1, 1), (2, 12), (1, 20), (2, 40)])
def test_shocked_curves_follow_the_table_on_any_grid(name, steps, longest):
    rules, years = rule_set(name), np.arange(steps * longest + 1) / steps
    rates = np.linspace(-0.02, 0.06, 600).reshape(3, 200, 1) + 0.0002 * years
    rates[0, 0] = 0
    near = (years > 0) & (years <= (20 if name == "2027" else longest))
    curves = shocked_discount(rules, (1 + rates) ** -years, steps)
    table = shocked_rates(rules, rates[:, ::40, near], years[near])
    for curve, expected in zip(curves, table, strict=True):
        assert (curve[..., 0] == 1).all()
        np.testing.assert_allclose(curve[:, ::40, near], (1 + expected) ** -years[near], 1e-12)


@pytest.mark.parametrize("longest", [22, 60, 150])
def test_2027_tail_of_a_curve_that_is_its_own_extrapolation(longest):
    rules, years = rule_set("2027"), np.arange(longest + 1.0)
    expected = shocked_tail(rules, np.full(6, 0.033), years[21:])
    for curve, rates in zip(shocked_discount(rules, 1.033**-years), expected, strict=True):
        assert curve[21:] == approx((1 + rates) ** -years[21:], rel=1e-11)


def test_the_2027_floor_holds_in_the_tail():
    years = np.arange(41.0)
    _, down = shocked_discount(rule_set("2027"), 0.99**-years)
    assert down[21] ** (-1 / 21) - 1 == approx(-0.00893)


def test_qis5_choices():
    rules = rule_set("qis5")
    _, down = shocked_rates(rules, [0.05, 0.02, 0.005, -0.002], 10)
    assert down == approx([0.05 * 0.69, 0.01, 0, -0.002])
    assert spread_shock(rules, [2, 4], [8, 30]) == approx([8 * 0.014, 10 * 0.045])
    # The lognormal multiple of a 10% standard deviation is 0.28655.
    risk = premium_reserve(rules, {"motor_liability": Volume(1000.0, 0.0)})
    assert risk.non_life == approx(286.55, abs=0.01)
    # The smaller interest charge gives the larger total, by its correlation with equity.
    charges = Charges(interest_up=30, interest_down=20, equity_type1=100)
    assert aggregate(rules, charges).rates_fall and not aggregate(RULES, charges).rates_fall


def test_payments_past_the_curve_take_its_last_forward():
    assert mid_year_discount(np.array([1, 0.9, 0.72]), 1, 4) == approx(
        [0.9**0.5, 0.9 * 0.8**0.5, 0.72 * 0.8**0.5, 0.72 * 0.8**1.5]
    )


def test_equity_mix_and_corridor():
    solvency = Solvency(symmetric_adjustment=0.2, type2_equity=0.25, long_term_equity=0.25)
    now, later = (
        unit_losses(rule_set(name), solvency, built_in()["equity"], 0) for name in ("2026", "2027")
    )
    assert now[:2] == approx((0.5 * 0.49 + 0.25 * 0.22, 0.25 * 0.59))
    assert later.equity_type2 == approx(0.25 * 0.62)


def test_a_loan_is_unrated_for_concentration_as_it_is_for_spread():
    names = single_names([Exposure("", kind, "AA", 50.0) for kind in ("loan", "corporate")])
    # Art. 185 and 186: 73% beyond 1.5% of the assets, against 12% beyond 3%.
    assert names.charges(RULES, np.full(2, 50.0), 100.0) == approx([0.73 * 48.5, 0.12 * 47])


def test_a_gain_in_one_fund_offsets_a_loss_in_another():
    both = Charges(interest_up=50, interest_down=-40) + Charges(interest_up=-45, interest_down=60)
    assert aggregate(RULES, both).bscr == 20


def test_gross_charges_choose_when_all_net_ones_are_absorbed():
    gross = Charges(interest_up=10, interest_down=30, lapse_up=5, lapse_mass=8)
    result = aggregate(RULES, gross, Charges())
    assert (result.sub_modules["interest"], result.sub_modules["life_lapse"]) == (30, 8)


@pytest.mark.parametrize(
    ("method", "liability", "relief"),
    [
        ("full", -50, 25),
        ("none", 50, 0),
        ("deferred_liability", 8, 13),
        ("deferred_liability", -9, 0),
    ],
)
def test_tax_absorption(method, liability, relief):
    capacity = tax_capacity(Solvency(tax_absorption=method, recoverable_tax=5), liability)
    result = aggregate(
        RULES, Charges(spread=90), operational=10, tax_rate=0.25, tax_capacity=capacity
    )
    assert result.scr == 100 - relief


def test_tier_limits():
    # Unrestricted tier 1 is 80, which lets 20 of the 30 restricted count; the other 10 are tier 2.
    tiers = Tiers(restricted_tier1=30, tier2=20, ancillary=10)
    funds = eligible_funds(RULES, tiers, 150, scr=100, mcr=40, deferred_tax_asset=20)
    assert funds == approx((100, 40, 10, 150, 108, 0.8))
    assert eligible_funds(RULES, Tiers(), 100, 100, 40, deferred_tax_asset=30).for_scr == 85
    assert eligible_funds(RULES, Tiers(), -10, 100, 40).for_scr == -10
