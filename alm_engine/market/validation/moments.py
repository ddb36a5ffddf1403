"""Probes of means, variances and correlations, read from the paths alone."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.market import columns
from alm_engine.market.copulas import shock_correlations
from alm_engine.market.equity import normal_mixture
from alm_engine.market.gaussian import Reverting, annuity
from alm_engine.market.generator import central
from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.market.rates.black_karasinski import dynamics
from alm_engine.market.rates.model import CURVATURE, INFLATION, LONG, SHORT, on_factor
from alm_engine.market.rates.nelson_siegel import loadings
from alm_engine.market.scenarios import RATINGS, Grid, Measure, ScenarioSet
from alm_engine.market.section import FACTORS, Market
from alm_engine.market.square_root import SquareRoot
from alm_engine.market.validation.probe import Probe, averaged, year_ends

Reading = Callable[[ScenarioSet], Floats]
_A = RATINGS.index("A")
_STILL = 1e-14  # a variance below this is no variance
# Covers the quadrature behind the correlations of the Student and Clayton copulas.
_SECOND_MOMENT_TOLERANCE = 0.002


class Surprise(NamedTuple):
    """A centred change over each step, and how it loads on that step's normal shocks."""

    name: str
    read: Reading  # (scenario, step)
    loadings: Floats  # (2, factor)
    variance: float


class Theory(NamedTuple):
    market: Market
    grid: Grid
    measure: Measure
    correlations: Floats  # (increment or bridge, factor, factor)

    @property
    def dt(self) -> float:
        return 1 / self.grid.steps_per_year

    @property
    def years(self) -> Floats:
        return np.arange(1.0, self.grid.years + 1)

    def covariance(self, first: Floats, second: Floats) -> Floats:
        return np.einsum("...tf,tfg,...tg->...", first, self.correlations, second)


def moment_probes(market: Market, grid: Grid, measure: Measure) -> Iterator[Probe]:
    dependence = market.dependence.under(measure)
    matrices = np.array([shock_correlations(dependence), dependence.correlations])
    theory = Theory(market, grid, measure, matrices)
    found = [*_rates(theory), *_inflation(theory), *_index(theory, "equity")]
    found += _index(theory, "property")
    if not market.imported.drives(measure) or columns.SPREADS[_A] in market.imported.columns:
        found += _spread(theory)
    yield from (item for item in found if isinstance(item, Probe))
    moving = [item for item in found if isinstance(item, Surprise) and item.variance > _STILL]
    for first, second in combinations(moving, 2):
        scale = np.sqrt(first.variance * second.variance)
        expected = float(theory.covariance(first.loadings, second.loadings) / scale)
        name = f"{first.name} with {second.name[0].lower()}{second.name[1:]}"
        sample = partial(_product, first.read, second.read, scale)
        yield averaged(name, "correlation", expected, sample, _SECOND_MOMENT_TOLERANCE)


def _product(first: Reading, second: Reading, scale: Floats | float, paths: ScenarioSet) -> Floats:
    return first(paths) * second(paths) / scale


def _less(read: Reading, centre: Floats | float, paths: ScenarioSet) -> Floats:
    return read(paths) - centre


def _yearly(read: Reading, paths: ScenarioSet) -> Floats:
    return year_ends(paths, read(paths))


def _change(read: Reading, persistence: float, paths: ScenarioSet) -> Floats:
    values = read(paths)
    return values[:, 1:] - persistence * values[:, :-1]


def _by_year(
    theory: Theory, name: str, read: Reading, mean: Floats, variance: Floats | None = None
) -> Iterator[Probe]:
    """The mean, and the variance over its theoretical value, of a (scenario, date) series."""
    year, years = theory.grid.steps_per_year, theory.years
    yield Probe(f"{name}: mean", "moment", years, mean[year::year], partial(_yearly, read), 1e-6)
    if variance is not None and variance[year::year].min() > _STILL:
        centred = partial(_yearly, partial(_less, read, mean))
        sample = partial(_product, centred, centred, variance[year::year])
        ones = np.ones(len(years))
        yield Probe(f"{name}: variance", "moment", years, ones, sample, _SECOND_MOMENT_TOLERANCE)


