"""The efficient frontier of the non-life fund, and the portfolios named on it."""

import time
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from alm_engine.allocation.efficient import efficient_mask
from alm_engine.allocation.frontier import Frontier, Statistics, joined
from alm_engine.allocation.grid import count_grid, simplex_grid
from alm_engine.allocation.refine import Standing, refine
from alm_engine.api.fund import evaluate, opening_capital
from alm_engine.api.inputs import fund_model
from alm_engine.arrays import Bools, Floats
from alm_engine.compute import estimates
from alm_engine.compute.cache import is_cached
from alm_engine.compute.estimates import Estimate
from alm_engine.errors import InputError
from alm_engine.nonlife.evaluate import samples, statistics
from alm_engine.nonlife.opening_capital import OpeningCapital
from alm_engine.study.document import Study
from alm_engine.units import money, percent

MAX_ALLOCATIONS = 200_000
COARSE_SCENARIOS = 256
COARSE_ALLOCATIONS = 300
_REFINE_FROM, _REFINE_UP_TO = 2000, 30_000  # allocations
_TIE_ERRORS, _TIE_CANDIDATES = 2.0, 96


class _Verdict(NamedTuple):
    risk: Floats  # lower is safer under every measure
    limit: float
    strain: Floats  # above 1 where a constraint on SCR or coverage fails


def run_frontier(study: Study) -> Frontier:
    """Project the fund under every allocation of the study's grid, on the same scenarios."""
    started = time.perf_counter()
    weights, searched = _first_sweep(study)
    if study.frontier.refine:
        tried, result = _refined(study, weights[:searched])
        weights, searched = _with_current(study, tried)
        if len(weights) > searched:
            result = joined([result, evaluate(study, weights[searched:])])
    else:
        result = evaluate(study, weights)
    capital = opening_capital(study, weights)
    candidate = np.arange(len(weights)) < searched
    risk, limit, strain = _verdict(study, result, capital, candidate)
    admissible = candidate & (strain <= 1)
    if not admissible.any():
        raise InputError(
            "No allocation meets frontier.min_coverage and frontier.max_scr: the best has a "
            f"coverage of {percent(capital.coverage[candidate].max(), 0)} and an SCR of "
            f"{money(capital.scr[candidate].min())}."
        )
    reward = np.where(admissible, result.mean.value, np.nan)
    efficient = efficient_mask(risk, reward)
    min_risk = int(np.where(efficient, risk, np.inf).argmin())
    acceptable = efficient & (risk <= limit)
    sign = -1 if study.frontier.risk_measure == "coverage" else 1
    return Frontier(
        **vars(result),
        asset_classes=study.asset_classes,
        weights=weights,
        searched=searched,
        scr=capital.scr,
        coverage=capital.coverage,
        risk_measure=study.frontier.risk_measure,
        risk=sign * risk,
        appetite=sign * limit,
        admissible=admissible,
        efficient=efficient,
        within_appetite=bool(acceptable.any()),
        min_risk=min_risk,
        max_return=int(np.where(efficient, reward, -np.inf).argmax()),
        optimal=int(np.where(acceptable, reward, -np.inf).argmax())
        if acceptable.any()
        else min_risk,
        current=int(_distance(study, weights).argmin()),
        seconds=time.perf_counter() - started,
    )


def _verdict(
    study: Study, result: Statistics, capital: OpeningCapital, candidate: Bools
) -> _Verdict:
    search = study.frontier
    strain = np.zeros(len(candidate))
    if search.max_scr:
        strain = capital.scr / search.max_scr
    if search.min_coverage:
        strain = np.maximum(strain, 2 - capital.coverage / search.min_coverage)

    coverage = search.min_coverage or study.policy.target_coverage
    if search.risk_measure == "coverage":
        return _Verdict(-capital.coverage, -coverage, strain)
    if search.risk_measure == "scr":
        own_funds = float(capital.own_funds[capital.scr.argmin()])
        return _Verdict(capital.scr, search.max_scr or own_funds / coverage, strain)
    risk = getattr(result, search.risk_measure).value
    if search.risk_measure == "default_probability":
        return _Verdict(risk, search.max_default_probability, strain)
    safest = np.where(candidate & (strain <= 1), risk, np.inf).argmin()
    room = search.appetite * max(result.mean.value[safest], 0.0)
    return _Verdict(risk, float(risk[safest] + room), strain)


