"""The business plan of a Study: its horizon, policies, risk appetite and stresses."""

from typing import Self

from pydantic import model_validator

from alm_engine.section import Section, param
from alm_engine.shock import MAX_YEARS, Shock

MAX_STRESSES = 100
MAX_OWN_RISKS = 50


_USUAL_STRESSES = (
    Shock(name="Volume +20%", premium=0.2),
    Shock(name="Prices −5%", price=-0.05),
    Shock(name="Loss ratio +15 points", loss_ratio=0.15),
    Shock(name="Reserves +10%", reserves=0.1),
    Shock(name="Claims paid 10% faster", payment_speed=0.1),
    Shock(name="No quota share", retention=1.0),
    Shock(name="Equity −35%", equity=-0.35),
    Shock(name="Property −25%", property=-0.25),
    Shock(name="Rates +100 bp", rates=0.01),
    Shock(name="Rates −100 bp", rates=-0.01),
    Shock(name="Spreads +150 bp", spreads=0.015),
    Shock(name="Inflation +5 points", inflation=0.05),
    Shock(
        name="Stagflation", equity=-0.25, property=-0.15, rates=0.015, spreads=0.01, inflation=0.05
    ),
)


class OwnRisk(Section):
    """A risk outside the standard formula, added to the SCR's loss without diversification."""

    name: str = param("New risk", "Risk")
    """Name on pages and reports."""
    amount: float = param(0.0, "Loss", "€m", 0, 1e12)
    """Loss before tax at the opening."""
    growth: float = param(0.0, "Growth", "%", -1, 1)
    """Yearly growth of that loss."""
    premium_share: float = param(0.0, "Share of premium", "%", 0, 1)
    """Further loss, as a share of the year's gross written premium."""


def _price_changes(what: str) -> tuple[float, ...]:
    description = (
        f"Change in {what} prices in years 1, 2..., the last going on; if empty, what the market "
        "model expects."
    )
    return param((), f"Planned {what} prices", "%", -0.9, 2, about=description)


class Plan(Section):
    years: int = param(5, "Plan length", "years", 1, MAX_YEARS)
    """Years projected."""
    property_life: int = param(50, "Property life", "years", 0, 200, french="durée d'amortissement")
    """Period over which property is depreciated in a straight line; 0 for no depreciation."""
    property_age: int = param(10, "Property age", "years", 0, 199)
    """Years for which the opening property has been depreciated."""
    equity_returns: tuple[float, ...] = _price_changes("equity")
    property_returns: tuple[float, ...] = _price_changes("property")
    own_risks: tuple[OwnRisk, ...] = param((), "Own risks", french="BGS")
    """Risks added to the SCR to give the ORSA capital."""
    stresses: tuple[Shock, ...] = param(_USUAL_STRESSES, "Stresses")
    """Each is run on its own against the central plan."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if 0 < self.property_life <= self.property_age:
            raise ValueError(
                f"the property's age ({self.property_age}) must be below its life "
                f"({self.property_life})"
            )
        limits = (
            ("stresses", MAX_STRESSES),
            ("own_risks", MAX_OWN_RISKS),
            ("equity_returns", MAX_YEARS),
            ("property_returns", MAX_YEARS),
        )
        for name, limit in limits:
            if (count := len(getattr(self, name))) > limit:
                raise ValueError(f"{name} holds at most {limit} entries, not {count:,}")
        return self