def _shortest_rate(paths: ScenarioSet) -> Floats:
    return -np.log(paths.discount[:, :, 1]) * paths.grid.steps_per_year


def _log_shifted_rate(shift: Floats, paths: ScenarioSet) -> Floats:
    return np.log(np.maximum(_shortest_rate(paths) + shift, 1e-12))


def _rates(theory: Theory) -> Iterator[Probe | Surprise]:
    market, grid, dt = theory.market, theory.grid, theory.dt
    rates, dates = market.rates, np.arange(grid.steps + 1) * dt
    # Only the shortest bond is read, which keeps a monthly lattice within its limit.
    grid, credit = grid._replace(max_maturity=1), market.credit.model_copy(update={"maturity": 1})
    model_only = market.model_copy(update={"imported": ImportedScenarios(), "credit": credit})
    if rates.model in ("cir", "cir_plus_plus"):
        # The real-world law of a square-root rate under a constant price of risk is not known.
        if theory.measure == "risk_neutral" or not rates.term_premium:
            process = SquareRoot(**dict(rates.cir))
            constant, slope = process.bond_terms(dt)
            own = process.bond_terms(np.append(dates, dates[-1] + dt))
            forwards = _shortest_rate(central(model_only, grid, "risk_neutral"))
            fitted = forwards[0] + np.diff(own[0] - own[1] * process.initial) / dt
            mean = fitted + (slope * process.mean(dates) - constant) / dt
            variance = (slope / dt) ** 2 * process.variance(dates)
            yield from _by_year(theory, "Short rate", _shortest_rate, mean, variance)
        return
    name, read = "Short rate", partial(_less, _shortest_rate, 0.0)
    if rates.model == "black_karasinski":
        what_if = market.curve.unshifted().log_discount, market.curve.log_discount
        added = np.subtract(*(log(dates + dt) - log(dates) for log in what_if)) / dt
        name, read = (
            "Log short rate",
            partial(_log_shifted_rate, rates.black_karasinski.shift - added),
        )
    if theory.measure == "risk_neutral":
        unpriced = rates.model_copy(update={"term_premium": 0.0})
        model_only = model_only.model_copy(update={"rates": unpriced})
    # These series are linear in the shocks, so their mean is the path without shocks.
    mean = read(central(model_only, grid))[0]
    responses = _rate_responses(theory)
    variance = np.append(0.0, np.cumsum(theory.covariance(responses, responses)))
    yield from _by_year(theory, name, read, mean, variance)
    change = partial(_change, partial(_less, read, mean), 1.0)
    yield Surprise("Short rate", change, responses[0], float(variance[1]))


def _rate_responses(theory: Theory) -> Floats:
    """(lag, 2, factor) effect of a step's normals on the shortest rate, so many steps later."""
    rates, dt, lags = theory.market.rates, theory.dt, np.arange(theory.grid.steps)
    responses = np.zeros((len(lags), 2, len(FACTORS)))
    if rates.model == "black_karasinski":
        correlation = np.array(theory.market.dependence.correlations)[:2, :2]
        transition, shocks, weights = dynamics(rates.black_karasinski, dt, correlation)
        for lag in lags:
            responses[lag, :, :2], weights = weights @ shocks, weights @ transition
        return responses
    if rates.model == "nelson_siegel":
        model = rates.nelson_siegel
        names = (("level", LONG), ("slope", SHORT), ("curvature", CURVATURE))
        parts = [
            (Reverting(getattr(model, f"{n}_reversion"), getattr(model, f"{n}_volatility")), i, w)
            for (n, i), w in zip(names, loadings(model.decay, dt), strict=True)
        ]
    else:
        one = getattr(rates, rates.model)
        parts = [(Reverting(one.reversion, one.volatility), SHORT, annuity(one.reversion, dt) / dt)]
    for process, factor, weight in parts:
        fading = weight * np.exp(-process.reversion * dt * lags)
        responses += on_factor(np.outer(fading, process.loadings(dt)), factor)
    return responses


