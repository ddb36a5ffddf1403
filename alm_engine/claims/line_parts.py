"""The inflation of a line's claims, and its reinsurance."""

import math
from typing import Literal, Self

from pydantic import model_validator

from alm_engine.claims.severity import MAX_COST
from alm_engine.section import Section, param

# Keeps the price index positive whatever the scenario.
LOWEST_INFLATION = -0.9


class ClaimsInflation(Section):
    """A year's claims inflation is beta × CPI inflation + excess + basis noise."""

    beta: float = param(0.0, "Share of CPI", "%", 0, 3, french="élasticité à l'inflation")
    """Claims inflation for each point of consumer price inflation (β)."""
    correlation: float = param(1.0, "Correlation with CPI", "%", 0.1, 1, french="risque de base")
    """Correlation of yearly claims inflation with CPI inflation; below 100% it adds basis risk."""
    excess: float = param(0.0, "Excess inflation", "%", -0.1, 0.2, french="surinflation")
    """Yearly claims inflation on top of the share of CPI."""

    def expected(self, cpi_inflation: float) -> float:
        return max(self.beta * cpi_inflation + self.excess, LOWEST_INFLATION)

    def basis_volatility(self, cpi_volatility: float) -> float:
        """The standard deviation of the noise that gives the target correlation."""
        return self.beta * cpi_volatility * math.sqrt(1 / self.correlation**2 - 1)


class Reinsurance(Section):
    """The excess of loss applies first, and the quota share to what it leaves."""

    quota_share: float = param(
        0.0, "Quota share", "%", 0, 1, french="taux de cession en quote-part"
    )
    """Share of premium and claims ceded; the retention is the rest."""
    quota_share_change: float = param(0.0, "Change in quota share", "%", -1, 1)
    """Added to the quota share for business written from year 1."""
    commission: float = param(0.2, "Commission", "%", 0, 1, french="commission de réassurance")
    """Share of the premium ceded in quota share that the reinsurer pays back."""
    excess_priority: float = param(
        1e6, "Excess of loss priority", "€m", 0, MAX_COST, french="priorité"
    )
    """Cost of a claim, at opening prices, above which the excess of loss pays."""
    excess_limit: float = param(0.0, "Excess of loss limit", "€m", 0, MAX_COST, french="portée")
    """Most that the excess of loss pays on one claim; 0 for no cover."""
    excess_loading: float = param(0.3, "Excess of loss loading", "%", -0.5, 10, french="chargement")
    """Price of the cover over its expected recoveries, less one."""
    rating: Literal["AAA", "AA", "A", "BBB", "BB", "B"] = param(
        "A", "Reinsurer's rating", french="notation"
    )
    """Sets the capital for the reinsurer's default."""

    @model_validator(mode="after")
    def _share_stays_a_share(self) -> Self:
        if not -1e-12 <= self.quota_share + self.quota_share_change <= 1 + 1e-12:
            raise ValueError("the quota share with its change must be between 0% and 100%")
        return self

    @property
    def retention(self) -> float:
        """Of the business written from year 1."""
        return min(max(self.past_retention - self.quota_share_change, 0.0), 1.0)

    @property
    def past_retention(self) -> float:
        return 1 - self.quota_share
