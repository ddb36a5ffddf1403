"""Scenario sets from the market assumptions."""

import threading
from dataclasses import replace
from functools import lru_cache

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.streams import Block
from alm_engine.errors import InputError
from alm_engine.market.credit.paths import CreditSetting, credit_paths, default_losses
from alm_engine.market.curve import Curve
from alm_engine.market.draws import GROUP_SIZES, Draws, NoDraws, block_draws, groups
from alm_engine.market.equity import MONTHS, excess_returns
from alm_engine.market.gaussian import Reverting, accumulated, exponential
from alm_engine.market.imported import imported_block, imported_centre
from alm_engine.market.inflation import InflationModel
from alm_engine.market.rates.black_karasinski import BlackKarasinskiRates
from alm_engine.market.rates.hull_white import GaussianRates
from alm_engine.market.rates.model import RateModel, Setting, spans
from alm_engine.market.rates.nelson_siegel import NelsonSiegelRates
from alm_engine.market.rates.section import Rates
from alm_engine.market.scenarios import Grid, Measure, ScenarioSet
from alm_engine.market.section import Inflation, Market, changed

MAX_YEARS = 300
MAX_PRICES_A_PATH = 100_000
_building = threading.Lock()


def generate(
    market: Market, grid: Grid, block: Block, measure: Measure = "real_world"
) -> ScenarioSet:
    """One block of paths. They depend neither on `grid.max_maturity` nor on later dates."""
    _require_supported(grid)
    if market.imported.drives(measure):
        return _shifted(imported_block(market, grid, block), market.curve)
    paths = _simulated(market, grid, block_draws(market, block, grid.steps, measure), measure)
    return replace(paths, groups=groups(block, GROUP_SIZES[market.sampling]))


def central(
    market: Market, grid: Grid, measure: Measure = "real_world", *, expected: bool = False
) -> ScenarioSet:
    """One path: the real world without shocks, or the risk-neutral certainty equivalent, on which
    every asset earns the forward rates and CPI follows the break-evens.

    In the real world, equity and property earn their median return or, if `expected`, their mean.
    """
    _require_supported(grid)
    if measure == "risk_neutral":
        return _certainty_equivalent(market, grid)
    if market.imported.drives(measure):
        return _shifted(imported_centre(market, grid, expected), market.curve)
    if expected:
        market = changed(market, {"equity.volatility": 0.0, "property.volatility": 0.0})
    return _simulated(market, grid, NoDraws(grid.steps), measure)


def _shifted(scenarios: ScenarioSet, curve: Curve) -> ScenarioSet:
    """The same paths after the opening curve moves by its shift.

    The change in forward rates is added to every path, which keeps martingales, volatilities in
    basis points, inflation and spreads, under any model and in imported sets.
    """
    if not curve.shift:
        return scenarios
    grid = scenarios.grid
    times = np.arange(grid.steps + grid.maturities + 1) / grid.steps_per_year
    change = curve.log_discount(times) - curve.unshifted().log_discount(times)
    bonds, growth = np.exp(spans(change, grid)), np.exp(-change[: grid.steps + 1])
    return replace(
        scenarios,
        discount=scenarios.discount * bonds,
        real_discount=scenarios.real_discount * bonds,
        cash=scenarios.cash * growth,
        equity=scenarios.equity * growth,
        property=scenarios.property * growth,
        credit=scenarios.credit * growth[:, None],
    )


def horizon_within(market: Market, years: int, measure: Measure) -> int:
    """`years`, or fewer if the imported set ends sooner."""
    return min(years, market.imported.years) if market.imported.drives(measure) else years


def _require_supported(grid: Grid) -> None:
    if grid.steps_per_year < 1 or MONTHS % grid.steps_per_year:
        raise InputError(f"Steps a year must be 1, 2, 3, 4, 6 or 12, not {grid.steps_per_year}.")
    for name, years in (("horizon", grid.years), ("longest maturity", grid.max_maturity)):
        if not 1 <= years <= MAX_YEARS:
            raise InputError(f"The {name} must be 1 to {MAX_YEARS} years, not {years}.")
    if (size := grid.steps * grid.maturities) > MAX_PRICES_A_PATH:
        raise InputError(
            f"Each path would hold {size:,} bond prices, and the limit is {MAX_PRICES_A_PATH:,}. "
            "Take fewer steps a year, a shorter horizon or shorter maturities."
        )


@lru_cache(maxsize=4)
def _rate_model(rates: Rates, setting: Setting) -> RateModel:
    """Kept on its own, so that a what-if on the level of inflation builds no new lattice."""
    if rates.model == "black_karasinski":
        return BlackKarasinskiRates(rates.black_karasinski, setting)
    if rates.model == "nelson_siegel":
        return NelsonSiegelRates(rates.nelson_siegel, setting)
    if rates.model in ("hull_white", "vasicek"):
        return GaussianRates(getattr(rates, rates.model), setting)
    from alm_engine.market.rates.cir import SquareRootRates  # SciPy is slow to import.

    return SquareRootRates(rates.cir, setting, fitted=rates.model == "cir_plus_plus")


