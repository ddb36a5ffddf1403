"""What an allocation must satisfy, as a test of grid points and as rows of a programme."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from alm_engine.allocation.section import Group
from alm_engine.arrays import Bools, Floats
from alm_engine.errors import InputError

TOLERANCE = 1e-9
# The market SCR over the value of the assets, from `(allocation, class)` weights.
MarketScr = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Constraints:
    """Weights also add up to one. `turnover` bounds the sum of their distances from today's."""

    today: Floats
    lower: Floats
    upper: Floats
    turnover: float = 2.0
    groups: tuple[Group, ...] = ()
    class_groups: tuple[str, ...] = ()  # the group of each class
    scr_cap: float = 1.0
    market_scr: MarketScr | None = None

    def members(self, group: Group) -> Floats:
        return np.array([name == group.name for name in self.class_groups], dtype=float)

    def meets_groups_and_cap(self, weights: Floats) -> Bools:
        allowed = np.ones(len(weights), dtype=bool)
        for group in self.groups:
            held = weights @ self.members(group)
            allowed &= (held >= group.minimum - TOLERANCE) & (held <= group.maximum + TOLERANCE)
        if self.market_scr and self.scr_cap < 1:
            allowed &= self.market_scr(weights) <= self.scr_cap + TOLERANCE
        return allowed

    def allows_today(self) -> bool:
        inside = (self.today >= self.lower - TOLERANCE) & (self.today <= self.upper + TOLERANCE)
        return bool(inside.all() and self.meets_groups_and_cap(self.today[None])[0])

    def inequalities(self) -> tuple[Floats, Floats]:
        """`rows @ x <= limits`, where x is the weights, then the sale of each class.

        The class bounds and the SCR cap are left out.
        """
        size = len(self.today)
        identity, zeros = np.eye(size), np.zeros(size)
        rows = [np.hstack([-identity, -identity]), np.concatenate([zeros, np.ones(size)])]
        limits = [*-self.today, self.turnover / 2]
        for group in self.groups:
            row = np.concatenate([self.members(group), zeros])
            rows += [row, -row]
            limits += [group.maximum, -group.minimum]
        return np.vstack(rows), np.array(limits)

    def bounds(self) -> Floats:
        """The least and greatest value of each entry of that x."""
        sales = np.tile([0.0, 1.0], (len(self.today), 1))
        return np.vstack([np.column_stack([self.lower, self.upper]), sales])

    def budget(self) -> Floats:
        """The row whose product with that x is one."""
        return np.repeat([1.0, 0.0], len(self.today))


def require_feasible(constraints: Constraints) -> None:
    if reason := _obstacle(constraints):
        raise InputError(f"The bounds are infeasible: {reason}.")


def _obstacle(constraints: Constraints) -> str:
    """The bound, the group or the turnover limit that leaves no allocation; empty if none does."""
    lower, upper = constraints.lower, constraints.upper
    lowest, highest = lower.sum(), upper.sum()
    for group in constraints.groups:
        members, hold = constraints.members(group), f"the classes of the group '{group.name}' hold"
        least, most = float(members @ lower), float(members @ upper)
        if least > group.maximum + TOLERANCE:
            return f"{hold} at least {_share(least)}, above its maximum of {_share(group.maximum)}"
        if most < group.minimum - TOLERANCE:
            return f"{hold} at most {_share(most)}, below its minimum of {_share(group.minimum)}"
        lowest += max(group.minimum - least, 0)
        highest -= max(most - group.maximum, 0)
    of = "the classes and groups" if constraints.groups else "the classes"
    if lowest > 1 + TOLERANCE:
        return f"the minimum weights of {of} add up to {_share(lowest)}"
    if highest < 1 - TOLERANCE:
        return f"the maximum weights of {of} add up to {_share(highest)}"
    rows, limits = constraints.inequalities()
    sales = rows[len(lower)]
    limits[len(lower)] = 1.0
    nearest = linprog(sales, rows, limits, constraints.budget()[None], 1, constraints.bounds())
    if 2 * nearest.fun > constraints.turnover + TOLERANCE:
        return (
            f"reaching them from today's holdings takes a turnover of {_share(2 * nearest.fun)}, "
            f"above the limit of {_share(constraints.turnover)}"
        )
    return ""


def _share(fraction: float) -> str:
    return f"{fraction * 100:.6g}%"
