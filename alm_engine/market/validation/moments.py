"""Probes of means, variances and correlations, read from the paths alone."""

from collections.abc import Iterator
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
from alm_engine.market.rates.black_karasinski import dynamics
from alm_engine.market.rates.model import INFLATION, SHORT, on_factor
from alm_engine.market.rates.nelson_siegel import factor_processes, loadings
from alm_engine.market.scenarios import RATINGS, Grid, Measure, ScenarioSet
from alm_engine.market.section import FACTORS, Market, changed
from alm_engine.market.square_root import SquareRoot
from alm_engine.market.validation.probe import Probe, Reading, averaged
from alm_engine.units import lower_first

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
    def dates(self) -> Floats:
        return np.arange(self.grid.steps + 1, dtype=float) * self.dt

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
    yield from (_correlation(theory, *pair) for pair in combinations(moving, 2))


def _correlation(theory: Theory, first: Surprise, second: Surprise) -> Probe:
    scale = np.sqrt(first.variance * second.variance)
    expected = float(theory.covariance(first.loadings, second.loadings) / scale)

    def product(paths: ScenarioSet) -> Floats:
        return first.read(paths) * second.read(paths) / scale

    name = f"{first.name} with {lower_first(second.name)}"
    return averaged(name, "correlation", expected, product, _SECOND_MOMENT_TOLERANCE)


def _change(read: Reading, mean: Floats, persistence: float, paths: ScenarioSet) -> Floats:
    gaps = read(paths) - mean
    return gaps[:, 1:] - persistence * gaps[:, :-1]


def _by_year(
    grid: Grid, name: str, read: Reading, mean: Floats, variance: Floats | None = None
) -> Iterator[Probe]:
    """The mean, and the variance over its theoretical value, of a (scenario, date) series."""
    years = np.arange(1, grid.years + 1, dtype=np.int64)
    ends = years * grid.steps_per_year
    yield Probe(f"{name}: mean", "moment", years, mean[ends], lambda x: read(x)[:, ends], 1e-6)
    if variance is not None and variance[ends].min() > _STILL:

        def squares(paths: ScenarioSet) -> Floats:
            return np.square(read(paths) - mean)[:, ends] / variance[ends]

        ones = np.ones(len(years))
        yield Probe(f"{name}: variance", "moment", years, ones, squares, _SECOND_MOMENT_TOLERANCE)


def _shortest_rate(paths: ScenarioSet) -> Floats:
    return -np.log(paths.discount[:, :, 1]) * paths.grid.steps_per_year


def _log_shifted_rate(shift: Floats, paths: ScenarioSet) -> Floats:
    return np.log(np.maximum(_shortest_rate(paths) + shift, 1e-12))


def _rates(theory: Theory) -> Iterator[Probe | Surprise]:
    market, grid, dt, dates = theory.market, theory.grid, theory.dt, theory.dates
    rates = market.rates
    # Only the shortest bond is read, which keeps a monthly lattice within its limit.
    grid = grid._replace(max_maturity=1)
    model_only = changed(market, {"imported": {}, "credit.maturity": 1})
    if rates.model in ("cir", "cir_plus_plus"):
        # The real-world law of a square-root rate under a constant price of risk is not known.
        if theory.measure == "risk_neutral" or not rates.term_premium:
            process = SquareRoot.of(rates.cir)
            constant, slope = process.bond_terms(dt)
            own = process.log_discount(np.append(dates, dates[-1] + dt))
            forwards = _shortest_rate(central(model_only, grid, "risk_neutral"))
            fitted = forwards[0] + np.diff(own) / dt
            mean = fitted + (slope * process.mean(dates) - constant) / dt
            variance = (slope / dt) ** 2 * process.variance(dates)
            yield from _by_year(theory.grid, "Short rate", _shortest_rate, mean, variance)
        return
    name, read = "Short rate", _shortest_rate
    if rates.model == "black_karasinski":
        what_if = market.curve.unshifted().log_discount, market.curve.log_discount
        added = np.subtract(*(log(dates + dt) - log(dates) for log in what_if)) / dt
        name = "Log short rate"
        read = partial(_log_shifted_rate, rates.black_karasinski.shift - added)
    if theory.measure == "risk_neutral":
        model_only = changed(model_only, {"rates.term_premium": 0.0})
    # These series are linear in the shocks, so their mean is the path without shocks.
    mean = read(central(model_only, grid))[0]
    responses = _rate_responses(theory)
    variance = np.append(0.0, np.cumsum(theory.covariance(responses, responses)))
    yield from _by_year(theory.grid, name, read, mean, variance)
    yield Surprise("Short rate", partial(_change, read, mean, 1.0), responses[0], variance[1])