def _bounds(study: Study) -> tuple[Floats, Floats]:
    search, classes = study.frontier, study.asset_classes
    chosen = np.isin(classes.names, search.classes)
    return search.minimum.vector(classes), search.maximum.vector(classes) * chosen


def _step_for(study: Study, allocations: int) -> float:
    """The finest usual step that gives at most that many allocations, or the coarsest with any."""
    search = study.frontier
    found = search.step
    for step in (0.01, 0.02, 0.05, 0.1, 0.2, 0.25):
        with suppress(InputError):  # the bounds leave no allocation at this step
            count, found = count_grid(step, *_bounds(study)), step
            if step >= search.step and count <= allocations:
                break
    return found


def _first_sweep(study: Study) -> tuple[Floats, int]:
    search = study.frontier
    step = _step_for(study, _REFINE_FROM) if search.refine else search.step
    return _with_current(study, simplex_grid(step, *_bounds(study), MAX_ALLOCATIONS))


def _distance(study: Study, weights: Floats) -> Floats:
    return np.abs(weights - study.company.weights.vector(study.asset_classes)).max(axis=1)


def _with_current(study: Study, grid: Floats) -> tuple[Floats, int]:
    if _distance(study, grid).min() < 1e-9:
        return grid, len(grid)
    return np.vstack([grid, study.company.weights.vector(study.asset_classes)]), len(grid)


def _refined(study: Study, start: Floats) -> tuple[Floats, Statistics]:
    lower, upper = _bounds(study)
    tried: list[Floats] = []
    results: list[Statistics] = []
    capitals: list[OpeningCapital] = []

    def add(weights: Floats) -> Standing:
        tried.append(weights)
        results.append(evaluate(study, weights))
        capitals.append(opening_capital(study, weights))
        result, capital = joined(results), OpeningCapital(*np.concatenate(capitals, axis=1))
        risk, limit, strain = _verdict(study, result, capital, np.ones(len(capital.scr), bool))
        load = np.maximum(1 + (risk - limit) / max(abs(limit), 1e-9), strain)
        return Standing(np.where(strain <= 1, risk, risk.max()), result.mean.value, load)

    refine(start, lower, upper, add, _REFINE_UP_TO)
    return np.concatenate(tried), joined(results)


def frontier_is_ready(study: Study) -> bool:
    """Whether the sweep is in the cache."""
    weights, searched = _first_sweep(study)
    first = weights[:searched] if study.frontier.refine else weights
    confidence = study.frontier.confidence
    return is_cached(statistics, fund_model(study), study.simulation, first, confidence)


def coarse(study: Study) -> Study:
    """A study whose frontier previews this one's in a small fraction of the time."""
    return study.with_values(
        {
            "frontier.step": _step_for(study, COARSE_ALLOCATIONS),
            "frontier.refine": False,
            "simulation.scenarios": min(study.simulation.scenarios, COARSE_SCENARIOS),
        }
    )


def tied_with_optimal(study: Study, frontier: Frontier) -> Bools:
    """The other allocations whose mean and standard deviation both lie within two standard errors
    of the optimal one's, the errors being those of the differences on the same scenarios."""
    best = frontier.optimal
    # A paired error is at most the sum of the two errors, so those further off cannot tie.
    distance = np.maximum(*(_errors_apart(figure, best) for figure in (frontier.mean, frontier.sd)))
    distance[~frontier.admissible], distance[best] = np.inf, -1.0
    near = np.argsort(distance, kind="stable")[:_TIE_CANDIDATES]
    near = near[distance[near] <= _TIE_ERRORS]
    values, groups = samples(fund_model(study), study.simulation, frontier.weights[near])

    sd = frontier.sd.value[near, None]
    spreads = np.square(values - values.mean(axis=1, keepdims=True)) / np.where(sd > 0, 2 * sd, 1)
    mean_gap = estimates.mean(values - values[0], groups)
    sd_error = estimates.mean(spreads - spreads[0], groups).error
    tied = np.zeros(len(distance), bool)
    tied[near] = (np.abs(mean_gap.value) <= _TIE_ERRORS * mean_gap.error) & (
        np.abs(sd - sd[0])[:, 0] <= _TIE_ERRORS * sd_error
    )
    tied[best] = False
    return tied


def _errors_apart(figure: Estimate, position: int) -> Floats:
    error = np.maximum(figure.error + figure.error[position], 1e-9)
    return np.abs(figure.value - figure.value[position]) / error
