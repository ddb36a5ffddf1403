"""The opening SCR of many allocations, from the plan's own balance sheet so that pages agree."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.nonlife.plan.central import central_markets, expected_flows
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.projection import project
from alm_engine.nonlife.plan.results import Projection

_AT_ONCE = 5000


class OpeningCapital(NamedTuple):
    """(allocation,)"""

    own_funds: Floats
    scr: Floats
    coverage: Floats


@cached
def opening_capital_of(model: PlanModel, weights: Floats) -> OpeningCapital:
    parts = [(sheet.own_funds, sheet.scr, sheet.coverage) for sheet in openings(model, weights)]
    return OpeningCapital(*np.concatenate(parts, axis=1)[..., 0])


def openings(model: PlanModel, weights: Floats) -> Iterator[Projection]:
    """The opening year of the plan, for a few thousand allocations at a time."""
    markets = central_markets(model, 0)
    flows = expected_flows(model, markets)
    for start in range(0, len(weights), _AT_ONCE):
        yield project(model, markets, flows, weights[start : start + _AT_ONCE])
