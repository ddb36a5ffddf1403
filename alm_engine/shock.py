"""A named change of the world or the business.

Stories, sliders, sensitivities, stresses and reverse stress tests are all uses of it.
"""

from typing import Self

from pydantic import model_validator

from alm_engine.section import Section, param

MAX_YEARS = 10


class Shock(Section):
    """Moves that strike together: today, or in a plan year, at whose end market prices move."""

    name: str = param("New stress", "Stress", "Name on pages and reports.")
    line: str = param("", "Line", "Name of the line that is hit; empty for all lines.")
    year: int = param(
        1, "Plan year", "Year in which it strikes, from 1.", unit="count", low=1, high=MAX_YEARS
    )
    premium: float = param(
        0.0, "Volume", "Lasting change in the business written.", unit="%", low=-1, high=10
    )
    price: float = param(
        0.0, "Price", "Lasting change in premium, for the same claims.", unit="%", low=-1, high=1
    )
    loss_ratio: float = param(
        0.0,
        "Loss ratio",
        "Points added to the gross loss ratio of that accident year.",
        unit="%",
        low=-1,
        high=20,
        french="S/P",
    )
    reserves: float = param(
        0.0,
        "Reserves",
        "Rise in the cost of the claims unpaid at the start of the year.",
        unit="%",
        low=-0.9,
        high=20,
        french="mali de liquidation",
    )
    payment_speed: float = param(
        0.0,
        "Faster payment",
        "Share of what would stay unpaid that is paid at once, at every year end of the plan.",
        unit="%",
        low=0,
        high=1,
        french="accélération de la cadence",
    )
    retention: float = param(
        0.0,
        "Retention",
        "Points added for good to the quota-share retention, within 0 to 100%.",
        unit="%",
        low=-1,
        high=1,
    )
    equity: float = param(0.0, "Equity", "Change in share prices.", unit="%", low=-1, high=1)
    property: float = param(0.0, "Property", "Change in property prices.", unit="%", low=-1, high=1)
    rates: float = param(
        0.0, "Rates", "Lasting parallel move of all rates.", unit="bp", low=-0.2, high=0.2
    )
    spreads: float = param(
        0.0, "Spreads", "Lasting move of all corporate spreads.", unit="bp", low=-0.05, high=0.3
    )
    inflation: float = param(
        0.0, "Inflation", "Points added to that year's inflation.", unit="%", low=-0.2, high=1
    )

    @model_validator(mode="after")
    def _speed_from_the_start(self) -> Self:
        if self.payment_speed and self.year > 1:
            raise ValueError("faster payment starts in plan year 1, so its year must be 1")
        return self


SIZES = tuple(name for name in Shock.model_fields if name not in ("name", "line", "year"))
