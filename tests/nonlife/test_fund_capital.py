"""The kernel's yearly SCR against the standard formula applied in full, and against the plan."""

import numpy as np
import pytest

from alm_engine.api.inputs import fund_model, plan_model
from alm_engine.api.plan import run_plan
from alm_engine.assets.bond import Bond
from alm_engine.assets.classes import built_in
from alm_engine.assets.opening import adoption
from alm_engine.claims.simulate import simulate_lines
from alm_engine.compute.streams import Block
from alm_engine.market.generator import generate
from alm_engine.nonlife.fund.bond_markets import linker_issues
from alm_engine.nonlife.fund.paths import fund_grid, targets_for
from alm_engine.nonlife.opening_capital import opening_capital_of
from alm_engine.nonlife.plan.break_even import at_break_even
from alm_engine.solvency.aggregation import tax_capacity
from alm_engine.solvency.company import AssetExposures, assess
from alm_engine.solvency.interest import shocked_discount
from alm_engine.solvency.liabilities import liability_side
from alm_engine.solvency.rules import rule_set
from tests.nonlife import twin
from tests.nonlife.funds import CLASSES, USER_CLASS, demo, inputs, mix, run

RULES = ["2026", "2027", "qis5"]


@pytest.mark.parametrize("dividends", ["solvency1", "solvency2"])
@pytest.mark.parametrize("absorption", ["deferred_liability", "full", "none"])
@pytest.mark.parametrize("name", RULES)
def test_every_years_scr_on_every_path(name, absorption, dividends):
    study = demo(
        fund__cost_of_capital=0.06,
        fund__horizon=6,
        company__bond_duration=3.0,
        company__weights={"bonds": 0.7, "equity": 0.1, "property": 0.1, "participations": 0.1},
        policy__dividends=dividends,
        policy__target_coverage=1.4,
        solvency__rules=name,
        solvency__tax_absorption=absorption,
        solvency__type2_equity=0.25,
        solvency__foreign_equity=0.4,
        solvency__tiers={"restricted_tier1": 30e6, "tier2": 20e6, "tier3": 5e6},
    )
    weights = [mix(bonds=0.3, linkers=0.3, equity=0.25, property=0.15), mix(bonds=0.2, equity=0.8)]
    block, rules, model = Block(7, 0, 16), rule_set(name), fund_model(study)
    grid = fund_grid(model, targets_for(model, np.array(weights)))
    scenarios = generate(study.market, grid, block)
    flows = simulate_lines(study.liabilities, scenarios, block)
    curves = scenarios.discount[:, ::2]
    real = scenarios.real_discount[:, ::2]
    flows = at_break_even(
        flows, study.liabilities.lines, curves, real, scenarios.expected_inflation
    )
    side = liability_side(rules, study.solvency, study.liabilities.lines, flows, curves, 2)
    falls = 1 - np.array(shocked_discount(rules, curves, 2)) / curves
    matures = linker_issues(12, 10, 2, 10).matures
    directions = set()

    def in_full(year, bonds, linkers, funds, market_value, ledger):
        value, losses = np.zeros((16, 7, 5)), np.zeros((2, 16, 7, 5))
        value[:, year] = np.array([bonds.value, linkers.value, *funds]).T
        lives = (np.arange(len(bonds.values)) + 1, matures[linkers.live] - 2 * year)
        for column, (held, life) in enumerate(zip((bonds, linkers), lives, strict=True)):
            losses[:, :, year, column] = (falls[:, :, year, life] * held.values.T).sum(axis=-1)
        untaxed = market_value - ledger.equity - ledger.reserve - side.technical_provisions[:, year]
        deferred = np.maximum(
            study.company.tax_rate * untaxed - ledger.credit, -tax_capacity(study.solvency, 0.0)
        )
        # For one euro of bonds, linkers, equity, property and participations.
        first, second = rules.equity.type1, rules.equity.type2
        type1, type2 = [0, 0, 0.75 * first, 0, 0.22], [0, 0, 0.25 * second, 0, 0]
        estate, currency = [0, 0, 0, 0.25, 0], [0, 0, 0.4 * 0.25, 0, 0]
        others = (value * shock for shock in (0, 0, type1, type2, estate, currency))
        _, requirement, mcr, eligible = assess(
            rules,
            study.solvency,
            side,
            AssetExposures(value, *losses, *others),
            basic_own_funds=(market_value - side.technical_provisions[:, year] - deferred)[:, None],
            tax_rate=study.company.tax_rate,
            deferred_tax_liability=deferred[:, None],
        )
        directions.update(requirement.rates_fall[:, year])
        amounts = requirement.scr, mcr, eligible.for_scr, eligible.for_mcr
        return *(amount[:, year] for amount in amounts), 0.8

    paths, targets = inputs(study, weights)
    out, accounts = run(paths, targets)
    for row in range(2):
        value, _, expected = twin.project(
            twin.scenarios_last(paths), targets.weights[..., row], in_full
        )
        for item, amounts in expected.items():
            np.testing.assert_allclose(accounts[item][row], amounts.T, 1e-10, 1e-3, err_msg=item)
        np.testing.assert_allclose(out.value[:, row], value, rtol=1e-10)
    assert accounts["dividend"].any() and accounts["injection"].any()
    assert out.balance_error.max() < 1e-12
    assert directions == {True, False}


