"""A named change of the world or the business.

Stories, sliders, sensitivities, stresses and reverse stress tests are all uses of it.
"""

from typing import Self

from pydantic import model_validator

from alm_engine.section import Section, param

MAX_YEARS = 10
# The sizes that strike the non-life lines, those that strike markets, and those that have no
# meaning in a later year.
LINE_SIZES = ("premium", "price", "loss_ratio", "reserves", "payment_speed", "retention", "ceded")
MARKET_SIZES = ("equity", "property", "rates", "spreads", "inflation")
TODAY_SIZES = ("new_rules", "amount")
# The percentages that are added to a ratio, where the others multiply an amount.
IN_POINTS = ("loss_ratio", "retention", "inflation", "amount")


class Shock(Section):
    """Moves that strike together: today, or in a plan year, at whose end market prices move."""

    name: str = param("New stress", "Stress", "Name on pages and reports.")
    line: str = param("", "Line", "Name of the line that is hit; empty for all lines.")
    year: int = param(
        1,
        "Plan year",
        "Year in which it strikes, from 1; 0 for today, which changes the study itself.",
        unit="count",
        low=0,
        high=MAX_YEARS,
    )
    premium: float = param(
        0.0, "Volume", "Lasting change in the business written.", unit="%", low=-1, high=10
    )
    price: float = param(
        0.0,
        "Premium rates",
        "Lasting change in premium, for the same claims.",
        unit="%",
        low=-1,
        high=1,
    )
    loss_ratio: float = param(
        0.0,
        "Loss ratio",
        "Points added to the gross loss ratio, for the same premium, from today on or in one plan "
        "year.",
        unit="%",
        low=-1,
        high=20,
        french="S/P",
    )
    reserves: float = param(
        0.0,
        "Unpaid claims",
        "Rise in the cost of the claims unpaid today, or at the start of the plan year.",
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
    ceded: float = param(
        0.0,
        "More reinsurance",
        "Share of the retained new business that is ceded for good in quota share.",
        unit="%",
        low=0,
        high=1,
    )
    equity: float = param(
        0.0,
        "Share prices",
        "Change in the market value of shares, and of what follows them; book values stay.",
        unit="%",
        low=-1,
        high=1,
    )
    property: float = param(
        0.0,
        "Property prices",
        "Change in the market value of property, and of what follows it; book values stay.",
        unit="%",
        low=-1,
        high=1,
    )
    rates: float = param(
        0.0,
        "Interest rates",
        "Lasting parallel move of the curve, which reprices the bonds held.",
        unit="bp",
        low=-0.2,
        high=0.2,
    )
    spreads: float = param(
        0.0,
        "Spreads",
        "Lasting move of all credit spreads, which reprices the bonds and loans that earn one.",
        unit="bp",
        low=-0.05,
        high=0.3,
    )
    inflation: float = param(
        0.0,
        "Inflation",
        "Points added to today's inflation, then fading, or to that of one plan year, so that "
        "claims cost more and linkers gain.",
        unit="%",
        low=-0.2,
        high=1,
    )
    new_rules: bool = param(
        False, "2027 rules", "The standard formula in force from 30 January 2027, applied today."
    )
    assumption: str = param(
        "", "Assumption", "Key of a number in the study, such as company.tax_rate, to move today."
    )
    amount: float = param(
        0.0,
        "Amount added",
        "Added to that assumption, as the study file holds it: 0.05 for five points.",
        low=-1e12,
        high=1e12,
    )

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.payment_speed and self.year > 1:
            raise ValueError("faster payment starts with the plan, so its year must be 0 or 1")
        if self.amount and not self.assumption:
            raise ValueError("amount needs the key of an assumption to be added to")
        for size in self.sizes():
            if size in TODAY_SIZES and self.year:
                raise ValueError(f"{size} can only strike today, so its year must be 0")
        return self

    def sizes(self) -> dict[str, float]:
        """Those that are not nil."""
        names = (*LINE_SIZES, *MARKET_SIZES, *TODAY_SIZES)
        return {name: size for name in names if (size := getattr(self, name))}

    def hits(self, line: str) -> bool:
        return self.line in ("", line)
