"""Constrained search over levers: a grid evaluated in one batch, then a local refinement."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from alm_engine.arrays import Floats
from alm_engine.capital.levers import SearchAxis
from alm_engine.compute.execution import report

# A breach of 1% of a limit outweighs the whole score, which is of the order of 1.
_PENALTY = 100.0
# The refinement aims this far inside each limit, so that its own tolerance cannot breach one.
_MARGIN = 1e-5
_NUDGE = 1e-6
_ITERATIONS = 30


class Trials(NamedTuple):
    """Candidates, each with the settings of all levers side by side, and how they did."""

    points: Floats  # (candidate, entry)
    score: Floats  # (candidate,) to maximise
    slack: Floats  # (candidate, constraint) as a share of the limit; negative is a breach

    def breach(self, constraints: Sequence[int]) -> Floats:
        return np.maximum(-self.slack[:, list(constraints)], 0.0).sum(axis=1)

    def breaks(self, constraints: Sequence[int]) -> bool:
        return bool(self.breach(constraints).any())

    def best(self, constraints: Sequence[int]) -> "Trials":
        """The highest score without a breach, or else the nearest miss. The first wins a tie."""
        breach = self.breach(constraints)
        merit = self.score - _PENALTY * breach
        if (breach == 0).any():
            merit = np.where(breach == 0, merit, -np.inf)
        index = int(np.argmax(merit >= merit.max() - 1e-12))
        return Trials(*(column[index : index + 1] for column in self))


def joined(parts: Sequence[Trials]) -> Trials:
    return Trials(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


class Search:
    """`measure` maps points (candidate, entry) to their score and slack."""

    def __init__(
        self, levers: Sequence[SearchAxis], measure: Callable[[Floats], tuple[Floats, Floats]]
    ) -> None:
        self.levers, self._measure = levers, measure
        self._owner = np.repeat(np.arange(len(levers)), [lever.lower.size for lever in levers])
        self._lower = np.concatenate([lever.lower for lever in levers])
        self._upper = np.concatenate([lever.upper for lever in levers])
        self._tried: list[Trials] = []

    def trial(self, points: Floats) -> Trials:
        self._tried.append(Trials(points, *self._measure(points)))
        return self._tried[-1]

    def improve(self, start: Trials, lever: int, constraints: Sequence[int]) -> Trials:
        """The best setting of one lever, the others staying as in `start`."""
        grid = self.levers[lever].grid()
        if len(grid):
            points = np.repeat(start.points, len(grid), axis=0)
            points[:, self._owner == lever] = grid
            start = joined([start, self.trial(points)]).best(constraints)
        return self.refine(start, [lever], constraints)

    def best_so_far(self, constraints: Sequence[int]) -> Trials:
        return joined(self._tried).best(constraints)

    def refine(
        self, start: Trials, levers: Sequence[int], constraints: Sequence[int], scored: bool = True
    ) -> Trials:
        """Sequential quadratic programming, each gradient from one batch. Never worse than `start`.

        Each constraint has a penalised allowance, so an infeasible start is no obstacle. Unless
        `scored`, only the breaches count.
        """
        free = np.flatnonzero(np.isin(self._owner, levers) & (self._upper > self._lower))
        if not free.size:
            return start
        held, size = list(constraints), free.size
        found = [start]
        known: dict[bytes, tuple[Floats, Floats]] = {}

        def at(variables: Floats) -> tuple[Floats, Floats]:
            """The score then the slacks, and their gradients (measure, variable)."""
            key = variables[:size].tobytes()
            if key not in known:
                report("Refining", len(known) / (2 * _ITERATIONS) % 1)
                point = start.points[0].copy()
                point[free] = variables[:size]
                point = self._within_bounds(point)
                nudge = np.where(point[free] + _NUDGE > self._upper[free], -_NUDGE, _NUDGE)
                points = np.tile(point, (size + 1, 1))
                points[np.arange(1, size + 1), free] += nudge
                score, slack = self._measure(points)
                found.append(Trials(points[:1], score[:1], slack[:1]))
                measures = np.column_stack([score * scored, slack[:, held]]).T
                known[key] = measures[:, 0], (measures[:, 1:] - measures[:, :1]) / nudge
            return known[key]

        # Breaches alone are well scaled as they are; beside the score they need the penalty.
        prices, allowances = np.full(len(held), _PENALTY if scored else 1.0), np.eye(len(held))
        within_limits = {
            "type": "ineq",
            "fun": lambda v: at(v)[0][1:] + v[size:] - _MARGIN,
            "jac": lambda v: np.hstack([at(v)[1][1:], allowances]),
        }
        mixes = [i for i in levers if self.levers[i].is_mix and i in self._owner[free]]
        totals = [self._adding_up(start, mix, free, len(held)) for mix in mixes]
        minimize(
            lambda v: prices @ v[size:] - at(v)[0][0],
            np.append(start.points[0, free], np.maximum(_MARGIN - start.slack[0, held], 0.0)),
            jac=lambda v: np.append(-at(v)[1][0], prices),
            bounds=[*zip(self._lower[free], self._upper[free], strict=True)]
            + [(0, None)] * len(held),
            constraints=[*totals, within_limits],
            method="SLSQP",
            options={"maxiter": _ITERATIONS, "ftol": 1e-6},
        )
        self._tried += found[1:]
        return joined(found).best(constraints)

    def conflict(self, constraints: Sequence[int]) -> list[int]:
        """Of constraints that no candidate meets, a subset that none meets and none can leave."""
        every_lever = range(len(self.levers))
        kept = list(constraints)
        # Dropping the comfortable ones first leaves those that the user would recognise.
        for dropped in sorted(kept, key=lambda c: -self.best_so_far(constraints).slack[0, c]):
            rest = [c for c in kept if c != dropped]
            nearest = self.best_so_far(rest)
            if nearest.breaks(rest):
                nearest = self.refine(nearest, every_lever, rest, scored=False)
            if nearest.breaks(rest):
                kept = rest
        return kept

    def most_slack(self, constraint: int) -> float:
        return float(joined(self._tried).slack[:, constraint].max())

    def _within_bounds(self, point: Floats) -> Floats:
        parts = [lever.nearest(point[self._owner == i]) for i, lever in enumerate(self.levers)]
        # Rounding clears the solver's dust, which would otherwise be adopted as holdings.
        return np.clip(np.concatenate(parts).round(10), self._lower, self._upper)

    def _adding_up(self, start: Trials, lever: int, free: np.ndarray, padding: int) -> dict:
        row = np.append(self._owner[free] == lever, np.zeros(padding))
        total = row[: free.size] @ start.points[0, free]
        return {"type": "eq", "fun": lambda v: row @ v - total, "jac": lambda v: row}
