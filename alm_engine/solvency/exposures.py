"""From holdings to the standard formula's market charges, for every business alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.classes import SPREAD_TREATMENTS, AssetClass
from alm_engine.solvency.market import RATED, concentration_charges, equity_shocks, spread_shock
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import CREDIT_STEPS, Solvency


class UnitLosses(NamedTuple):
    """The share of a holding's market value that each shock takes, named as in `Charges`.

    Interest is not here, since it is found by valuing cash flows on the shocked curves.
    """

    equity_type1: float
    equity_type2: float
    property: float
    spread: Floats
    currency: float


def unit_losses(
    rules: Rules,
    solvency: Solvency,
    asset_class: AssetClass,
    duration: ArrayLike,
    rating: str | Sequence[str] = "",
) -> UnitLosses:
    """Of a holding in that class. `spread` has the shape of `duration`, the modified one.

    A `rating`, or one for each entry of the last axis, replaces the class's.
    """
    treatment, follows = asset_class.treatment, asset_class.follows
    listed, estate = float(treatment == "equity"), float(treatment == "property")
    debt = float(treatment in SPREAD_TREATMENTS)
    if treatment == "look_through":
        listed, estate, debt = follows.equity, follows.property, follows.credit
    shocks = equity_shocks(rules, solvency.symmetric_adjustment)
    ordinary = max(0.0, 1 - solvency.type2_equity - solvency.long_term_equity)
    # Long-term and strategic equity is taken to be of type 1.
    type1 = listed * (shocks["equity"] * ordinary + shocks["strategic"] * solvency.long_term_equity)
    type2 = listed * (shocks["equity_type2"] * solvency.type2_equity)
    if treatment == "strategic":
        type1 = shocks[treatment]
    elif treatment != "equity" and treatment in shocks:
        type2 = shocks[treatment]
    ratings = "unrated" if treatment == "loan" else rating or asset_class.rating
    step = CREDIT_STEPS[ratings] if isinstance(ratings, str) else [CREDIT_STEPS[x] for x in ratings]
    spread = debt * spread_shock(rules, step, duration, treatment)
    corporate = debt * (treatment in ("corporate", "look_through"))
    foreign = listed * solvency.foreign_equity + corporate * solvency.foreign_bonds
    currency = rules.market.currency * (foreign if asset_class.currency == "EUR" else 1.0)
    return UnitLosses(type1, type2, rules.market.property * estate, spread, currency)


def modified_duration(years: ArrayLike, price: ArrayLike) -> Floats:
    """Of a zero-coupon bond of that maturity and price."""
    return np.asarray(years) * np.power(price, 1 / np.maximum(years, 1e-9))


class Exposure(NamedTuple):
    """One line of a portfolio, as concentration risk sees it."""

    issuer: str  # empty if it is a name of its own
    treatment: str
    rating: str
    value: float


class SingleNames(NamedTuple):
    of_line: Ints  # (line,) the name that each line counts towards
    steps: Ints  # (name,) credit quality
    treatments: tuple[str, ...]

    def charges(self, rules: Rules, exposure: Floats, assets: ArrayLike) -> Floats:
        """(..., name) from `exposure` (..., name). The sub-module is their root sum of squares."""
        return concentration_charges(rules, exposure, self.steps, assets, self.treatments)


def single_names(lines: Sequence[Exposure]) -> SingleNames:
    """Lines added up by issuer, with their mean credit quality step rounded up (Art. 182)."""
    names: dict[tuple[str | int, str], int] = {}
    of_line = np.zeros(len(lines), np.int64)
    kinds = (*RATED, "government", "property")
    for position, line in enumerate(lines):
        apart = line.treatment if line.treatment in kinds else "corporate"
        name = line.issuer.strip().casefold() or position, apart
        of_line[position] = names.setdefault(name, len(names))
    values = np.array([line.value for line in lines])
    # Art. 182(5) gives an unrated exposure step 5, and loans and shares count as unrated.
    steps = [
        CREDIT_STEPS[line.rating] if line.treatment in RATED and line.rating != "unrated" else 5
        for line in lines
    ]
    means = np.bincount(of_line, values * steps) / np.maximum(np.bincount(of_line, values), 1e-300)
    rounded = np.ceil(means - 1e-9).astype(np.int64)
    return SingleNames(of_line, rounded, tuple(kind for _, kind in names))
