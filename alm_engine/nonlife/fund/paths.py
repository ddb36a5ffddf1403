"""From the Study's sections and a block of scenarios to the kernel's inputs."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.ladder import (
    MATURITIES,
    Ladder,
    even_ladder,
    opening_ladder,
    opening_linker_duration,
)
from alm_engine.assets.opening import opening_holdings, traded_weights
from alm_engine.assets.returns import (
    PriceSensitivity,
    class_returns,
    longest_term,
    price_sensitivity,
    step_growth,
)
from alm_engine.assets.section import Company
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.section import Liabilities
from alm_engine.claims.simulate import simulate_lines
from alm_engine.compute.streams import Block
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import Grid, Measure, ScenarioSet
from alm_engine.market.section import Market
from alm_engine.nonlife.fund.bond_markets import (
    linker_issues,
    linker_market,
    nominal_market,
    rungs_used,
)
from alm_engine.nonlife.fund.capital_drivers import Held, capital_drivers, market_risk
from alm_engine.nonlife.fund.caps import cap_flows
from alm_engine.nonlife.fund.inputs import (
    BONDS,
    FIRST_FUND,
    LINKERS,
    STEPS_PER_YEAR,
    BusinessFlows,
    CapitalDrivers,
    FundInputs,
    FundRules,
    Funds,
    WeightTargets,
)
from alm_engine.nonlife.margin import target_margin
from alm_engine.nonlife.plan.central import plan_grid
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.section import Plan
from alm_engine.nonlife.policy import Policy
from alm_engine.nonlife.section import Fund
from alm_engine.nonlife.year_end import harvest_shares, year_end_rules
from alm_engine.solvency.section import Solvency


class FundModel(NamedTuple):
    """The sections that the projection reads. Without `solvency` it computes no SCR."""

    market: Market
    liabilities: Liabilities
    company: Company
    classes: AssetClasses
    fund: Fund
    policy: Policy  # under the fund's own rule
    solvency: Solvency | None
    measure: Measure = "real_world"


def targets_for(model: FundModel, weights: Floats) -> WeightTargets:
    """The yearly targets of (allocation, class) weights, over all the study's classes."""
    glide = np.array(model.fund.glide[: model.fund.horizon] or (0.0,))[:, None, None]
    by_year = (1 - glide) * weights + glide * model.fund.glide_to.vector(model.classes)
    by_year = traded_weights(model.classes, by_year)
    risk = np.zeros((len(by_year), 0, len(weights)))
    if model.solvency:
        plan = _plan_model(model, model.solvency)
        risk = np.array([market_risk(plan, year, _untraded(model)) for year in by_year])
    return WeightTargets(by_year.transpose(0, 2, 1), risk)


def prepare(
    model: FundModel, targets: WeightTargets, block: Block
) -> tuple[FundInputs, WeightTargets, Ints]:
    """The kernel's inputs for a block, and the groups of its scenarios."""
    scenarios = generate(model.market, fund_grid(model, targets), block, model.measure)
    flows = simulate_lines(model.liabilities, scenarios, block)
    return *kernel_inputs(model, targets, scenarios, flows, block), scenarios.groups


