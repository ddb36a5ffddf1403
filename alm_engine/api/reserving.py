"""The reserve of a triangle, and its use on a line of business."""

from typing import Any

import numpy as np
from pydantic import ValidationError

from alm_engine.api.liabilities import line_at
from alm_engine.arrays import Floats
from alm_engine.claims.line import Line
from alm_engine.claims.reserving.apply import line_values
from alm_engine.claims.reserving.bootstrap import bootstrap_reserves
from alm_engine.claims.reserving.estimate import Reserves, estimate_reserves
from alm_engine.claims.reserving.illustration import illustrative_triangle
from alm_engine.claims.reserving.section import Reserving, Triangle
from alm_engine.errors import InputError
from alm_engine.study.document import Study
from alm_engine.units import money

_OTHER_SIZE = 20


def reserve(triangle: Triangle, **choices: Any) -> Reserves:
    """`choices` are fields of Reserving; None leaves one at its default."""
    given = {name: value for name, value in choices.items() if value is not None}
    try:
        return estimate_reserves(Reserving(triangle=triangle, **given))
    except ValidationError as error:
        first = error.errors()[0]
        named = "".join(f"{Reserving.model_fields[str(key)].title}: " for key in first["loc"][:1])
        raise InputError(f"{named}{first['msg'].removeprefix('Value error, ')}.") from None


def bootstrap(reserves: Reserves, samples: int = 10_000, seed: int = 0) -> Floats:
    """(sample,) total future payments, by the chain ladder."""
    return bootstrap_reserves(reserves.reserving, samples, seed)


def starting_choices(study: Study, line_index: int, triangle: Triangle | None) -> Reserving:
    """For a new `triangle`, else for the line's own, else for a made-up one in its image."""
    line = line_at(study, line_index)
    if not triangle and line.reserving.has_triangle:
        return line.reserving
    triangle = triangle or illustrative_triangle(line, study.market.valuation_date.year)
    return Reserving(triangle=triangle, past_inflation=_past_inflation(study, line_index))


def apply_triangle(study: Study, line_index: int, triangle: Triangle, **choices: Any) -> Study:
    """The study with that line's pattern, opening reserves and reserve volatility from `triangle`.

    `choices` are fields of Reserving. Unless they give `past_inflation`, the triangle is taken to
    hold the inflation that the line expects, so the opening reserves are the triangle's reserve.
    """
    key = f"liabilities.lines.{line_index}"
    given = {"past_inflation": _past_inflation(study, line_index), **choices, "triangle": triangle}
    study = study.with_values({f"{key}.reserving": given})
    reserving = study.liabilities.lines[line_index].reserving
    values = line_values(reserving, _booked_inflation(study, line_index))
    return study.with_values({f"{key}.{name}": value for name, value in values.items()})


def _past_inflation(study: Study, line_index: int) -> float:
    bounds = Reserving.display("past_inflation")
    return float(np.clip(_booked_inflation(study, line_index), bounds.low, bounds.high))


def _booked_inflation(study: Study, line_index: int) -> float:
    """What the opening reserves allow for; the projection adds any gap to the outlook."""
    return line_at(study, line_index).inflation.expected(study.liabilities.booked_inflation)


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
