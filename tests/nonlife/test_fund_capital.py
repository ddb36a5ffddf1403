"""The kernel's yearly SCR against the standard formula applied in full, and against the plan."""

import numpy as np
import pytest

from alm_engine.api.fund import opening_capital
from alm_engine.api.inputs import fund_model
from alm_engine.api.plan import run_plan
from alm_engine.assets.bond import Bond
from alm_engine.assets.opening import adoption
from alm_engine.assets.section import ASSET_CLASSES
from alm_engine.claims.simulate import simulate_lines
from alm_engine.compute.streams import Block
from alm_engine.market.generator import generate
from alm_engine.nonlife.fund.bond_markets import linker_issues
from alm_engine.nonlife.fund.paths import fund_grid
from alm_engine.nonlife.plan.break_even import at_break_even
from alm_engine.solvency.company import AssetExposures, assess
from alm_engine.solvency.interest import shocked_discount
from alm_engine.solvency.liabilities import liability_side
from alm_engine.solvency.rules import rule_set
from tests.nonlife import twin
from tests.nonlife.funds import demo, inputs, mix, run

RULES = ["2026", "2027", "qis5"]


@pytest.mark.parametrize("absorption", ["deferred_liability", "full", "none"])
@pytest.mark.parametrize("name", RULES)
def test_every_years_scr_on_every_path(name, absorption):
    study = demo(
        fund__cost_of_capital=0.06,
        fund__horizon=6,
        company__bond_duration=3.0,
        solvency__rules=name,
        solvency__tax_absorption=absorption,
    )
    block, rules = Block(7, 0, 16), rule_set(name)
    scenarios = generate(study.market, fund_grid(fund_model(study)), block)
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

    def scr(year, bonds, linkers, funds, market_value, ledger):
        value, losses = np.zeros((16, 7, 8)), np.zeros((2, 16, 7, 8))
        value[:, year, :4] = np.array([bonds.value, linkers.value, *funds]).T
        lives = (np.arange(len(bonds.values)) + 1, matures[linkers.live] - 2 * year)
        for column, (held, life) in enumerate(zip((bonds, linkers), lives, strict=True)):
            losses[:, :, year, column] = (falls[:, :, year, life] * held.values.T).sum(axis=-1)
        untaxed = market_value - ledger.equity - ledger.reserve - side.technical_provisions[:, year]
        requirement = assess(
            rules,
            study.solvency,
            side,
            AssetExposures(value, *losses, 0 * value, 0 * value),
            basic_own_funds=0.0,
            tax_rate=study.company.tax_rate,
            deferred_tax_liability=(study.company.tax_rate * untaxed - ledger.credit)[:, None],
        ).requirement
        directions.update(requirement.rates_fall[:, year])
        return requirement.scr[:, year]

    weights = [mix(bonds=0.3, linkers=0.3, equity=0.25, property=0.15), mix(bonds=0.2, equity=0.8)]
    paths, targets = inputs(study, weights)
    out, accounts = run(paths, targets)
    for row in range(2):
        value, _, expected = twin.project(
            twin.scenarios_last(paths), targets.weights[..., row], scr
        )
        np.testing.assert_allclose(accounts["scr"][row], expected["scr"].T, rtol=1e-10)
        np.testing.assert_allclose(out.value[:, row], value, rtol=1e-10)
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
    weights = np.random.default_rng(3).dirichlet(np.ones(8), 4)
    opening = opening_capital(study, weights)
    _, accounts = run(*inputs(study, weights, scenarios=2))
    np.testing.assert_allclose(accounts["scr"][:, 0, 0], opening.scr, rtol=1e-10)
    changes = adoption(study.company, dict(zip(ASSET_CLASSES, weights[0], strict=True)))
    plan = run_plan(study.with_values(changes))
    assert (plan.scr[0, 0], plan.coverage[0, 0]) == pytest.approx(
        (opening.scr[0], opening.coverage[0])
    )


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
