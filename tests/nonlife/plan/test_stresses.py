import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.api.plan import reverse_stress, run_plan, run_stresses
from alm_engine.errors import InputError
from alm_engine.nonlife.plan.reverse import REVERSE_SHOCKS
from alm_engine.shock import Shock
from alm_engine.study.file import example
from alm_engine.study.shocks import shocked
from alm_engine.views.stresses import stresses_view
from tests.nonlife.plan.companies import company, one_year_line, weights

UNTAXED = {
    "company.tax_rate": 0.0,
    "solvency.risk_margin": "flat",
    "solvency.flat_risk_margin": 0.0,
}


def stressed(study, *stresses):
    return run_stresses(study.with_values({"plan.stresses": stresses}))


def change_in_own_funds(study, **stress):
    result = stressed(study, stress)
    return (result.stressed.own_funds - result.central.own_funds)[0] / 1e6


@pytest.mark.parametrize(
    ("stress", "expected"),
    [
        ({"loss_ratio": 0.15, "year": 2}, [0, 0, -15, -15, -15, -15]),
        ({"premium": 0.2, "year": 3}, [0, 0, 0, 2, 4, 6]),
        ({"price": -0.1}, [0, -8, -16, -24, -32, -40]),
        ({"reserves": 0.2}, [0, -7, -7, -7, -7, -7]),
        # Ceding a tenth gives up 10 of premium for 7 of claims and 2 of commission.
        ({"retention": -0.1}, [0, -1, -2, -3, -4, -5]),
        ({"ceded": 0.1, "year": 2}, [0, 0, -1, -2, -3, -4]),
        ({"payment_speed": 1.0}, [0] * 6),
        # Today, the loss ratio lasts, and the opening balance sheet bears the rise in reserves.
        ({"loss_ratio": 0.15, "year": 0}, [0, -15, -30, -45, -60, -75]),
        ({"reserves": 0.2, "year": 0}, [-7] * 6),
        ({"premium": 0.2, "year": 0}, [0, 2, 4, 6, 8, 10]),
        ({"price": -0.1, "year": 0}, [0, -8, -16, -24, -32, -40]),
        ({"retention": -0.1, "year": 0}, [0, -1, -2, -3, -4, -5]),
        ({"ceded": 0.1, "year": 0}, [0, -1, -2, -3, -4, -5]),
        ({"payment_speed": 0.5, "year": 0}, [0] * 6),
        ({"assumption": "company.equity", "amount": 5e6, "year": 0}, [5] * 6),
    ],
)
def test_shocks_to_the_business_cost_what_they_should(stress, expected):
    study = company(one_year_line(pattern=(0.5, 0.5)), changes=UNTAXED)
    assert_allclose(change_in_own_funds(study, **stress), expected, atol=1e-9)


def test_faster_payment_takes_reserve_risk_off_the_books():
    result = stressed(company(one_year_line(pattern=(0.5, 0.5))), {"payment_speed": 1.0})
    assert result.stressed.scr[0, 1] == pytest.approx(27e6)
    assert result.central.scr[0, 1] > 30e6


@pytest.mark.parametrize(
    ("name", "stress", "share"),
    [
        ("equity", {"equity": -0.3}, -0.3),
        ("property", {"property": -0.2}, -0.2),
        ("linkers", {"rates": 0.01}, np.expm1(-0.09)),
        ("linkers", {"inflation": 0.05}, 0.05),
        ("corporate", {"spreads": 0.02}, np.expm1(-0.08)),
        ("bonds", {"spreads": 0.02, "equity": -1.0}, 0.0),
    ],
)
def test_market_shocks_revalue_the_holdings(name, stress, share):
    result = stressed(company(changes=UNTAXED, **{name: 1.0}), stress)
    assert result.stressed.own_funds[0, 1] / result.central.own_funds[0, 1] == pytest.approx(
        1 + share
    )


def own_class(**row):
    """All in one class of the user's, which earns no premium and pays nothing out."""
    usual = {} if "model" in row else {"risk_premium": 0.0, "volatility": 0.0}
    held = {"asset_classes.own": usual | row, "company.weights": {"own": 1.0}}
    return company(changes=UNTAXED | held)


DEBT = {"duration": 8, "treatment": "corporate"}
FUND = {"model": "mix", "follows": {"equity": 0.3, "credit": 0.5}, "treatment": "look_through"}
LISTED = {"volatility": 0.09, "correlations": {"equity": 0.5}, "treatment": "equity"}


@pytest.mark.parametrize("year", [0, 2])
@pytest.mark.parametrize(
    ("row", "stress", "share"),
    [
        (DEBT, {"spreads": 0.01}, np.expm1(-0.08)),
        (DEBT, {"equity": -0.3, "property": -0.3}, 0.0),
        (DEBT | {"treatment": "government"}, {"spreads": 0.01}, 0.0),
        (FUND, {"equity": -0.2, "spreads": 0.02}, -0.06 + 0.5 * np.expm1(-0.1)),
        ({"model": "property", "treatment": "property"}, {"property": -0.2}, -0.2),
        # Its beta is the correlation times its volatility over that of shares.
        (LISTED, {"equity": -0.2}, -0.2 * 0.5 * 0.09 / 0.18),
    ],
)
def test_market_shocks_reach_the_users_classes(row, stress, share, year):
    study = own_class(**row).with_values(
        {"market.equity.volatility": 0.18, "market.property.income_yield": 0.0}
    )
    result = stressed(study, stress | {"year": year})
    before, after = result.central.own_funds[0, year], result.stressed.own_funds[0, year]
    assert after / before - 1 == pytest.approx(share, abs=1e-12)


