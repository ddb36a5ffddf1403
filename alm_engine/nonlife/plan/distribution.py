"""The plan under simulated markets and claims, and the chance of breaching the appetite."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.claims.simulate import simulate_lines
from alm_engine.compute import estimates
from alm_engine.compute.cache import cached
from alm_engine.compute.estimates import Estimate
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.market import generator
from alm_engine.market.scenarios import ScenarioSet
from alm_engine.nonlife.plan.central import plan_grid
from alm_engine.nonlife.plan.markets import yearly_markets
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.nested import over_arrays
from alm_engine.nonlife.plan.projection import project
from alm_engine.nonlife.plan.results import Outcomes, below, outcomes

BREACHES = ("target", "alert", "scr", "mcr", "equity")


@dataclass(frozen=True)
class Distribution:
    """Year 0 is the opening, the same on every path."""

    years: Ints
    paths: Outcomes  # (scenario, year)
    groups: Ints
    target: float
    alert: float
    max_balance_error: float

    def breached(self, limit: str, *, so_far: bool = False) -> Floats:
        """(year, scenario) 1 where past a limit of BREACHES at the end of plan years 1, 2...

        With `so_far`, at that year end or an earlier one of the plan.
        """
        levels = {"target": self.target, "alert": self.alert, "scr": 1.0}
        if limit in levels:
            past = below(self.paths.coverage, levels[limit])
        else:
            past = {"mcr": self.paths.mcr_surplus, "equity": self.paths.equity}[limit] < 0
        flags = past.T[1:].astype(float)
        return np.maximum.accumulate(flags) if so_far else flags

    def probability(self, limit: str, *, so_far: bool = False) -> Estimate:
        return estimates.mean(self.breached(limit, so_far=so_far), self.groups)

    def quantile(self, probability: float) -> Estimate:
        """(year,) of the coverage ratio, from the opening."""
        return estimates.lower_tail(self.paths.coverage.T, probability, self.groups)[0]


@cached
def simulated_plan(model: PlanModel, simulation: Simulation) -> Distribution:
    centre = generator.central(model.market, plan_grid(model, model.plan.years), expected=True)
    work = map_blocks(partial(_block, model, centre), blocks(simulation), "Simulating the plan")
    paths, groups, errors = zip(*work, strict=True)
    return Distribution(
        years=model.calendar,
        paths=over_arrays(lambda *parts: np.concatenate(parts), *paths),
        groups=np.concatenate(groups),
        target=model.policy.target_coverage,
        alert=model.policy.alert_coverage,
        max_balance_error=max(errors),
    )


def _block(model: PlanModel, centre: ScenarioSet, block: Block) -> tuple[Outcomes, Ints, float]:
    scenarios = generator.generate(model.market, centre.grid, block)
    flows = simulate_lines(model.liabilities, scenarios, block)
    result = project(model, yearly_markets(model, scenarios, centre, block), flows)
    return outcomes(result), scenarios.groups, result.max_balance_error
