import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from alm_engine.api.capital import adopt_outcome, optimise
from alm_engine.api.plan import run_plan
from alm_engine.errors import InputError
from alm_engine.study.file import example, from_toml, to_toml
from alm_engine.views.optimum import optimum_view
from tests.nonlife.plan.candidates import run_candidates

DEMO, PAPER = example("demo"), example("three-lines")
ASSETS_ONLY = {"premium.optimise": False, "retention.rule": "fixed"}
PREMIUM_ONLY = {"assets.optimise": False, "retention.rule": "fixed"}
RETENTION_ONLY = {"assets.optimise": False, "premium.optimise": False}


def choosing(study, choices):
    return study.with_values({f"capital.optimiser.{key}": x for key, x in choices.items()})


def test_adopting_gives_the_same_figures_in_the_plan():
    optimum = optimise(DEMO)
    assert not optimum.conflict
    adopted = DEMO.with_values(adopt_outcome(DEMO, optimum.after))
    for study, outcome in ((DEMO, optimum.before), (adopted, optimum.after)):
        plan = run_plan(study)
        assert (plan.net_result[0, 1], plan.scr[0, 1], plan.coverage[0, 1]) == approx(
            (outcome.net_result, outcome.scr, outcome.coverage)
        )
        assert outcome.result_shares.sum() == approx(1) == outcome.capital_shares.sum()
    after = optimum.after
    assert after.coverage >= DEMO.plan.target_coverage - 1e-9
    for module in ("market", "non_life"):
        assert after.modules[module] <= optimum.budgets.budgets[module] * (1 + 1e-9)
    assert after.premium.sum() == approx(optimum.before.premium.sum())
    assert np.abs(after.premium / optimum.before.premium - 1).max() <= 0.15 + 1e-9


def test_jointly_is_at_least_as_good_as_in_sequence():
    joint = optimise(choosing(DEMO, {"jointly": True}))
    assert not joint.conflict and joint.after.result >= optimise(DEMO).after.result


@pytest.mark.parametrize("criterion", ["result", "result_over_scr", "least_scr"])
def test_no_premium_mix_of_the_plan_beats_the_optimum(criterion):
    choices = PREMIUM_ONLY | {"criterion": criterion, "budgets": ["non_life"], "premium.steps": 15}
    optimum = optimise(choosing(PAPER, choices))
    premium = 2e6 + 10.5e6 * np.random.default_rng(1).dirichlet(np.full(3, 0.5), 400)
    plan = run_candidates(PAPER, premium=premium)
    results, scrs = (
        np.append(plan.net_result[:, 1], optimum.after.result),
        np.append(plan.scr[:, 1], optimum.after.scr),
    )
    scores = {"result": results, "result_over_scr": results / scrs, "least_scr": -scrs}[criterion]
    within = (
        plan.capital.requirement.modules["non_life"][:, 1] <= optimum.budgets.budgets["non_life"]
    )
    assert within.sum() > 100 and scores[-1] >= scores[:-1][within].max()
    # As in Tables 29, 30 and 33, general liability falls to its least premium.
    assert optimum.after.premium[2] == approx(2e6)


def test_no_asset_mix_nearby_beats_the_optimum():
    study = choosing(DEMO, ASSETS_ONLY | {"budgets": ["market"], "result_basis": "accounts"})
    study = study.with_values({"plan.target_coverage": 1.3, "plan.alert_coverage": 1})
    optimum = optimise(study)
    most = study.capital.optimiser.assets.most.vector(study.asset_classes)
    moves = np.random.default_rng(2).normal(0, 0.01, (500, 8)) @ np.eye(8, len(most))
    weights = np.clip(optimum.after.weights + moves, 0, most)
    weights[:, 0] += 1 - weights.sum(axis=1)
    plan = run_candidates(study, weights=weights)
    results = plan.net_result[:, 1] - plan.first_day_gains * (1 - study.company.tax_rate)
    market = plan.capital.requirement.modules["market"][:, 1]
    allowed = (market <= optimum.budgets.budgets["market"]) & (weights[:, 0] >= 0.4)
    assert allowed.sum() > 50 and results[allowed].max() <= optimum.after.result


@pytest.mark.parametrize(
    ("choices", "moved"),
    [
        ({"retention.rule": "common"}, [True, True, True]),
        (
            {"retention.rule": "one_line", "retention.line": "General liability"},
            [False, False, True],
        ),
    ],
)
def test_retentions_use_up_the_default_budget(choices, moved):
    """The paper's first and third methods: cede until the default module reaches its budget."""
    more = {"criterion": "least_scr", "retention.least": 0.05}
    optimum = optimise(choosing(PAPER, RETENTION_ONLY | choices | more))
    retention = optimum.after.retention
    assert (np.abs(retention - 0.7) > 1e-6).tolist() == moved and np.ptp(retention[moved]) == 0
    assert optimum.after.modules["default"] == approx(optimum.budgets.budgets["default"], rel=1e-4)


