"""The parts of each year's SCR that the kernel does not have to work out itself."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.returns import PriceSensitivity
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.section import Liabilities
from alm_engine.market.curve import Curve
from alm_engine.market.scenarios import ScenarioSet
from alm_engine.nonlife.fund.bond_markets import LinkerIssues, live_linkers
from alm_engine.nonlife.fund.caps import cap_value, caplets_left
from alm_engine.nonlife.fund.inputs import CENT, STEPS_PER_YEAR, BondMarket, CapitalDrivers
from alm_engine.nonlife.opening_capital import openings
from alm_engine.nonlife.plan.break_even import at_break_even
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.section import Caps
from alm_engine.solvency.aggregation import MODULES, aggregate, correlated
from alm_engine.solvency.company import AssetExposures, asset_charges
from alm_engine.solvency.interest import shocked_discount
from alm_engine.solvency.liabilities import liability_side
from alm_engine.solvency.own_funds import McrCorridor, OwnFundsRules, TierAmounts
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import Solvency


class Held(NamedTuple):
    """What the fund can hold that moves with interest rates."""

    bonds: BondMarket
    linkers: BondMarket
    issues: LinkerIssues
    funds: PriceSensitivity
    caps: Caps


def market_risk(model: PlanModel, weights: Floats, untraded: Ints) -> Floats:
    """One year of `WeightTargets.market_risk`, for (allocation, class) weights."""
    # The charges are wanted for one euro, so the company only needs to have some assets.
    model = model._replace(company=model.company.model_copy(update={"equity": 1e12}))
    apart = np.eye(len(model.classes))[untraded]
    parts = np.vstack([1 - apart.sum(axis=0), apart])[:, None]
    batches = []
    for sheet in openings(model, weights):
        held = AssetExposures(*(amounts[:, 0] * parts for amounts in sheet.exposures))
        loss = asset_charges(held)
        risks = loss.equity_type1, loss.equity_type2, loss.property, loss.spread
        charges = np.stack([*risks, loss.concentration, loss.currency], axis=1)
        batches.append(charges / np.maximum(held.value.sum(axis=-1), CENT)[:, None])
    return np.concatenate(batches, axis=-1).reshape(-1, len(weights))


def capital_drivers(
    solvency: Solvency,
    liabilities: Liabilities,
    opening: Curve,
    scenarios: ScenarioSet,
    flows: LiabilityFlows,
    held: Held,
) -> CapitalDrivers:
    rules = rule_set(solvency.rules)
    yearly = slice(None, None, STEPS_PER_YEAR)
    discount = scenarios.discount[:, yearly]
    shocked = shocked_discount(rules, discount, STEPS_PER_YEAR, opening)
    flows = at_break_even(
        flows,
        liabilities.lines,
        discount,
        scenarios.real_discount[:, yearly],
        scenarios.expected_inflation,
    )
    side = liability_side(
        rules, solvency, liabilities.lines, flows, discount, STEPS_PER_YEAR, shocked, opening
    )
    charges = side.underwriting.charges
    modules = aggregate(rules, charges).modules
    others = [modules[name] for name in MODULES[1:]]
    correlation = np.array(rules.correlations.modules)

    # (scenario, year, direction, maturity): the share of its value that a zero-coupon loses.
    fall = 1 - np.stack(shocked, axis=2) / discount[:, :, None]
    dates = np.arange(scenarios.grid.steps + 1)[yearly]
    slots = live_linkers(held.issues, scenarios.grid.steps + 1)[2][yearly]
    left = np.minimum(held.issues.matures[slots] - dates[:, None], scenarios.grid.maturities)
    bond_prices = held.bonds.price[:, yearly, None]
    terms = np.rint(held.funds.term * STEPS_PER_YEAR).astype(int)
    caplets = caplets_left(held.caps, dates)
    cap_losses = [
        cap_value(held.caps, discount, caplets) - cap_value(held.caps, curve, caplets)
        for curve in shocked
    ]
    recoverable = {"deferred_liability": solvency.recoverable_tax, "full": np.inf, "none": -np.inf}
    return CapitalDrivers(
        bond_loss=bond_prices * fall[..., 1 : bond_prices.shape[-1] + 1],
        linker_loss=held.linkers.price[:, yearly, None]
        * np.take_along_axis(fall, left[None, :, None], axis=-1),
        fund_loss=fall[..., terms] * held.funds.rates,
        other_loss=np.stack(
            [charges.interest_up + cap_losses[0], charges.interest_down + cap_losses[1]], axis=-1
        ),
        cross=np.einsum("m,msy->sy", correlation[0, 1:], others),
        rest=correlated(others, correlation[1:, 1:]) ** 2,
        operational=side.underwriting.operational,
        provisions=side.technical_provisions,
        linear_mcr=side.linear_mcr,
        mcr_floor=float(side.mcr_floor),
        operational_cap=rules.operational.cap,
        recoverable_tax=recoverable[solvency.tax_absorption],
        keep_larger_total=rules.market.direction != "interest",
        correlation=np.array([rules.market.up, rules.market.down], float),
        equity_correlation=rules.equity.correlation,
        limits=OwnFundsRules(rules.tiers, McrCorridor(rules.mcr.lower, rules.mcr.upper)),
        tiers=TierAmounts(**dict(solvency.tiers)),
    )
