from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.api.capital import adopt_outcome
from alm_engine.api.plan import (
    compare_rules,
    opening_coverage,
    run_plan,
)
from alm_engine.errors import InputError
from alm_engine.study.file import example
from tests.nonlife.funds import mix
from tests.nonlife.plan.candidates import run_candidates
from tests.nonlife.plan.companies import company, one_year_line


@pytest.mark.parametrize("name", ["demo", "three-lines"])
def test_an_adopted_candidate_gives_the_figures_it_promised(name):
    study = example(name).with_values({"company.unrealised_gains.equity": 0.3})
    random = np.random.default_rng(3)
    candidates = SimpleNamespace(
        weights=random.dirichlet(np.ones(len(study.asset_classes)), 4),
        premium=study.liabilities.premium * random.dirichlet(np.full(3, 5.0), 4),
        retention=random.uniform(0.5, 1, (4, 3)),
    )
    together = run_candidates(study, **vars(candidates), years=5)
    assert_allclose(together.underwriting.premium_written[:, 1], study.liabilities.premium)
    assert_allclose(
        together.exposures.value[:, 0].sum(-1), run_plan(study).exposures.value[0, 0].sum()
    )
    assert together.max_balance_error < 1e-12
    for row in (0, 3):
        chosen = SimpleNamespace(**{name: part[row] for name, part in vars(candidates).items()})
        adopted = run_plan(study.with_values(adopt_outcome(study, chosen)))
        for figure in ("scr", "own_funds", "net_result"):
            assert_allclose(getattr(adopted, figure)[0], getattr(together, figure)[row])


def test_a_shorter_plan_is_the_start_of_a_longer_one():
    study = example("demo").with_values({"liabilities.lines.0.growth": (0.0, 0.3, -0.2, 0.1)})
    coverage = run_plan(study).coverage[0]
    assert opening_coverage(study) == pytest.approx(coverage[0])
    assert_allclose(run_plan(study.with_values({"plan.years": 2})).coverage[0], coverage[:3])


def test_a_line_without_premium_cannot_be_scaled():
    with pytest.raises(InputError, match="plans no premium"):
        run_candidates(company(), premium=np.array([[1e6]]))


def test_the_first_of_january_opens_with_the_year_before():
    assert run_plan(company(changes={"market.valuation_date": "2027-01-01"})).years[0] == 2026


def test_the_waterfall_explains_the_whole_reform():
    long_tail = one_year_line(name="Annuities", pattern=(0.025,) * 40)
    study = example("demo").with_values(
        {"liabilities.lines.1": long_tail, "solvency.symmetric_adjustment": 0.2, "plan.payout": 0.0}
    )
    shares = {"bonds": 0.7, "linkers": 0.0, "equity": 0.1, "property": 0.0, "corporate": 0.2}
    study = study.with_values({"company.weights": shares, "company.equity": 600e6})
    reform = compare_rules(study)
    old, new = (run_plan(study.with_values({"solvency.rules": r})) for r in ("2026", "2027"))
    assert_allclose(sum(reform.steps.values()), (new.coverage - old.coverage)[0])
    opening = {name: change[0] for name, change in reform.steps.items()}
    # With no dividends, anything left in the last step would be a rule that no step names.
    assert_allclose(reform.steps["Dividends"], 0, atol=1e-12)
    assert opening["Risk margin"] > 0 < opening["Market correlation"]
    assert opening["Interest shocks"] < 0 > opening["Equity corridor"]
    assert abs(opening["Curve extrapolation"]) > 1e-4


def test_the_volatility_adjustment_is_not_shocked():
    curve = {"maturities": [1.0], "rates": [0.03], "volatility_adjustment": 0.01}
    plan = run_plan(company(changes={"market.curve": curve}, linkers=1.0))
    basic = run_plan(company(rate=0.02, linkers=1.0))
    assert_allclose(plan.exposures.rate_loss_up[0, 0], basic.exposures.rate_loss_up[0, 0])
    assert basic.exposures.rate_loss_up[0, 0].sum() > 1e6


def test_a_loss_on_guaranteed_renewals_is_not_own_funds():
    # Each of two guaranteed years loses 30m: claims of 110m and expenses of 20m on 100m.
    line = one_year_line(guarantee_years=2, lapse_rate=0.0).with_loss_ratio(1.1).with_premium(100e6)
    plan = run_plan(company(line, changes={"solvency.risk_margin": "flat"}))
    assert plan.provisions.other[0, 0] == pytest.approx(60e6)
    assert plan.liabilities.best_estimate[0, 0] == pytest.approx(60e6)
    assert plan.basic_own_funds[0, 0] == pytest.approx(100e6 - 0.08 * 60e6)


def test_property_bought_on_the_first_day_is_depreciated_over_its_whole_life():
    ages = {"plan.property_life": 50, "plan.property_age": 30}
    study = company(changes=ages, property=0.1, cash=0.9)
    bought = mix(property=0.3, cash=0.7)[None]
    depreciation = run_candidates(study, weights=bought).income.depreciation[0, 1]
    assert depreciation == pytest.approx(10e6 / 20 + 20e6 / 50)
