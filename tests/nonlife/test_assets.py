"""Bonds, linkers, caps and the Solvency I margin against closed forms, QuantLib and hand work."""

from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql

from alm_engine.api.inputs import fund_model
from alm_engine.assets.by_class import Weights
from alm_engine.claims.line import Line
from alm_engine.claims.simulate import expected_lines
from alm_engine.compute.streams import Block
from alm_engine.market.curve import Curve
from alm_engine.market.generator import central
from alm_engine.nonlife.fund.bond_markets import floored
from alm_engine.nonlife.fund.caps import cap_flows, cap_value
from alm_engine.nonlife.fund.inputs import BusinessFlows
from alm_engine.nonlife.fund.paths import fund_grid, kernel_inputs, targets_for
from alm_engine.nonlife.margin import target_margin
from alm_engine.nonlife.policy import Margin
from alm_engine.nonlife.section import Caps
from tests.nonlife.funds import demo, mix, run


def idle_fund(held, rate=0.03, inflation=0.0, weights=None, **changes):
    """Assets of book value 1,000 on a flat curve that never moves, with no business or dividend."""
    study = demo(
        market__curve=Curve.flat(rate),
        company__equity=1000.0,
        company__weights=Weights(**held),
        company__unrealised_gains={},
        company__tax_rate=0.0,
    ).with_values({key.replace("__", "."): value for key, value in changes.items()})
    model = fund_model(study)
    targets = targets_for(model, mix(**weights or held)[None])
    scenarios = central(study.market, fund_grid(model, targets), "risk_neutral")
    prices = (1 + inflation) ** (np.arange(200) / 2)
    scenarios = replace(
        scenarios,
        cpi=prices[None, : scenarios.cpi.shape[1]],
        real_discount=scenarios.discount * prices[: scenarios.discount.shape[-1]],
    )
    flows = expected_lines(study.liabilities, study.fund.horizon)
    flows = replace(flows, **{name: 0 * amounts for name, amounts in vars(flows).items()})
    paths, targets = kernel_inputs(model, targets, scenarios, flows, Block(1, 0, 1))
    nothing = np.zeros((1, study.fund.horizon + 1))
    rules = paths.year_end._replace(pay_above=100.0, pay_all_above=100.0)
    paths = paths._replace(business=BusinessFlows(nothing, nothing, nothing + 500), year_end=rules)
    return {item: amounts[0, 0] for item, amounts in run(paths, targets)[1].items()}


@pytest.mark.parametrize("rate", [0.03, 0.0, -0.01])
@pytest.mark.parametrize(("held", "inflation"), [("bonds", 0.0), ("linkers", 0.02), ("cash", 0.0)])
def test_on_a_still_curve_book_and_market_value_grow_at_its_rate(held, inflation, rate):
    accounts = idle_fund({held: 1}, rate, inflation)
    expected = 1000 * (1 + rate) ** np.arange(1, 16)
    np.testing.assert_allclose(accounts["market_value"], expected, rtol=1e-12)
    np.testing.assert_allclose(accounts["book_value"], expected, rtol=1e-12)


def test_in_deflation_a_linker_repays_par_like_a_nominal_bond():
    accounts = idle_fund({"linkers": 1}, inflation=-0.02, company__linker_duration=2.0)
    assert accounts["market_value"][1] == pytest.approx(1000 * 1.03**2)
    assert accounts["book_value"][1] == pytest.approx(1000 * 1.03**2)


@pytest.mark.parametrize(("sales", "gain"), [("lowest_gain_first", -30), ("pro_rata", 17.5)])
def test_which_bonds_are_sold(sales, gain):
    """Bonds worth 500 each stand at a loss of 30 and a gain of 65, and half of them is sold."""
    bonds = [
        {"nominal": 1, "maturity": 0.5, "market_value": 500, "book_value": 435},
        {"nominal": 1, "maturity": 1.0, "market_value": 500, "book_value": 530},
    ]
    accounts = idle_fund(
        {"bonds": 1},
        rate=0.0,
        weights={"bonds": 0.75, "cash": 0.25},  # a third of a six-month ladder is itself cash
        company__equity=965.0,
        company__bonds=bonds,
        company__bond_duration=0.5,
        fund__bond_sales=sales,
    )
    assert accounts["realised_gains"][0] == pytest.approx(gain)


