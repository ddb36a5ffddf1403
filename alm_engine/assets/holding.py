"""One line of assets other than bonds."""

from alm_engine.assets.classes import ClassKey
from alm_engine.section import Section, param

MAX_HOLDINGS = 1000


class Holding(Section):
    name: str = param("", "Name")
    """Label of the line."""
    kind: ClassKey = param("equity", "Class")
    """Its asset class; in a class of bonds, it is a fund."""
    market_value: float = param(..., "Market value", "€", 0, 1e12, french="VB")
    """Value today."""
    book_value: float = param(..., "Book value", "€", 0, 1e12, french="VNC")
    """Cost less impairment."""
    impairment: float = param(0.0, "Impairment", "€", 0, 1e12, french="PDD")
    """Already written off."""
    income_yield: float = param(0.0, "Income", "%", 0, 0.5)
    """Share of the value paid out each year; nil for an index fund that reinvests."""
    currency: str = param("EUR", "Currency")
    """Currency of exposure; amounts are still in euros."""
    single_name: bool = param(False, "Single name")
    """One company or building, which counts for concentration risk."""
