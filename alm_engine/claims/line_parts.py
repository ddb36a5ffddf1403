"""The parts of a line of business: the cost of a claim, its inflation and its reinsurance."""

import math
from typing import Literal, Self

from pydantic import model_validator

from alm_engine.section import Section, param

BodyLaw = Literal["lognormal", "gamma"]
MAX_COST = 1e11
# Keeps the price index positive whatever the scenario.
LOWEST_INFLATION = -0.9


class Severity(Section):
    """The cost of one claim at opening prices.

    With a tail, the law is cut off at the threshold and a generalised Pareto takes over above it.
    """

    law: BodyLaw = param("lognormal", "Law", "Distribution of the cost of a claim.")
    mean: float = param(
        2500.0,
        "Mean cost",
        "Mean of that law at opening prices, before any tail replaces its top.",
        unit="€",
        low=0.01,
        high=MAX_COST,
        french="coût moyen",
    )
    variation: float = param(
        2.0,
        "Cost variation",
        "Standard deviation of that law over its mean.",
        unit="×",
        low=0,
        high=50,
        french="coefficient de variation",
    )
    tail_probability: float = param(
        0.0,
        "Share of claims in the tail",
        "Share of claims above the threshold, which follow a generalised Pareto; 0 for no tail.",
        unit="%",
        low=0,
        high=1,
        french="sinistres graves",
    )
    tail_threshold: float = param(
        100e3,
        "Tail threshold",
        "Cost above which the Pareto tail applies.",
        unit="€",
        low=0.01,
        high=MAX_COST,
        french="seuil des graves",
    )
    tail_shape: float = param(
        0.4, "Tail shape", "Pareto shape ξ: the larger, the heavier the tail.", low=-1, high=2
    )
    tail_scale: float = param(
        100e3,
        "Tail scale",
        "Pareto scale of the excess over the threshold.",
        unit="€",
        low=0.01,
        high=MAX_COST,
    )
    tail_limit: float = param(
        100e6,
        "Largest possible claim",
        "Cost at which claims in the tail are capped.",
        unit="€m",
        low=0.01,
        high=MAX_COST,
        french="sinistre maximum possible",
    )

    @model_validator(mode="after")
    def _tail_above_body(self) -> Self:
        if self.tail_probability and self.tail_limit <= self.tail_threshold:
            raise ValueError("the largest possible claim must be above the tail threshold")
        if self.tail_probability and not self._body_reaches_threshold():
            raise ValueError("the tail threshold is below nearly every claim of the body's law")
        return self

    def _body_reaches_threshold(self) -> bool:
        # Within six standard deviations on a log scale, the cut-off law is still well defined.
        spread = self.log_deviation
        return math.log(self.tail_threshold / self.mean) >= -6 * spread - spread**2 / 2

    @property
    def log_deviation(self) -> float:
        """σ of the lognormal with this mean and variation."""
        return math.sqrt(math.log1p(self.variation**2))

    @property
    def expected_cost(self) -> float:
        """The mean of a claim, tail included."""
        if not self.tail_probability:
            return self.mean
        from alm_engine.claims.severity import limited_mean  # SciPy is slow to import.

        return float(limited_mean(self, self.tail_limit))


class ClaimsInflation(Section):
    """A year's claims inflation is beta × CPI inflation + excess + basis noise."""

    beta: float = param(
        0.0,
        "Share of CPI",
        "Claims inflation for each point of consumer price inflation (β).",
        unit="%",
        low=0,
        high=3,
        french="élasticité à l'inflation",
    )
    correlation: float = param(
        1.0,
        "Correlation with CPI",
        "Correlation of yearly claims inflation with CPI inflation; below 100% it adds basis risk.",
        unit="%",
        low=0.1,
        high=1,
        french="risque de base",
    )
    excess: float = param(
        0.0,
        "Excess inflation",
        "Yearly claims inflation on top of the share of CPI.",
        unit="%",
        low=-0.1,
        high=0.2,
        french="surinflation",
    )

    def expected(self, cpi_inflation: float) -> float:
        return max(self.beta * cpi_inflation + self.excess, LOWEST_INFLATION)

    def basis_volatility(self, cpi_volatility: float) -> float:
        """The standard deviation of the noise that gives the target correlation."""
        return self.beta * cpi_volatility * math.sqrt(1 / self.correlation**2 - 1)


class Reinsurance(Section):
    """The excess of loss applies first, and the quota share to what it leaves."""

    quota_share: float = param(
        0.0,
        "Quota share",
        "Share of premium and claims ceded; the retention is the rest.",
        unit="%",
        low=0,
        high=1,
        french="taux de cession en quote-part",
    )
    quota_share_change: float = param(
        0.0,
        "Change in quota share",
        "Added to the quota share for business written from year 1.",
        unit="%",
        low=-1,
        high=1,
    )
    commission: float = param(
        0.2,
        "Commission",
        "Share of the premium ceded in quota share that the reinsurer pays back.",
        unit="%",
        low=0,
        high=1,
        french="commission de réassurance",
    )
    excess_priority: float = param(
        1e6,
        "Excess of loss priority",
        "Cost of a claim, at opening prices, above which the excess of loss pays.",
        unit="€m",
        low=0,
        high=MAX_COST,
        french="priorité",
    )
    excess_limit: float = param(
        0.0,
        "Excess of loss limit",
        "Most that the excess of loss pays on one claim; 0 for no cover.",
        unit="€m",
        low=0,
        high=MAX_COST,
        french="portée",
    )
    excess_loading: float = param(
        0.3,
        "Excess of loss loading",
        "Price of the cover over its expected recoveries, less one.",
        unit="%",
        low=-0.5,
        high=10,
        french="chargement",
    )
    rating: Literal["AAA", "AA", "A", "BBB", "BB", "B"] = param(
        "A",
        "Reinsurer's rating",
        "Sets the capital for the reinsurer's default.",
        french="notation",
    )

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
