"""A probe: a figure computed on each path, whose mean theory knows."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.market.scenarios import ScenarioSet

Reading = Callable[[ScenarioSet], Floats]
Family = Literal["martingale", "option", "moment", "correlation"]
FAMILY_LABELS: dict[Family, str] = {
    "martingale": "Martingales",
    "option": "Option prices",
    "moment": "Moments",
    "correlation": "Correlations",
}


class Probe(NamedTuple):
    name: str
    family: Family
    years: Ints  # (point,) the date of each point; a single 0 for an average over all dates
    expected: Floats  # (point,)
    sample: Reading  # (scenario, point)
    # Gaps this small pass whatever the sampling error: rounding, and documented approximations.
    tolerance: Floats | float = 1e-9
    # The figure is a positive price, whose mean can hide in paths too rare to be drawn.
    is_price: bool = False


def averaged(
    name: str, family: Family, expected: float, by_step: Reading, tolerance: float = 1e-9
) -> Probe:
    """One point: the average over all steps, which sees a small steady bias best."""

    def sample(paths: ScenarioSet) -> Floats:
        return by_step(paths).mean(axis=1, keepdims=True)

    return Probe(name, family, np.zeros(1, np.int64), np.array([expected]), sample, tolerance)