def test_a_budget_that_no_lever_can_meet_is_named():
    optimum = optimise(
        choosing(DEMO, ASSETS_ONLY | {"budgets": ["market", "default"]}).with_values(
            {"capital.target_bscr": 140e6}
        )
    )
    assert optimum.conflict == ("default",)
    assert optimum.message.startswith("The default budget of €")
    assert "conflicts with the bounds on the asset mix: the nearest is €" in optimum.message


def test_two_limits_that_conflict_with_each_other_are_both_named():
    """The default budget asks to cede less, and an envelope of today's BSCR forbids it."""
    choices = RETENTION_ONLY | {"retention.rule": "common", "budgets": ["default"]}
    bscr = float(run_plan(PAPER).capital.requirement.bscr[0, 1])
    optimum = optimise(choosing(PAPER, choices).with_values({"capital.target_bscr": bscr}))
    assert optimum.conflict == ("default", "envelope") and "together" in optimum.message


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        (RETENTION_ONLY | {"retention.rule": "fixed"}, "nothing to move"),
        ({"retention.rule": "one_line", "retention.line": "Hom"}, "Did you mean 'Home'"),
        ({"assets.least.equity": 0.5}, "least weight of Equity is above"),
        ({"assets.least.bonds": 1, "assets.least.cash": 0.1}, "add up to 110%"),
        ({"retention.least": 0.9, "retention.most": 0.6}, "above the greatest"),
    ],
)
def test_refusals(choices, message):
    with pytest.raises(InputError, match=message):
        optimise(choosing(DEMO, choices))


@settings(max_examples=8)
@given(
    company=st.sampled_from(
        [
            {"company.equity": 0},
            {"company.equity": 1e12},
            {"company.tax_rate": 0.9},
            {"market.curve.shift": -0.05},
            {"liabilities.lines.0.frequency": 0},
            {"liabilities.lines.0.loading": -0.5},
            {"capital.target_bscr": 1},
        ]
    ),
    choices=st.sampled_from(
        [
            ASSETS_ONLY | {"assets.least.bonds": 1},
            PREMIUM_ONLY | {"premium.least": 1},
            PREMIUM_ONLY | {"premium.most": 1, "criterion": "result_over_scr"},
            RETENTION_ONLY | {"retention.rule": "common", "retention.least": 1},
            RETENTION_ONLY | {"retention.rule": "one_line", "criterion": "least_scr"},
        ]
    ),
)
def test_extreme_studies_give_finite_answers(company, choices):
    optimum = optimise(choosing(DEMO, choices).with_values(company))
    after = optimum.after
    assert np.isfinite([after.result, after.scr, after.coverage, *after.capital_shares]).all()
    assert after.weights.sum() == approx(1) and bool(optimum.conflict) == bool(optimum.message)


def test_gains_of_rearranging_are_not_in_the_shares_of_result():
    def shares(gain):
        sold = {"assets.least": {"cash": 1.0, "bonds": 0.0}, "assets.most.cash": 1.0, "budgets": ()}
        study = choosing(DEMO, ASSETS_ONLY | sold)
        return optimise(study.with_values({"company.unrealised_gains.equity": gain})).after

    # Selling the shares realises over €20m, about as much as the year's whole result.
    with_gain, without = shares(0.5), shares(0.0)
    assert with_gain.net_result > without.net_result + 15e6
    assert with_gain.result_shares == approx(without.result_shares, abs=0.01)


OWN = {"risk_premium": 0.05, "volatility": 0.02, "duration": 3, "treatment": "corporate"}
MIXED = choosing(DEMO, ASSETS_ONLY | {"budgets": []}).with_values(
    {
        "asset_classes.loans": OWN,
        "company.weights": {"bonds": 0.8, "equity": 0.05, "loans": 0.1, "participations": 0.05},
    }
)


def optimal_weights(study):
    return dict(zip(study.asset_classes.names, optimise(study).after.weights, strict=True))


@pytest.mark.parametrize(
    ("bound", "held", "caution"),
    [
        ({}, 0.1, "cannot add to Loans."),
        ({"assets.most.loans": 0.2}, 0.2, ""),
        ({"assets.most.loans": 0.0}, 0.0, "forces the sale of all Loans."),
    ],
)
def test_a_class_that_pays_well_goes_to_its_bound_or_stays_as_held(bound, held, caution):
    study = choosing(MIXED, bound | {"assets.most.participations": 0.5})
    weights = optimal_weights(from_toml(to_toml(study)))
    assert (weights["loans"], weights["participations"]) == approx((held, 0.05))
    said = [each for each in optimum_view(study).cautions if "Loans" in each]
    assert len(said) == bool(caution) and caution in "".join(said)


def test_bounds_that_leave_no_room_for_an_untraded_class_are_refused():
    with pytest.raises(InputError, match=r"between 105\.0%"):
        optimise(choosing(MIXED, {"assets.least.bonds": 1.0}))
