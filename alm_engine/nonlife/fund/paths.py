"""From the Study's sections and a block of scenarios to the kernel's inputs."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.ladder import (
    MATURITIES,
    Ladder,
    even_ladder,
    opening_ladder,
    opening_linker_duration,
)
from alm_engine.assets.opening import as_vector, held_weights, opening_holdings
from alm_engine.assets.section import ASSET_CLASSES, CREDIT_RATINGS, Company
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.section import Liabilities
from alm_engine.claims.simulate import simulate_lines
from alm_engine.compute.streams import Block
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import RATINGS, Grid, Measure, ScenarioSet
from alm_engine.market.section import Market
from alm_engine.nonlife.fund.bond_markets import (
    linker_issues,
    linker_market,
    nominal_market,
    rungs_used,
)
from alm_engine.nonlife.fund.capital_drivers import NO_CAPITAL, Held, capital_drivers, market_risk
from alm_engine.nonlife.fund.caps import cap_flows
from alm_engine.nonlife.fund.inputs import (
    BONDS,
    FIRST_FUND,
    LINKERS,
    STEPS_PER_YEAR,
    BusinessFlows,
    FundInputs,
    FundRules,
    Funds,
    WeightTargets,
)
from alm_engine.nonlife.fund.margin import LIABILITY_WEIGHT, target_margin
from alm_engine.nonlife.plan.central import plan_grid
from alm_engine.nonlife.plan.projection import PlanModel
from alm_engine.nonlife.plan.section import Plan
from alm_engine.nonlife.section import Fund
from alm_engine.solvency.section import Solvency


class FundModel(NamedTuple):
    """The sections that the projection reads. Without `solvency` it computes no SCR."""

    market: Market
    liabilities: Liabilities
    company: Company
    fund: Fund
    solvency: Solvency | None
    measure: Measure = "real_world"


def targets_for(model: FundModel, weights: Floats) -> WeightTargets:
    """The yearly targets of (allocation, class) weights, over all of `ASSET_CLASSES`."""
    glide = np.array(model.fund.glide[: model.fund.horizon] or (0.0,))[:, None, None]
    by_year = (1 - glide) * weights + glide * as_vector(model.fund.glide_to)
    risk = np.zeros((len(by_year), 3, len(weights)))
    if model.solvency:
        plan = _plan_model(model, model.solvency)
        risk = np.array([market_risk(plan, year) for year in by_year])
    return WeightTargets(by_year.transpose(0, 2, 1), risk)


def prepare(
    model: FundModel, targets: WeightTargets, block: Block
) -> tuple[FundInputs, WeightTargets, Ints]:
    """The kernel's inputs for a block, and the groups of its scenarios."""
    scenarios = generate(model.market, fund_grid(model), block, model.measure)
    flows = simulate_lines(model.liabilities, scenarios, block)
    return *kernel_inputs(model, targets, scenarios, flows), scenarios.groups


def kernel_inputs(
    model: FundModel, targets: WeightTargets, scenarios: ScenarioSet, flows: LiabilityFlows
) -> tuple[FundInputs, WeightTargets]:
    """Funds that nobody holds or targets are left out of both."""
    company, fund = model.company, model.fund
    held = held_weights(company)
    used = targets.weights.any(axis=(0, 2)) | (held > 0) | (np.arange(len(held)) < FIRST_FUND)
    funds = np.flatnonzero(used)[FIRST_FUND:]

    weighting = [
        LIABILITY_WEIGHT if line.segment == "general_liability" else 1.0
        for line in model.liabilities.lines
    ]
    business = BusinessFlows(
        flows.cash_flow.sum(axis=0),
        flows.provisions.sum(axis=0),
        target_margin(fund.margin, flows, np.array(weighting)),
    )
    value, book, _ = opening_holdings(company, business.provisions[0, 0], held)
    ladder, linker_duration = _opening_bonds(model)
    issues = linker_issues(
        scenarios.grid.steps, company.linker_duration, fund.linker_issue_interval, linker_duration
    )
    opening = Ladder(ladder.market_value * value[BONDS], ladder.book_value * value[BONDS])
    bonds = nominal_market(scenarios, opening, _durations(model), fund.strata)
    linkers = linker_market(
        scenarios, issues, company.linker_duration, value[LINKERS], book[LINKERS]
    )
    growth, income = _fund_returns(scenarios)
    capital = NO_CAPITAL
    if model.solvency:
        exposed = Held(bonds, linkers, issues, funds, fund.caps)
        capital = capital_drivers(
            model.solvency, model.liabilities, model.market.curve, scenarios, flows, exposed
        )
    paths = FundInputs(
        cash_growth=_growth(scenarios.cash),
        bonds=bonds,
        linkers=linkers,
        funds=Funds(
            growth[..., funds - FIRST_FUND],
            income[..., funds - FIRST_FUND],
            value[funds],
            book[funds],
        ),
        caps=cap_flows(fund.caps, scenarios.discount),
        business=business,
        capital=capital,
        rules=_rules(model, opening.market_value[0]),
    )
    return paths, targets._replace(weights=targets.weights[:, used])


