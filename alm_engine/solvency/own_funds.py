"""The risk margin, the MCR and the own funds that may cover each requirement."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from alm_engine.arrays import Floats
from alm_engine.solvency.aggregation import Amount
from alm_engine.solvency.rules import Rules, TierLimits
from alm_engine.solvency.section import Tiers


class EligibleFunds(NamedTuple):
    """What counts towards the SCR by tier and in total, and what counts towards the MCR."""

    tier1: Floats
    tier2: Floats
    tier3: Floats
    for_scr: Floats
    for_mcr: Floats
    # Of any excess: a dividend also shrinks the restricted tier 1 that counts.
    distributable: float


class TierAmounts(NamedTuple):
    restricted_tier1: float
    tier2: float
    tier3: float
    ancillary: float


class McrCorridor(NamedTuple):
    lower: float
    upper: float


class OwnFundsRules(NamedTuple):
    """A kernel reads only tuples, so this stands for `Rules` there, and TierAmounts for `Tiers`."""

    tiers: TierLimits
    mcr: McrCorridor


def risk_margin(rules: Rules, future_scr: Floats, discount: Floats) -> Floats:
    """From the run-off's SCR (..., t) at t = 0, 1... and the factors (..., t) for t + 1 years."""
    table = rules.risk_margin
    weights = np.maximum(table.taper ** np.arange(future_scr.shape[-1]), table.least_weight)
    return table.cost_of_capital * (future_scr * discount * weights).sum(axis=-1)


def non_life_linear_mcr(
    rules: Rules, segments: Sequence[str], best_estimate: Floats, premium_written: Floats
) -> Floats:
    """From net amounts (line, ...); `segments` gives the segment of each line (Art. 250)."""
    total = np.zeros(best_estimate.shape[1:])
    for segment in dict.fromkeys(segments):
        lines = [i for i, name in enumerate(segments) if name == segment]
        amounts = (best_estimate, premium_written)
        for factor, amount in zip(rules.mcr.segments[segment], amounts, strict=True):
            total = total + factor * np.maximum(amount[lines].sum(axis=0), 0.0)
    return total


def life_linear_mcr(
    rules: Rules,
    *,
    guaranteed: Amount = 0.0,
    discretionary: Amount = 0.0,
    unit_linked: Amount = 0.0,
    other: Amount = 0.0,
    capital_at_risk: Amount = 0.0,
) -> Floats:
    """From net best estimates and the capital at risk (Art. 251)."""
    table = rules.mcr
    return (
        table.guaranteed * np.maximum(guaranteed, 0.0)
        + table.discretionary * np.maximum(discretionary, 0.0)
        + table.unit_linked * np.maximum(unit_linked, 0.0)
        + table.other_life * np.maximum(other, 0.0)
        + table.capital_at_risk * np.maximum(capital_at_risk, 0.0)
    )


def non_life_floor(rules: Rules, segments: Sequence[str]) -> float:
    liability = not set(segments).isdisjoint(rules.mcr.liability_segments)
    return rules.mcr.liability_floor if liability else rules.mcr.floor


@register_jitable
def minimum_capital(
    rules: Rules | OwnFundsRules, linear: Amount, scr: Amount, floor: float = 0.0
) -> Floats:
    """The MCR: the linear amount within its corridor of the SCR, and at least `floor` euros."""
    within = np.minimum(np.maximum(linear, rules.mcr.lower * scr), rules.mcr.upper * scr)
    return np.maximum(within, floor)


@register_jitable
def eligible_funds(
    rules: Rules | OwnFundsRules,
    tiers: Tiers | TierAmounts,
    basic_own_funds: Amount,
    scr: Amount,
    mcr: Amount,
    deferred_tax_asset: Amount = 0.0,
) -> EligibleFunds:
    """Apply the limits of Art. 82. `basic_own_funds` includes subordinated debt and the tax asset.

    Losses fall on unrestricted tier 1, which may be negative.
    """
    table = rules.tiers
    third = tiers.tier3 + np.maximum(deferred_tax_asset, 0.0)
    unrestricted = basic_own_funds - tiers.restricted_tier1 - tiers.tier2 - third
    limit = table.restricted_tier1 / (1 - table.restricted_tier1) * np.maximum(unrestricted, 0.0)
    restricted = np.minimum(tiers.restricted_tier1, limit)
    tier1 = unrestricted + restricted
    second = tiers.tier2 + tiers.restricted_tier1 - restricted
    room = table.tier2_and_3 * scr
    tier2 = np.minimum(second + tiers.ancillary, room)
    tier3 = np.minimum(third, np.minimum(table.tier3 * scr, room - tier2))
    for_mcr = tier1 + np.minimum(second, table.mcr_tier2 * mcr)
    distributable = 1 - table.restricted_tier1 * (tiers.restricted_tier1 > 0)
    return EligibleFunds(tier1, tier2, tier3, tier1 + tier2 + tier3, for_mcr, distributable)
