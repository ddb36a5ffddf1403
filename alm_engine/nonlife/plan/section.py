"""The business plan of a Study: its horizon, policies, risk appetite and stresses."""

from typing import Self

from pydantic import model_validator

from alm_engine.section import Section, param

MAX_YEARS = 10
MAX_STRESSES = 100
MAX_OWN_RISKS = 50


class Stress(Section):
    """Shocks that strike together. Market prices move at the end of the year."""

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


SHOCKS = tuple(name for name in Stress.model_fields if name not in ("name", "line", "year"))

_USUAL_STRESSES = (
    Stress(name="Volume +20%", premium=0.2),
    Stress(name="Prices −5%", price=-0.05),
    Stress(name="Loss ratio +15 points", loss_ratio=0.15),
    Stress(name="Reserves +10%", reserves=0.1),
    Stress(name="Claims paid 10% faster", payment_speed=0.1),
    Stress(name="No quota share", retention=1.0),
    Stress(name="Equity −35%", equity=-0.35),
    Stress(name="Property −25%", property=-0.25),
    Stress(name="Rates +100 bp", rates=0.01),
    Stress(name="Rates −100 bp", rates=-0.01),
    Stress(name="Spreads +150 bp", spreads=0.015),
    Stress(name="Inflation +5 points", inflation=0.05),
    Stress(
        name="Stagflation", equity=-0.25, property=-0.15, rates=0.015, spreads=0.01, inflation=0.05
    ),
)


class OwnRisk(Section):
    """A risk outside the standard formula, added to the SCR's loss without diversification."""

    name: str = param("New risk", "Risk", "Name on pages and reports.")
    amount: float = param(
        0.0, "Loss", "Loss before tax at the opening.", unit="€m", low=0, high=1e12
    )
    growth: float = param(0.0, "Growth", "Yearly growth of that loss.", unit="%", low=-1, high=1)
    premium_share: float = param(
        0.0,
        "Share of premium",
        "Further loss, as a share of the year's gross written premium.",
        unit="%",
        low=0,
        high=1,
    )


def _price_changes(what: str) -> tuple[float, ...]:
    description = (
        f"Change in {what} prices in years 1, 2..., the last going on; if empty, what the market "
        "model expects."
    )
    return param((), f"Planned {what} prices", description, unit="%", low=-0.9, high=2)


class Plan(Section):
    years: int = param(5, "Plan length", "Years projected.", unit="years", low=1, high=MAX_YEARS)
    target_coverage: float = param(
        1.8,
        "Target coverage",
        "Own funds over SCR that the company aims to keep.",
        unit="%",
        low=1,
        high=10,
        french="appétence au risque",
    )
    alert_coverage: float = param(
        1.4,
        "Alert coverage",
        "Own funds over SCR below which management must act.",
        unit="%",
        low=1,
        high=10,
        french="seuil d'alerte",
    )
    payout: float = param(
        0.7,
        "Dividend payout",
        "Share of the net result paid out, as far as coverage stays at its target.",
        unit="%",
        low=0,
        high=1,
        french="taux de distribution",
    )
    gain_realisation: float = param(
        0.2,
        "Gains realised",
        "Share of the unrealised gain on equity that is realised at each year end.",
        unit="%",
        low=0,
        high=1,
        french="réalisation de plus-values",
    )
    property_life: int = param(
        50,
        "Property life",
        "Period over which property is depreciated in a straight line; 0 for no depreciation.",
        unit="years",
        low=0,
        high=200,
        french="durée d'amortissement",
    )
    property_age: int = param(
        10,
        "Property age",
        "Years for which the opening property has been depreciated.",
        unit="years",
        low=0,
        high=199,
    )
    equity_returns: tuple[float, ...] = _price_changes("equity")
    property_returns: tuple[float, ...] = _price_changes("property")
    own_risks: tuple[OwnRisk, ...] = param(
        (), "Own risks", "Risks added to the SCR to give the ORSA capital.", french="BGS"
    )
    stresses: tuple[Stress, ...] = param(
        _USUAL_STRESSES, "Stresses", "Each is run on its own against the central plan."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.alert_coverage > self.target_coverage:
            raise ValueError(
                f"the alert coverage ({self.alert_coverage:.0%}) cannot be above the target "
                f"({self.target_coverage:.0%})"
            )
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