@lru_cache(maxsize=4)
def _curves(
    curve: Curve,
    rates: Rates,
    inflation: Inflation,
    correlations: tuple[tuple[float, ...], ...],
    grid: Grid,
    measure: Measure,
) -> tuple[RateModel, InflationModel, Floats]:
    """The two models, and the exposure of the nominal bonds."""
    if measure == "risk_neutral" and rates.model == "nelson_siegel":
        raise InputError(
            "Dynamic Nelson-Siegel is a real-world model and gives no prices. "
            "Choose another market.rates.model for risk-neutral scenarios."
        )
    premium = rates.term_premium if measure == "real_world" else 0.0
    real_share = inflation.beta if inflation.model == "linked" else 1.0
    process = Reverting(inflation.reversion, inflation.volatility)
    setting = Setting(curve, grid, correlations, premium, real_share, process)
    model = _rate_model(rates, setting)
    # The real world's central path, under either measure.
    drift = (premium - rates.term_premium) * np.sqrt(setting.dt)
    centre = model.simulate(NoDraws(grid.steps + grid.maturities, drift))
    prices = InflationModel(inflation, setting, measure, model, accumulated(centre.accrual)[:, 0])
    return model, prices, model.exposure(grid.maturities)


def _simulated(market: Market, grid: Grid, shocks: Draws, measure: Measure) -> ScenarioSet:
    year, correlations = grid.steps_per_year, market.dependence.correlations
    priced = grid._replace(max_maturity=max(grid.max_maturity, market.credit.maturity))
    with _building:
        rate_model, inflation, exposure = _curves(
            market.curve.unshifted(), market.rates, market.inflation, correlations, priced, measure
        )
    rates = rate_model.simulate(shocks)
    log_bonds, log_real_bonds = rate_model.log_bonds(rates.state)
    log_cpi = inflation.simulate(shocks, rates, log_real_bonds)

    term = market.credit.maturity * year
    setting = CreditSetting(1 / year, measure, np.array(correlations), -exposure[term])
    credit = credit_paths(market.credit, setting, shocks)
    rolled = (log_bonds[:, 1:, term - 1] - log_bonds[:, :-1, term]).T
    equity, real_estate = (
        rates.accrual + excess_returns(getattr(market, name), name, shocks, year, measure)
        for name in ("equity", "property")
    )
    kept = slice(grid.maturities + 1)
    losses = default_losses(credit, market.credit.maturity, 1 / year)
    scenarios = ScenarioSet(
        grid=grid,
        measure=measure,
        groups=np.arange(shocks.shape[1]),
        discount=exponential(log_bonds[..., kept]),
        real_discount=exponential(log_real_bonds[..., kept]),
        cash=_index(rates.accrual),
        cpi=exponential(log_cpi),
        cpi_variance=inflation.cpi_variance[kept].copy(),
        inflation_volatility=inflation.yearly_volatility,
        expected_inflation=market.inflation.long_run,
        equity=_index(equity),
        property=_index(real_estate),
        dividend_yield=market.equity.income_yield,
        rent_yield=market.property.income_yield,
        spread=np.ascontiguousarray(credit.spread.swapaxes(0, 1)),
        credit=_index(rolled[..., None] + credit.excess_return),
        credit_maturity=float(market.credit.maturity),
        default_loss=np.ascontiguousarray(losses.swapaxes(0, 1)),
    )
    return _shifted(scenarios, market.curve)


def _index(log_returns: Floats) -> Floats:
    return exponential(accumulated(log_returns).swapaxes(0, 1))


def _certainty_equivalent(market: Market, grid: Grid) -> ScenarioSet:
    reach = Grid(1, grid.steps_per_year, grid.years + grid.max_maturity)
    if market.imported.drives("risk_neutral"):
        opening = _shifted(imported_block(market, reach, Block(0, 0, 1)), market.curve)
    else:
        opening = _simulated(market, reach, NoDraws(reach.steps), "risk_neutral")
    nominal, real = np.log(opening.discount[0, 0]), np.log(opening.real_discount[0, 0])
    dates = grid.steps + 1
    cash = np.exp(-nominal[None, :dates])
    spread = np.repeat(opening.spread[:, :1], dates, axis=1)
    return replace(
        opening,
        grid=grid,
        discount=np.exp(spans(nominal, grid))[None],
        real_discount=np.exp(spans(real, grid))[None],
        cash=cash,
        cpi=np.exp(real - nominal)[None, :dates].copy(),
        cpi_variance=np.zeros(grid.maturities + 1),
        equity=cash.copy(),
        property=cash.copy(),
        spread=spread,
        default_loss=-np.expm1(-spread / grid.steps_per_year) * (np.arange(dates) > 0)[:, None],
        credit=np.repeat(cash[..., None], opening.credit.shape[-1], axis=-1),
    )
