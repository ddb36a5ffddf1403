"""The efficient frontier of the non-life fund, and the allocations named on it."""

import time
from typing import NamedTuple

import numpy as np

from alm_engine.allocation.efficient import efficient_mask
from alm_engine.allocation.frontier import Frontier, Statistics, joined, position_among
from alm_engine.allocation.grid import WeightRange, in_steps
from alm_engine.allocation.refine import PERCENT, Standing, refine
from alm_engine.arrays import Bools, Floats
from alm_engine.assets.opening import current_weights, held_weights, reachable
from alm_engine.compute import estimates
from alm_engine.compute.cache import is_cached
from alm_engine.compute.estimates import Estimate
from alm_engine.compute.streams import Simulation
from alm_engine.errors import InputError
from alm_engine.nonlife.candidates import thin_grid, weight_range, whole_grid
from alm_engine.nonlife.evaluate import samples, statistics
from alm_engine.nonlife.fund.paths import FundModel
from alm_engine.nonlife.opening_capital import OpeningCapital, opening_capital_of
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.section import FrontierSearch
from alm_engine.units import money, percent

_PREVIEWED, _REFINE_FROM, _REFINE_UP_TO = 300, 2000, 30_000  # allocations
_TIE_ERRORS, _TIE_CANDIDATES = 2.0, 96
_SHIFT = 0.05


class FrontierModel(NamedTuple):
    fund: FundModel
    plan: PlanModel  # gives each allocation's opening SCR, and the company's own weights
    simulation: Simulation
    search: FrontierSearch

    def reachable(self, weights: Floats) -> Floats:
        classes = self.plan.classes
        return reachable(classes, held_weights(self.plan.company).vector(classes), weights)

    @property
    def current(self) -> Floats:
        return current_weights(self.plan.company, self.plan.classes)

    @property
    def weight_range(self) -> WeightRange:
        return weight_range(self.search, self.plan.classes, self.current)

    def evaluate(self, weights: Floats) -> Statistics:
        return statistics(self.fund, self.simulation, weights, self.search.confidence)


class ClassShifts(NamedTuple):
    """Changes, by class, from moving `size` of the assets out of `source` into that class."""

    source: str
    size: float
    classes: tuple[str, ...]
    mean: Estimate  # its error is that of the difference on the same scenarios
    sd: Floats
    scr: Floats


class _Verdict(NamedTuple):
    risk: Floats  # lower is safer under every measure
    limit: float
    strain: Floats  # above 1 where a constraint on SCR or coverage fails


def search_frontier(model: FrontierModel, *, preview: bool = False) -> Frontier:
    """Project the fund under every candidate, or under a few hundred for a `preview`."""
    started, refined = time.perf_counter(), model.search.refine and not preview
    if refined:
        grid, result = _refined(model)
    else:
        grid = _grid(model, preview)
    weights, current = _with_current(model, grid)
    if not refined:
        result = model.evaluate(weights)
    elif current == len(grid):
        result = joined([result, model.evaluate(weights[current:])])
    capital = opening_capital_of(model.plan, weights)
    candidate = np.arange(len(weights)) < len(grid)
    risk, limit, strain = _verdict(model, result, capital, candidate)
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
    optimal = int(np.where(acceptable, reward, -np.inf).argmax()) if acceptable.any() else min_risk
    sign = -1 if model.search.risk_measure == "coverage" else 1
    return Frontier(
        **vars(result),
        asset_classes=model.plan.classes,
        weights=weights,
        searched=len(grid),
        scr=capital.scr,
        coverage=capital.coverage,
        risk_measure=model.search.risk_measure,
        risk=sign * risk,
        appetite=sign * limit,
        admissible=admissible,
        efficient=efficient,
        within_appetite=bool(acceptable.any()),
        min_risk=min_risk,
        max_return=int(np.where(efficient, reward, -np.inf).argmax()),
        optimal=optimal,
        current=current,
        cut_short=refined and len(grid) >= _REFINE_UP_TO,
        seconds=time.perf_counter() - started,
    )