def _log_cpi(paths: ScenarioSet) -> Floats:
    return np.log(paths.cpi)


def _cpi_over_break_even(paths: ScenarioSet) -> Floats:
    break_even = paths.real_discount[:, :-1, 1] / paths.discount[:, :-1, 1]
    return np.diff(np.log(paths.cpi)) - np.log(break_even)


def _inflation(theory: Theory) -> Iterator[Probe | Surprise]:
    market, dt = theory.market, theory.dt
    model, real_world = market.inflation, theory.measure == "real_world"
    if model.model == "linked":  # Its law is the rate model's, and is tested there.
        return
    process, dates = (
        Reverting(model.reversion, model.volatility),
        np.arange(theory.grid.steps + 1) * dt,
    )
    long_run = np.log1p(model.long_run + model.risk_premium * (not real_world))
    gap = np.log1p(model.initial) + model.surprise * real_world - long_run
    mean = long_run * dates + gap * annuity(model.reversion, dates)
    yield from _by_year(theory, "Log CPI", _log_cpi, mean, process.integral_variance(dates))
    imported = market.imported
    if not imported.drives(theory.measure) or columns.curve_points(imported.columns, columns.REAL):
        # The small risk premium left in this change is constant, and every partner is centred.
        exposure = on_factor(process.exposure(dt, 1), INFLATION)[1]
        variance = float(process.integral_variance(dt))
        yield Surprise("Inflation", _cpi_over_break_even, exposure, variance)


def _log_excess(name: str, paths: ScenarioSet) -> Floats:
    return np.diff(np.log(getattr(paths, name) / paths.cash))


def _index(theory: Theory, name: str) -> Iterator[Probe | Surprise]:
    asset, dt, label = getattr(theory.market, name), theory.dt, name.capitalize()
    law = normal_mixture(asset, dt, theory.measure == "real_world")
    mean, variance = law.mean, law.variance
    read = partial(_log_excess, name)
    yield averaged(f"{label} log return over cash: mean", "moment", mean, read)
    if variance > _STILL:
        centred = partial(_less, read, mean)
        squares = partial(_product, centred, centred, variance)
        yield averaged(f"{label} log return over cash: variance", "moment", 1.0, squares)
        exposure = on_factor(np.array([[law.loading, 0.0]]), FACTORS.index(name))[0]
        yield Surprise(label, centred, exposure, variance)


def _spread_a(paths: ScenarioSet) -> Floats:
    return paths.spread[:, :, _A]


def _spread(theory: Theory) -> Iterator[Probe | Surprise]:
    credit, dt = theory.market.credit, theory.dt
    dates = np.arange(theory.grid.steps + 1) * dt
    if credit.model == "lmn":
        lmn, term = credit.a.intensity, credit.maturity
        intensity = SquareRoot(lmn.initial, lmn.long_run, lmn.reversion, lmn.volatility)
        constant, slope = intensity.bond_terms(term, credit.loss_given_default)
        liquidity = lmn.liquidity - (lmn.liquidity_volatility * term) ** 2 / 6
        mean = (slope * intensity.mean(dates) - constant) / term + liquidity
        yield from _by_year(theory, "Spread A", _spread_a, mean)
        return
    model = credit.a.spread
    process = Reverting(model.reversion, model.volatility)
    mean = model.long_run + (model.initial - model.long_run) * np.exp(-model.reversion * dates)
    yield from _by_year(theory, "Spread A", _spread_a, mean, process.variance(dates))
    change = partial(_change, partial(_less, _spread_a, mean), np.exp(-model.reversion * dt))
    exposure = on_factor(process.loadings(dt)[None], FACTORS.index("credit"))[0]
    yield Surprise("Spread A", change, exposure, float(process.variance(dt)))
