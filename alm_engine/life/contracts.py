"""The policies in force, their terms and how policyholders behave."""

from typing import Any, Literal, Self

from pydantic import model_validator

from alm_engine.section import Section, param

Sex = Literal["male", "female"]
MAX_YEARS = 100


def rate(
    default: float, title: str, description: str, high: float = 1, low: float = 0, french: str = ""
) -> Any:
    return param(default, title, description, unit="%", low=low, high=high, french=french)


def amount(default: Any, title: str, description: str, french: str = "") -> Any:
    return param(default, title, description, unit="€m", low=0, high=1e12, french=french)


def years(default: Any, title: str, description: str, low: int = 0, high: int = MAX_YEARS) -> Any:
    return param(default, title, description, unit="years", low=low, high=high)


def _policies() -> Any:
    return param(1.0, "Policies", "Number of policies.", unit="count", low=0, high=1e9)


class SavingsPoint(Section):
    """Similar savings policies. Amounts are totals for the group."""

    name: str = param("", "Name", "Label of the model point.")
    policies: float = _policies()
    age: int = years(..., "Age", "Age at the valuation date.", high=120)
    sex: Sex = param("male", "Sex", "Chooses the mortality table.")
    seniority: int = years(0, "Seniority", "Years since the policies were taken out.")
    euro: float = amount(0.0, "Euro account", "Savings in the euro fund.", "PM euro")
    unit_linked: float = amount(0.0, "Unit-linked account", "Savings in units.", "PM UC")
    floor: float = rate(
        1.0, "Floor", "Amount guaranteed on the units, over their value today.", 10, 0, "plancher"
    )
    guaranteed_rate: float = rate(
        0.0, "Guaranteed rate", "Least rate credited, net of the loading.", 0.1, -0.05, "TMG"
    )
    guarantee_years: int = years(
        MAX_YEARS, "Guarantee term", "Years after which a positive guaranteed rate falls to zero."
    )
    last_rate: float = rate(
        0.026, "Last rate credited", "Net rate credited last year.", 0.2, -0.05, "taux servi"
    )
    euro_loading: float = rate(0.007, "Euro loading", "Yearly charge on the euro account.", 0.05)
    unit_loading: float = rate(
        0.011, "Unit loading", "Yearly charge on the units, fund rebates included.", 0.05
    )
    premium: float = amount(0.0, "Premium", "Paid at the start of each year by those in force.")
    premium_years: int = years(MAX_YEARS, "Premium term", "Number of premiums still to come.")
    premium_unit_share: float = rate(0.0, "Units in premium", "Share of premiums put into units.")
    premium_loading: float = rate(0.02, "Premium loading", "Charge on each premium.", 0.2)
    term: int = years(MAX_YEARS, "Term", "Years until the policies mature.", low=1)


class AnnuityPoint(Section):
    """Similar life annuities, backed by the euro fund."""

    name: str = param("", "Name", "Label of the model point.")
    policies: float = _policies()
    age: int = years(..., "Age", "Age at the valuation date.", high=120)
    sex: Sex = param("male", "Sex", "Chooses the mortality table.")
    annuity: float = amount(..., "Annuity", "Total paid a year to the group.", "arrérages")
    technical_rate: float = rate(
        0.0, "Technical rate", "Rate at which the provision is discounted.", 0.1, -0.02
    )
    loading: float = rate(0.02, "Loading", "Provided for expenses, on each payment.", 0.2)
    deferral: int = years(0, "Deferral", "Years before payments start.")
    reversion: float = rate(
        0.0, "Reversion", "Share paid on to a surviving spouse.", french="réversion"
    )
    spouse_age: int = years(65, "Spouse's age", "Used where there is a reversion.", high=120)
    spouse_sex: Sex = param("female", "Spouse's sex", "Used where there is a reversion.")