def _verdict(
    model: FrontierModel, result: Statistics, capital: OpeningCapital, candidate: Bools
) -> _Verdict:
    search = model.search
    strain = np.zeros(len(candidate))
    if search.max_scr:
        strain = capital.scr / search.max_scr
    if search.min_coverage:
        strain = np.maximum(strain, 2 - capital.coverage / search.min_coverage)

    coverage = search.min_coverage or model.plan.policy.target_coverage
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


def _grid(model: FrontierModel, preview: bool = False) -> Floats:
    allowed, step = model.weight_range, model.search.step
    grid = thin_grid(allowed, step, _PREVIEWED) if preview else whole_grid(allowed, step)
    return allowed.completed(grid)


def _with_current(model: FrontierModel, grid: Floats) -> tuple[Floats, int]:
    found = position_among(grid, model.current)
    return (np.vstack([grid, model.current]), len(grid)) if found is None else (grid, found)


def _start(model: FrontierModel) -> Floats:
    """Where the search to 1% starts: whole percentages, within the bounds of that grid."""
    allowed, step = model.weight_range, 1 / PERCENT
    _, least, most = in_steps(step, *allowed.bounds(step))
    aside = allowed.aside(step)
    whole = WeightRange(least / PERCENT, np.where(aside > 0, 0, most / PERCENT), aside)
    return whole.completed(thin_grid(allowed, model.search.step, _REFINE_FROM))


def _refined(model: FrontierModel) -> tuple[Floats, Statistics]:
    allowed = model.weight_range
    tried: list[Floats] = []
    results: list[Statistics] = []
    capitals: list[OpeningCapital] = []

    def add(points: Floats) -> Standing:
        tried.append(allowed.completed(points))
        results.append(model.evaluate(tried[-1]))
        capitals.append(opening_capital_of(model.plan, tried[-1]))
        result, capital = joined(results), OpeningCapital(*np.concatenate(capitals, axis=1))
        risk, limit, strain = _verdict(model, result, capital, np.ones(len(capital.scr), bool))
        load = np.maximum(1 + (risk - limit) / max(abs(limit), 1e-9), strain)
        return Standing(np.where(strain <= 1, risk, risk.max()), result.mean.value, load)

    refine(_start(model), *allowed.bounds(1 / PERCENT), add, _REFINE_UP_TO)
    return np.concatenate(tried), joined(results)


def is_swept(model: FrontierModel) -> bool:
    """Whether the search's first sweep is in the cache."""
    if model.search.refine:
        first = model.weight_range.completed(_start(model))
    else:
        first, _ = _with_current(model, _grid(model))
    return is_cached(statistics, model.fund, model.simulation, first, model.search.confidence)


def ties(model: FrontierModel, frontier: Frontier) -> Bools:
    """The other allocations whose mean and standard deviation both lie within two standard errors
    of the optimal one's, the errors being those of the differences on the same scenarios."""
    best = frontier.optimal
    # A paired error is at most the sum of the two errors, so those further off cannot tie.
    distance = np.maximum(*(_errors_apart(figure, best) for figure in (frontier.mean, frontier.sd)))
    distance[~frontier.admissible], distance[best] = np.inf, -1.0
    near = np.argsort(distance, kind="stable")[:_TIE_CANDIDATES]
    near = near[distance[near] <= _TIE_ERRORS]
    values, groups = samples(model.fund, model.simulation, frontier.weights[near])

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


def class_shifts(model: FrontierModel) -> ClassShifts:
    """Out of the largest class that can be traded: 5% of the assets, or all of it if less."""
    classes, current = model.plan.classes, model.current
    tradable = current * [row.traded for row in classes.rows]
    source = int(tradable.argmax())
    size, name = min(_SHIFT, float(tradable[source])), classes.names[source]
    into = tuple(key for key in model.search.classes if key != name and classes[key].traded)
    weights = np.tile(current, (len(into) + 1, 1))
    for row, key in enumerate(into, 1):
        weights[row, [source, classes.position(key)]] += [-size, size]
    values, groups = samples(model.fund, model.simulation, weights)
    sd = estimates.standard_deviation(values).value
    scr = opening_capital_of(model.plan, weights).scr
    gain = estimates.mean(values[1:] - values[0], groups)
    return ClassShifts(name, size, into, gain, sd[1:] - sd[0], scr[1:] - scr[0])
