"""One line of assets other than bonds."""

from typing import Literal, get_args

from alm_engine.section import Section, param

HoldingClass = Literal["equity", "diversified", "property", "private_equity", "private_debt"]
HOLDING_CLASSES: tuple[HoldingClass, ...] = get_args(HoldingClass)
MAX_HOLDINGS = 1000
# How far the classes that the generator lacks follow listed shares.
DIVERSIFIED_EQUITY = 0.5
PRIVATE_EQUITY_LEVERAGE = 1.3


class Holding(Section):
    name: str = param("", "Name", "Label of the line.")
    kind: HoldingClass = param("equity", "Class", "Chooses the index followed and the shock.")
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