def test_a_users_debt_earns_the_higher_yield_that_it_lost_on():
    result = stressed(own_class(**DEBT), {"rates": 0.01, "spreads": 0.02, "year": 2})
    logs = np.log(result.stressed.own_funds / result.central.own_funds)[0]
    assert_allclose(logs, 0.03 * np.array([0, 0, -8, -7, -6, -5]), atol=1e-9)


def test_faster_payment_from_today_pays_as_it_does_from_year_one():
    study = company(one_year_line(pattern=(0.4, 0.3, 0.2, 0.1)))
    today = run_plan(shocked(study, Shock(year=0, payment_speed=0.5)))
    # Half of the 42 + 21 + 7 that would stay unpaid from three accident years is paid early.
    assert today.provisions.claims[0, :2] == pytest.approx([70e6, 35e6])
    later = stressed(study, {"payment_speed": 0.5}).stressed
    assert_allclose(today.scr[0, 1:], later.scr[0, 1:])


def test_higher_rates_last():
    change = change_in_own_funds(company(changes=UNTAXED), rates=0.01, year=2)
    assert_allclose(change, 100 * np.expm1(0.01 * np.array([0, 0, 0, 1, 2, 3])), atol=1e-9)


def test_a_stress_on_one_line_is_that_line_changed():
    study = example("three-lines")
    result = stressed(study, {"line": "Fire", "premium": 0.3, "retention": 0.2})
    fire = study.liabilities.lines[1].with_retention(0.9).changed(volume_change=0.3)
    plan = run_plan(study.with_values({"liabilities.lines.1": fire}))
    assert_allclose(result.stressed.coverage[0, 1:], plan.coverage[0, 1:])
    assert result.stressed.coverage[0, 0] == pytest.approx(run_plan(study).coverage[0, 0])


def test_odd_stresses_are_named_or_left_out():
    study = example("three-lines")
    with pytest.raises(InputError, match="Did you mean 'Fire'"):
        stressed(study, {"line": "Fir"})
    with pytest.raises(InputError, match="year must be 0 or 1"):
        stressed(study, {"payment_speed": 0.5, "year": 2})
    with pytest.raises(InputError, match=r"stress 'Storm' cannot be run.*Did you mean 'Fire'"):
        stressed(study, {"name": "Storm", "line": "Fir", "year": 0})
    with pytest.raises(InputError, match="new_rules can only strike today"):
        stressed(study, {"new_rules": True})
    assert stressed(study, {"year": 9}).lowest_coverage.size == 0


def test_reverse_stress_has_its_closed_form():
    changes = UNTAXED | {"plan.target_coverage": 2.0, "plan.alert_coverage": 1.5}
    result = reverse_stress(company(one_year_line(), changes=changes))
    # Own funds are 100 + 10 a year, the SCR is 27, and a point of loss ratio costs 1.
    funds = 100 + 10 * np.arange(1, 6)
    expected = [(funds - level * 27) / 100 for level in (2, 1.5, 1, 0)]
    assert_allclose(result.sizes[:, 0], expected, rtol=1e-6)
    assert_allclose(result.loss_ratios, 0.7)


def test_reverse_stress_tells_never_from_already():
    changes = {"company.equity": 20e6, "company.weights": weights(cash=1.0)}
    result = reverse_stress(company(one_year_line(), changes=changes), "equity")
    assert result.to("alert")[0, 0] == 0
    assert np.isnan(result.to("alert")[0, -1])
    assert np.isnan(result.to("equity")).all()


@pytest.mark.parametrize(
    "shock", ["loss_ratio", "reserves", "premium", "price", "equity", "rates_up"]
)
def test_the_solved_shock_run_as_a_stress_is_the_first_past_the_limit(shock):
    study = example("demo").with_values({"company.equity": 170e6, "plan.years": 2})
    result, (field,) = reverse_stress(study, shock), REVERSE_SHOCKS[shock].sizes()
    sizes = result.to("alert")
    solved = np.argwhere(np.abs(sizes) > 0)
    assert len(solved)
    rows, dates = solved.T

    def coverage(share):
        stresses = [
            {
                field: share * sizes[row, date],
                "year": date + 1,
                "line": result.scopes[row] * (row > 0),
            }
            for row, date in solved.tolist()
        ]
        return stressed(study, *stresses).stressed.coverage[np.arange(len(rows)), dates + 1]

    assert (coverage(1.0) <= 1.4 + 1e-9).all()
    assert (coverage(0.9999) > 1.4).all()


def test_an_injection_neither_hides_a_limit_nor_goes_unsaid():
    changes = UNTAXED | {"policy.dividends": "solvency1", "policy.thresholds.pay_above": 100}
    changes |= {"policy.thresholds.pay_all_above": 100, "plan.stresses": [{"loss_ratio": 1.05}]}
    study = company(one_year_line(), changes=changes)
    # Equity is 110 after a year, whatever shareholders would pay in.
    assert reverse_stress(study).to("equity")[0, 0] == pytest.approx(1.1, rel=1e-6)
    view = stresses_view(study)
    injected = run_stresses(study).stressed.injection[0, 1]
    assert view.table("stresses").rows[-1].cells[2].value == injected > 0
    assert "capital injection in 1 of the stresses" in view.cautions[0]
