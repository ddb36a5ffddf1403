"""Gondran and Lagresle's company, 2011 to 2016, in €k."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.api.plan import reverse_stress, run_plan
from alm_engine.market.targets import achieved
from alm_engine.solvency.aggregation import Charges, aggregate
from alm_engine.solvency.rules import rule_set
from alm_engine.study.file import example

# Table 16
MARKET = np.array([1096, 1359, 1719, 2167, 2640, 3111])
NON_LIFE = np.array([4813, 5276, 5789, 6359, 6978, 7638])
DEFAULT = np.array([2031, 2218, 2420, 2640, 2877, 3133])
# Table 15
BSCR = np.array([6482, 7170, 7961, 8868, 9850, 10887])
SCR = np.array([4545, 5026, 5577, 6208, 6891, 7614])
ORSA_CAPITAL = np.array([4661, 5144, 5698, 6331, 7016, 7742])


@pytest.fixture(scope="module")
def plan():
    return run_plan(example("three-lines"))


def thousands(values):
    return values[0] / 1e3


def test_the_technical_account_is_table_11(plan):
    assert plan.years.tolist() == list(range(2011, 2017))
    technical = plan.underwriting
    for ours, theirs in (
        (technical.premium_earned, [15000, 15917, 17508, 19259, 21185, 23304]),
        (technical.claims_paid, [9063, 9858, 10822, 11847, 12995, 14275]),
        (technical.expenses, [1744, 1911, 2102, 2308, 2537, 2790]),
    ):
        assert_allclose(thousands(ours), theirs, atol=1)
    reinsurance = thousands(technical.result - technical.gross_result)
    assert_allclose(reinsurance[:4], [-881, -733, -806, -886], atol=1)


def test_the_provisions_are_table_10(plan):
    # The table's 2015 figure of 15,751 falls short of the rule that gives its earlier years.
    expected = [11188, 12142, 13216, 14463, 15879]
    assert_allclose(thousands(plan.provisions.gross)[:5], expected, atol=1)
    assert_allclose(thousands(plan.provisions.ceded)[:4], [3128, 3398, 3702, 4053], atol=1)
    assert thousands(plan.books.investments.sum(-1) + plan.provisions.ceded)[0] == pytest.approx(
        14102, abs=1
    )


def test_the_published_modules_give_the_published_scr_and_orsa_capital(plan):
    study = example("three-lines")
    required = aggregate(
        rule_set(study.solvency.rules),
        Charges(property=MARKET, premium_reserve=NON_LIFE, default_type1=DEFAULT),
        operational=0.03 * thousands(plan.underwriting.premium_written),
        tax_rate=study.company.tax_rate,
    )
    assert_allclose(required.operational, [450, 495, 545, 599, 659, 725], atol=1)
    assert_allclose(required.bscr, BSCR, atol=1)
    assert_allclose(required.scr, SCR, atol=2)
    assert_allclose(SCR + thousands(plan.own_risks), ORSA_CAPITAL, atol=1)


def test_the_gaps_to_the_paper_are_those_documented(plan):
    def gap(ours, theirs):
        return thousands(ours) / np.array(theirs) - 1

    modules = plan.capital.requirement.modules
    assert np.abs(gap(plan.net_result, [2164, 2157, 2392, 2661, 3004, 3439])).max() < 0.03
    assert np.abs(gap(plan.books.equity, [2914, 5071, 7463, 10124, 13128, 16567])).max() < 0.015
    assert np.abs(gap(modules["market"], MARKET)).max() < 0.05
    assert_allclose(gap(modules["non_life"], NON_LIFE), -0.31, atol=0.005)
    assert_allclose(gap(plan.scr, SCR), -0.258, atol=0.012)
    # The published non-life module is close to ours before reinsurance.
    assert np.abs(gap(modules["non_life"] + modules["default"], NON_LIFE)).max() < 0.025


def test_the_gap_to_the_ruinous_motor_loss_ratio_of_table_17_is_that_documented():
    result = reverse_stress(example("three-lines"))
    ruinous = result.loss_ratios + result.to("equity")
    gaps = ruinous[1] / [2.04, 2.32, 2.64, 2.97, 3.28] - 1
    assert_allclose(gaps, [0.02, 0.08, 0.10, 0.10, 0.09], atol=0.005)


def test_the_gap_to_table_12_is_in_the_printed_gross_best_estimate(plan):
    side = plan.liabilities
    recoverables = np.array([2377, 2572, 2782, 3029, 3284, 3525])
    gross = np.array([7979, 8662, 9406, 10261, 11160, 12045]) - [415, 451, 491, 536, 583, 631]
    assert_allclose(thousands(side.recoverables), recoverables, rtol=0.027)
    # Handling costs are not ceded, so a 30% quota share cannot recover more than 30%.
    assert (side.recoverables / (side.recoverables + side.best_estimate)).max() < 0.3
    assert (recoverables / gross).min() > 0.308

    # Section 4.2.3 before discounting: unpaid claims, handling, and claims on unearned premium.
    unearned = 5000 * 1.1 ** np.arange(4) * (0.6 * 3 + 0.5 * 7 + 0.75 * 4) / 12
    stated = thousands(plan.provisions.claims)[:4] / 1.1 + unearned
    assert_allclose(thousands(side.recoverables + side.best_estimate)[:4], stated, rtol=0.012)
    assert_allclose(gross[:4], stated / 1.1, rtol=0.003)


@pytest.mark.parametrize("scenarios", [1000, 10_000])
def test_the_scenario_targets_are_those_of_its_own_market(scenarios):
    study = example("three-lines").with_values({"simulation.scenarios": scenarios})
    assert not achieved(study.market, study.simulation).missed().any()
