"""The cost of a claim as a table, from which simulations draw."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from alm_engine.arrays import Floats
from alm_engine.claims.severity import Severity, cost_exceeded, layer_mean

# The table's nodes are evenly spaced in the log-odds of a claim being smaller.
_LOWEST, _HIGHEST, _NODES = -16.0, 36.0, 6001
_SPACING = (_HIGHEST - _LOWEST) / (_NODES - 1)


class CostTable(NamedTuple):
    """Costs from the smallest to the largest, and moments of the claims up to each of them.

    With X a claim and C what the excess of loss pays on it, the rows of `moments` are the
    expectations of X, X², X³, C, C² and X·C, counting larger claims as 0.
    """

    costs: Floats  # (node,)
    moments: Floats  # (6, node)

    def locate(self, larger: Floats, smaller: Floats) -> tuple[np.ndarray, Floats]:
        """The node below, and the way to the next, of the cost with these odds on either side."""
        odds = np.maximum(smaller, 1e-300) / larger
        place = np.clip((np.log(odds) - _LOWEST) / _SPACING, 0, _NODES - 1.000001)
        node = place.astype(np.intp)
        return node, place - node


def interpolated(values: Floats, node: np.ndarray, way: Floats) -> Floats:
    lower = values.take(node, axis=-1)
    return lower + way * (values.take(node + 1, axis=-1) - lower)


@lru_cache(maxsize=64)
def cost_table(severity: Severity, priority: float = 0.0, limit: float = 0.0) -> CostTable:
    log_odds = np.linspace(_LOWEST, _HIGHEST, _NODES)
    chance = special.expit(-log_odds)
    costs = cost_exceeded(severity, chance)
    ceded = np.clip(costs - priority, 0, limit)
    terms = np.stack([costs, costs**2, costs**3, ceded, ceded**2, costs * ceded])
    terms *= chance * special.expit(log_odds) * _SPACING
    moments = np.cumsum(terms, axis=1) - terms / 2
    # Kinks and jumps cost the sums a few digits, which a very large book would show in its mean.
    for row, mean in ((0, severity.expected_cost), (3, layer_mean(severity, priority, limit))):
        if moments[row, -1] > 0:
            moments[row] *= mean / moments[row, -1]
    return CostTable(costs, moments)
