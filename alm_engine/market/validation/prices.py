"""Risk-neutral probes: deflated prices are martingales, and options cost their closed form."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.market import columns, pricing
from alm_engine.market.curve import Curve
from alm_engine.market.generator import central
from alm_engine.market.rates.section import Cir
from alm_engine.market.scenarios import RATINGS, Grid, ScenarioSet
from alm_engine.market.section import Market
from alm_engine.market.validation.probe import Probe, Reading, averaged

BOND_MATURITIES = (5, 10, 20)
# For each curve: what its bond of no maturity is called, what the others are, and their terms.
_CURVES = {
    columns.NOMINAL: ("Deflator", "bond", BOND_MATURITIES),
    columns.REAL: ("CPI", "linker", (10,)),
}
_OPTION_BOND = 10
_EXPIRIES = (1, 2, 3, 5, 7, 10, 15, 20)
# Per year of a price's life: 0.1 bp, the precision to which curves are published.
_DRIFT_TOLERANCE = 1e-5


def price_probes(market: Market, grid: Grid) -> Iterator[Probe]:
    years = np.arange(1, grid.years + 1, dtype=np.int64)
    opening = central(market, Grid(1, 1, grid.years + grid.max_maturity), "risk_neutral")
    nominal, real = opening.discount[0, 0], opening.real_discount[0, 0]
    yield from _bonds(market, grid, columns.NOMINAL, nominal, years)
    yield from _bonds(market, grid, columns.REAL, real, years)
    indices = dict(zip(columns.CREDIT_INDICES, (f"Credit {r}" for r in RATINGS), strict=True))
    for column, name in ({"equity": "Equity", "property": "Property"} | indices).items():
        if column in market.imported.columns or not market.imported.drives("risk_neutral"):
            index = partial(_deflated_index, column)
            yield _martingale(name, index, years, 0, 1.0)
            yield _drift(name, index, index)
    expiries = np.array([year for year in _EXPIRIES if year <= grid.years])
    yield from _index_options(market, expiries)
    maturities = np.arange(1.0, len(nominal))
    # An extreme model's own rates can leave the bounds of a curve, so this one is not checked.
    today = Curve.model_construct(
        maturities=tuple(maturities), rates=tuple(nominal[1:] ** (-1 / maturities) - 1)
    )
    yield from _rate_options(market, today, expiries)


def _bonds(market: Market, grid: Grid, curve: str, today: Floats, years: Ints) -> Iterator[Probe]:
    """`today` holds the curve's opening prices, by year."""
    at_once, label, terms = _CURVES[curve]
    year, bond = grid.steps_per_year, partial(_deflated_bond, curve)
    for term in (0, *terms):
        at = years[_quoted(market, curve, years + term) & _quoted(market, curve, np.array(term))]
        if len(at):
            name = f"{term}-year {label}" if term else at_once
            yield _martingale(name, partial(bond, term * year), at, term, today[at + term])
    # The one-year bond hardly moves against cash, so it shows the smallest bias in the latter.
    for term in (1, terms[0]):
        if _quoted(market, curve, np.array([term - 1 / year, term])).all():
            bought, sold = partial(bond, term * year), partial(bond, term * year - 1)
            yield _drift(f"{term}-year {label}", bought, sold)


def _martingale(name: str, read: Reading, years: Ints, term: int, today: Floats | float) -> Probe:
    """A deflated price over today's, at year ends when it has `term` more years to run."""

    def sample(paths: ScenarioSet) -> Floats:
        return read(paths)[:, years * paths.grid.steps_per_year] / today

    tolerance = _DRIFT_TOLERANCE * (years + term).astype(float)
    return Probe(name, "martingale", years, np.ones(len(years)), sample, tolerance, is_price=True)


def _drift(name: str, bought: Reading, sold: Reading) -> Probe:
    def yearly_gain(paths: ScenarioSet) -> Floats:
        return (sold(paths)[:, 1:] / bought(paths)[:, :-1] - 1) * paths.grid.steps_per_year

    return averaged(f"{name}, average drift", "martingale", 0.0, yearly_gain, _DRIFT_TOLERANCE)


