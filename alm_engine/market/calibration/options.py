"""Hull-White from swaptions or caps, and the equity models from implied volatilities."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.errors import InputError
from alm_engine.market import pricing
from alm_engine.market.calibration.apply import under
from alm_engine.market.calibration.likelihood import Estimated, Unknown, unknown
from alm_engine.market.calibration.model import Values
from alm_engine.market.calibration.quotes import (
    QuoteFit,
    Quotes,
    closest,
    require_valid,
)
from alm_engine.market.curve import Curve
from alm_engine.market.rates.section import HullWhite
from alm_engine.market.section import Jumps, Regimes, RiskyAsset, changed

# Bachelier's volatility of the rate, or Black's of its logarithm.
Convention = Literal["normal", "lognormal"]
RateInstrument = Literal["swaptions", "caps"]
CAP_PERIOD = 0.5


class _RateOption(NamedTuple):
    """Options on forward rates at one strike: a swaption has one, and a cap has its caplets."""

    annuities: Floats
    forwards: Floats
    expiries: Floats
    strike: float
    payer: bool
    in_model: Callable[[HullWhite], float]

    def price(self, convention: Convention, volatility: float) -> float:
        deviation = volatility * np.sqrt(self.expiries)
        if convention == "lognormal":
            values = pricing.black(self.forwards, self.strike, deviation, self.payer)
        else:
            gap = (self.forwards - self.strike) / deviation * (1 if self.payer else -1)
            values = deviation * (gap * ndtr(gap) + np.exp(-gap * gap / 2) / np.sqrt(2 * np.pi))
        return float(self.annuities @ values)


def _swaption(curve: Curve, expiry: float, tenor: float, strike: float) -> _RateOption:
    if tenor != round(tenor):
        raise InputError(f"A swap's tenor must be whole years, not {tenor:g}.")
    discount = curve.discount(expiry + np.arange(tenor + 1))
    annuity = discount[1:].sum(keepdims=True)
    forward = (discount[0] - discount[-1]) / annuity
    strike = float(forward[0] if np.isnan(strike) else strike)
    payer = strike >= forward[0]  # The side out of the money is all time value.
    in_model = partial(
        pricing.swaption, curve=curve, expiry=expiry, tenor=round(tenor), strike=strike, payer=payer
    )
    return _RateOption(annuity, forward, np.array([expiry]), strike, payer, in_model)


def _cap(curve: Curve, maturity: float, strike: float) -> _RateOption:
    if maturity % CAP_PERIOD:
        raise InputError(f"A cap's maturity must be whole half-years, not {maturity:g}.")
    dates = np.arange(1, round(maturity / CAP_PERIOD) + 1).astype(float) * CAP_PERIOD
    discount = curve.discount(dates)
    annuities = CAP_PERIOD * discount[1:]
    forwards = -np.diff(discount) / annuities
    strike = float(np.average(forwards, weights=annuities) if np.isnan(strike) else strike)
    in_model = partial(
        pricing.cap, curve=curve, maturity=maturity, strike=strike, period=CAP_PERIOD
    )
    return _RateOption(annuities, forwards, dates[:-1], strike, True, in_model)


@cached
def fit_hull_white(
    instrument: RateInstrument,
    quotes: Quotes,
    convention: Convention,
    curve: Curve,
    current: HullWhite,
) -> QuoteFit:
    """A blank strike is at the money. One quote fits the volatility alone."""
    require_valid(instrument, quotes)
    quoted, strikes = quotes["volatility"], quotes["strike"]
    if instrument == "swaptions":
        terms, series = quotes["expiry"], [f"{tenor:g}-year swap" for tenor in quotes["tenor"]]
        options = list(map(partial(_swaption, curve), terms, quotes["tenor"], strikes))
    else:
        terms, series = quotes["maturity"], ["Cap"] * len(quoted)
        options = list(map(partial(_cap, curve), terms, strikes))
    if convention == "normal" and quoted.max() > 0.05:
        raise InputError(f"A normal volatility of {quoted.max():.0%} is too high. Is it lognormal?")
    if convention == "lognormal" and any(min(*o.forwards, o.strike) <= 0 for o in options):
        raise InputError("Lognormal volatilities need positive rates and strikes. Use normal ones.")
    found, fitted = _fit_volatilities(
        [partial(option.price, convention) for option in options],
        quoted,
        lambda values: [o.in_model(current.model_copy(update=values)) for o in options],
        [unknown(HullWhite, key) for key in ("volatility", "reversion")][: len(quoted)],
        [[0.008, 0.05][: len(quoted)]],
    )
    changes = {"market.rates.model": "hull_white"} | under("market.rates.hull_white", found.values)
    labels = [
        name if np.isnan(strike) else f"{name}, strike {strike:.2%}"
        for name, strike in zip(series, strikes, strict=True)
    ]
    return QuoteFit(found, tuple(labels), terms, quoted, fitted, changes)


@cached
def fit_equity(quotes: Quotes, model: str, current: RiskyAsset) -> QuoteFit:
    """A blank strike is at the forward. The risk premium and the regimes' return gap stay."""
    require_valid("equity", quotes)
    terms, quoted = quotes["maturity"], quotes["volatility"]
    strikes = np.nan_to_num(quotes["moneyness"], nan=1.0)
    part, section, shapes = _SHAPES[model]
    keys = list(section.model_fields)[: len(shapes[0])]
    if len(quoted) <= len(keys):
        raise InputError(f"This model needs {len(keys) + 1} quotes or more, not {len(quoted)}.")

    def as_changes(values: Values) -> dict[str, Any]:
        shape = under(part, {key: values[key] for key in keys})
        return {"model": model, "volatility": values["volatility"]} | shape

    def in_model(values: Values) -> Floats:
        asset = changed(current, as_changes(values))
        calls = np.empty(len(terms))
        for years in np.unique(terms):
            calls[terms == years] = pricing.index_option(asset, years, strikes[terms == years])
        return calls

    def call(years: float, strike: float, volatility: float) -> float:
        return float(pricing.black(1.0, strike, volatility * np.sqrt(years)))

    found, fitted = _fit_volatilities(
        [partial(call, years, strike) for years, strike in zip(terms, strikes, strict=True)],
        quoted,
        in_model,
        [unknown(RiskyAsset, "volatility"), *(unknown(section, key) for key in keys)],
        [[quoted.mean(), *shape] for shape in shapes],
    )
    notes = ["The generator has one volatility for both measures: real-world risk moves with it."]
    if model != "merton" and np.ptp(strikes):
        notes.append("Only the model with jumps gives a skew across strikes.")
    labels = tuple(f"Strike {strike:.0%}" for strike in strikes)
    changes = under("market.equity", as_changes(found.values))
    return QuoteFit(found.noting(*notes), labels, terms, quoted, fitted, changes)


