"""What a triangle gives a line of business."""

from typing import Any

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.claims.line import MAX_LAGS, Line
from alm_engine.claims.reserving.estimate import estimate_reserves, yearly_pattern
from alm_engine.claims.reserving.section import Reserving
from alm_engine.errors import InputError


def line_values(reserving: Reserving, future_inflation: float) -> dict[str, Any]:
    """The fields of a Line. Its pattern is at constant prices and its reserves are not."""
    if reserving.triangle.content != "paid":
        raise InputError(
            "Only a triangle of payments gives a line its reserves and pattern. If these are "
            "payments, set the reading option content to paid."
        )
    reserves = estimate_reserves(reserving)
    past = 1 + reserving.past_inflation
    pattern = yearly_pattern(reserving.triangle, reserves.development)
    pattern = pattern / past ** np.arange(len(pattern))
    mid_years = np.arange(len(reserves.payments)) + 0.5
    payments = reserves.payments * ((1 + future_inflation) / past) ** mid_years
    if payments.sum() <= 0:
        raise InputError(
            "The triangle leaves nothing to pay, or more to recover than to pay, so it gives the "
            "line no opening reserves."
        )
    values = {
        "pattern": _shares(pattern, "payment pattern"),
        "opening_reserves": float(payments.sum()),
        "reserve_run_off": _shares(payments, "run-off"),
    }
    if reserves.development.has_errors and reserves.chain_ladder_reserve > 0:
        if reserves.volatility > (Line.display("reserve_volatility").high or 0):
            raise InputError(
                f"The one-year error is {reserves.volatility:.0%} of the reserve, more than a line "
                "can hold. Exclude the outlying link ratios, or type the line's reserves."
            )
        values["reserve_volatility"] = reserves.volatility
    return values


def _shares(amounts: Floats, what: str) -> tuple[float, ...]:
    """Recoveries stay negative; what falls after the line's last year is paid in that year."""
    folded = np.bincount(np.minimum(np.arange(len(amounts)), MAX_LAGS - 1), amounts)
    bounds = Line.display("pattern")
    shares = folded / folded.sum() if folded.sum() > 0 else None
    if shares is None or (np.clip(shares, bounds.low, bounds.high) != shares).any():
        raise InputError(f"Recoveries all but cancel the payments, so there is no usable {what}.")
    return tuple(np.trim_zeros(shares, "b").tolist())
