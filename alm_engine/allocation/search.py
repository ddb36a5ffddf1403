"""The efficient allocations and the three picks, from the grid or, if it is too large, a solver."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alm_engine.allocation.constraints import Constraints, require_feasible
from alm_engine.allocation.efficient import efficient_mask
from alm_engine.allocation.grid import whole_steps
from alm_engine.allocation.measures import Points, Risk, measure_risk
from alm_engine.allocation.moves import Moves, count_moves, reach
from alm_engine.allocation.screening import screen
from alm_engine.allocation.solver import FRONTIER_POINTS, Solver
from alm_engine.arrays import Floats

# Means and risks that agree to this many decimals are equal; the rest is rounding.
_DECIMALS = 12
_CHUNK = 2**14


class Space(NamedTuple):
    """Where to search. `moves` are the grid's feasible points; with none, the solver is used."""

    constraints: Constraints
    step: float
    size: int  # of the grid, before the group bounds and the SCR cap
    moves: Moves

    def weights(self, moves: Moves) -> Floats:
        # Adding zero turns −0.0 into 0.0.
        return (self.constraints.today + self.step * moves.astype(float)).round(_DECIMALS) + 0.0


@dataclass(frozen=True)
class EfficientSet(Points):
    """By rising risk and mean."""

    today_risk: float

    @property
    def matches_today(self) -> bool:
        """False where the constraints allow nothing as safe as today's allocation."""
        return bool(self.risk[0] <= self.today_risk)

    @property
    def picks(self) -> list[int]:
        """Rows of the least risk, the best mean at no more than today's risk, and the best mean."""
        same = np.searchsorted(self.risk, self.today_risk, side="right") - 1
        return [0, max(int(same), 0), len(self.risk) - 1]


def search_space(constraints: Constraints, step: float, limit: int) -> Space:
    require_feasible(constraints)
    today = constraints.today
    within = reach(today, constraints.lower, constraints.upper, constraints.turnover, step)
    count = count_moves(within)
    space = Space(constraints, step, count, np.zeros((0, len(today)), dtype=np.int16))
    if not 0 < count <= limit:
        return space
    moves = whole_steps(*within)
    if constraints.groups or constraints.scr_cap < 1:
        chunks = np.array_split(moves, count // _CHUNK + 1)
        allowed = [constraints.meets_groups_and_cap(space.weights(chunk)) for chunk in chunks]
        moves = moves[np.concatenate(allowed)]
    return space._replace(moves=moves)


def efficient_set(
    returns: Floats, space: Space, risk: Risk, points: int = FRONTIER_POINTS
) -> EfficientSet:
    """`points` is the number of means at which the solver, if needed, traces the frontier."""
    today = space.constraints.today
    today_risk = float(measure_risk(returns, today[None], risk)[0].round(_DECIMALS))
    if len(space.moves):
        weights = space.weights(space.moves[screen(returns, today, space.step, space.moves, risk)])
    else:
        solver = Solver(returns, space.constraints, risk)
        weights = solver.frontier(points)
        weights = np.vstack([weights, solver.around_risk(weights, today_risk)]).round(_DECIMALS)
    if space.constraints.allows_today():
        weights = np.vstack([today, weights])
    risks = measure_risk(returns, weights, risk).round(_DECIMALS)
    means = (weights @ returns.mean(axis=0)).round(_DECIMALS)
    if space.constraints.allows_today():
        risks[0] = today_risk
    efficient = np.flatnonzero(efficient_mask(risks, means))
    # Of equals the first is kept, so that today's allocation is not traded for nothing.
    rows = efficient[np.unique(risks[efficient], return_index=True)[1]]
    return EfficientSet(weights[rows] + 0.0, means[rows], risks[rows], today_risk)
