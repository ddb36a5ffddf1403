"""One line of a bond portfolio."""

from typing import Literal

from alm_engine.assets.classes import ClassKey
from alm_engine.section import Section, param


class Bond(Section):
    issuer: str = param("", "Issuer", "Name under which exposures are added up.")
    asset_class: ClassKey = param(
        "", "Class", "The class it counts in; if empty, that of its issuer, kind and rating."
    )
    government: bool = param(True, "Government", "Issued by an EEA state in its own currency.")
    rating: Literal["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "unrated"] = param(
        "AA", "Rating", "Credit rating of the bond."
    )
    kind: Literal["fixed", "floating", "indexed"] = param(
        "fixed", "Kind", "How the coupon and the principal are set."
    )
    nominal: float = param(..., "Nominal", "Amount repaid.", unit="€", low=0, high=1e12)
    coupon: float = param(
        0.0, "Coupon", "Yearly coupon, or margin of a floater.", unit="%", low=-0.05, high=0.5
    )
    maturity: float = param(..., "Maturity", "Time left.", unit="years", low=0, high=100)
    book_value: float = param(
        ..., "Book value", "Amortised cost.", unit="€", low=0, high=1e12, french="VNC"
    )
    market_value: float = param(
        ..., "Market value", "With accrued coupon.", unit="€", low=0, high=1e12, french="VB"
    )
    spread: float = param(
        0.0,
        "Spread",
        "Continuous margin over the curve, where the life fund prices its bonds from the curve.",
        unit="bp",
        low=-0.1,
        high=1,
    )
    currency: str = param("EUR", "Currency", "Currency of issue; amounts are still in euros.")
