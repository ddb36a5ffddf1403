"""What a search over allocations returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from alm_engine.arrays import Bools, Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.compute.estimates import Estimate


@dataclass(frozen=True)
class Statistics:
    """Of shareholder value, by allocation. VaR and TVaR are shortfalls below the mean."""

    mean: Estimate
    sd: Estimate
    default_probability: Estimate
    var: Estimate
    tvar: Estimate
    max_balance_error: float


def joined(parts: Sequence[Statistics]) -> Statistics:
    columns = {
        name: Estimate(*np.concatenate([getattr(part, name) for part in parts], axis=-1))
        for name in ("mean", "sd", "default_probability", "var", "tvar")
    }
    return Statistics(**columns, max_balance_error=max(part.max_balance_error for part in parts))


def position_among(allocations: Floats, weights: Floats) -> int | None:
    distance = np.abs(allocations - weights).max(axis=1)
    return int(distance.argmin()) if distance.min() < 1e-9 else None


# Programs rely on finding these in every allocation.
_ALWAYS_LISTED = ("bonds", "linkers", "equity", "property")
NAMED = ("min_risk", "max_return", "optimal", "current")


@dataclass(frozen=True)
class Frontier(Statistics):
    """Arrays are by allocation. The first `searched` were candidates; one more follows if the
    company's own allocation was not among them. The four named portfolios are positions."""

    asset_classes: AssetClasses
    weights: Floats  # (allocation, class)
    searched: int
    scr: Floats  # at the opening, had the allocation been adopted
    coverage: Floats
    risk_measure: str
    risk: Floats  # under that measure; for coverage, more is safer
    appetite: float  # the limit on `risk`
    admissible: Bools  # a candidate that meets the constraints on SCR and coverage
    efficient: Bools
    within_appetite: bool  # if no allocation is, the optimal one is the least risky
    min_risk: int
    max_return: int
    optimal: int
    current: int
    cut_short: bool  # the search to 1% reached its limit on allocations
    seconds: float

    @cached_property
    def classes(self) -> tuple[str, ...]:
        """The four core classes, and the others that any allocation holds."""
        totals = zip(self.asset_classes.names, self.weights.sum(axis=0), strict=True)
        return tuple(name for name, total in totals if total > 0 or name in _ALWAYS_LISTED)

    def position(self, weights: Floats) -> int | None:
        """Where those (class,) weights are, if they were projected."""
        return position_among(self.weights, weights)

    def allocation(self, position: int) -> dict[str, float]:
        weights = dict(zip(self.asset_classes.names, self.weights[position].tolist(), strict=True))
        return {name: weights[name] for name in self.classes}
