"""The opening assets at book and market value. The class axis follows `ASSET_CLASSES`."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.bond import Bond
from alm_engine.assets.section import ASSET_CLASSES, AssetClass, Company, Shares, Weights


class OpeningValues(NamedTuple):
    """Arrays are (..., class). Book value is equity, reserve, provisions and first-day gains."""

    market_value: Floats
    book_value: Floats
    realised_gains: Floats  # of the first day's trade, taxed with the first year's result


def as_vector(shares: Shares) -> Floats:
    return np.array([getattr(shares, name) for name in ASSET_CLASSES])


def held_weights(company: Company) -> Floats:
    held = as_vector(company.held)
    return held if held.any() else as_vector(company.weights)


def adoption(company: Company, weights: Mapping[str, float]) -> dict[str, Shares]:
    """The changes to a Study that make `weights` the company's allocation.

    The opening accounts stay as they are, so adopting creates no unrealised gain out of nothing.
    """
    held = dict(zip(ASSET_CLASSES, held_weights(company).tolist(), strict=True))
    return {"company.weights": Weights(**weights), "company.held": Shares(**held)}


def class_of(bond: Bond) -> AssetClass:
    if bond.government:
        return "linkers" if bond.kind == "indexed" else "bonds"
    if bond.rating in ("AAA", "AA", "A"):
        return "corporate"
    return "corporate_bbb" if bond.rating in ("BBB", "unrated") else "high_yield"


def lines_of(company: Company, name: AssetClass) -> list[Bond]:
    """The bond lines that stand for a class."""
    return [
        bond
        for bond in company.bonds
        if class_of(bond) == name and min(bond.nominal, bond.market_value, bond.book_value) > 0
    ]


def book_ratios(company: Company) -> Floats:
    """Book value over market value by class, from the bond lines where the class has any."""
    ratios = []
    for name in ASSET_CLASSES:
        if lines := lines_of(company, name):
            ratios.append(sum(b.book_value for b in lines) / sum(b.market_value for b in lines))
        else:
            ratios.append(1 / (1 + getattr(company.unrealised_gains, name, 0.0)))
    return np.array(ratios)


def opening_holdings(
    company: Company, provisions: float, weights: Floats | None = None
) -> OpeningValues:
    """The assets after the first day's trade into `weights`, by default the company's own.

    `weights` is (..., class). The total market value does not depend on it.
    """
    weights = as_vector(company.weights) if weights is None else weights
    held, ratios = held_weights(company), book_ratios(company)
    total = (company.equity + company.capitalisation_reserve + provisions) / (held @ ratios)
    sold = total * np.maximum(held - weights, 0)
    realised = sold * (1 - ratios)
    unrealised = total * held * (1 - ratios) - realised
    return OpeningValues(total * weights, total * weights - unrealised, realised)
