"""Sankhe's thesis: its aggregation figures, and its directions on `savings`."""

import numpy as np
import pytest

from alm_engine.api.life import life_capital, sensitivity
from alm_engine.life.requirement import Losses
from alm_engine.life.tables import MEN
from alm_engine.solvency.aggregation import Charges
from alm_engine.solvency.rules import rule_set
from alm_engine.study.file import example

EURO, UNITS, COMPANY = range(3)


@pytest.fixture(scope="module")
def study():
    sizes = {"run_off_scenarios": 64, "run_off_step": 10}
    changes = {f"life.valuation.{name}": size for name, size in sizes.items()}
    return example("savings").with_values(changes | {"simulation.scenarios": 256})


def test_annex_8_aggregation_of_units_with_a_ratchet(study):
    charges = Charges(
        equity_type1=5_590_252,
        interest_down=680_021,
        spread=3_382_906,
        mortality=153_636,
        lapse_mass=3_480_214,
        life_expense=1_242_933,
    )
    found = Losses(charges, charges).requirement(rule_set(study.solvency.rules))
    assert found.modules["market"] == pytest.approx(8_810_578, abs=1)
    assert found.modules["life"] == pytest.approx(4_254_590, abs=1)
    assert found.bscr == pytest.approx(10_699_089, abs=1)


def test_table_9_with_the_whole_fdb_and_tax_at_14_percent_of_the_bscr(study):
    gross = Charges(equity_type1=10_540_341, lapse_mass=5_668_752)
    losses = Losses(gross, Charges(), discretionary_benefits=1_164_036, operational=225_000)
    found = losses.requirement(rule_set(study.solvency.rules), 0.9, 0.14 * 13_157_083)
    assert found.bscr == pytest.approx(13_157_083, abs=1)
    assert found.scr == pytest.approx(10_376_056, abs=1)


def test_euro_risk_is_mostly_market_and_unit_risk_mostly_underwriting(study):
    euro, units = life_capital(study).funds.values()
    assert euro.modules["market"] > euro.modules["life"]
    assert euro.net_modules["market"] > 2 * euro.net_modules["life"]
    assert units.modules["life"] > units.modules["market"]
    assert euro.scr > units.scr


@pytest.fixture(scope="module")
def unfitted(study):
    """Units charged as the euros are, and ordinary surrenders: nothing is chosen for the thesis."""
    plain = {"savings.0.unit_loading": 0.0073, "behaviour.surrenders": (0.04,)}
    plain |= {"product.policy_expense": 0.0}
    return life_capital(study.with_values({f"life.{key}": value for key, value in plain.items()}))


def test_the_charges_on_units_are_shares_of_the_fees_summed_by_hand(unfitted):
    alive = np.array(MEN.survivors[0][30:90]) / MEN.survivors[0][30]
    accounts = 50e6 * alive * (0.96 * 0.97 * (1 - 0.0073)) ** np.arange(60)
    fees = (0.0073 - 0.0025 - 0.001) * accounts.sum()
    losses = unfitted.losses["unit_linked"].net
    assert 50e6 - unfitted.best_estimates["unit_linked"] == pytest.approx(fees, rel=0.01)
    assert losses.lapse_mass == pytest.approx(0.4 * fees, rel=0.01)
    assert losses.equity_type1 == pytest.approx(0.5 * 0.39 * fees, rel=0.01)


def test_the_main_directions_do_not_rest_on_the_fitted_inputs(unfitted):
    euro, units = unfitted.funds.values()
    assert euro.net_modules["market"] > 2 * euro.net_modules["life"]
    assert units.modules["life"] > 1.5 * units.modules["market"]
    assert euro.scr > units.scr


def test_a_ratchet_makes_units_the_dearer(study):
    ratchet = {"life.product.floor": "all_exits", "life.product.ratchet": True}
    euro, units = life_capital(study.with_values(ratchet)).funds.values()
    assert units.scr > euro.scr
    assert units.modules["market"] > units.modules["life"]


def test_the_scr_of_units_runs_off_more_slowly_and_weighs_most_at_young_ages(study):
    future = life_capital(study).run_off
    left = {fund: future.scr(fund)[20] / future.scr(fund)[0] for fund in ("euro", "unit_linked")}
    assert left["unit_linked"] > left["euro"]
    by_age = sensitivity(study, "age")
    share = by_age.pvscr[:, UNITS] / by_age.pvscr[:, EURO]
    assert np.all(np.diff(share) < 0)
    assert share[0] > 1 > share[-1]
    assert np.all(np.diff(by_age.scr[:, COMPANY]) < 0)  # Table 13


def test_more_profit_sharing_lowers_the_present_value_of_the_scr(study):
    at_85, at_90, at_95, at_100 = sensitivity(study, "profit_share").pvscr[:, EURO]
    # Table 16. At 100% the fund makes a loss and the fall levels off.
    assert at_85 > at_90 > max(at_95, at_100)


def test_a_better_rating_lowers_the_scr_and_more_units_raise_its_return(study):
    brief = study.with_values({"life.horizon": 8})
    assert np.all(np.diff(sensitivity(brief, "rating").scr[:, COMPANY]) > 0)  # Table 14
    assert np.all(np.diff(sensitivity(brief, "unit_share").rorc[:, COMPANY]) > 0)  # Table 15
