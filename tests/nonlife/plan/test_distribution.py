import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm

from alm_engine.api.plan import compare_rules, reverse_stress, run_plan, run_stresses, simulate_plan
from alm_engine.compute import estimates
from alm_engine.errors import InputError
from alm_engine.nonlife.plan.distribution import BREACHES
from alm_engine.nonlife.plan.reverse import REVERSE_SHOCKS
from alm_engine.study.file import example
from tests.nonlife.plan.companies import EVERY_CLASS, company, corporate, one_year_line, weights


def test_the_simulation_is_centred_on_the_central_plan():
    changes = {
        "company.weights": EVERY_CLASS,
        "company.tax_rate": 0.0,
        "plan.payout": 0.0,
        "plan.equity_returns": (-0.2, 0.1),
    }
    study = example("demo").with_values(changes)
    paths, central = simulate_plan(study), run_plan(study)
    mean, error = estimates.mean(paths.paths.own_funds.T, paths.groups)
    assert_allclose(paths.paths.coverage[:, 0], central.coverage[0, 0])
    assert (np.abs(mean - central.own_funds[0])[1:] < 3 * error[1:]).all()
    assert paths.max_balance_error < 1e-12


def test_the_breach_probability_has_its_closed_form():
    line = one_year_line(systematic_volatility=0.15, skew="chosen", skewness=0.0, dispersion=1.0)
    changes = {
        "company.equity": 40e6,
        "company.tax_rate": 0.0,
        "plan.years": 1,
        "simulation.scenarios": 4000,
    }
    paths = simulate_plan(company(line, changes=changes))
    # Own funds are 50 less the excess of normal claims, against an SCR of 27.
    cost = line.severity
    own = line.claim_count * cost.mean**2 * (1 + cost.variation**2)
    deviation = np.sqrt((0.15 * 70e6) ** 2 + own)
    for limit, level in (("target", 1.8), ("alert", 1.4), ("scr", 1.0)):
        value, error = paths.probability(limit)
        assert value[0] == pytest.approx(norm.cdf(level * 27e6, 50e6, deviation), abs=3 * error[0])


def test_a_breach_so_far_includes_earlier_years():
    paths = simulate_plan(example("demo").with_values({"simulation.scenarios": 256}))
    lowest = paths.paths.coverage[:, 1:].min(axis=1)
    assert paths.probability("target", so_far=True).value[-1] == np.mean(lowest < 1.7999999)
    shorter = simulate_plan(example("demo").with_values({"simulation.scenarios": 100}))
    assert_array_equal(shorter.paths.own_funds, paths.paths.own_funds[:100])


REFUSALS = ("too close to cash", "Black-Karasinski keeps rates above", "overflows")
EXTREMES = {
    "company.equity": [0.0, 1e12],
    "company.tax_rate": [0.0, 0.9],
    "company.bond_duration": [0.0, 0.2, 10.3, 30.0],
    "company.linker_duration": [0.5, 40.0],
    "company.capitalisation_reserve": [1e12],
    "company.unrealised_gains.bonds": [-0.9, 5.0],
    "company.unrealised_gains.property": [-0.9, 5.0],
    "company.weights": [EVERY_CLASS, weights(cash=1.0), weights(high_yield=1.0)],
    "company.held": [EVERY_CLASS, weights(bonds=1.0)],
    "company.bonds": [
        [corporate(1e6, maturity=100.0, coupon=0.5, rating="CCC", issuer="X"), corporate(1.0)],
        [corporate(1e6, maturity=0.0, market_value=1e12, rating="unrated", issuer="X")],
        [corporate(1e6, maturity=30.0, coupon=-0.05, kind="floating", book_value=1.0)],
        [corporate(1e6, government=True, maturity=100.0), corporate(0.0)],
    ],
    "fund.capitalisation_reserve": [True],
    "liabilities.lines": [
        [one_year_line(policies=0)],
        [one_year_line(frequency=0.0)],
        [one_year_line(loading=-0.9, past_years=0, unearned_share=1.0)],
        [one_year_line(book="run_off", lapse_rate=1.0, segment="medical_expense")],
        [one_year_line(pattern=(0.02,) * 50, growth=(1.0,), reinsurance={"quota_share": 1.0})],
    ],
    "market.curve": [{"maturities": [1.0], "rates": [rate]} for rate in (-0.1, -0.005, 0.0, 0.8)],
    "market.rates.model": ["hull_white", "vasicek", "nelson_siegel"],
    "market.credit.model": ["lmn"],
    "market.credit.maturity": [1, 15],
    "market.equity.volatility": [0.0, 0.8],
    "plan.years": [1, 10],
    "plan.payout": [0.0, 1.0],
    "plan.gain_realisation": [1.0],
    "plan.property_life": [0, 11],
    "plan.equity_returns": [(-0.9,), (2.0,)],
    "solvency.rules": ["2027", "qis5"],
    "solvency.tax_absorption": ["full", "none"],
    "solvency.tiers.tier2": [1e12],
    "simulation.scenarios": [1],
}


@settings(max_examples=25)
@given(
    st.fixed_dictionaries({}, optional={k: st.sampled_from(v) for k, v in EXTREMES.items()}),
    st.sampled_from(list(REVERSE_SHOCKS)),
)
def test_any_valid_study_gives_finite_figures_that_balance(changes, shock):
    study = example("demo").with_values({"simulation.scenarios": 8, "plan.years": 2} | changes)
    try:
        central, paths, stresses = run_plan(study), simulate_plan(study), run_stresses(study)
        reform, reverse = compare_rules(study), reverse_stress(study, shock)
    except InputError as error:
        assert any(cause in str(error) for cause in REFUSALS)
        return
    assert max(central.max_balance_error, paths.max_balance_error) < 1e-9
    figures = [central.coverage, central.mcr_coverage, *paths.paths, *stresses.stressed]
    figures += [*reform.steps.values(), *(paths.probability(limit) for limit in BREACHES)]
    assert all(np.isfinite(figure).all() for figure in figures)
    assert not (np.abs(reverse.sizes) > abs(*reverse.largest.sizes().values())).any()
