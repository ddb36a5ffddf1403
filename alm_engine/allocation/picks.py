"""The frontier on asset risk alone, and the three allocations picked on it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from alm_engine.allocation import measures
from alm_engine.allocation.constraints import Constraints
from alm_engine.allocation.cornish_fisher import is_valid
from alm_engine.allocation.markowitz import Hyperbola, hyperbola
from alm_engine.allocation.measures import Points, ReturnMoments, Risk, evaluated, moments
from alm_engine.allocation.search import EfficientSet, Space, efficient_set, search_space
from alm_engine.allocation.section import RISK_MEASURES
from alm_engine.allocation.solver import LOCAL_MEASURES
from alm_engine.allocation.universe import Universe
from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import report
from alm_engine.errors import InputError

# The rows of every table of picks.
NAMED = ("today", "prudent", "same_risk", "aggressive")
PICK_LABELS = {name: name.replace("_", " ").capitalize() for name in NAMED}
CLOUD_POINTS = 1500
# With fewer returns beyond the VaR, a tail measure mostly reflects those few.
_THIN_TAIL = 10
_RUNS = 8


class Problem(NamedTuple):
    """All that the search reads from a Study."""

    universe: Universe
    constraints: Constraints
    risk: Risk
    step: float
    limit: int

    def space(self) -> Space:
        return search_space(self.constraints, self.step, self.limit)


@dataclass(frozen=True)
class Allocation:
    count: int  # allocations on the grid, within the class bounds and the turnover limit
    searched: int  # those that also meet the group bounds and the SCR cap; 0 with the solver
    efficient: EfficientSet
    named: Points  # in the order of NAMED
    moments: ReturnMoments  # of the named allocations
    turnover: Floats  # of the named allocations
    errors: Floats  # (mean or risk, named) Monte Carlo errors; zero unless the generator is used
    cloud: Points  # a fixed random part of the grid, for the chart
    notes: tuple[str, ...]


@cached
def solve(problem: Problem) -> Allocation:
    returns, today, risk = problem.universe.returns, problem.universe.today, problem.risk
    measures.require_tail(risk, len(returns))
    report("Searching the allocations", 0.0)
    space = problem.space()
    efficient = efficient_set(returns, space, risk)
    named = evaluated(returns, np.vstack([today, efficient.weights[efficient.picks]]), risk)
    shape = moments(named.weights @ returns.T)
    searched = len(space.moves)
    shown = np.random.default_rng(0).choice(searched, min(searched, CLOUD_POINTS), replace=False)
    return Allocation(
        count=space.size,
        searched=searched,
        efficient=efficient,
        named=named,
        moments=shape,
        turnover=np.abs(named.weights - today).sum(axis=1),
        errors=_errors(problem, named.weights),
        cloud=evaluated(returns, space.weights(space.moves[shown]), risk),
        notes=_notes(problem, space, efficient, shape),
    )


def _errors(problem: Problem, weights: Floats) -> Floats:
    """By the jackknife over runs of scenarios, which suits every measure and sampling scheme."""
    returns = problem.universe.returns
    if not problem.universe.simulated:
        return np.zeros((2, len(weights)))
    others = [np.delete(returns, run, 0) for run in np.array_split(range(len(returns)), _RUNS)]
    found = [evaluated(sample, weights, problem.risk) for sample in others]
    return np.std([(each.mean, each.risk) for each in found], axis=0) * np.sqrt(_RUNS - 1)


def picks_by_measure(problem: Problem) -> dict[str, Allocation | str]:
    """The allocation under each risk measure, or the reason why there is none."""
    found: dict[str, Allocation | str] = {}
    for measure in RISK_MEASURES:
        try:
            found[measure] = solve(problem._replace(risk=problem.risk._replace(measure=measure)))
        except InputError as error:
            found[measure] = str(error)
    return found


@dataclass(frozen=True)
class Markowitz:
    """Mean and volatility, as the constraints are added one after the other."""

    hyperbola: Hyperbola
    frontiers: dict[str, EfficientSet]
    named: dict[str, Points]  # one allocation each

    @property
    def best_ratio_is_safest(self) -> bool:
        """Whether the best ratio's volatility is within a tenth of the least."""
        best = self.named.get("Best ratio")
        least = self.named["Minimum variance"].risk[0]
        return best is not None and bool(best.risk[0] <= 1.1 * least)


@cached
def markowitz(problem: Problem, risk_free: float) -> Markowitz:
    returns, constraints = problem.universe.returns, problem.constraints
    means, today, risk = returns.mean(axis=0), constraints.today, Risk("volatility", 0.5)
    traded = problem.universe.traded
    free = hyperbola(means, np.cov(returns.T), {n: x for n, x in enumerate(today) if not traded[n]})
    long_only = Constraints(today, np.where(traded, 0.0, today), np.where(traded, 1.0, today))
    stages = {"No short positions": long_only}
    bounded = replace(constraints, turnover=2.0)
    if (bounded.bounds() != long_only.bounds()).any() or bounded.groups or bounded.scr_cap < 1:
        stages["Within the bounds and the cap"] = bounded
    if constraints.turnover < 2:
        stages["Within the turnover limit"] = constraints
    frontiers = {
        label: efficient_set(returns, search_space(stage, 0.5, 0), risk, 40)
        for label, stage in stages.items()
    }
    named = {"Today": today, "Minimum variance": free.minimum_variance}
    if (best := free.best_ratio(risk_free)) is not None:
        named["Best ratio"] = best
    points = {label: evaluated(returns, weights[None], risk) for label, weights in named.items()}
    return Markowitz(free, frontiers, points)


def _notes(
    problem: Problem, space: Space, efficient: EfficientSet, shape: ReturnMoments
) -> tuple[str, ...]:
    """What a reader must know before trusting the picks."""
    risk, notes = problem.risk, []
    if not len(space.moves):
        reason = "is above the limit" if space.size > problem.limit else "has no feasible point"
        notes.append(f"The grid {reason}, so a solver found the picks, with continuous weights.")
        if risk.measure in LOCAL_MEASURES:
            notes.append(f"{risk.label} is not convex: the solver's optimum may be a local one.")
    if not problem.constraints.allows_today():
        notes.append("Today's allocation breaks the bounds or the SCR cap.")
    if not efficient.matches_today:
        notes.append(
            "No allowed allocation is as safe as today's: same risk shows the prudent pick."
        )
    if risk.measure == "cornish_fisher_var" and not is_valid(shape.skewness, shape.kurtosis).all():
        notes.append("Outside its domain of validity, the Cornish-Fisher expansion is rearranged.")
    beyond = len(problem.universe.returns) * (1 - risk.confidence)
    if risk.measure in measures.RANK_MEASURES and beyond < _THIN_TAIL - 1e-9:
        notes.append(
            f"{risk.label} rests on about {beyond:.0f} of the returns, so the picks are fitted to "
            "those few and their risk is understated."
        )
    return tuple(notes)
