"""The reserve of a triangle by chain ladder, Bornhuetter-Ferguson or Cape Cod."""

from dataclasses import dataclass

import numpy as np

from alm_engine.arrays import Bools, Floats
from alm_engine.claims.reserving.development import Development, develop
from alm_engine.claims.reserving.prediction_error import PredictionError, prediction_error
from alm_engine.claims.reserving.section import Reserving, Triangle
from alm_engine.errors import InputError

METHOD_NAMES = {
    "chain_ladder": "Chain ladder",
    "bornhuetter_ferguson": "Bornhuetter-Ferguson",
    "cape_cod": "Cape Cod",
}


@dataclass(frozen=True)
class Reserves:
    """Undiscounted, with the triangle's own inflation continued. Errors are the chain ladder's."""

    reserving: Reserving
    development: Development
    projected: Floats  # (origin, column + tail step) by the chosen method, from the latest on
    payments: Floats  # (year,): in each year after the valuation date
    chain_ladder_reserve: float
    loss_ratio: float  # the prior in use; 0 for the chain ladder
    mack: PredictionError
    one_year: PredictionError
    warnings: tuple[str, ...]

    @property
    def triangle(self) -> Triangle:
        return self.reserving.triangle

    @property
    def ultimate(self) -> Floats:
        return self.projected[:, -1]

    @property
    def by_origin(self) -> Floats:
        return self.ultimate - self.development.latest

    @property
    def reserve(self) -> float:
        return float(self.by_origin.sum())

    @property
    def volatility(self) -> float:
        """The one-year error over the chain-ladder reserve; 0 where there is no reserve."""
        reserve = self.chain_ladder_reserve
        return self.one_year.total / reserve if reserve > 0 else 0.0


def estimate_reserves(reserving: Reserving) -> Reserves:
    development, triangle = develop(reserving), reserving.triangle
    projected = chain_ladder = development.projected
    loss_ratio = 0.0
    if reserving.method != "chain_ladder":
        loss_ratio = _prior_loss_ratio(reserving, development)
        to_come = development.developed - development.developed[development.ends, None]
        expected = loss_ratio * np.array(triangle.premiums)[:, None] * to_come
        projected = np.where(np.isnan(projected), np.nan, development.latest[:, None] + expected)
    a_year = 12 // triangle.development_months
    increments = np.diff(projected, axis=1)
    origins, steps = np.nonzero(~np.isnan(increments))
    years = (steps - development.ends[origins]) // a_year
    return Reserves(
        reserving,
        development,
        projected,
        np.bincount(years, increments[origins, steps], minlength=1).astype(float),
        float((chain_ladder[:, -1] - development.latest).sum()),
        loss_ratio,
        prediction_error(development),
        prediction_error(development, a_year),
        _warnings(reserving, development),
    )


def yearly_pattern(triangle: Triangle, development: Development) -> Floats:
    """(year,): the share of an accident year's ultimate paid in that year, the next, and so on.

    An accident year is made of equal origin periods, so by its end the last quarter has had three
    months to develop and the first twelve. Between columns, payments are taken as even.
    """
    columns = np.arange(len(development.developed))
    ages = triangle.first_age + triangle.development_months * columns
    head_starts = np.arange(0, 12, triangle.origin_months)
    year_ends = 12 * np.arange(1, -(-(ages[-1] + head_starts[-1]) // 12) + 1)
    reached = np.interp(
        year_ends[:, None] - head_starts, np.append(0, ages), np.append(0.0, development.developed)
    )
    return np.diff(reached.mean(axis=1), prepend=0.0)


def _prior_loss_ratio(reserving: Reserving, development: Development) -> float:
    if reserving.method == "bornhuetter_ferguson":
        return reserving.loss_ratio
    premiums = np.array(reserving.triangle.premiums)
    used_up = premiums @ development.developed[development.ends]
    if used_up < 1e-6:
        raise InputError("Cape Cod needs the premium of an origin that has started to develop.")
    return float(development.latest[premiums > 0].sum() / used_up)


def _warnings(reserving: Reserving, development: Development) -> tuple[str, ...]:
    triangle, cumulative = reserving.triangle, development.cumulative
    labels = np.array(triangle.origins)
    developing = development.developed[development.ends] != 1
    chain_ladder = reserving.method == "chain_ladder"
    found = []
    if triangle.content != "paid":
        found.append(
            "These are not payments, so the reserve shown is only their further development"
            + (" (IBNR): case reserves come on top." if triangle.content == "incurred" else ".")
        )
    if not development.has_errors:
        found.append("No factor rests on two link ratios, so the errors cannot be estimated.")
    from_zero = development.used & (cumulative[:, :-1] == 0) & (cumulative[:, 1:] != 0)

    def warn_of(concerned: Bools, sentence: str) -> None:
        if concerned.any():
            named = ", ".join(labels[concerned][:5]) + ("…" if concerned.sum() > 5 else "")
            found.append(f"Origin {named}: {sentence}")

    warn_of(
        from_zero.sum(axis=1) > 0,
        "payments that follow a zero count in the factors but not in the errors. If that zero "
        "stands for an unknown amount, leave its cell blank.",
    )
    warn_of(
        developing & (development.latest == 0) & chain_ladder,
        "nothing is paid yet, so the chain ladder sets no reserve. Bornhuetter-Ferguson would.",
    )
    negative = (cumulative < 0).sum(axis=1) > 0
    warn_of(negative, "cumulative amounts are negative, which Mack's model does not foresee.")
    unpriced = developing & (np.array(triangle.premiums or 1.0) == 0) & (not chain_ladder)
    warn_of(unpriced, "there is no premium, and so no reserve.")
    last_year = development.factors[-12 // triangle.development_months :].prod()
    if reserving.tail == "none" and last_year > 1.03:
        found.append(f"The last year still adds {last_year - 1:.1%}, yet there is no tail.")
    return tuple(found)