# For each model: its part of the asset, and starting values of that part's first fields.
_SHAPES: dict[str, tuple[str, type[Jumps | Regimes], list[list[float]]]] = {
    "lognormal": ("jumps", Jumps, [[]]),
    "merton": ("jumps", Jumps, [[0.3, 0.5, -0.7], [1.5, 0.5, -0.3]]),
    "regimes": ("regimes", Regimes, [[0.04, 0.2, 2.0]]),
}


def _fit_volatilities(
    markets: Sequence[Callable[[float], float]],
    quoted: Floats,
    in_model: Callable[[Values], Sequence[float] | Floats],
    unknowns: Sequence[Unknown],
    starts: Sequence[Sequence[float]],
) -> tuple[Estimated, Floats]:
    """`markets` turn each quote's volatility into its price. Also gives the fitted ones."""
    for number, (price, volatility) in enumerate(zip(markets, quoted, strict=True), 1):
        if not price(1.01 * volatility) - price(volatility) > 1e-12:
            raise InputError(f"Quote {number} is so far from the money that it has no time value.")

    def volatilities(values: Values) -> Floats:
        return np.array(list(map(_implied, markets, in_model(values))))

    found = closest(volatilities, quoted, unknowns, starts)
    return found, volatilities(found.values)


def _implied(price: Callable[[float], float], target: float) -> float:
    """The volatility at which `price` gives `target`, kept between 0 and 1,000%."""
    low, high = 1e-9, 10.0
    if price(low) >= target or price(high) <= target:
        return 0.0 if price(low) >= target else high
    return float(brentq(lambda volatility: price(volatility) - target, low, high, xtol=1e-15))