@pytest.mark.parametrize(
    ("gain", "reserve", "result"), [(0.1, 50 + 78.75, 0), (-0.1, 0, -105 + 50)]
)
def test_bond_gains_go_to_the_reserve_net_of_tax_and_losses_empty_it(gain, reserve, result):
    accounts = idle_fund(
        {"bonds": 1},
        rate=0.0,
        weights={"cash": 1},
        company__tax_rate=0.25,
        company__capitalisation_reserve=50.0,
        company__unrealised_gains__bonds=gain,
        fund__capitalisation_reserve=True,
    )
    assert accounts["capitalisation_reserve"][0] == pytest.approx(reserve, abs=1e-9)
    assert accounts["net_result"][0] == pytest.approx(result, abs=1e-9)


def test_the_deflation_floor_is_a_put_on_the_index():
    put = ql.blackFormula(ql.Option.Put, 1.0, 0.76 / 0.8, 0.1, 0.8)
    assert floored(np.array(0.76), np.array(0.8), np.array(0.01)) == pytest.approx(0.76 + put)


@pytest.mark.parametrize("rate", [0.04, -0.005])
def test_caps_against_quantlib(rate):
    caps = Caps(notional=100, strike=rate - 0.002, term=3, volatility=0.01)
    forward = 2 * (np.sqrt(1 + rate) - 1)
    discount = np.tile((1 + rate) ** (-np.arange(7) / 2), (1, 13, 1))
    caplets = [
        ql.bachelierBlackFormula(ql.Option.Call, caps.strike, forward, 0.01 * np.sqrt(k / 2), paid)
        for k, paid in enumerate(discount[0, 0, 1:])
    ]
    assert cap_value(caps, discount[:, :1], np.array([6])).item() == pytest.approx(
        50 * sum(caplets)
    )
    flows = cap_flows(caps, discount)
    assert np.flatnonzero(flows.premium).tolist() == [0, 6, 12]
    assert flows.amortisation.sum() == pytest.approx(flows.premium[:, :-1].sum())
    np.testing.assert_allclose(flows.payoff, 50 * (forward - caps.strike))


def test_solvency_one_margin_by_hand():
    flows = expected_lines(demo().liabilities, 3)

    def line(*millions):
        return 1e6 * np.array([[millions]], float)

    flows = replace(
        flows,
        gross_premium_written=line(100, 50, 0, 0),
        gross_premium_earned=line(90, 60, 0, 0),
        gross_claims_paid=line(50, 100, 20, 80),
        gross_claims_provision=line(100, 100, 80, 0),
        claims_paid=line(40, 30, 6, 24),
        claims_provision=line(30, 30, 24, 0),
    )
    expected = [
        0.8 * (0.18 * 57.5 + 0.16 * 42.5),  # the premium index, at 80% retention
        0.8 * (0.18 * 57.5 + 0.16 * 42.5),  # the indices fall, but provisions have not
        0.8 * (0.18 * 57.5 + 0.16 * 42.5) * 24 / 30,  # falls with them
        0.5 * 0.26 * 100 / 3,  # the claims index over three years, at the 50% floor
    ]
    margin = target_margin(Margin(multiple=2), flows, [Line()])
    np.testing.assert_allclose(margin[0], 2e6 * np.array(expected))


@pytest.mark.parametrize(("before", "means"), [(30, [30, 20, 40]), (0, [0, 0, 45])])
def test_the_claims_index_averages_three_years_or_those_of_a_new_line(before, means):
    flows = expected_lines(demo().liabilities, 2)
    nothing, paid = np.zeros((1, 1, 3)), np.array([[[before, 0.0, 90.0]]])
    flows = replace(flows, **dict.fromkeys(vars(flows), nothing))
    flows = replace(flows, claims_paid=paid, gross_claims_paid=paid)
    margin = target_margin(Margin(minimum=0), flows, [Line()])
    np.testing.assert_allclose(margin[0], 0.26 * np.array(means))
