"""The projection against cases worked by hand. Amounts are in €m."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.api.plan import run_plan
from alm_engine.assets.classes import CASH, AssetClasses, built_in
from alm_engine.errors import Unbalanced
from alm_engine.nonlife.plan.investments import Investments
from alm_engine.study.file import example
from alm_engine.views import statements
from tests.nonlife.plan.companies import EVERY_CLASS, company, one_year_line, weights


def test_a_cash_company_earns_its_margin_and_interest():
    plan = run_plan(company(one_year_line(), rate=0.04))
    before_tax = 10 * 1.04**0.5 + 100 * 0.04
    assert plan.net_result[0, 1] / 1e6 == pytest.approx(0.75 * before_tax)
    assert plan.own_funds[0, 1] / 1e6 == pytest.approx(100 + 0.75 * before_tax)
    # Other motor: 3 × 8% of premium, then 3% for operational risk; no deferred tax to absorb.
    assert_allclose(plan.scr / 1e6, 24 + 3)
    assert_allclose(plan.mcr / 1e6, 7.5)
    assert plan.years.tolist() == list(range(2025, 2031))
    assert plan.return_on_equity[0, 1] == pytest.approx(1 - 100 / (100 + 0.75 * before_tax))
    assert plan.underwriting.combined_ratio[0, 1] == pytest.approx(0.9)


def test_a_loss_is_carried_forward_against_later_tax():
    changes = {"plan.equity_returns": (-0.3, 0.5, 0.0), "plan.gain_realisation": 1.0}
    plan = run_plan(company(changes=changes | {"market.equity.income_yield": 0.0}, equity=1.0))
    # A third of the loss of 30 is provided for. At 105 it is released, and the gain is taken.
    assert_allclose(plan.books.liquidity_provision[0, :3] / 1e6, [0, 10, 0], atol=1e-9)
    assert_allclose(plan.income.result_before_tax[0, 1:3] / 1e6, [-10, 15])
    assert_allclose(plan.income.tax[0, 1:3] / 1e6, [0, 1.25])
    assert_allclose(plan.own_funds[0, :3] / 1e6, [100, 70, 103.75])


@pytest.mark.parametrize(("recoverable", "asset"), [(0.0, 0.0), (4e6, 4.0), (1e9, 7.5)])
def test_a_deferred_tax_asset_counts_as_far_as_it_is_recoverable(recoverable, asset):
    changes = {
        "plan.equity_returns": (-0.3,),
        "market.equity.income_yield": 0.0,
        "solvency.recoverable_tax": recoverable,
    }
    plan = run_plan(company(changes=changes, equity=1.0))
    assert plan.basic_own_funds[0, 1] / 1e6 == pytest.approx(70 + asset)


def test_gains_bear_deferred_tax_until_they_are_realised():
    changes = {
        "company.unrealised_gains.equity": 0.4,
        "plan.equity_returns": (0.0,),
        "plan.gain_realisation": 0.3,
        "market.equity.income_yield": 0.0,
    }
    plan = run_plan(company(changes=changes, equity=1.0))
    assert plan.deferred_tax[0, 0] / 1e6 == pytest.approx(10)
    assert plan.scr[0, 0] / 1e6 == pytest.approx(0.39 * 140 - 10)
    # 30% of 40, then the shares sold to pay its tax of 3 carry a fifth of their price as gain.
    assert plan.income.realised_gains[0, 1].sum() / 1e6 == pytest.approx(12 + 3 * 28 / 140)
    assert_allclose(plan.own_funds / 1e6, 130)


def test_property_is_depreciated_on_its_cost_and_earns_rent():
    changes = {
        "plan.property_life": 30,
        "plan.property_age": 10,
        "plan.property_returns": (0.0,),
        "market.property.income_yield": float(np.log(1.02)),
        "company.tax_rate": 0.0,
    }
    plan = run_plan(company(changes=changes, property=1.0))
    assert plan.income.investment_income[0, 1].sum() / 1e6 == pytest.approx(2)
    # A cost of 150 over 30 years; the rent then buys new property.
    assert_allclose(plan.income.depreciation[0, 1:3] / 1e6, [5, 152 / 30])


def test_the_dividend_is_a_share_of_the_result_unless_the_target_forbids():
    study = company(one_year_line(), changes={"plan.payout": 0.6, "company.equity": 40e6})
    plan = run_plan(study.with_values({"plan.target_coverage": 2.0}))
    # Results of 7.5 a year, and 2 × 27 to hold.
    assert_allclose(plan.books.dividend[0] / 1e6, [0, 0, 1, 4.5, 4.5, 4.5])
    assert_allclose(plan.own_funds[0] / 1e6, [40, 47.5, 54, 57, 60, 63])


def test_a_dividend_keeps_the_target_when_restricted_tier_1_is_capped():
    changes = {
        "plan.payout": 1.0,
        "plan.target_coverage": 1.4,
        "company.equity": 46e6,
        "solvency.tiers.restricted_tier1": 15e6,
        "solvency.tiers.tier2": 13.5e6,
    }
    plan = run_plan(company(one_year_line(), changes=changes))
    assert 0 < plan.books.dividend[0, 1] < plan.net_result[0, 1]
    assert plan.coverage[0, 1] == pytest.approx(1.4)


def test_bond_gains_go_to_the_capitalisation_reserve_if_it_is_used():
    changes = {
        "company.unrealised_gains.bonds": 0.1,
        "company.held": weights(bonds=1.0),
        "fund.capitalisation_reserve": True,
    }
    plan = run_plan(company(changes=changes))
    assert plan.books.capitalisation_reserve[0, 1] / 1e6 == pytest.approx(7.5)
    assert plan.net_result[0, 1] == pytest.approx(0, abs=1e-3)
    assert_allclose(plan.own_funds / 1e6, 107.5)


def test_own_risks_come_on_top_of_the_scr():
    risks = [{"amount": 2e6, "growth": 0.1}, {"premium_share": 0.01}]
    plan = run_plan(company(one_year_line(), changes={"plan.own_risks": risks}))
    assert_allclose(plan.orsa_capital[0, :3] / 1e6, [30, 30.2, 30.42])


def test_a_bankrupt_company_runs_an_overdraft():
    plan = run_plan(company(one_year_line().with_loss_ratio(2.3), bonds=0.5, equity=0.5))
    assert plan.coverage[0, -1] < 0
    assert np.flatnonzero(plan.exposures.value[0, -1]).tolist() == [CASH]
    assert np.isnan(plan.return_on_equity[0, -1])
    assert plan.max_balance_error < 1e-12


def test_the_statements_add_up():
    line = one_year_line(
        pattern=(0.5, 0.3, 0.2), unearned_share=0.4, prudence=0.1, reinsurance={"quota_share": 0.3}
    )
    changes = {
        "plan.payout": 0.5,
        "plan.property_life": 30,
        "plan.equity_returns": (-0.4, 0.3),
        "company.unrealised_gains.bonds": 0.05,
        "company.held": weights(bonds=1.0),
        "fund.capitalisation_reserve": True,
    }
    plan = run_plan(company(line, 0.03, changes, **EVERY_CLASS))
    for sheet in (statements.statutory_balance_sheet, statements.economic_balance_sheet):
        totals = [row for row in sheet(plan, AssetClasses()).rows if row.style == "total"]
        assets, liabilities = map(statements.values_of, totals)
        assert_allclose(assets, liabilities, rtol=1e-12)
    running = 0.0
    for row in statements.profit_and_loss(plan).rows:
        if row.style == "total":
            assert_allclose(statements.values_of(row), running, atol=1e-3)
        else:
            running = running + np.array(statements.values_of(row))
    earned = (plan.income.investment_income + plan.income.realised_gains).sum(axis=-1)
    by_source = plan.underwriting.result + earned - plan.income.depreciation
    assert_allclose(
        by_source - plan.income.liquidity_provision_change, plan.income.result_before_tax
    )


def test_the_balance_check_sees_a_leak(monkeypatch):
    monkeypatch.setattr(Investments, "depreciate", lambda self: np.full(self.value.shape, 1e3))
    with pytest.raises(Unbalanced, match="out of balance"):
        run_plan(company(changes={"company.equity": 99e6}))


def test_corporate_bonds_at_a_loss_and_without_lines_balance():
    changes = {
        "company.weights.bonds": 0.5,
        "company.weights.corporate": 0.3,
        "company.unrealised_gains.corporate": -0.08,
    }
    plan = run_plan(example("demo").with_values(changes))
    assert plan.max_balance_error < 1e-12
    position = list(built_in()).index("corporate")
    value, book = plan.exposures.value[0, 0, position], plan.books.investments[0, 0, position]
    assert value / book == pytest.approx(0.92)


def test_participations_stay_as_they_are_held_whatever_is_adopted():
    changes = {
        "company.held": {"cash": 0.8, "participations": 0.2},
        "policy.gain_realisation": 1.0,
        "plan.equity_returns": (0.1,),
    }
    plan = run_plan(company(one_year_line(), changes=changes, bonds=1.0))
    position = list(built_in()).index("participations")
    assert_allclose(plan.exposures.value[0, :, position] / 1e6, 20 * 1.1 ** np.arange(6))
    assert_allclose(plan.books.investments[0, :, position] / 1e6, 20)
    assert plan.exposures.value[0, 0, 0] / 1e6 == pytest.approx(80)


def test_the_best_estimate_expects_the_inflation_that_linkers_price():
    line = one_year_line(pattern=(0.5, 0.0, 0.5), inflation={"beta": 1.0})
    calm, spike = (
        run_plan(company(line, changes={"market.inflation.initial": rate})) for rate in (0.0, 0.06)
    )
    # Inflation starts at 6% and fades at the model's speed; 35 falls due in ½ and in 1½ years.
    speed = company().market.inflation.reversion
    cpi = 1.06 ** (-np.expm1(-speed * np.array([0.5, 1.5])) / speed)
    assert calm.liabilities.best_estimate[0, 0] / 1e6 == pytest.approx(70)
    assert spike.liabilities.best_estimate[0, 0] / 1e6 == pytest.approx(35 * cpi.sum())
    assert spike.provisions.gross[0, 0] == calm.provisions.gross[0, 0]
