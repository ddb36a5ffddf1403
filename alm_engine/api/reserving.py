"""Hands what a triangle shows to a line of business."""

from typing import Any

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.claims.line import MAX_LAGS, Line
from alm_engine.claims.reserving.estimate import estimate_reserves, yearly_pattern
from alm_engine.claims.reserving.section import Reserving, Triangle
from alm_engine.errors import InputError
from alm_engine.study.document import Study
from alm_engine.units import money

_OTHER_SIZE = 20


def apply_triangle(study: Study, line_index: int, triangle: Triangle, **choices: Any) -> Study:
    """The study with that line's pattern, opening reserves and reserve volatility from `triangle`.

    `choices` are fields of Reserving. Unless they give `past_inflation`, the triangle is taken to
    hold the inflation that the line expects, so the opening reserves are the triangle's reserve.
    """
    key = f"liabilities.lines.{line_index}"
    given = usual_choices(study, line_index) | choices | {"triangle": triangle}
    study = study.with_values({f"{key}.reserving": given})
    reserving = study.liabilities.lines[line_index].reserving
    values = line_values(reserving, expected_claims_inflation(study, line_index))
    return study.with_values({f"{key}.{name}": value for name, value in values.items()})


def usual_choices(study: Study, line_index: int) -> dict[str, Any]:
    """What a new triangle starts with, where that depends on the study."""
    bounds = Reserving.display("past_inflation")
    expected = expected_claims_inflation(study, line_index)
    return {"past_inflation": float(np.clip(expected, bounds.low, bounds.high))}


def expected_claims_inflation(study: Study, line_index: int) -> float:
    """What the opening reserves allow for; the projection adds any gap to the outlook."""
    lines = study.liabilities.lines
    if not 0 <= line_index < len(lines):
        raise InputError(f"There is no line {line_index}: the study has {len(lines)}, from 0.")
    return lines[line_index].inflation.expected(study.liabilities.booked_inflation)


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


def size_mismatch(reserving: Reserving, line: Line) -> str:
    """A warning where the triangle cannot be of the line's size, as with unlabelled thousands."""
    a_year = 12 // reserving.triangle.origin_months
    yearly = float(estimate_reserves(reserving).ultimate.mean()) * a_year
    if not line.expected_claims or 1 / _OTHER_SIZE < yearly / line.expected_claims < _OTHER_SIZE:
        return ""
    return (
        f"A year of the triangle costs {money(yearly)}, and a year of {line.name} "
        f"{money(line.expected_claims)}. Check the unit of the amounts."
    )


def _shares(amounts: Floats, what: str) -> tuple[float, ...]:
    """Recoveries stay negative; what falls after the line's last year is paid in that year."""
    folded = np.bincount(np.minimum(np.arange(len(amounts)), MAX_LAGS - 1), amounts)
    bounds = Line.display("pattern")
    shares = folded / folded.sum() if folded.sum() > 0 else None
    if shares is None or (np.clip(shares, bounds.low, bounds.high) != shares).any():
        raise InputError(f"Recoveries all but cancel the payments, so there is no usable {what}.")
    return tuple(np.trim_zeros(shares, "b").tolist())
