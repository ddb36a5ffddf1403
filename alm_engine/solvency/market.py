"""Equity, spread and concentration charges. Every function broadcasts."""

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.solvency.rules import Rules

# The capital treatments that read a credit rating. "sovereign" is a state outside the EEA.
RATED = ("sovereign", "corporate", "covered")


def equity_shocks(rules: Rules, adjustment: float) -> dict[str, float]:
    """Share of market value lost by capital treatment, given the symmetric adjustment."""
    equity = rules.equity
    added = min(max(adjustment, -equity.corridor), equity.corridor)
    corporate = equity.infrastructure_corporate + equity.infrastructure_corporate_adjustment * added
    return {
        "equity": equity.type1 + added,
        "equity_type2": equity.type2 + added,
        "strategic": equity.long_term,
        "infrastructure": equity.infrastructure + equity.infrastructure_adjustment * added,
        "infrastructure_corporate": corporate,
    }


def spread_shock(
    rules: Rules, step: ArrayLike, duration: ArrayLike, treatment: str = "corporate"
) -> Floats:
    """Share of market value lost, by credit quality step (7 is unrated) and modified duration."""
    spread, steps = rules.spread, np.asarray(step, np.int64)
    years = np.clip(duration, 1.0, np.array(spread.longest_duration)[steps])
    table = getattr(spread, treatment) if treatment in RATED else spread.corporate
    base = np.array(table.base + spread.corporate.base[len(table.base) :])
    slope = np.array(table.slope + spread.corporate.slope[len(table.slope) :])
    starts = np.array(spread.band_starts)
    band = np.searchsorted(starts, years, side="left") - 1
    return np.minimum(base[steps, band] + slope[steps, band] * (years - starts[band]), 1.0)


def concentration_charges(
    rules: Rules, exposure: ArrayLike, step: ArrayLike, assets: ArrayLike, treatment: ArrayLike
) -> Floats:
    """The charge of each name, from `exposure` (..., name) and total `assets` (...).

    `step` and `treatment` are by name. The sub-module is `np.linalg.norm` of these over the names.
    """
    table, steps = rules.concentration, np.asarray(step, np.int64)
    kind = np.asarray(treatment, str)
    threshold = np.select(
        [kind == "property", (kind == "covered") & (steps <= 1)],
        [table.property_threshold, table.covered_threshold],
        np.take(table.threshold, steps),
    )
    factor = np.select(
        [kind == "property", kind == "sovereign", kind == "government"],
        [table.property_factor, np.take(table.sovereign, steps), 0.0],
        np.take(table.factor, steps),
    )
    allowed = threshold * np.maximum(assets, 0.0)[..., None]
    return factor * np.maximum(exposure - allowed, 0.0)
