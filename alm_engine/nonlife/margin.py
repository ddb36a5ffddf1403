"""The Solvency I required margin of a non-life insurer (Code des assurances, R334-5)."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from alm_engine.arrays import Floats
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.line import Line
from alm_engine.nonlife.policy import Margin

PREMIUM_RATES = (0.18, 0.16)
CLAIMS_RATES = (0.26, 0.23)
CLAIMS_YEARS = 3
LOWEST_RETENTION = 0.5
LIABILITY_WEIGHT = 1.5  # of classes 11 to 13


def target_margin(margin: Margin, flows: LiabilityFlows, lines: Sequence[Line]) -> Floats:
    """(scenario, year)"""
    weights = [LIABILITY_WEIGHT if line.segment == "general_liability" else 1.0 for line in lines]

    def weighted(amounts: Floats) -> Floats:
        return np.einsum("l,lsy->sy", weights, amounts)

    premium = np.maximum(
        weighted(flows.gross_premium_written), weighted(flows.gross_premium_earned)
    )
    gross = _recent_claims(flows.gross_claims_paid, flows.gross_claims_provision)
    net = _recent_claims(flows.claims_paid, flows.claims_provision)
    retention = np.clip(_ratio(net.sum(axis=0), gross.sum(axis=0)), LOWEST_RETENTION, 1)
    required = retention * np.maximum(
        _sliced(premium, margin.premium_threshold, PREMIUM_RATES),
        _sliced(weighted(gross), margin.claims_threshold, CLAIMS_RATES),
    )
    # The margin may fall no faster than the claims provision.
    provision = flows.claims_provision.sum(axis=0)
    decline = np.minimum(_ratio(provision[:, 1:], provision[:, :-1]), 1) * (provision[:, 1:] > 0)
    for year in range(1, required.shape[1]):
        required[:, year] = np.maximum(
            required[:, year], required[:, year - 1] * decline[:, year - 1]
        )
    return margin.multiple * np.maximum(required, margin.minimum)


def _recent_claims(paid: Floats, provision: Floats) -> Floats:
    """Mean claims incurred over the last three years, or as many as a new line has had.

    Of the years before the opening only the last one's payments are known; they stand for all.
    """
    incurred = paid + np.diff(provision, prepend=provision[..., :1])
    padded = np.pad(incurred, ((0, 0), (0, 0), (CLAIMS_YEARS - 1, 0)), mode="edge")
    totals = sliding_window_view(padded, CLAIMS_YEARS, axis=-1).sum(axis=-1)
    years_written = np.clip(np.arange(incurred.shape[-1]), 1, CLAIMS_YEARS)
    return totals / np.where(paid[..., :1] > 0, CLAIMS_YEARS, years_written)


def _sliced(amount: Floats, threshold: float, rates: tuple[float, float]) -> Floats:
    return rates[0] * np.clip(amount, 0, threshold) + rates[1] * np.maximum(amount - threshold, 0)


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.ones_like(part), where=whole > 0)