@pytest.mark.parametrize("name", RULES)
def test_the_kernel_the_frontier_and_the_adopted_plan_open_on_one_scr(name):
    study = demo(
        fund__cost_of_capital=0.06,
        solvency__rules=name,
        company__unrealised_gains__equity=0.3,
        market__curve__volatility_adjustment=0.005,
        fund__bond_sales="pro_rata",  # as the plan sells, so that both hold the same bonds
    )
    weights = np.random.default_rng(3).dirichlet(np.ones(CLASSES), 4)
    weights[:, list(built_in()).index("floaters")] = 0
    weights /= weights.sum(axis=1, keepdims=True)
    opening = opening_capital_of(plan_model(study), weights)
    _, accounts = run(*inputs(study, weights, scenarios=2))
    np.testing.assert_allclose(accounts["scr"][:, 0, 0], opening.scr, rtol=1e-10)
    changes = adoption(study.company, dict(zip(built_in(), weights[0], strict=True)))
    plan = run_plan(study.with_values(changes))
    assert (plan.scr[0, 0], plan.coverage[0, 0]) == pytest.approx(
        (opening.scr[0], opening.coverage[0])
    )


@pytest.mark.parametrize("key", [*built_in(), "infra_debt"])
def test_the_kernel_and_the_plan_charge_every_class_alike(key):
    study = demo(
        asset_classes__infra_debt=USER_CLASS | {"currency": "USD"},
        fund__cost_of_capital=0.06,
        fund__horizon=3,
        company__weights={"bonds": 0.5} | {key: 1.0 if key == "bonds" else 0.5},
        company__unrealised_gains={} if key == "cash" else {key: 0.05},
    )
    weights = study.company.weights.vector(study.asset_classes)
    _, accounts = run(*inputs(study, weights, scenarios=1))
    # The plan also finds the slight rate risk of a floater's margin.
    tolerance = 1e-3 if key == "floaters" else 1e-10
    assert accounts["scr"].item(0) == pytest.approx(run_plan(study).scr[0, 0], rel=tolerance)


def test_one_large_issuer_raises_the_kernels_scr_through_concentration():
    def scr(issuers):
        bonds = [
            Bond(
                issuer=name,
                government=False,
                rating="A",
                nominal=1,
                maturity=5,
                book_value=0.85,
                market_value=0.85,
            )
            for name in issuers
        ]
        study = demo(fund__cost_of_capital=0.06, company__bonds=bonds)
        return run(*inputs(study, mix(bonds=0.5, corporate=0.5), scenarios=2))[1]["scr"]

    assert (scr(["One"] * 20) > 1.03 * scr(map(str, range(20)))).all()
