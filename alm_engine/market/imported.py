"""Scenario sets from a company's own paths, on whichever grid a projection asks for."""

import base64
from dataclasses import replace
from functools import lru_cache

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.market import columns
from alm_engine.market.credit.paths import CreditPaths, default_losses
from alm_engine.market.draws import groups
from alm_engine.market.gaussian import accumulated, annuity, exponential
from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.market.scenarios import Grid, ScenarioSet
from alm_engine.market.section import Market

Series = dict[str, Floats]  # (scenario, date) by column


def encoded(values: Floats) -> str:
    return base64.b64encode(np.ascontiguousarray(values, "<f8").tobytes()).decode()


def imported_block(market: Market, grid: Grid, block: Block) -> ScenarioSet:
    imported = market.imported
    if block.start + block.size > imported.scenarios:
        raise InputError(
            f"The imported set has {imported.scenarios:,} scenarios. "
            "Lower simulation.scenarios to that number, or remove the set."
        )
    paths = _own_paths(market, grid, block)
    # Risk-neutral indices built from spreads alone must not gain or lose from their drift.
    pairs = zip(columns.SPREADS, columns.CREDIT_INDICES, strict=True)
    built = np.array([s in imported.columns and i not in imported.columns for s, i in pairs])
    if imported.measure != "risk_neutral" or not built.any():
        return paths
    bare = Market(imported=imported, credit=market.credit)
    scale = np.where(built, 1 / _credit_gains(bare, grid.steps_per_year)[: grid.steps + 1], 1.0)
    losses = paths.default_loss.copy()
    losses[:, 1:] = 1 - (1 - losses[:, 1:]) * scale[1:] / scale[:-1]
    return replace(paths, credit=paths.credit * scale, default_loss=losses)


def _own_paths(market: Market, grid: Grid, block: Block) -> ScenarioSet:
    rows = slice(block.start, block.start + block.size)
    chosen = {name: values[rows] for name, values in decoded(market.imported).items()}
    return _assembled(market, grid, chosen, block)


@lru_cache(maxsize=2)
def _credit_gains(market: Market, year: int) -> Floats:
    """(date, rating) today's price of each index over that of rolling the risk-free bond."""
    imported, term = market.imported, market.credit.maturity * year
    grid, totals = Grid(imported.years, year, market.credit.maturity), []
    for block in blocks(Simulation(scenarios=imported.scenarios)):
        paths = _own_paths(market, grid, block)
        rolled = np.ones_like(paths.cash)
        rolled[:, 1:] = (paths.discount[:, 1:, term - 1] / paths.discount[:, :-1, term]).cumprod(1)
        totals.append((np.dstack([paths.credit, rolled]) / paths.cash[..., None]).sum(axis=0))
    prices = np.sum(totals, axis=0)
    return prices[:, :-1] / prices[:, -1:]


def imported_centre(market: Market, grid: Grid, expected: bool) -> ScenarioSet:
    """The median of each series at each date, or its mean."""
    centre = np.mean if expected else np.median
    series = decoded(market.imported)
    chosen = {name: centre(values, axis=0)[None] for name, values in series.items()}
    return _assembled(market, grid, chosen, Block(0, 0, 1))


@lru_cache(maxsize=2)
def decoded(imported: ImportedScenarios) -> Series:
    damaged = InputError("The study's imported scenarios are damaged. Import the file again.")
    try:
        values = np.frombuffer(base64.b64decode(imported.values), "<f8").reshape(imported.shape())
    except ValueError:
        raise damaged from None
    series = dict(zip(imported.columns, np.moveaxis(values, -1, 0), strict=True))
    complete = {"cpi", "equity", "property"} <= set(series)
    if not (complete and columns.curve_points(series, columns.NOMINAL)):
        raise damaged
    for name, paths in series.items():
        floor = 0 if name in columns.INDICES + columns.CREDIT_INDICES else -1
        if not (np.isfinite(paths).all() and paths.min() > floor):
            raise damaged
    return series


