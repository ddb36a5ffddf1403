"""The opening assets at book and market value. The class axis follows the study's table."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.bond import Bond
from alm_engine.assets.by_class import Weights
from alm_engine.assets.classes import CASH, AssetClasses
from alm_engine.assets.section import Company


class OpeningValues(NamedTuple):
    """Arrays are (..., class). Book value is equity, reserve, provisions and first-day gains."""

    market_value: Floats
    book_value: Floats
    realised_gains: Floats  # of the first day's trade, taxed with the first year's result


def held_weights(company: Company) -> Weights:
    return company.held if company.held.total else company.weights


def adoption(company: Company, weights: Mapping[str, float]) -> dict[str, Weights]:
    """The changes to a Study that make `weights` the company's allocation.

    The opening accounts stay as they are, so adopting creates no unrealised gain out of nothing.
    """
    return {
        "company.weights": Weights.model_validate(dict(weights)),
        "company.held": held_weights(company),
    }


def traded_weights(classes: AssetClasses, weights: Floats) -> Floats:
    """`weights` (..., class) as shares of the traded assets; all cash where they have none."""
    traded = weights * [row.traded for row in classes.rows]
    if (traded == weights).all():
        return weights
    traded[..., CASH] += ~traded.any(axis=-1)
    return traded / traded.sum(axis=-1, keepdims=True)


def reachable(classes: AssetClasses, held: Floats, weights: Floats) -> Floats:
    """`weights` (..., class), but for the classes that are never traded, which stay as `held`."""
    kept = held * [not row.traded for row in classes.rows]
    return kept + (1 - kept.sum(axis=-1, keepdims=True)) * traded_weights(classes, weights)


def current_weights(company: Company, classes: AssetClasses) -> Floats:
    """The company's own weights, as far as they can be reached from what it holds."""
    held = held_weights(company).vector(classes)
    return reachable(classes, held, company.weights.vector(classes))


def class_of(bond: Bond) -> str:
    if bond.asset_class:
        return bond.asset_class
    if bond.government:
        return "linkers" if bond.kind == "indexed" else "bonds"
    if bond.rating in ("AAA", "AA", "A"):
        return "corporate"
    return "corporate_bbb" if bond.rating in ("BBB", "unrated") else "high_yield"


def lines_of(company: Company, key: str) -> list[Bond]:
    """The bond lines that stand for a class."""
    return [
        bond
        for bond in company.bonds
        if class_of(bond) == key and min(bond.nominal, bond.market_value, bond.book_value) > 0
    ]


def book_ratio(company: Company, key: str) -> float:
    """A class's book value over its market value, from its bond lines where it has any."""
    if lines := lines_of(company, key):
        return sum(bond.book_value for bond in lines) / sum(bond.market_value for bond in lines)
    return 1 / (1 + company.unrealised_gains[key])


def opening_holdings(
    company: Company, classes: AssetClasses, provisions: float, weights: Floats | None = None
) -> OpeningValues:
    """The assets after the first day's trade into `weights`, by default the company's own.

    `weights` is (..., class). The total market value does not depend on it.
    """
    held = held_weights(company).vector(classes)
    weights = company.weights.vector(classes) if weights is None else weights
    weights = reachable(classes, held, weights)
    ratios = np.array([book_ratio(company, key) for key in classes.names])
    total = (company.equity + company.capitalisation_reserve + provisions) / (held @ ratios)
    sold = total * np.maximum(held - weights, 0)
    realised = sold * (1 - ratios)
    unrealised = total * held * (1 - ratios) - realised
    return OpeningValues(total * weights, total * weights - unrealised, realised)