def _rate_responses(theory: Theory) -> Floats:
    """(lag, 2, factor) effect of a step's normals on the shortest rate, so many steps later."""
    rates, dt, lags = theory.market.rates, theory.dt, np.arange(theory.grid.steps)
    responses = np.zeros((len(lags), 2, len(FACTORS)))
    if rates.model == "black_karasinski":
        correlation = np.array(theory.market.dependence.correlations)[:2, :2]
        transition, shocks, weights, _ = dynamics(rates.black_karasinski, dt, correlation)
        for lag in lags:
            responses[lag, :, :2], weights = weights @ shocks, weights @ transition
        return responses
    if rates.model == "nelson_siegel":
        processes = factor_processes(rates.nelson_siegel)
        weights = loadings(rates.nelson_siegel.decay, dt)
    else:
        model = getattr(rates, rates.model)
        processes = {SHORT: Reverting(model.reversion, model.volatility)}
        weights = annuity(model.reversion, [dt]) / dt
    for (factor, process), weight in zip(processes.items(), weights, strict=True):
        fading = weight * np.exp(-process.reversion * dt * lags)
        responses += on_factor(np.outer(fading, process.loadings(dt)), factor)
    return responses


def _cpi_over_break_even(paths: ScenarioSet) -> Floats:
    break_even = paths.real_discount[:, :-1, 1] / paths.discount[:, :-1, 1]
    return np.diff(np.log(paths.cpi)) - np.log(break_even)


def _inflation(theory: Theory) -> Iterator[Probe | Surprise]:
    market, dt = theory.market, theory.dt
    model, real_world = market.inflation, theory.measure == "real_world"
    if model.model == "linked":  # Its law is the rate model's, and is tested there.
        return
    process, dates = Reverting(model.reversion, model.volatility), theory.dates
    long_run = np.log1p(model.long_run + model.risk_premium * (not real_world))
    gap = np.log1p(model.initial) + model.surprise * real_world - long_run
    mean = long_run * dates + gap * annuity(model.reversion, dates)
    variances = process.integral_variance(dates)
    yield from _by_year(theory.grid, "Log CPI", lambda paths: np.log(paths.cpi), mean, variances)
    imported = market.imported
    if not imported.drives(theory.measure) or columns.curve_points(imported.columns, columns.REAL):
        # The small risk premium left in this change is constant, and every partner is centred.
        exposure = on_factor(process.exposure(dt, 1), INFLATION)[1]
        yield Surprise("Inflation", _cpi_over_break_even, exposure, variances[1])


def _index(theory: Theory, name: str) -> Iterator[Probe | Surprise]:
    asset, dt, label = getattr(theory.market, name), theory.dt, name.capitalize()
    law = normal_mixture(asset, dt, theory.measure == "real_world")
    mean, variance = law.mean, law.variance
    series = f"{label} log return over cash"

    def excess(paths: ScenarioSet) -> Floats:
        return np.diff(np.log(getattr(paths, name) / paths.cash))

    def centred(paths: ScenarioSet) -> Floats:
        return excess(paths) - mean

    yield averaged(f"{series}: mean", "moment", mean, excess)
    if variance > _STILL:
        yield averaged(f"{series}: variance", "moment", 1.0, lambda x: centred(x) ** 2 / variance)
        exposure = on_factor(np.array([[law.loading, 0.0]]), FACTORS.index(name))[0]
        yield Surprise(label, centred, exposure, variance)


def _spread_a(paths: ScenarioSet) -> Floats:
    return paths.spread[:, :, _A]


def _spread(theory: Theory) -> Iterator[Probe | Surprise]:
    credit, dt, dates = theory.market.credit, theory.dt, theory.dates
    if credit.model == "lmn":
        lmn, term = credit.a.intensity, credit.maturity
        intensity = SquareRoot.of(lmn)
        constant, slope = intensity.bond_terms(term, credit.loss_given_default)
        liquidity = lmn.liquidity - (lmn.liquidity_volatility * term) ** 2 / 6
        mean = (slope * intensity.mean(dates) - constant) / term + liquidity
        yield from _by_year(theory.grid, "Spread A", _spread_a, mean)
        return
    model = credit.a.spread
    process = Reverting(model.reversion, model.volatility)
    mean = model.long_run + (model.initial - model.long_run) * np.exp(-model.reversion * dates)
    yield from _by_year(theory.grid, "Spread A", _spread_a, mean, process.variance(dates))
    change = partial(_change, _spread_a, mean, np.exp(-model.reversion * dt))
    exposure = on_factor(process.loadings(dt)[None], FACTORS.index("credit"))[0]
    yield Surprise("Spread A", change, exposure, float(process.variance(dt)))