def kernel_inputs(
    model: FundModel,
    targets: WeightTargets,
    scenarios: ScenarioSet,
    flows: LiabilityFlows,
    block: Block,
) -> tuple[FundInputs, WeightTargets]:
    """Funds that nobody holds or targets are left out of both."""
    company, fund = model.company, model.fund
    funds, keys = _funds(model, targets)
    business = BusinessFlows(
        flows.cash_flow.sum(axis=0),
        flows.provisions.sum(axis=0),
        target_margin(model.policy.margin, flows, model.liabilities.lines),
    )
    value, book, _ = opening_holdings(company, model.classes, business.provisions[0, 0])
    ladder, linker_duration = _opening_bonds(model)
    issues = linker_issues(
        scenarios.grid.steps, company.linker_duration, fund.linker_issue_interval, linker_duration
    )
    opening = Ladder(ladder.market_value * value[BONDS], ladder.book_value * value[BONDS])
    bonds = nominal_market(scenarios, opening, _durations(model), fund.strata)
    linkers = linker_market(
        scenarios, issues, company.linker_duration, value[LINKERS], book[LINKERS]
    )
    total, price = class_returns(model.classes, keys, model.market, scenarios, block)
    capital = CapitalDrivers()
    if model.solvency:
        moving = PriceSensitivity(
            *np.array(price_sensitivity(model.classes, model.market))[:, funds]
        )
        exposed = Held(bonds, linkers, issues, moving, fund.caps)
        capital = capital_drivers(
            model.solvency, model.liabilities, model.market.curve, scenarios, flows, exposed
        )
    harvest = harvest_shares(model.policy, [model.classes[key] for key in keys])
    traded = len(funds) - len(_untraded(model))
    paths = FundInputs(
        cash_growth=step_growth(scenarios.cash),
        bonds=bonds,
        linkers=linkers,
        funds=Funds(price, total - price, value[funds], book[funds], harvest, traded),
        caps=cap_flows(fund.caps, scenarios.discount),
        business=business,
        capital=capital,
        rules=_rules(model, opening.market_value[0]),
        year_end=year_end_rules(model.policy, company.tax_rate, fund.capitalisation_reserve),
    )
    return paths, targets._replace(weights=targets.weights[:, [BONDS, LINKERS, *funds]])


def _funds(model: FundModel, targets: WeightTargets) -> tuple[Ints, list[str]]:
    """The positions and keys of those that are held or targeted, the untraded ones last."""
    used = targets.weights.any(axis=(0, 2)) | (model.company.weights.vector(model.classes) > 0)
    used[:FIRST_FUND] = used[_untraded(model)] = False
    positions = np.append(np.flatnonzero(used), _untraded(model))
    return positions, [model.classes.names[position] for position in positions]


def _untraded(model: FundModel) -> Ints:
    return np.flatnonzero([model.company.weights[k] and not row.traded for k, row in model.classes])


def _durations(model: FundModel) -> Floats:
    return np.array(model.fund.durations or (model.company.bond_duration,))


def _opening_bonds(model: FundModel) -> tuple[Ladder, float]:
    discount = model.market.curve.discount(MATURITIES)
    return opening_ladder(model.company, discount), opening_linker_duration(model.company, discount)


def _plan_model(model: FundModel, solvency: Solvency) -> PlanModel:
    return PlanModel(
        model.market,
        model.liabilities,
        model.company,
        model.classes,
        solvency,
        Plan(),
        model.policy,
        False,
    )


def fund_grid(model: FundModel, targets: WeightTargets) -> Grid:
    """Curves reach only as far as something is priced on them."""
    ladder, linker_duration = _opening_bonds(model)
    rungs = max(rungs_used(ladder.market_value), rungs_used(even_ladder(_durations(model).max())))
    longest = max(
        MATURITIES[rungs - 1],
        linker_duration,
        model.company.linker_duration,
        longest_term(model.classes, _funds(model, targets)[1], model.market),
        model.fund.caps.term if model.fund.caps.notional else 0,
    )
    if model.solvency:
        longest = max(longest, plan_grid(_plan_model(model, model.solvency), 0).max_maturity)
    return Grid(model.fund.horizon, STEPS_PER_YEAR, int(np.ceil(longest)))


def _rules(model: FundModel, opening_cash: float) -> FundRules:
    company, fund = model.company, model.fund
    return FundRules(
        opening_cash=float(opening_cash),
        opening_equity=company.equity,
        opening_reserve=company.capitalisation_reserve,
        sell_pro_rata=fund.bond_sales == "pro_rata",
        discount_at_fund_return=fund.discounting == "fund_return",
        final_tax_rate=company.tax_rate * fund.tax_final_gains,
        cost_of_capital=fund.cost_of_capital,
    )