def _quoted(market: Market, curve: str, maturities: Floats | Ints) -> Bools:
    """An imported set is tested where its file has prices, not where they are interpolated."""
    if not market.imported.drives("risk_neutral"):
        return np.ones(maturities.shape, bool)
    known = [0.0, *columns.curve_points(market.imported.columns, curve)]
    return np.asarray(np.isclose(maturities[..., None], known).any(axis=-1))


def _deflated_bond(curve: str, steps: int, paths: ScenarioSet) -> Floats:
    if curve == columns.NOMINAL:
        return paths.discount[:, :, steps] / paths.cash
    return paths.real_discount[:, :, steps] * paths.cpi / paths.cash


def _deflated_index(column: str, paths: ScenarioSet) -> Floats:
    if column in columns.CREDIT_INDICES:
        return paths.credit[:, :, columns.CREDIT_INDICES.index(column)] / paths.cash
    return getattr(paths, column) / paths.cash


def _index_options(market: Market, expiries: Ints) -> Iterator[Probe]:
    """Strikes grow with cash, so that the price does not depend on the rate model."""
    for column, strike in (("equity", 1.0), ("equity", 0.8), ("property", 1.0)):
        asset = getattr(market, column)
        prices = np.array([pricing.index_option(asset, t, strike, call=False) for t in expiries])
        # A put that almost never pays cannot be priced from a sample.
        worth = prices > 0.004 * (strike < 1)
        if worth.any():
            name = f"{column.capitalize()} put at {strike:.0%}"
            sample = partial(_put, column, strike, expiries[worth])
            yield Probe(name, "option", expiries[worth], prices[worth], sample)


def _put(column: str, strike: float, expiries: Ints, paths: ScenarioSet) -> Floats:
    index = _deflated_index(column, paths)[:, expiries * paths.grid.steps_per_year]
    return np.maximum(strike - index, 0.0)


def _rate_options(market: Market, today: Curve, expiries: Ints) -> Iterator[Probe]:
    """At the money. Black-Karasinski has no closed form to compare with."""
    rates, term = market.rates, _OPTION_BOND
    expiries = expiries[_quoted(market, columns.NOMINAL, expiries + term)]
    if rates.model in ("black_karasinski", "nelson_siegel") or not len(expiries):
        return
    strikes = today.discount(expiries + term) / today.discount(expiries)
    model = getattr(rates, rates.model.removesuffix("_plus_plus"))
    if isinstance(model, Cir):
        pairs = zip(expiries, strikes, strict=True)
        calls = np.array([pricing.cir_bond_call(model, today, t, t + term, k) for t, k in pairs])
    else:
        calls = pricing.bond_option(model, today, expiries, expiries + term, strikes)
        annuities = today.discount(expiries[:, None] + np.arange(1, term + 1)).sum(axis=1)
        swap_rates = (today.discount(expiries) - today.discount(expiries + term)) / annuities
        pairs = zip(expiries, swap_rates, strict=True)
        prices = np.array([pricing.swaption(model, today, t, term, k) for t, k in pairs])
        sample = partial(_payer_swaption, expiries, swap_rates)
        yield Probe(f"Payer swaption on {term} years", "option", expiries, prices, sample)
    sample = partial(_bond_call, expiries, strikes)
    yield Probe(f"Call on a {term}-year bond", "option", expiries, calls, sample)


def _bond_call(expiries: Ints, strikes: Floats, paths: ScenarioSet) -> Floats:
    year = paths.grid.steps_per_year
    bonds = paths.discount[:, expiries * year, _OPTION_BOND * year]
    return np.maximum(bonds - strikes, 0.0) / paths.cash[:, expiries * year]


def _payer_swaption(expiries: Ints, strikes: Floats, paths: ScenarioSet) -> Floats:
    year = paths.grid.steps_per_year
    bonds = paths.discount[:, expiries * year, year : _OPTION_BOND * year + 1 : year]
    swap = 1 - bonds[..., -1] - strikes * bonds.sum(axis=-1)
    return np.maximum(swap, 0.0) / paths.cash[:, expiries * year]
