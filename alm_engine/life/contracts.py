"""The policies in force, their terms and how policyholders behave."""

from typing import Any, Literal, Self

from pydantic import model_validator

from alm_engine.section import Section, param

Sex = Literal["male", "female"]
MAX_YEARS = 100


def _policies() -> Any:
    return param(1.0, "Policies", "count", 0, 1e9, about="Number of policies.")


class SavingsPoint(Section):
    """Similar savings policies. Amounts are totals for the group."""

    name: str = param("", "Name")
    """Label of the model point."""
    policies: float = _policies()
    age: int = param(..., "Age", "years", 0, 120)
    """Age at the valuation date."""
    sex: Sex = param("male", "Sex")
    """Chooses the mortality table."""
    seniority: int = param(0, "Seniority", "years", 0, MAX_YEARS)
    """Years since the policies were taken out."""
    euro: float = param(0.0, "Euro account", "€m", 0, 1e12, french="PM euro")
    """Savings in the euro fund."""
    unit_linked: float = param(0.0, "Unit-linked account", "€m", 0, 1e12, french="PM UC")
    """Savings in units."""
    floor: float = param(1.0, "Floor", "%", 0, 10, french="plancher")
    """Amount guaranteed on the units, over their value today."""
    guaranteed_rate: float = param(0.0, "Guaranteed rate", "%", -0.05, 0.1, french="TMG")
    """Least rate credited, net of the loading."""
    guarantee_years: int = param(MAX_YEARS, "Guarantee term", "years", 0, MAX_YEARS)
    """Years after which a positive guaranteed rate falls to zero."""
    last_rate: float = param(0.026, "Last rate credited", "%", -0.05, 0.2, french="taux servi")
    """Net rate credited last year."""
    euro_loading: float = param(0.007, "Euro loading", "%", 0, 0.05)
    """Yearly charge on the euro account."""
    unit_loading: float = param(0.011, "Unit loading", "%", 0, 0.05)
    """Yearly charge on the units, fund rebates included."""
    premium: float = param(0.0, "Premium", "€m", 0, 1e12)
    """Paid at the start of each year by those in force."""
    premium_years: int = param(MAX_YEARS, "Premium term", "years", 0, MAX_YEARS)
    """Number of premiums still to come."""
    premium_unit_share: float = param(0.0, "Units in premium", "%", 0, 1)
    """Share of premiums put into units."""
    premium_loading: float = param(0.02, "Premium loading", "%", 0, 0.2)
    """Charge on each premium."""
    term: int = param(MAX_YEARS, "Term", "years", 1, MAX_YEARS)
    """Years until the policies mature."""


class AnnuityPoint(Section):
    """Similar life annuities, backed by the euro fund."""

    name: str = param("", "Name")
    """Label of the model point."""
    policies: float = _policies()
    age: int = param(..., "Age", "years", 0, 120)
    """Age at the valuation date."""
    sex: Sex = param("male", "Sex")
    """Chooses the mortality table."""
    annuity: float = param(..., "Annuity", "€m", 0, 1e12, french="arrérages")
    """Total paid a year to the group."""
    technical_rate: float = param(0.0, "Technical rate", "%", -0.02, 0.1)
    """Rate at which the provision is discounted."""
    loading: float = param(0.02, "Loading", "%", 0, 0.2)
    """Provided for expenses, on each payment."""
    deferral: int = param(0, "Deferral", "years", 0, MAX_YEARS)
    """Years before payments start."""
    reversion: float = param(0.0, "Reversion", "%", 0, 1, french="réversion")
    """Share paid on to a surviving spouse."""
    spouse_age: int = param(65, "Spouse's age", "years", 0, 120)
    """Used where there is a reversion."""
    spouse_sex: Sex = param("female", "Spouse's sex")
    """Used where there is a reversion."""


