"""The asset-only picks as an ALM projection values them.

Only the weights are sent: the projections earn the returns of the study's market models.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from alm_engine.allocation.measures import Points
from alm_engine.allocation.picks import NAMED, PICK_LABELS, Allocation
from alm_engine.allocation.universe import Universe
from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.errors import InputError
from alm_engine.units import money

MAX_ALLOCATIONS = 1000
INDICATORS = ("financial_margin", "book_yield", "market_value", "profit_share")
# A reversal must exceed this many standard errors of the paired difference.
_SIGNIFICANT = 2.0


@dataclass(frozen=True)
class ProjectedCase:
    """The central or the adverse outcome."""

    value: Floats  # (allocation,)
    # (named, named) standard errors of the differences in value; zero on a deterministic path.
    noise: Floats
    indicators: dict[str, Floats]  # (followed allocation, year) for each of INDICATORS
    # (named,) the value if every scenario had the mean discount factors; non-life only.
    evenly_discounted: Floats | None = None


@dataclass(frozen=True)
class ProjectedPicks:
    """Allocations are those of NAMED, then the efficient set if it was sent."""

    projection: str
    sent: Points
    followed: tuple[int, ...]  # the allocations that have yearly indicators
    central: ProjectedCase
    adverse: ProjectedCase

    @property
    def reversals(self) -> tuple[str, ...]:
        """On assets alone, a higher mean wins the central case and a lower risk the other."""
        labels, found = list(PICK_LABELS.values()), []
        for case, merit, claim, name in (
            (self.central, self.sent.mean, "the higher mean return", "central"),
            (self.adverse, -self.sent.risk, "no more asset risk", "adverse"),
        ):
            for better, worse in permutations(range(len(NAMED)), 2):
                gap = case.value[worse] - case.value[better]
                rounding = 1e-9 * abs(case.value[better])
                beyond_noise = gap > _SIGNIFICANT * case.noise[better, worse] + rounding
                if merit[better] > merit[worse] + 1e-12 and beyond_noise:
                    found.append(
                        f"Against {labels[worse]}, {labels[better]} has {claim}, yet is worth "
                        f"{money(gap)} less in the {name} case."
                    )
        return tuple(found)


def with_efficient_set(found: Allocation) -> Points:
    named, efficient = found.named, found.efficient
    if len(efficient.mean) > MAX_ALLOCATIONS:
        raise InputError(
            f"The efficient set has {len(efficient.mean):,} allocations, above the limit of "
            f"{MAX_ALLOCATIONS:,} for a projection. Take a larger step."
        )
    return Points(
        np.vstack([named.weights, efficient.weights]),
        np.append(named.mean, efficient.mean),
        np.append(named.risk, efficient.risk),
    )


def projected_shares(
    universe: Universe, classes: AssetClasses, unlisted: str | None, renamed: Mapping[str, str]
) -> Floats:
    """(class, ALM class). Equity marked as unlisted goes to the class `unlisted`, if any."""
    one = np.eye(len(classes))
    shares = universe.mapping @ one[[classes.position(renamed.get(k, k)) for k in classes.names]]
    if not unlisted:
        return shares
    equity = [row.treatment == "equity" for row in classes.rows]
    moved = shares * np.outer(universe.unlisted, equity)
    return shares - moved + np.outer(moved.sum(axis=1), one[classes.position(unlisted)])


def projected_weights(weights: Floats, shares: Floats) -> Floats:
    """A solver's weights may miss 100% by its tolerance, which the projections do not allow."""
    mapped = np.maximum(weights @ shares, 0)
    return mapped / mapped.sum(axis=-1, keepdims=True)
