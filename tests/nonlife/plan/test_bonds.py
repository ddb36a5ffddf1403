import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.api.inputs import plan_model
from alm_engine.api.plan import run_plan
from alm_engine.assets.classes import built_in
from alm_engine.market import generator
from alm_engine.nonlife.plan.central import expected_flows, plan_grid
from alm_engine.nonlife.plan.markets import yearly_markets
from alm_engine.nonlife.plan.projection import project
from alm_engine.study.document import Study
from tests.nonlife.plan.companies import EVERY_CLASS, company, corporate

NO_SPREAD = {
    f"market.credit.{rating}.spread.{level}": 0.0
    for rating in ("aaa", "a", "bbb", "bb")
    for level in ("initial", "long_run")
}
UNTAXED = {"company.tax_rate": 0.0}


@pytest.mark.parametrize("duration", [0.0, 0.3, 4.0, 13.0, 30.0])
def test_trading_creates_no_value_when_every_asset_earns_the_forward_rates(duration):
    lines = [
        corporate(1e6, maturity=3.5, coupon=0.0, kind="floating"),
        corporate(1e6, maturity=7.0, rating="AAA", book_value=1.1e6),
    ]
    changes = UNTAXED | NO_SPREAD | {"company.bond_duration": duration, "company.bonds": lines}
    changes |= {"market.curve": Study().market.curve, "market.inflation.long_run": 0.02}
    # The AAA line must be priced on the curve, or its margin would earn a return of its own.
    discount = Study().market.curve.discount(np.arange(1, 8))
    lines[1]["market_value"] = 1e6 * (0.03 * discount.sum() + discount[-1])
    model = plan_model(company(changes=changes, **EVERY_CLASS))
    path = generator.central(model.market, plan_grid(model, 5), "risk_neutral")
    markets = yearly_markets(model, path, path)
    plan = project(model, markets, expected_flows(model, markets))
    assert_allclose(plan.own_funds[0] / plan.own_funds[0, 0], path.cash[0, :11:2], rtol=1e-9)
    assert plan.max_balance_error < 1e-12


@pytest.mark.parametrize("rate", [-0.01, 0.0, 0.03])
@pytest.mark.parametrize("name", ["bonds", "linkers", "corporate"])
def test_bonds_bought_on_a_flat_curve_book_its_rate(name, rate):
    plan = run_plan(company(rate=rate, changes=UNTAXED | NO_SPREAD, **{name: 1.0}))
    assert_allclose(plan.books.equity[0], 100e6 * (1 + rate) ** np.arange(6))
    assert_allclose(plan.income.realised_gains, 0, atol=1e-3)


def test_a_corporate_bond_earns_its_spread_less_defaults():
    changes = UNTAXED | {
        "market.credit.a.spread.initial": 0.02,
        "market.credit.a.spread.long_run": 0.02,
        "market.credit.default_share": 0.25,
    }
    plan = run_plan(company(changes=changes, corporate=1.0))
    assert_allclose(plan.own_funds[0], 100e6 * np.exp(0.015 * np.arange(6)))


def test_a_linker_books_its_indexation():
    prices = {"market.inflation.initial": 0.03, "market.inflation.long_run": 0.03}
    plan = run_plan(company(rate=0.03, changes=UNTAXED | prices, linkers=1.0))
    assert plan.net_result[0, 1] == pytest.approx(3e6)


@pytest.mark.parametrize("name", ["bonds", "linkers", "corporate"])
def test_each_class_keeps_its_duration(name):
    # At zero rates the shock is one point at every maturity, so the loss shows the duration.
    plan = run_plan(company(changes=NO_SPREAD | {"market.credit.maturity": 5}, **{name: 1.0}))
    duration = {"bonds": 4, "linkers": 10, "corporate": 5}[name]
    loss = plan.exposures.rate_loss_up[0, :, list(built_in()).index(name)] / 100e6
    assert_allclose(loss, 1 - 1.01**-duration, rtol=0.03)


def test_spread_risk_is_by_rating_and_modified_duration():
    lines = [corporate(60e6, rating="AAA"), corporate(40e6, rating="A", maturity=1.0)]
    plan = run_plan(company(rate=0.03, changes={"company.bonds": lines}, corporate=1.0))
    # At par the modified duration is the annuity; under a year it counts as one.
    annuity = (1 - 1.03**-5) / 0.03
    spread = plan.capital.requirement.sub_modules["spread"][0, 0]
    assert spread == pytest.approx(60e6 * 0.009 * annuity + 40e6 * 0.014)


def test_a_floater_has_spread_risk_but_no_rate_risk():
    lines = [corporate(100e6, kind="floating", coupon=0.0)]
    plan = run_plan(company(rate=0.03, changes={"company.bonds": lines}, corporate=1.0))
    charges = plan.capital.requirement.sub_modules
    assert charges["interest"][0, 0] == pytest.approx(0, abs=1e-3)
    assert charges["spread"][0, 0] == pytest.approx(100e6 * 0.014 * (1 - 1.03**-5) / 0.03)


def test_concentration_adds_up_an_issuer_across_classes():
    lines = [
        corporate(8e6, issuer="Acme"),
        corporate(2e6, issuer="ACME ", rating="BBB"),
        corporate(5e6, issuer="Brio"),
        corporate(37e6),
    ]
    study = company(changes={"company.bonds": lines}, corporate=0.5, corporate_bbb=0.02, cash=0.48)
    # Acme's mean step of 2.2 rounds up to 3.
    expected = np.hypot(0.27 * (10e6 - 1.5e6), 0.21 * (5e6 - 3e6))
    charges = run_plan(study).capital.requirement.sub_modules
    assert charges["concentration"][0, 0] == pytest.approx(expected)
