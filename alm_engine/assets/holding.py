"""One line of assets other than bonds."""

from alm_engine.assets.classes import ClassKey
from alm_engine.section import Section, param

MAX_HOLDINGS = 1000


class Holding(Section):
    name: str = param("", "Name", "Label of the line.")
    kind: ClassKey = param("equity", "Class", "Its asset class; in a class of bonds, it is a fund.")
    market_value: float = param(
        ..., "Market value", "Value today.", unit="€", low=0, high=1e12, french="VB"
    )
    book_value: float = param(
        ..., "Book value", "Cost less impairment.", unit="€", low=0, high=1e12, french="VNC"
    )
    impairment: float = param(
        0.0, "Impairment", "Already written off.", unit="€", low=0, high=1e12, french="PDD"
    )
    income_yield: float = param(
        0.0,
        "Income",
        "Share of the value paid out each year; nil for an index fund that reinvests.",
        unit="%",
        low=0,
        high=0.5,
    )
    currency: str = param("EUR", "Currency", "Currency of exposure; amounts are still in euros.")
    single_name: bool = param(
        False, "Single name", "One company or building, which counts for concentration risk."
    )
