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

    name: str = param("New stress", "Stress")
    """Name on pages and reports."""
    line: str = param("", "Line")
    """Name of the line that is hit; empty for all lines."""
    year: int = param(1, "Plan year", "count", 0, MAX_YEARS)
    """Year in which it strikes, from 1; 0 for today, which changes the study itself."""
    premium: float = param(0.0, "Volume", "%", -1, 10)
    """Lasting change in the business written."""
    price: float = param(0.0, "Premium rates", "%", -1, 1)
    """Lasting change in premium, for the same claims."""
    loss_ratio: float = param(0.0, "Loss ratio", "%", -1, 20, french="S/P")
    """Points added to the gross loss ratio, for the same premium, from today on or in one plan
    year."""
    reserves: float = param(0.0, "Unpaid claims", "%", -0.9, 20, french="mali de liquidation")
    """Rise in the cost of the claims unpaid today, or at the start of the plan year."""
    payment_speed: float = param(
        0.0, "Faster payment", "%", 0, 1, french="accélération de la cadence"
    )
    """Share of what would stay unpaid that is paid at once, at every year end of the plan."""
    retention: float = param(0.0, "Retention", "%", -1, 1)
    """Points added for good to the quota-share retention, within 0 to 100%."""
    ceded: float = param(0.0, "More reinsurance", "%", 0, 1)
    """Share of the retained new business that is ceded for good in quota share."""
    equity: float = param(0.0, "Share prices", "%", -1, 1)
    """Change in the market value of shares, and of what follows them; book values stay."""
    property: float = param(0.0, "Property prices", "%", -1, 1)
    """Change in the market value of property, and of what follows it; book values stay."""
    rates: float = param(0.0, "Interest rates", "bp", -0.2, 0.2)
    """Lasting parallel move of the curve, which reprices the bonds held."""
    spreads: float = param(0.0, "Spreads", "bp", -0.05, 0.3)
    """Lasting move of all credit spreads, which reprices the bonds and loans that earn one."""
    inflation: float = param(0.0, "Inflation", "%", -0.2, 1)
    """Points added to today's inflation, then fading, or to that of one plan year, so that claims
    cost more and linkers gain."""
    new_rules: bool = param(False, "2027 rules")
    """The standard formula in force from 30 January 2027, applied today."""
    assumption: str = param("", "Assumption")
    """Key of a number in the study, such as company.tax_rate, to move today."""
    amount: float = param(0.0, "Amount added", "", -1e12, 1e12)
    """Added to that assumption, as the study file holds it: 0.05 for five points."""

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
