"""The compiled projection against its NumPy twin, and the laws that both must obey."""

import numpy as np
import pytest

from alm_engine.assets.bond import Bond
from alm_engine.market.curve import Curve
from alm_engine.nonlife.fund.kernel import project
from tests.nonlife import twin
from tests.nonlife.funds import CLASSES, demo, inputs, mix, run

# More than one batch of lanes, with the corners of the simplex.
WEIGHTS = np.vstack([np.eye(CLASSES)[:4], np.random.default_rng(0).dirichlet(np.ones(CLASSES), 15)])
LONG_BONDS = tuple(
    Bond(nominal=100, coupon=0.03, maturity=years, book_value=book, market_value=100, kind=kind)
    for years, book, kind in [
        (2.3, 103, "fixed"),
        (9, 92, "fixed"),
        (45, 110, "fixed"),
        (14, 95, "indexed"),
    ]
)
CASES = {
    "default": {},
    "pro rata": {"fund__bond_sales": "pro_rata"},
    "zero rates": {
        "market__curve": Curve.flat(0.0),
        "market__rates__black_karasinski__volatility": 0.0,
        "market__rates__black_karasinski__level_volatility": 0.0,
    },
    "negative rates and deflation": {
        "market__curve": Curve.flat(-0.005),
        "market__inflation__long_run": -0.01,
    },
    "every option": {
        "fund__capitalisation_reserve": True,
        "company__capitalisation_reserve": 5e6,
        "company__unrealised_gains": {"bonds": 0.06, "linkers": -0.05, "equity": 0.4},
        "fund__discounting": "fund_return",
        "fund__caps__notional": 3e8,
        "fund__caps__strike": 0.025,
        "fund__payout__gain_share": 0.5,
        "fund__durations": (8, 2, 0, 0, 25, 3.3),
        "fund__glide": (0, 0.3, 1),
    },
    "imported bonds": {"company__bonds": LONG_BONDS, "company__linker_duration": 1.0},
    "participations": {
        "company__weights": {"bonds": 0.6, "equity": 0.1, "participations": 0.3},
        "company__unrealised_gains__participations": 0.8,
        "policy__thresholds__gain_share": 0.5,
    },
    "short of capital": {
        "company__equity": 1e6,
        "fund__capitalisation_reserve": True,
        "liabilities__lines__0__loading": 0.0,
    },
    "out of assets": {
        "company__equity": 0.0,
        "fund__margin__multiple": 0.0,
        "fund__discounting": "fund_return",
        "liabilities__lines": (
            {"name": "Ruinous", "pattern": (1.0,), "loading": -0.5, "unearned_share": 0.0},
        ),
    },
}


@pytest.mark.parametrize("case", CASES)
def test_kernel_equals_its_twin_and_the_books_balance(case):
    paths, targets = inputs(demo(**CASES[case]), WEIGHTS)
    out, accounts = run(paths, targets)
    assert out.balance_error.max() < 1e-12
    for allocation in (0, 1, 2, 9, 18):
        value, defaulted, expected = twin.project(
            twin.scenarios_last(paths), targets.weights[..., allocation]
        )
        np.testing.assert_allclose(out.value[:, allocation], value, rtol=1e-10, atol=1e-3)
        np.testing.assert_array_equal(out.defaulted[:, allocation], defaulted)
        for item, amounts in expected.items():
            np.testing.assert_allclose(
                accounts[item][allocation], amounts.T, 1e-10, 1e-3, err_msg=item
            )


def test_a_fund_out_of_assets_borrows_at_the_short_rate_and_defaults():
    paths, targets = inputs(demo(**CASES["out of assets"]), mix(equity=1))
    out, accounts = run(paths, targets)
    overdraft = paths.business.cash_flow[:, 1:]
    assert (overdraft < 0).all()
    np.testing.assert_allclose(accounts["injection"][0], -overdraft * paths.cash_growth[:, 1::2])
    assert out.defaulted.all()


@pytest.mark.parametrize("rule", ["solvency1", "solvency2"])
def test_participations_are_never_traded_and_their_gain_never_realised(rule):
    held = {"company__weights": {"cash": 0.7, "participations": 0.3}, "policy__dividends": rule}
    paths, targets = inputs(demo(**CASES["participations"] | held), mix(cash=1))
    _, accounts = run(paths, targets)
    value, book = paths.funds.opening_value[-1], paths.funds.opening_book[-1]
    grown = value * np.cumprod(paths.funds.growth[..., -1], axis=1)[:, 1::2]
    np.testing.assert_allclose(accounts["unrealised_gain"][0], grown - book, atol=1e-3)
    np.testing.assert_allclose(accounts["realised_gains"], 0, atol=1e-3)


def test_the_balance_check_sees_a_leak():
    paths, targets = inputs(demo(), mix(bonds=1))
    leaky = paths.rules._replace(opening_cash=paths.rules.opening_cash - 1000)
    assert project(paths._replace(rules=leaky), targets).balance_error[0] > 1e-7


@pytest.mark.parametrize("case", ["default", "every option", "short of capital", "out of assets"])
def test_at_the_funds_own_return_value_is_opening_assets_plus_technical_flows(case):
    """What Aboud and Chaussenery, §3.1, implies before tax, with provisions settled last."""
    untaxed = CASES[case] | {"company__tax_rate": 0.0, "fund__discounting": "fund_return"}
    paths, targets = inputs(
        demo(**untaxed | {"fund__glide": (), "fund__caps__notional": 0.0}), mix(equity=1)
    )
    out, accounts = run(paths, targets)
    business, funds = paths.business, paths.funds
    growth = funds.growth[..., 0] + funds.income[..., 0]
    if case == "out of assets":
        growth = paths.cash_growth
    discount = 1 / np.cumprod(growth, axis=1)
    ladders = (paths.bonds, paths.linkers)
    bonds = sum(m.opening_face[: m.price.shape[-1]] @ m.price[0, 0] for m in ladders)
    opening = paths.rules.opening_cash + funds.opening_value.sum() + bonds
    flows = (business.cash_flow[:, 1:] * discount[:, ::2]).sum(axis=1)
    settlement = business.provisions[:, -1] * discount[:, -1]
    np.testing.assert_allclose(out.value[:, 0], opening + flows - settlement, rtol=1e-11)
    np.testing.assert_allclose(accounts["discount_factor"][0], discount[:, 1::2], rtol=1e-11)


def test_an_allocations_result_does_not_depend_on_its_neighbours():
    paths, together = inputs(demo(), WEIGHTS)
    alone = together._replace(
        weights=together.weights[..., 9:10], market_risk=together.market_risk[..., :1]
    )
    np.testing.assert_allclose(
        project(paths, alone).value[:, 0], project(paths, together).value[:, 9], rtol=1e-13
    )


@pytest.mark.parametrize("sales", ["lowest_gain_first", "pro_rata"])
def test_the_ladder_follows_a_target_duration_that_changes(sales):
    durations = (2.0, 2.0, 7.3, 7.3, 12.0, 4.0, 4.0)
    study = demo(fund__durations=durations, fund__horizon=7, fund__bond_sales=sales)
    _, accounts = run(*inputs(study, mix(bonds=0.7, equity=0.3)))
    np.testing.assert_allclose(accounts["bond_duration"][0].mean(axis=0), durations, rtol=0.06)