class Product(Section):
    profit_share: float = rate(
        0.85,
        "Profit share",
        "Contractual share of the book yield owed to savers, before the loading.",
        french="taux de PB",
    )
    extra_guarantee: float = rate(
        0.0, "Extra guarantee", "Added to every guaranteed rate.", 0.05, -0.05, "TMG"
    )
    floor: Literal["none", "death", "all_exits"] = param(
        "none",
        "Unit-linked floor",
        "When the units pay at least their floor.",
        french="garantie plancher",
    )
    ratchet: bool = param(
        False, "Ratchet", "The floor rises to the highest year-end value.", french="cliquet"
    )
    floor_end_age: int = years(80, "End of the floor", "Age at which the floor stops.", high=130)
    indexation: float = rate(
        0.0,
        "Annuity indexation",
        "Share of inflation granted to annuities, where it exceeds their technical rate.",
        2,
    )
    surrender_penalty: float = rate(0.0, "Surrender penalty", "Kept on surrenders.", 0.1)
    premium_commission: float = rate(0.015, "Premium commission", "Paid on each premium.", 0.2)
    euro_commission: float = rate(0.0025, "Euro commission", "Paid yearly on euro accounts.", 0.05)
    unit_commission: float = rate(0.004, "Unit commission", "Paid yearly on the units.", 0.05)
    policy_expense: float = param(
        45.0, "Expense per policy", "Yearly cost at today's prices.", unit="€", low=0, high=1e5
    )
    provision_expense: float = rate(
        0.001, "Expense on provisions", "Yearly cost of managing the provisions' assets.", 0.05
    )
    excess_inflation: float = rate(
        0.0, "Expense inflation", "Growth of the expense per policy above CPI.", 0.1, -0.05
    )


class Behaviour(Section):
    """The dynamic defaults are midway between the two bounds of the ACPR's 2013 guidance."""

    surrenders: tuple[float, ...] = param(
        (0.02, 0.02, 0.02, 0.02, 0.03, 0.03, 0.03, 0.03, 0.07, 0.05, 0.04),
        "Total surrenders",
        "Yearly rate by seniority from 0; the last holds afterwards.",
        unit="%",
        low=0,
        high=1,
        french="rachats totaux",
    )
    euro_withdrawals: float = rate(
        0.025, "Euro partial surrenders", "Share of euro accounts withdrawn each year."
    )
    unit_withdrawals: float = rate(
        0.015, "Unit partial surrenders", "Share of units withdrawn each year."
    )
    switches_to_units: float = rate(
        0.01, "Switches to units", "Share of euro accounts moved each year.", french="arbitrages"
    )
    switches_to_euro: float = rate(
        0.01, "Switches to euro", "Share of units moved each year.", french="arbitrages"
    )
    competitor_margin: float = rate(
        0.005, "Competitors' margin", "Savers expect the ten-year rate less this.", 0.1, -0.1
    )
    most_extra_lapses: float = rate(
        0.30,
        "Most extra lapses",
        "Dynamic lapses when the rate credited lags most.",
        french="RCmax",
    )
    most_lapses_avoided: float = rate(
        0.05, "Most lapses avoided", "Fall in lapses when it leads most.", french="−RCmin"
    )
    gaps: tuple[float, float, float, float] = param(
        (-0.05, -0.01, 0.01, 0.03),
        "Lapse corridor",
        "Gaps to the rate expected at which lapses peak, start, start to fall and bottom out.",
        unit="%",
        low=-0.2,
        high=0.2,
        french="α, β, γ, δ",
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        alpha, beta, gamma, delta = self.gaps
        if not (alpha + 1e-6 <= beta <= gamma <= delta - 1e-6):
            raise ValueError("the lapse corridor's gaps must rise: α < β ≤ γ < δ")
        if not 1 <= len(self.surrenders) <= MAX_YEARS:
            raise ValueError(f"surrenders needs from 1 to {MAX_YEARS} rates")
        return self