class Product(Section):
    profit_share: float = param(0.85, "Profit share", "%", 0, 1, french="taux de PB")
    """Contractual share of the book yield owed to savers, before the loading."""
    extra_guarantee: float = param(0.0, "Extra guarantee", "%", -0.05, 0.05, french="TMG")
    """Added to every guaranteed rate."""
    floor: Literal["none", "death", "all_exits"] = param(
        "none", "Unit-linked floor", french="garantie plancher"
    )
    """When the units pay at least their floor."""
    ratchet: bool = param(False, "Ratchet", french="cliquet")
    """The floor rises to the highest year-end value."""
    floor_end_age: int = param(80, "End of the floor", "years", 0, 130)
    """Age at which the floor stops."""
    indexation: float = param(0.0, "Annuity indexation", "%", 0, 2)
    """Share of inflation granted to annuities, where it exceeds their technical rate."""
    surrender_penalty: float = param(0.0, "Surrender penalty", "%", 0, 0.1)
    """Kept on surrenders."""
    premium_commission: float = param(0.015, "Premium commission", "%", 0, 0.2)
    """Paid on each premium."""
    euro_commission: float = param(0.0025, "Euro commission", "%", 0, 0.05)
    """Paid yearly on euro accounts."""
    unit_commission: float = param(0.004, "Unit commission", "%", 0, 0.05)
    """Paid yearly on the units."""
    policy_expense: float = param(45.0, "Expense per policy", "€", 0, 1e5)
    """Yearly cost at today's prices."""
    provision_expense: float = param(0.001, "Expense on provisions", "%", 0, 0.05)
    """Yearly cost of managing the provisions' assets."""
    excess_inflation: float = param(0.0, "Expense inflation", "%", -0.05, 0.1)
    """Growth of the expense per policy above CPI."""


class Behaviour(Section):
    """The dynamic defaults are midway between the two bounds of the ACPR's 2013 guidance."""

    surrenders: tuple[float, ...] = param(
        (0.02, 0.02, 0.02, 0.02, 0.03, 0.03, 0.03, 0.03, 0.07, 0.05, 0.04),
        "Total surrenders",
        "%",
        0,
        1,
        french="rachats totaux",
    )
    """Yearly rate by seniority from 0; the last holds afterwards."""
    euro_withdrawals: float = param(0.025, "Euro partial surrenders", "%", 0, 1)
    """Share of euro accounts withdrawn each year."""
    unit_withdrawals: float = param(0.015, "Unit partial surrenders", "%", 0, 1)
    """Share of units withdrawn each year."""
    switches_to_units: float = param(0.01, "Switches to units", "%", 0, 1, french="arbitrages")
    """Share of euro accounts moved each year."""
    switches_to_euro: float = param(0.01, "Switches to euro", "%", 0, 1, french="arbitrages")
    """Share of units moved each year."""
    competitor_margin: float = param(0.005, "Competitors' margin", "%", -0.1, 0.1)
    """Savers expect the ten-year rate less this."""
    most_extra_lapses: float = param(0.30, "Most extra lapses", "%", 0, 1, french="RCmax")
    """Dynamic lapses when the rate credited lags most."""
    most_lapses_avoided: float = param(0.05, "Most lapses avoided", "%", 0, 1, french="−RCmin")
    """Fall in lapses when it leads most."""
    gaps: tuple[float, float, float, float] = param(
        (-0.05, -0.01, 0.01, 0.03), "Lapse corridor", "%", -0.2, 0.2, french="α, β, γ, δ"
    )
    """Gaps to the rate expected at which lapses peak, start, start to fall and bottom out."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        alpha, beta, gamma, delta = self.gaps
        if not (alpha + 1e-6 <= beta <= gamma <= delta - 1e-6):
            raise ValueError("the lapse corridor's gaps must rise: α < β ≤ γ < δ")
        if not 1 <= len(self.surrenders) <= MAX_YEARS:
            raise ValueError(f"surrenders needs from 1 to {MAX_YEARS} rates")
        return self
