"""Allocations and budgets of whole studies."""

import numpy as np
import pytest
from pytest import approx

from alm_engine.api.capital import consumption, risk_budgets
from alm_engine.api.life import life_capital
from alm_engine.api.plan import run_plan
from alm_engine.capital.budgets import envelope_for
from alm_engine.errors import InputError
from alm_engine.solvency.aggregation import basic_scr
from alm_engine.solvency.rules import rule_set
from alm_engine.study.file import example

DEMO = example("demo")
COMPANY_VIEWS = ("module", "sub_module", "line", "asset_class", "line_and_class")


@pytest.mark.parametrize("by", COMPANY_VIEWS)
@pytest.mark.parametrize(("name", "year"), [("demo", 0), ("demo", 3), ("three-lines", 1)])
def test_every_view_shares_out_the_plans_bscr(name, year, by):
    study = example(name).with_values({"capital.year": year})
    bscr = run_plan(study).capital.requirement.bscr[0, year]
    for amounts in consumption(study, by).allocation.amounts.values():
        assert amounts.sum() == approx(bscr)


def test_euler_values_agree_across_views():
    modules, parts, lines, classes, both = (
        consumption(DEMO, by).by_key("euler") for by in COMPANY_VIEWS
    )
    assert parts["default_type1"] + parts["default_type2"] == approx(modules["default"])
    assert classes["equity"] == approx(parts["equity"])
    assert lines["line:Home"] == approx(both["line:Home"])


def test_stand_alone_amounts_by_hand():
    study = DEMO.with_values({"capital.year": 0})
    shared = consumption(study, "asset_class")
    alone = dict(zip(shared.keys, shared.allocation.alone, strict=True))
    equity, property_ = run_plan(study).exposures.value[0, 0, 2:4]
    assert (alone["equity"], alone["property"]) == approx((0.39 * equity, 0.25 * property_))


def test_a_line_alone_is_a_company_with_only_that_line():
    """With no assets; the entered catastrophe charge is left out, as it would not shrink."""
    study = DEMO.with_values({"capital.year": 0, "solvency.catastrophe.non_life": 0})
    single = study.with_values({"liabilities.lines": study.liabilities.lines[2:3]})
    assert consumption(study, "line").allocation.alone[2] == approx(
        consumption(single, "line").allocation.alone[0]
    )


def test_a_large_company_is_sampled():
    lines = [DEMO.liabilities.lines[i % 3].changed(name=f"Line {i}") for i in range(18)]
    study = DEMO.with_values({"liabilities.lines": lines, "plan.years": 1})
    allocation = consumption(study, "line_and_class").allocation
    shapley, error = allocation.amounts["shapley"], allocation.error
    assert not allocation.exact
    assert np.abs(shapley[0:18:3] - shapley[0:18:3].mean()).max() < 4 * error[0]


def test_life_funds_share_the_diversification_equally():
    study = DEMO.with_values({"simulation.scenarios": 32})
    capital, shared = life_capital(study), consumption(study, "life_fund")
    alone = np.array([capital.scr_of([fund]) for fund in shared.keys])
    saved = alone.sum() - capital.total.scr
    assert shared.allocation.amounts["shapley"] == approx(alone - saved / 2)
    assert 0 < shared.error < 0.2 * capital.total.scr


@pytest.mark.parametrize(
    ("changes", "by", "message"),
    [
        ({}, "lines", "Did you mean 'line'"),
        ({"capital.source": "entered"}, "line", "by module only"),
        ({"capital.year": 9}, "module", "past the plan's last year"),
    ],
)
def test_refusals(changes, by, message):
    with pytest.raises(InputError, match=message):
        consumption(DEMO.with_values(changes), by)


def test_the_envelope_of_table_22():
    """Own funds of 6,994 at 125% allow an SCR of 5,595; the paper rounds its BSCR to 8,000."""
    envelope = envelope_for(lambda bscr: ((bscr + 495) * (1 - 0.3443), 6994), 1.25)
    assert envelope == approx(8038, abs=1)


@pytest.mark.parametrize("tier2", [0, 90e6])
def test_todays_coverage_as_the_target_gives_todays_bscr(tier2):
    study = DEMO.with_values({"capital.year": 0, "solvency.tiers.tier2": tier2})
    plan = run_plan(study)
    levels = {"plan.target_coverage": float(plan.coverage[0, 0]), "plan.alert_coverage": 1}
    budgets = risk_budgets(study.with_values(levels))
    assert (budgets.scr, budgets.own_funds) == approx((plan.scr[0, 0], plan.own_funds[0, 0]))
    assert budgets.envelope == approx(plan.capital.requirement.bscr[0, 0])
    assert basic_scr(rule_set("2026"), budgets.budgets) == approx(budgets.envelope)


def test_entered_amounts():
    study = DEMO.with_values({"capital.source": "entered", "plan.target_coverage": 2})
    assert risk_budgets(study).envelope == approx(270e6 / 2 - 10e6 + 20e6)
    broke = risk_budgets(study.with_values({"capital.entered.own_funds": 0}))
    assert broke.envelope == 0 and not any(broke.budgets.values())


@pytest.mark.parametrize("key", ["farms", "insurance"])
def test_a_users_class_is_a_player_with_its_own_charge(key):
    row = {"label": "Farms", "risk_premium": 0.03, "volatility": 0.1, "treatment": "property"}
    study = DEMO.with_values(
        {
            f"asset_classes.{key}": row,
            "company.weights": {"bonds": 0.9, key: 0.1},
            "capital.year": 0,
        }
    )
    shared, plan = consumption(study, "asset_class"), run_plan(study)
    assert shared.allocation.players == ("Insurance business", "Government bonds", "Farms")
    assert shared.allocation.alone[2] == approx(0.25 * 0.1 * plan.exposures.value[0, 0].sum())
    assert sum(shared.by_key("shapley").values()) == approx(plan.capital.requirement.bscr[0, 0])
