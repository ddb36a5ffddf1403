"""What the plan's projection reads."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Ints
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.section import Company
from alm_engine.claims.section import Liabilities
from alm_engine.market.section import Market
from alm_engine.nonlife.plan.section import Plan
from alm_engine.nonlife.policy import Policy
from alm_engine.solvency.section import Solvency


class PlanModel(NamedTuple):
    """What the projection reads from a Study."""

    market: Market
    liabilities: Liabilities
    company: Company
    classes: AssetClasses
    solvency: Solvency
    plan: Plan
    policy: Policy
    use_reserve: bool

    @property
    def calendar(self) -> Ints:
        """The opening year, then the plan's; 1 January opens with the year before."""
        day = self.market.valuation_date
        return day.year - ((day.month, day.day) == (1, 1)) + np.arange(self.plan.years + 1)
