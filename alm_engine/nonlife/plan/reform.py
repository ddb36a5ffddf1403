"""The plan under the 2026 and the 2027 rules, and the steps from one to the other."""

from dataclasses import dataclass

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import report
from alm_engine.nonlife.plan.central import central_markets, central_plan, expected_flows
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.projection import project
from alm_engine.nonlife.plan.results import Projection
from alm_engine.solvency.rules import rule_set

# After the curve, these blocks of the rule set change one after the other. The names of the steps
# are keys of the JSON.
_BLOCKS = {
    "Risk margin": "risk_margin",
    "Interest shocks": "interest",
    "Market correlation": "market",
    "Equity corridor": "equity",
    "Excess of loss credit": "premium_reserve",
}
_DIVIDENDS = "Dividends"


@dataclass(frozen=True)
class Reform:
    before: Projection  # under the 2026 rules
    after: Projection
    steps: dict[str, Floats]  # (year,) changes in coverage, in order; they add up to the whole


@cached
def reform_of(old: PlanModel, new: PlanModel) -> Reform:
    years = old.plan.years
    before, after = central_plan(old, years), central_plan(new, years)
    markets = central_markets(new, years)
    flows = expected_flows(new, markets)
    rules, last = rule_set("2026"), rule_set("2027")
    coverage = {}
    for position, (name, block) in enumerate({"Curve extrapolation": "", **_BLOCKS}.items()):
        report("Comparing the rule sets", position / (len(_BLOCKS) + 1))
        if block:
            rules = rules.model_copy(update={block: getattr(last, block)})
        # With the dividends of 2026, or the dividend rule would hide each step's effect.
        step = project(new, markets, flows, rules=rules, dividends=before.books.dividend)
        coverage[name] = step.coverage[0]
    coverage[_DIVIDENDS] = after.coverage[0]
    changes = np.diff([before.coverage[0], *coverage.values()], axis=0)
    return Reform(before, after, dict(zip(coverage, changes, strict=True)))
