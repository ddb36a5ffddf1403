"""The central plan, on expected markets and claims, and other ways to run the same company."""

from dataclasses import replace
from math import ceil

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.ladder import RUNGS_PER_YEAR
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.simulate import Steering, expected_lines
from alm_engine.compute.cache import cached
from alm_engine.errors import InputError
from alm_engine.market import generator
from alm_engine.market.scenarios import Grid
from alm_engine.nonlife.plan.markets import Markets, yearly_markets
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.opening_bonds import longest_maturity
from alm_engine.nonlife.plan.projection import project
from alm_engine.nonlife.plan.results import Projection

# The 2027 shocks read the curve up to 50 years as soon as anything falls due past 20.
_LIQUID_YEARS, _TAIL_YEARS = 20, 50


@cached
def central_plan(model: PlanModel, years: int) -> Projection:
    markets = central_markets(model, years)
    return project(model, markets, expected_flows(model, markets))


def planned_premium(model: PlanModel) -> Floats:
    """(line,) gross premium written in year 1, which no inflation of that year changes."""
    return expected_lines(model.liabilities, 1).gross_premium_written[:, 0, 1]


def plan_grid(model: PlanModel, years: int) -> Grid:
    """One year past the plan, with curves as long as anything that is priced on them."""
    bonds = longest_maturity(model.company, model.classes, model.market.credit.maturity)
    longest = ceil(max(bonds, _payment_years(model)))
    longest = longest if longest <= _LIQUID_YEARS else max(longest, _TAIL_YEARS)
    return Grid(years + 1, RUNGS_PER_YEAR, longest)


def most_cases(model: PlanModel, years: int, cells: int) -> int:
    """How many fit in `cells`: the largest arrays are cases × lines × dates × years of payment."""
    return max(cells // (len(model.liabilities.lines) * (years + 2) * _payment_years(model)), 1)


def central_markets(model: PlanModel, years: int) -> Markets:
    centre = generator.central(model.market, plan_grid(model, years), expected=True)
    return yearly_markets(model, centre, centre)


def expected_flows(
    model: PlanModel, markets: Markets, steering: Steering | None = None
) -> LiabilityFlows:
    """The lines' accounts under the inflation of `markets`."""
    steering = replace(steering or Steering(), inflation=markets.inflation)
    years = markets.inflation.shape[-1]
    return expected_lines(model.liabilities, years, markets.expected_inflation, steering)


def _payment_years(model: PlanModel) -> int:
    lines = model.liabilities.lines
    return 1 + max(max(len(line.pattern), len(line.reserve_run_off)) for line in lines)


def volume_factors(model: PlanModel, premium: Floats) -> Floats:
    planned = planned_premium(model)
    for name, amount, asked in zip(model.liabilities.names, planned, premium.T, strict=True):
        if not amount and asked.any():
            raise InputError(f"{name} plans no premium, so it cannot be scaled to another amount.")
    return np.divide(premium, planned, out=np.ones(premium.shape), where=planned > 0)