def _durations(model: FundModel) -> Floats:
    return np.array(model.fund.durations or (model.company.bond_duration,))


def _opening_bonds(model: FundModel) -> tuple[Ladder, float]:
    discount = model.market.curve.discount(MATURITIES)
    return opening_ladder(model.company, discount), opening_linker_duration(model.company, discount)


def _plan_model(model: FundModel, solvency: Solvency) -> PlanModel:
    return PlanModel(model.market, model.liabilities, model.company, solvency, Plan(), False)


def fund_grid(model: FundModel) -> Grid:
    """Curves reach only as far as something is priced on them."""
    ladder, linker_duration = _opening_bonds(model)
    rungs = max(rungs_used(ladder.market_value), rungs_used(even_ladder(_durations(model).max())))
    longest = max(
        MATURITIES[rungs - 1],
        linker_duration,
        model.company.linker_duration,
        model.fund.caps.term if model.fund.caps.notional else 0,
    )
    if model.solvency:
        longest = max(longest, plan_grid(_plan_model(model, model.solvency), 0).max_maturity)
    return Grid(model.fund.horizon, STEPS_PER_YEAR, int(np.ceil(longest)))


def _growth(index: Floats) -> Floats:
    return index[:, 1:] / index[:, :-1]


def _fund_returns(scenarios: ScenarioSet) -> tuple[Floats, Floats]:
    """Price growth and income, (scenario, step, fund) for all classes after the linkers."""
    cash = _growth(scenarios.cash)
    total = {"equity": _growth(scenarios.equity), "property": _growth(scenarios.property)}
    yields = {"equity": scenarios.dividend_yield, "property": scenarios.rent_yield}
    price = {name: total[name] * np.exp(-yields[name] / STEPS_PER_YEAR) for name in total}
    total["cash"], price["cash"] = cash, np.ones_like(cash)
    for name, rating in CREDIT_RATINGS.items():
        column = RATINGS.index(rating)
        total[name] = _growth(scenarios.credit[..., column])
        # A credit fund pays out the short rate and its spread, when they add up to a gain.
        carry = cash * np.exp(scenarios.spread[:, :-1, column] / STEPS_PER_YEAR)
        price[name] = total[name] / np.maximum(carry, 1.0)
    names = ASSET_CLASSES[FIRST_FUND:]
    growth = np.stack([price[name] for name in names], axis=-1)
    return growth, np.stack([total[name] for name in names], axis=-1) - growth


def _rules(model: FundModel, opening_cash: float) -> FundRules:
    company, fund = model.company, model.fund
    return FundRules(
        opening_cash=float(opening_cash),
        opening_equity=company.equity,
        opening_reserve=company.capitalisation_reserve,
        tax_rate=company.tax_rate,
        use_reserve=fund.capitalisation_reserve,
        sell_pro_rata=fund.bond_sales == "pro_rata",
        discount_at_fund_return=fund.discounting == "fund_return",
        final_tax_rate=company.tax_rate * fund.tax_final_gains,
        cost_of_capital=fund.cost_of_capital,
        **dict(fund.payout),
    )
