"""Risk-neutral probes: deflated prices are martingales, and options cost their closed form."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.market import columns, pricing
from alm_engine.market.curve import Curve
from alm_engine.market.generator import central
from alm_engine.market.scenarios import RATINGS, Grid, ScenarioSet
from alm_engine.market.section import Market
from alm_engine.market.validation.probe import Probe, averaged, year_ends

BOND_MATURITIES = (5, 10, 20)
_OPTION_BOND = 10
_EXPIRIES = (1, 2, 3, 5, 7, 10, 15, 20)
# Per year of a price's life: 0.1 bp, the precision to which curves are published.
_DRIFT_TOLERANCE = 1e-5


def price_probes(market: Market, grid: Grid) -> Iterator[Probe]:
    years = np.arange(1, grid.years + 1, dtype=np.int64)
    opening = central(market, Grid(1, 1, grid.years + grid.max_maturity), "risk_neutral")
    nominal, real = opening.discount[0, 0], opening.real_discount[0, 0]
    for curve, today, terms in (
        (columns.NOMINAL, nominal, BOND_MATURITIES),
        (columns.REAL, real, (10,)),
    ):
        label = "bond" if curve == columns.NOMINAL else "linker"
        for term in (0, *terms):
            quoted = _quoted(market, curve, years + term) & _quoted(market, curve, np.array(term))
            if quoted.any():
                at = years[quoted]
                name = f"{term}-year {label}" if term else "Deflator" if label == "bond" else "CPI"
                sample = partial(_deflated_bond, curve, term, at, today[at + term])
                tolerance = _DRIFT_TOLERANCE * (at + term)
                yield Probe(
                    name, "martingale", at.astype(float), np.ones(len(at)), sample, tolerance, True
                )
        # The one-year bond hardly moves against cash, so it shows the smallest bias in the latter.
        for term in (1, terms[0]):
            if _quoted(market, curve, np.array([term - 1 / grid.steps_per_year, term])).all():
                drift = partial(_bond_drift, curve, term)
                name = f"{term}-year {label}, average drift"
                yield averaged(name, "martingale", 0.0, drift, _DRIFT_TOLERANCE)

    imported = market.imported
    indices = dict(zip(columns.CREDIT_INDICES, (f"Credit {r}" for r in RATINGS), strict=True))
    for column, name in ({"equity": "Equity", "property": "Property"} | indices).items():
        if column in imported.columns or not imported.drives("risk_neutral"):
            tolerance = _DRIFT_TOLERANCE * years.astype(float)
            sample = partial(_deflated_yearly, column)
            yield Probe(
                name,
                "martingale",
                years.astype(float),
                np.ones(len(years)),
                sample,
                tolerance,
                True,
            )
            drift = partial(_index_drift, column)
            yield averaged(f"{name}, average drift", "martingale", 0.0, drift, _DRIFT_TOLERANCE)

    expiries = np.array([year for year in _EXPIRIES if year <= grid.years])
    yield from _index_options(market, expiries)
    maturities = np.arange(1.0, len(nominal))
    # An extreme model's own rates can leave the bounds of a curve, so this one is not checked.
    today = Curve.model_construct(
        maturities=tuple(maturities), rates=tuple(nominal[1:] ** (-1 / maturities) - 1)
    )
    yield from _rate_options(market, today, expiries)


def _quoted(market: Market, curve: str, maturities: Floats | Ints) -> Bools:
    """An imported set is tested where its file has prices, not where they are interpolated."""
    if not market.imported.drives("risk_neutral"):
        return np.ones(maturities.shape, bool)
    known = [0.0, *columns.curve_points(market.imported.columns, curve)]
    return np.asarray(np.isclose(maturities[..., None], known).any(axis=-1))


def _deflated_prices(curve: str, steps: int, paths: ScenarioSet) -> Floats:
    if curve == columns.NOMINAL:
        return paths.discount[:, :, steps] / paths.cash
    return paths.real_discount[:, :, steps] * paths.cpi / paths.cash


def _deflated_bond(curve: str, term: int, at: Ints, today: Floats, paths: ScenarioSet) -> Floats:
    year = paths.grid.steps_per_year
    return _deflated_prices(curve, term * year, paths)[:, at * year] / today


def _bond_drift(curve: str, term: int, paths: ScenarioSet) -> Floats:
    year = paths.grid.steps_per_year
    bought, sold = (_deflated_prices(curve, term * year - aged, paths) for aged in (0, 1))
    return (sold[:, 1:] / bought[:, :-1] - 1) * year


def _deflated_index(column: str, paths: ScenarioSet) -> Floats:
    if column in columns.CREDIT_INDICES:
        return paths.credit[:, :, columns.CREDIT_INDICES.index(column)] / paths.cash
    return getattr(paths, column) / paths.cash


def _deflated_yearly(column: str, paths: ScenarioSet) -> Floats:
    return year_ends(paths, _deflated_index(column, paths))


def _index_drift(column: str, paths: ScenarioSet) -> Floats:
    index = _deflated_index(column, paths)
    return (index[:, 1:] / index[:, :-1] - 1) * paths.grid.steps_per_year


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
            yield Probe(name, "option", expiries[worth].astype(float), prices[worth], sample)


def _put(column: str, strike: float, expiries: Ints, paths: ScenarioSet) -> Floats:
    return np.maximum(strike - _deflated_yearly(column, paths)[:, expiries - 1], 0.0)


def _rate_options(market: Market, today: Curve, expiries: Ints) -> Iterator[Probe]:
    """At the money. Black-Karasinski has no closed form to compare with."""
    rates, term = market.rates, _OPTION_BOND
    expiries = expiries[_quoted(market, columns.NOMINAL, expiries + term)]
    if rates.model in ("black_karasinski", "nelson_siegel") or not len(expiries):
        return
    strikes = today.discount(expiries + term) / today.discount(expiries)
    if rates.model in ("cir", "cir_plus_plus"):
        pairs = zip(expiries, strikes, strict=True)
        calls = np.array(
            [pricing.cir_bond_call(rates.cir, today, t, t + term, k) for t, k in pairs]
        )
    else:
        model = getattr(rates, rates.model)
        calls = pricing.bond_option(model, today, expiries, expiries + term, strikes)
        annuities = today.discount(expiries[:, None] + np.arange(1, term + 1)).sum(axis=1)
        swap_rates = (today.discount(expiries) - today.discount(expiries + term)) / annuities
        pairs = zip(expiries, swap_rates, strict=True)
        prices = np.array([pricing.swaption(model, today, t, term, k) for t, k in pairs])
        sample = partial(_payer_swaption, expiries, swap_rates)
        yield Probe(
            f"Payer swaption on {term} years", "option", expiries.astype(float), prices, sample
        )
    sample = partial(_bond_call, expiries, strikes)
    yield Probe(f"Call on a {term}-year bond", "option", expiries.astype(float), calls, sample)


def _bond_call(expiries: Ints, strikes: Floats, paths: ScenarioSet) -> Floats:
    year = paths.grid.steps_per_year
    bonds = paths.discount[:, expiries * year, _OPTION_BOND * year]
    return np.maximum(bonds - strikes, 0.0) / paths.cash[:, expiries * year]


def _payer_swaption(expiries: Ints, strikes: Floats, paths: ScenarioSet) -> Floats:
    year = paths.grid.steps_per_year
    bonds = paths.discount[:, expiries * year, year : _OPTION_BOND * year + 1 : year]
    swap = 1 - bonds[..., -1] - strikes * bonds.sum(axis=-1)
    return np.maximum(swap, 0.0) / paths.cash[:, expiries * year]
