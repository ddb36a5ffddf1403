"""The life business of a Study. With no model points, there is none."""

import builtins
from typing import Literal, Self

from pydantic import model_validator

from alm_engine.life.assets import Assets, CreditingPolicy
from alm_engine.life.contracts import (
    AnnuityPoint,
    Behaviour,
    Product,
    SavingsPoint,
    amount,
    rate,
    years,
)
from alm_engine.life.tables import Mortality
from alm_engine.section import Section, param
from alm_engine.shock import Shock

MAX_POINTS = 10_000
MAX_ALLOCATIONS = 2000


class Accounts(Section):
    """The opening statutory balance sheet, beside the provisions of the model points."""

    equity: float = amount(
        0.0, "Equity", "Statutory equity; read only if the assets are resized.", "capitaux propres"
    )
    profit_reserve: float = amount(
        0.0, "Profit-sharing reserve", "Owed to policyholders, evenly spread by age.", "PPB"
    )
    capitalisation_reserve: float = amount(
        0.0, "Capitalisation reserve", "Past gains on bond sales.", "réserve de capitalisation"
    )
    liquidity_provision: float = amount(
        0.0, "Liquidity provision", "Held against losses on assets other than bonds.", "PRE"
    )
    book_yield: float = rate(0.029, "Last book yield", "Last year's book yield.", 0.2, -0.1, "TRC")


class Valuation(Section):
    risk_margin: Literal["revaluation", "proportional", "duration"] = param(
        "revaluation", "SCR run-off", "How future SCRs are found, for the risk margin and PVSCR."
    )
    run_off_step: int = years(
        5, "Revaluation step", "Years between revaluations once past the first step.", 1, 10
    )
    run_off_scenarios: int = param(
        256, "Run-off scenarios", "Paths of each revaluation.", unit="count", low=1, high=1024
    )
    capital_held: float = rate(1.0, "Capital held", "Required capital, as a share of the SCR.", 5)
    non_hedgeable_cost: float = rate(
        0.04, "Cost of non-hedgeable risk", "Yearly charge on its capital.", 0.2, french="CNHR"
    )
    new_business: SavingsPoint = param(
        SavingsPoint(name="New business", policies=0, age=50, premium_years=1),
        "New business",
        "The premiums whose margin is measured; they are in no other figure.",
    )


class Outlook(Section):
    """The real-world projection. The adverse scenario strikes in the first year, and lasts."""

    years: int = years(15, "Years", "Length of the real-world projection.", 1, 60)
    rates: float = param(
        -0.02, "Adverse rates", "Move of the whole curve.", unit="bp", low=-0.1, high=0.1
    )
    equity: float = rate(-0.25, "Adverse equity", "Move of share prices.", 1, -0.95)
    property: float = rate(-0.15, "Adverse property", "Move of property prices.", 1, -0.95)
    spreads: float = param(
        0.01, "Adverse spreads", "Move of corporate spreads.", unit="bp", low=-0.02, high=0.1
    )
    risk_premium: float = rate(
        0.0, "Adverse risk premium", "Share of risk premiums still earned afterwards."
    )

    @builtins.property
    def shock(self) -> Shock:
        moves = self.model_dump(include={"rates", "equity", "property", "spreads"})
        return Shock(name="Adverse scenario", **moves)


def _shares(default: tuple[float, ...], title: str) -> tuple[float, ...]:
    return param(default, title, f"Shares of {title.lower()} to try.", unit="%", low=0, high=1)


class Allocations(Section):
    """The euro fund's frontier tries every combination; the other classes keep their target."""

    equity: tuple[float, ...] = _shares((0.0, 0.04, 0.08, 0.12, 0.16), "Equity")
    property: tuple[float, ...] = _shares((0.0, 0.05, 0.1, 0.15), "Property")
    corporate: tuple[float, ...] = _shares((0.0, 0.2, 0.4), "Corporate bonds")

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        count = len(self.equity) * len(self.property) * len(self.corporate)
        if not 1 <= count <= MAX_ALLOCATIONS:
            raise ValueError(f"from 1 to {MAX_ALLOCATIONS:,} combinations, not {count:,}")
        return self


class Nested(Section):
    outer: int = param(
        2000,
        "Outer paths",
        "Real-world paths of the first year.",
        unit="count",
        low=200,
        high=20000,
    )
    inner: int = param(
        64, "Inner paths", "Risk-neutral paths after each.", unit="count", low=16, high=512
    )
    orsa_years: int = years(5, "ORSA years", "Horizon of the coverage distribution.", 1, 10)
    orsa_paths: int = param(
        1000, "ORSA paths", "Real-world paths of the ORSA.", unit="count", low=200, high=10000
    )


class Hedge(Section):
    """Delta hedging of the death floor, in a Black-Scholes market."""

    years: int = years(10, "Years hedged", "Deaths covered by the hedge.", 1, 30)
    trades_per_year: int = param(
        52, "Trades a year", "Number of rebalancings a year.", unit="count", low=1, high=252
    )
    cost: float = param(
        0.001, "Transaction cost", "Paid on the units traded.", unit="bp", low=0, high=0.05
    )
    volatility: float = rate(0.16, "Volatility", "Volatility of the units.")
    risk_free: float = rate(0.03, "Risk-free rate", "Flat and continuous.", 0.2, -0.05)
    drift: float = rate(0.06, "Expected return", "Continuous return of the units.", 0.3, -0.3)


class Life(Section):
    horizon: int = years(50, "Horizon", "Years projected, after which all is paid out.", 2)
    savings: tuple[SavingsPoint, ...] = param((), "Savings", "Savings model points.")
    annuities: tuple[AnnuityPoint, ...] = param((), "Annuities", "Annuity model points.")
    product: Product = param(Product(), "Product", "Terms and costs common to all policies.")
    behaviour: Behaviour = param(Behaviour(), "Behaviour", "Surrenders and switches.")
    mortality: Mortality = param(Mortality(), "Mortality", "Tables by age or by generation.")
    accounts: Accounts = param(Accounts(), "Accounts", "Opening equity and reserves.")
    assets: Assets = param(Assets(), "Assets", "Holdings and their target.")
    policy: CreditingPolicy = param(
        CreditingPolicy(), "Financial policy", "Realising gains and crediting."
    )
    valuation: Valuation = param(Valuation(), "Valuation", "Run-off and embedded value.")
    outlook: Outlook = param(Outlook(), "Outlook", "The central and adverse projections.")
    allocations: Allocations = param(Allocations(), "Allocations", "Those of the frontier.")
    nested: Nested = param(Nested(), "Nested simulation", "One-year SCR and ORSA.")
    hedge: Hedge = param(Hedge(), "Hedge", "Hedging of the death floor.")

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        count = len(self.savings) + len(self.annuities)
        if count > MAX_POINTS:
            raise ValueError(f"at most {MAX_POINTS:,} model points, not {count:,}")
        return self
