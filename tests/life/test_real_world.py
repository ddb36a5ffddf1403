"""The outlook, the frontier, the one-year SCR, the ORSA and the hedge."""

import numpy as np
import pytest
from scipy.stats import norm

from alm_engine.api.life import (
    compare_allocations,
    life_capital,
    life_frontier,
    life_orsa,
    one_year_scr,
    outlook,
    simulated_range,
)
from alm_engine.compute import estimates
from alm_engine.compute.cache import no_cache
from alm_engine.compute.streams import Simulation
from alm_engine.errors import InputError
from alm_engine.life import orsa
from alm_engine.life.hedge import Puts, simulate_hedge
from alm_engine.life.outlook import adoption
from alm_engine.life.section import Hedge
from alm_engine.study.file import example
from tests.life.studies import ALL_CASH, NO_BEHAVIOUR, NO_COSTS, NO_RESERVES, flat, only, small

PUT = Puts(np.ones(1), np.ones(1), np.array([2]))


def test_each_allocation_gets_what_adopting_it_gives():
    study = small()
    weights = np.zeros((20, len(study.asset_classes)))
    weights[:, 2] = np.linspace(0, 0.38, 20)
    weights[:, 0] = 1 - weights[:, 2]
    compared = compare_allocations(study, weights)
    alone = outlook(study.with_values(adoption({"equity": weights[17, 2]})))
    np.testing.assert_allclose(
        compared.adverse.financial_margin[17], alone.adverse.financial_margin[0]
    )
    assert np.all(np.diff(compared.central.discounted_profit) > 0)
    assert np.all(np.diff(compared.adverse.discounted_profit) < 0)
    with pytest.raises(InputError, match="add up to 100%"):
        compare_allocations(study, weights * 0.9)


def test_the_margin_turns_negative_once_the_fallen_rates_are_earned():
    saver = {"age": 40, "euro": 1e6, "guaranteed_rate": 0.02, "euro_loading": 0.0}
    courses = outlook(small(flat(0.03), ALL_CASH, NO_COSTS, only(saver)))
    assert (courses.central.first_loss_year[0], courses.adverse.first_loss_year[0]) == (0, 2)


def test_the_central_scenario_lies_within_the_simulated_range():
    study = small()
    low, *_, high = simulated_range(study).quantiles["market_value"]
    central = outlook(study).central.market_value[0]
    assert np.all((low < central) & (central < high))


def test_the_frontier_gives_the_scr_that_adopting_an_allocation_brings():
    grid = {"life.allocations": {"equity": (0.0, 0.16), "property": (0.05,), "corporate": (0.2,)}}
    study = small(
        grid,
        {
            "solvency.tax_absorption": "none",
            "life.valuation.run_off_scenarios": 128,
            "life.horizon": 10,
        },
    )
    found = life_frontier(study)
    for measure in (found.scr, found.margin_risk):
        assert measure[1] < measure[0] < measure[2]
    assert found.value[1] < found.value[2]
    adopted = life_capital(study.with_values(adoption(found.allocation(2))))
    assert found.scr[2] == pytest.approx(adopted.scr_of(("euro",)), rel=0.02)
    assert adopted.assets == pytest.approx(life_capital(study).assets)


def test_the_one_year_scr_of_fees_on_shares_is_a_lognormal_quantile():
    fees = {
        "life.assets.units.equity": 1.0,
        "life.assets.units.property": 0.0,
        "life.mortality.factor": 0.0,
        "life.product.floor": "none",
        "life.horizon": 5,
        "simulation.scenarios": 512,
        "life.nested.outer": 4000,
        "life.nested.inner": 16,
    }
    saver = {"age": 40, "unit_linked": 1e6, "unit_loading": 0.01}
    study = small(flat(0.03), ALL_CASH, NO_BEHAVIOUR, NO_COSTS, NO_RESERVES, only(saver), fees)
    shares, found = study.market.equity, one_year_scr(study)
    worst = np.exp(
        shares.risk_premium - shares.volatility**2 / 2 + shares.volatility * norm.ppf(0.005)
    )
    expected = 1e6 * (1 - 0.99**5) * (1 - worst)
    for own_funds in (found.nested, found.least_squares):
        scr, error = found.scr(own_funds)
        assert abs(scr - expected) < 3 * error < 0.15 * expected


def test_least_squares_agrees_with_nested_simulation():
    found = one_year_scr(small({"simulation.scenarios": 512, "life.nested.outer": 1000}))
    assert found.proxy_error < 0.1 * found.nested.std()
    assert found.scr(found.least_squares)[0] == pytest.approx(found.scr(found.nested)[0], rel=0.08)


def test_the_pension_orsa_starts_from_today_and_agrees_with_direct_revaluation(monkeypatch):
    sizes = {
        "life.nested.orsa_paths": 256,
        "life.nested.orsa_years": 2,
        "simulation.scenarios": 256,
    }
    study = small(sizes, base=example("pension"))
    found = life_orsa(study)
    np.testing.assert_allclose(found.coverage[:, 0], life_capital(study).coverage)
    monkeypatch.setattr(orsa, "FITTING_PATHS", 16)
    monkeypatch.setattr(orsa, "fitted", lambda _, targets, luck: targets - luck)
    with no_cache():
        direct = life_orsa(study)
    levels = (0.05, 0.5, 0.95)
    ours, theirs = (np.quantile(each.coverage[:, -1], levels) for each in (found, direct))
    np.testing.assert_allclose(ours, theirs, rtol=0.08)


def hedged(**settings):
    return simulate_hedge(PUT, 1.0, Hedge(drift=0.03, **settings), Simulation(scenarios=2000))


@pytest.mark.parametrize("trades", [12, 52])
def test_the_hedging_error_follows_the_rule_of_derman_and_kamal(trades):
    d1 = (0.03 + 0.16**2 / 2) * np.sqrt(2) / 0.16
    vega = norm.pdf(d1) * np.sqrt(2)
    errors = hedged(trades_per_year=trades).hedging_error
    assert errors.std() == pytest.approx(
        np.sqrt(np.pi / 4) * vega * 0.16 / np.sqrt(2 * trades), rel=0.1
    )
    assert abs(errors.mean()) < 3 * estimates.mean(errors).error


def test_transaction_costs_follow_leland():
    d1 = (0.03 + 0.16**2 / 2) * np.sqrt(2) / 0.16
    rebalancing = norm.pdf(d1) * np.sqrt(2) * np.sqrt(2 * 52 / np.pi)
    opening_and_closing = 2 * norm.cdf(-d1)
    costs = hedged(cost=0.001).transaction_costs
    assert costs.mean() == pytest.approx(0.001 * (rebalancing + opening_and_closing), rel=0.05)
