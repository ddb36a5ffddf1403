"""How far the picks can be trusted: Sobol indices, shocks to the inputs and estimation risk."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from scipy.stats import sobol_indices, uniform

from alm_engine.allocation.measures import Points, Risk, evaluated, measure_risk, require_tail
from alm_engine.allocation.picks import Problem
from alm_engine.allocation.search import Space, efficient_set
from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block

SHOCKS = (-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3)
Shocked = Literal["mean", "volatility"]
_SOBOL_POINTS = 512
# Enough for the solver to bracket today's risk, when only the picks are wanted.
_FEW_POINTS = 3


@dataclass(frozen=True)
class SobolIndices:
    """Shares of the variance of the risk, as each weight moves by up to `width` from today's."""

    first_order: Floats
    total: Floats
    width: float


@cached
def sobol(problem: Problem) -> SobolIndices:
    """Traded weights are drawn independently, never below zero, then scaled back to their sum."""
    returns, today = problem.universe.returns, problem.universe.today
    traded = problem.universe.traded
    require_tail(problem.risk, len(returns))
    width = max(problem.constraints.turnover / 2, problem.step)
    low, high = np.maximum(today[traded] - width, 0), np.minimum(today[traded] + width, 1)
    moving = np.eye(len(today))[traded]

    def risk_of(drawn: Floats) -> Floats:
        moved = (drawn / drawn.sum(axis=0)).T @ moving * today[traded].sum()
        return measure_risk(returns, np.where(traded, moved, today), problem.risk)

    dists = [uniform(start, end - start) for start, end in zip(low, high, strict=True)]
    found = sobol_indices(func=risk_of, n=_SOBOL_POINTS, dists=dists, rng=0)
    return SobolIndices(found.first_order @ moving, found.total_order @ moving, width)


@cached
def shocked_picks(problem: Problem, classes: tuple[int, ...], shocked: Shocked) -> Floats:
    """`(shock, pick, class)` weights, with the classes' means or volatilities times 1 + shock.

    Correlations, skewness and kurtosis stay as they are, and today's risk is measured afresh.
    """
    returns = problem.universe.returns
    require_tail(problem.risk, len(returns))
    means, chosen = returns.mean(axis=0), np.isin(np.arange(returns.shape[1]), classes)
    change = chosen * (means if shocked == "mean" else returns - means)
    work = partial(_shocked, returns, change, problem.space(), problem.risk)
    return np.array(list(map_blocks(work, SHOCKS, "Shocking the inputs")))


@dataclass(frozen=True)
class EstimationRisk:
    """Picks made on resampled histories, then judged on the whole sample, taken as the truth."""

    observations: int  # in each resampled history
    weights: Floats  # (resample, pick, class)
    promised_mean: Floats  # (resample, pick), on the history that chose the pick
    promised_risk: Floats
    mean: Floats  # (resample, pick), on the whole sample
    risk: Floats
    equal_weights: Points  # 1/N, which needs no estimate and ignores the constraints


@cached
def estimation_risk_of(
    problem: Problem, observations: int, count: int, seed: int
) -> EstimationRisk:
    returns, risk = problem.universe.returns, problem.risk
    require_tail(risk, len(returns))
    work = partial(_resampled, returns, problem.space(), risk)
    draws = [Block(seed, number, observations) for number in range(count)]
    found = list(map_blocks(work, draws, "Resampling"))
    weights = np.array([picks.weights for picks in found])
    size = returns.shape[1]
    return EstimationRisk(
        observations=observations,
        weights=weights,
        promised_mean=np.array([picks.mean for picks in found]),
        promised_risk=np.array([picks.risk for picks in found]),
        mean=weights @ returns.mean(axis=0),
        risk=measure_risk(returns, weights.reshape(-1, size), risk).reshape(count, -1),
        equal_weights=evaluated(returns, np.full((1, size), 1 / size), risk),
    )


def _picks(returns: Floats, space: Space, risk: Risk) -> Points:
    found = efficient_set(returns, space, risk, _FEW_POINTS)
    return Points(found.weights[found.picks], found.mean[found.picks], found.risk[found.picks])


def _shocked(returns: Floats, change: Floats, space: Space, risk: Risk, shock: float) -> Floats:
    return _picks(returns + shock * change, space, risk).weights


def _resampled(returns: Floats, space: Space, risk: Risk, block: Block) -> Points:
    rows = block.stream("portfolio resample").integers(len(returns), size=block.size)
    return _picks(returns[rows], space, risk)
