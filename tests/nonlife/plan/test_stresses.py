import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.api.plan import reverse_stress, run_plan, run_stresses
from alm_engine.errors import InputError
from alm_engine.nonlife.plan.reverse import REVERSE_SHOCKS
from alm_engine.study.file import example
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
        ({"payment_speed": 1.0}, [0] * 6),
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
    with pytest.raises(InputError, match="year must be 1"):
        stressed(study, {"payment_speed": 0.5, "year": 2})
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
    result, field = reverse_stress(study, shock), REVERSE_SHOCKS[shock].field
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
