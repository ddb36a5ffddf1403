"""Equity, spread and concentration charges. Every function broadcasts."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import Solvency

# "government" is an EEA state in its own currency, and "sovereign" any other state in its own.
Issuer = Literal["corporate", "government", "covered", "sovereign"]


def equity_charges(
    rules: Rules,
    adjustment: ArrayLike,
    *,
    type1: ArrayLike = 0.0,
    type2: ArrayLike = 0.0,
    long_term: ArrayLike = 0.0,
    infrastructure: ArrayLike = 0.0,
    infrastructure_corporate: ArrayLike = 0.0,
) -> tuple[Floats, Floats]:
    """Type 1 and type 2 losses on market values; long-term equity is taken to be of type 1."""
    equity = rules.equity
    added = np.clip(adjustment, -equity.corridor, equity.corridor)
    project = equity.infrastructure + equity.infrastructure_adjustment * added
    corporate = equity.infrastructure_corporate + equity.infrastructure_corporate_adjustment * added
    return (
        (equity.type1 + added) * type1 + np.multiply(equity.long_term, long_term),
        (equity.type2 + added) * type2
        + project * infrastructure
        + corporate * infrastructure_corporate,
    )


def equity_shocks(rules: Rules, solvency: Solvency) -> tuple[float, float]:
    """Type 1 and type 2 losses for one euro of the study's equity."""
    first, second = equity_charges(
        rules,
        solvency.symmetric_adjustment,
        type1=max(0.0, 1 - solvency.type2_equity - solvency.long_term_equity),
        type2=solvency.type2_equity,
        long_term=solvency.long_term_equity,
    )
    return float(first), float(second)


def spread_shock(
    rules: Rules, step: ArrayLike, duration: ArrayLike, issuer: Issuer = "corporate"
) -> Floats:
    """Share of market value lost, by credit quality step (7 is unrated) and modified duration."""
    spread, steps = rules.spread, np.asarray(step, np.int64)
    years = np.clip(duration, 1.0, np.array(spread.longest_duration)[steps])
    if issuer == "government":
        return np.zeros_like(years)
    table = getattr(spread, issuer)
    base = np.array(table.base + spread.corporate.base[len(table.base) :])
    slope = np.array(table.slope + spread.corporate.slope[len(table.slope) :])
    starts = np.array(spread.band_starts)
    band = np.searchsorted(starts, years, side="left") - 1
    return np.minimum(base[steps, band] + slope[steps, band] * (years - starts[band]), 1.0)


def concentration_charges(
    rules: Rules,
    exposure: ArrayLike,
    step: ArrayLike,
    assets: ArrayLike,
    issuer: Issuer | Literal["property"] = "corporate",
) -> Floats:
    """The charge of each name, from `exposure` (..., name) and total `assets` (...).

    The sub-module is `np.linalg.norm` of these over the names.
    """
    table, steps = rules.concentration, np.asarray(step, np.int64)
    threshold, factor = np.array(table.threshold)[steps], np.array(table.factor)[steps]
    if issuer == "government":
        factor = np.zeros_like(factor)
    elif issuer == "sovereign":
        factor = np.array(table.sovereign)[steps]
    elif issuer == "covered":
        threshold = np.where(steps <= 1, table.covered_threshold, threshold)
    elif issuer == "property":
        threshold, factor = np.array(table.property_threshold), np.array(table.property_factor)
    allowed = threshold * np.maximum(assets, 0.0)[..., None]
    return factor * np.maximum(exposure - allowed, 0.0)
