"""One line of a bond portfolio."""

from typing import Literal

from alm_engine.assets.classes import ClassKey
from alm_engine.section import Section, param


class Bond(Section):
    issuer: str = param("", "Issuer")
    """Name under which exposures are added up."""
    asset_class: ClassKey = param("", "Class")
    """The class it counts in; if empty, that of its issuer, kind and rating."""
    government: bool = param(True, "Government")
    """Issued by an EEA state in its own currency."""
    rating: Literal["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "unrated"] = param("AA", "Rating")
    """Credit rating of the bond."""
    kind: Literal["fixed", "floating", "indexed"] = param("fixed", "Kind")
    """How the coupon and the principal are set."""
    nominal: float = param(..., "Nominal", "€", 0, 1e12)
    """Amount repaid."""
    coupon: float = param(0.0, "Coupon", "%", -0.05, 0.5)
    """Yearly coupon, or margin of a floater."""
    maturity: float = param(..., "Maturity", "years", 0, 100)
    """Time left."""
    book_value: float = param(..., "Book value", "€", 0, 1e12, french="VNC")
    """Amortised cost."""
    market_value: float = param(..., "Market value", "€", 0, 1e12, french="VB")
    """With accrued coupon."""
    spread: float = param(0.0, "Spread", "bp", -0.1, 1)
    """Continuous margin over the curve, where the life fund prices its bonds from the curve."""
    currency: str = param("EUR", "Currency")
    """Currency of issue; amounts are still in euros."""
