"""Each dividend rule in the fund and in the plan, by hand, on companies with no randomness.

Amounts are in €m. The line earns 10 a year before 25% of tax, and its SCR is 27 and its MCR 7.5.
"""

import pytest
from numpy.testing import assert_allclose

from alm_engine.api.inputs import fund_model
from alm_engine.api.plan import run_plan
from alm_engine.claims.simulate import expected_lines
from alm_engine.compute.streams import Block
from alm_engine.market.generator import central
from alm_engine.nonlife.fund.paths import fund_grid, kernel_inputs, targets_for
from tests.nonlife.funds import demo, run
from tests.nonlife.plan.companies import company, one_year_line

ITEMS = ("dividend", "injection", "equity")
# A margin of 100 whatever the business.
MARGIN = {"policy.dividends": "solvency1", "policy.margin.minimum": 100e6}
COVERAGE = {"policy.dividends": "solvency2", "policy.payout": 0.6, "policy.target_coverage": 2.0}


def in_the_fund(study):
    """On expected markets and claims, as the central plan runs."""
    model = fund_model(study.with_values({"fund.horizon": 5}))
    targets = targets_for(model, study.company.weights.vector(study.asset_classes)[None])
    scenarios = central(model.market, fund_grid(model, targets), expected=True)
    flows = expected_lines(study.liabilities, 5)
    out, accounts = run(*kernel_inputs(model, targets, scenarios, flows, Block(1, 0, 1)))
    assert out.balance_error.max() < 1e-12
    return {item: accounts[item][0, 0] / 1e6 for item in ITEMS}


def in_the_plan(study):
    books = run_plan(study).books
    return {item: getattr(books, item)[0, 1:] / 1e6 for item in ITEMS}


@pytest.mark.parametrize("model", [in_the_fund, in_the_plan])
@pytest.mark.parametrize(
    ("policy", "equity", "loss_ratio", "dividends", "injections"),
    [
        # 54 is to be held, and 60% of 7.5 is the most that is paid.
        (COVERAGE, 40, 0.7, [0, 1, 4.5, 4.5, 4.5], 0),
        # A loss is not paid out, however high the coverage.
        (COVERAGE, 200, 0.9, 0, 0),
        # The result is kept up to 150, then paid.
        (MARGIN, 140, 0.7, [0, 5, 7.5, 7.5, 7.5], 0),
        # All above 400 goes at once.
        (MARGIN, 500, 0.7, [107.5, 7.5, 7.5, 7.5, 7.5], 0),
        # Losses of 10 a year, which shareholders bear once equity is down to the margin.
        (MARGIN, 115, 0.9, 0, [0, 5, 10, 10, 10]),
    ],
)
def test_a_cash_company(model, policy, equity, loss_ratio, dividends, injections):
    line = one_year_line().with_loss_ratio(loss_ratio).with_premium(100e6)
    found = model(company(line, changes=policy | {"company.equity": equity * 1e6}))
    assert_allclose(found["dividend"], dividends, atol=1e-9)
    assert_allclose(found["injection"], injections, atol=1e-9)


def test_under_solvency_two_the_fund_alone_is_kept_at_its_mcr():
    line = one_year_line().with_loss_ratio(0.9).with_premium(100e6)
    study = company(line, changes=COVERAGE | {"company.equity": 25e6})
    assert_allclose(in_the_fund(study)["injection"], [0, 2.5, 10, 10, 10], atol=1e-9)
    assert_allclose(in_the_plan(study)["equity"], [15, 5, -5, -15, -25])


@pytest.mark.parametrize("model", [in_the_fund, in_the_plan])
@pytest.mark.parametrize(
    ("held", "injection"), [("equity", 0), ("bonds", 0), ("participations", 10)]
)
def test_gains_meet_the_margin_before_shareholders_do_unless_never_traded(model, held, injection):
    changes = {
        "company.equity": 90e6,
        f"company.unrealised_gains.{held}": 0.2,
        "company.tax_rate": 0.0,
        "market.equity": {"risk_premium": 0.0, "income_yield": 0.0, "volatility": 0.0},
    }
    found = model(company(changes=MARGIN | changes, **{held: 1.0}))
    assert (found["injection"][0], found["equity"][0]) == pytest.approx((injection, 100))


@pytest.mark.parametrize("model", [in_the_fund, in_the_plan])
@pytest.mark.parametrize(("policy", "gain"), [(MARGIN, 0.5 * (140 - 120)), (COVERAGE, 0.3 * 40)])
def test_each_rule_realises_gains_in_its_own_way(model, policy, gain):
    changes = {
        "company.unrealised_gains.equity": 0.4,
        "company.tax_rate": 0.0,
        "market.equity": {"risk_premium": 0.0, "income_yield": 0.0, "volatility": 0.0},
        "policy.gain_realisation": 0.3,
        "policy.thresholds.gain_share": 0.5,
    }
    found = model(company(changes=policy | changes, equity=1.0))
    assert found["equity"][0] + found["dividend"][0] == pytest.approx(100 + gain)


@pytest.mark.parametrize(("rule", "equity"), [("solvency1", 20e6), ("solvency2", 75e6)])
def test_the_fund_and_the_plan_agree_under_one_rule(rule, equity):
    line = one_year_line(pattern=(0.5, 0.3, 0.2), unearned_share=0.4, prudence=0.1)
    changes = {"policy.dividends": rule, "policy.payout": 0.9, "company.equity": equity}
    study = company(line, 0.03, changes)
    fund, plan = in_the_fund(study), in_the_plan(study)
    assert plan["dividend"].any()
    for item in ITEMS:
        assert_allclose(fund[item], plan[item], atol=1e-9, err_msg=item)


def test_the_papers_steer_the_fund_by_the_margin_and_the_plan_by_coverage():
    papers, margin, coverage = (
        demo(policy__dividends=rule) for rule in ("papers", "solvency1", "solvency2")
    )
    assert fund_model(papers) == fund_model(margin)
    assert_allclose(run_plan(papers).books.dividend, run_plan(coverage).books.dividend)


@pytest.mark.parametrize(
    ("key", "value", "read_by"),
    [
        ("payout", 0.1, "solvency2"),
        ("target_coverage", 3.0, "solvency2"),
        ("gain_realisation", 0.9, "solvency2"),
        ("margin.multiple", 2.0, "solvency1"),
        ("thresholds.pay_above", 2.0, "solvency1"),
        ("alert_coverage", 1.1, None),
    ],
)
@pytest.mark.parametrize("rule", ["solvency1", "solvency2"])
def test_the_funds_inputs_hold_only_what_its_rule_reads(rule, key, value, read_by):
    study = demo(policy__dividends=rule)
    changed = fund_model(study.with_values({f"policy.{key}": value})) != fund_model(study)
    assert changed == (rule == read_by)