def _assembled(market: Market, grid: Grid, series: Series, block: Block) -> ScenarioSet:
    imported, year = market.imported, grid.steps_per_year
    if grid.years > imported.years:
        raise InputError(
            f"The imported scenarios end at year {imported.years}, and this projection needs "
            f"year {grid.years}. Shorten its horizon, import a longer set, or remove the set."
        )
    own_dates = np.arange(imported.shape()[1]) / imported.steps_per_year
    to_dates = _linear_weights(own_dates, np.arange(grid.steps + 1) / year)

    def log_index(name: str) -> Floats:
        return np.log(series[name] / series[name][:, :1]) @ to_dates

    term = market.credit.maturity * year
    tenors = np.arange(max(grid.maturities, term) + 1) / year
    log_bonds = _log_bonds(series, columns.NOMINAL, to_dates, tenors)
    if columns.curve_points(series, columns.REAL):
        log_real_bonds = _log_bonds(series, columns.REAL, to_dates, tenors)
    else:
        model = market.inflation
        priced = np.log1p(model.long_run + model.risk_premium)
        gap = (np.log1p(model.initial) - priced) * annuity(model.reversion, tenors)
        log_real_bonds = log_bonds + priced * tenors + gap
    log_cash = log_index("cash") if "cash" in series else accumulated(-log_bonds[:, :-1, 1].T).T

    rolled = (log_bonds[:, 1:, term - 1] - log_bonds[:, :-1, term]).T
    given = {
        rating: np.diff(log_index(name)).T - rolled
        for rating, name in enumerate(columns.CREDIT_INDICES)
        if name in series
    }
    credit = _credit(market, series, to_dates, given, 1 / year)
    losses = default_losses(credit, market.credit.maturity, 1 / year)
    kept = slice(grid.maturities + 1)
    variances, volatility, inflation = _inflation_moments(imported)
    return ScenarioSet(
        grid=grid,
        measure=imported.measure,
        groups=groups(block, imported.group_size),
        discount=exponential(log_bonds[..., kept]),
        real_discount=exponential(log_real_bonds[..., kept]),
        cash=exponential(log_cash),
        cpi=exponential(log_index("cpi")),
        cpi_variance=np.maximum(variances @ _linear_weights(own_dates, tenors[kept]), 0.0),
        inflation_volatility=volatility,
        expected_inflation=inflation,
        equity=exponential(log_index("equity")),
        property=exponential(log_index("property")),
        dividend_yield=market.equity.income_yield,
        rent_yield=market.property.income_yield,
        spread=np.ascontiguousarray(credit.spread.swapaxes(0, 1)),
        credit=exponential(accumulated(rolled[..., None] + credit.excess_return).swapaxes(0, 1)),
        credit_maturity=float(market.credit.maturity),
        default_loss=np.ascontiguousarray(losses.swapaxes(0, 1)),
    )


def _credit(
    market: Market, series: Series, to_dates: Floats, given: dict[int, Floats], dt: float
) -> CreditPaths:
    """A missing spread stays at the study's opening one; a missing index follows its spread."""
    credit = market.credit
    spreads = [
        series.get(name, np.full_like(series["cpi"], rating.spread.initial)) @ to_dates
        for name, rating in zip(columns.SPREADS, credit.ratings(), strict=True)
    ]
    spread = np.ascontiguousarray(np.array(spreads).T)
    lost = credit.default_share if market.imported.measure == "real_world" else 1.0
    excess = spread[:-1] * (credit.maturity - lost * dt) - spread[1:] * (credit.maturity - dt)
    for rating, returns in given.items():
        excess[..., rating] = returns
    return CreditPaths(spread, excess)


@lru_cache(maxsize=2)
def _inflation_moments(imported: ImportedScenarios) -> tuple[Floats, float, float]:
    """The variance of log CPI by date; the volatility and mean of the later years' inflation."""
    cpi = decoded(imported)["cpi"]
    logs = np.log(cpi / cpi[:, :1])
    late = np.diff(logs[:, :: imported.steps_per_year])[:, imported.years // 2 :]
    return logs.var(axis=0), float(np.sqrt(late.var(axis=0).mean())), float(np.expm1(late.mean()))


def _log_bonds(series: Series, curve: str, to_dates: Floats, tenors: Floats) -> Floats:
    points = columns.curve_points(series, curve)
    logs = [-term * np.log1p(series[name]) @ to_dates for term, name in points.items()]
    return np.stack(logs, -1) @ _linear_weights(np.array([0.0, *points]), tenors)[1:]


def _linear_weights(knots: Floats, points: Floats) -> Floats:
    """(knot, point) weights of linear interpolation, continued straight beyond the last knot."""
    left = np.clip(np.searchsorted(knots, points, side="right") - 1, 0, len(knots) - 2)
    share = (points - knots[left]) / (knots[left + 1] - knots[left])
    weights, each = np.zeros((len(knots), len(points))), np.arange(len(points))
    weights[left, each], weights[left + 1, each] = 1 - share, share
    return weights
