"""From holdings to the standard formula's market charges, for every business alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.classes import SPREAD_TREATMENTS, AssetClass
from alm_engine.solvency.market import (
    Issuer,
    concentration_charges,
    equity_charges,
    equity_shocks,
    spread_shock,
)
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import CREDIT_STEPS, Solvency

_ISSUERS: dict[str, Issuer] = {
    "government": "government",
    "sovereign": "sovereign",
    "covered": "covered",
}
_EQUITY_KINDS = {
    "equity_type2": "type2",
    "strategic": "long_term",
    "infrastructure": "infrastructure",
    "infrastructure_corporate": "infrastructure_corporate",
}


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
    type1, type2 = listed * np.array(equity_shocks(rules, solvency))
    if kind := _EQUITY_KINDS.get(treatment):
        type1, type2 = equity_charges(rules, solvency.symmetric_adjustment, **{kind: 1.0})
    ratings = "unrated" if treatment == "loan" else rating or asset_class.rating
    step = CREDIT_STEPS[ratings] if isinstance(ratings, str) else [CREDIT_STEPS[x] for x in ratings]
    spread = debt * spread_shock(rules, step, duration, _ISSUERS.get(treatment, "corporate"))
    corporate = debt * (treatment in ("corporate", "look_through"))
    foreign = listed * solvency.foreign_equity + corporate * solvency.foreign_bonds
    return UnitLosses(
        float(type1),
        float(type2),
        rules.market.property * estate,
        spread,
        rules.market.currency * (foreign if asset_class.currency == "EUR" else 1.0),
    )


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
        charges = np.zeros(np.shape(exposure))
        for treatment in set(self.treatments):
            ours = np.array(self.treatments) == treatment
            kind = "property" if treatment == "property" else _ISSUERS.get(treatment, "corporate")
            charges[..., ours] = concentration_charges(
                rules,
                exposure[..., ours],
                self.steps[ours],
                assets,
                kind,
            )
        return charges


def single_names(lines: Sequence[Exposure]) -> SingleNames:
    """Lines added up by issuer, with their mean credit quality step rounded up (Art. 182)."""
    names: dict[tuple[str | int, str], int] = {}
    of_line = np.zeros(len(lines), np.int64)
    for position, line in enumerate(lines):
        apart = line.treatment if line.treatment in (*_ISSUERS, "property") else "corporate"
        name = line.issuer.strip().casefold() or position, apart
        of_line[position] = names.setdefault(name, len(names))
    values = np.array([line.value for line in lines])
    # Art. 182(5) gives an unrated exposure step 5.
    steps = [5 if line.rating == "unrated" else CREDIT_STEPS[line.rating] for line in lines]
    means = np.bincount(of_line, values * steps) / np.maximum(np.bincount(of_line, values), 1e-300)
    return SingleNames(
        of_line, np.ceil(means - 1e-9).astype(np.int64), tuple(kind for _, kind in names)
    )
