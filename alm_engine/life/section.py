"""The life business of a Study. With no model points, there is none."""

import builtins
from typing import Literal, Self

from pydantic import model_validator

from alm_engine.life.assets import Assets, CreditingPolicy
from alm_engine.life.contracts import (
    MAX_YEARS,
    AnnuityPoint,
    Behaviour,
    Product,
    SavingsPoint,
)
from alm_engine.life.tables import Mortality
from alm_engine.section import Section, param
from alm_engine.shock import Shock

MAX_POINTS = 10_000
MAX_ALLOCATIONS = 2000


class Accounts(Section):
    """The opening statutory balance sheet, beside the provisions of the model points."""

    equity: float = param(0.0, "Equity", "€m", 0, 1e12, french="capitaux propres")
    """Statutory equity; read only if the assets are resized."""
    profit_reserve: float = param(0.0, "Profit-sharing reserve", "€m", 0, 1e12, french="PPB")
    """Owed to policyholders, evenly spread by age."""
    capitalisation_reserve: float = param(
        0.0, "Capitalisation reserve", "€m", 0, 1e12, french="réserve de capitalisation"
    )
    """Past gains on bond sales."""
    liquidity_provision: float = param(0.0, "Liquidity provision", "€m", 0, 1e12, french="PRE")
    """Held against losses on assets other than bonds."""
    book_yield: float = param(0.029, "Last book yield", "%", -0.1, 0.2, french="TRC")
    """Last year's book yield."""


class Valuation(Section):
    risk_margin: Literal["revaluation", "proportional", "duration"] = param(
        "revaluation", "SCR run-off"
    )
    """How future SCRs are found, for the risk margin and PVSCR."""
    run_off_step: int = param(5, "Revaluation step", "years", 1, 10)
    """Years between revaluations once past the first step."""
    run_off_scenarios: int = param(256, "Run-off scenarios", "count", 1, 1024)
    """Paths of each revaluation."""
    capital_held: float = param(1.0, "Capital held", "%", 0, 5)
    """Required capital, as a share of the SCR."""
    non_hedgeable_cost: float = param(
        0.04, "Cost of non-hedgeable risk", "%", 0, 0.2, french="CNHR"
    )
    """Yearly charge on its capital."""
    new_business: SavingsPoint = param(
        SavingsPoint(name="New business", policies=0, age=50, premium_years=1), "New business"
    )
    """The premiums whose margin is measured; they are in no other figure."""


class Outlook(Section):
    """The real-world projection. The adverse scenario strikes in the first year, and lasts."""

    years: int = param(15, "Years", "years", 1, 60)
    """Length of the real-world projection."""
    rates: float = param(-0.02, "Adverse rates", "bp", -0.1, 0.1)
    """Move of the whole curve."""
    equity: float = param(-0.25, "Adverse equity", "%", -0.95, 1)
    """Move of share prices."""
    property: float = param(-0.15, "Adverse property", "%", -0.95, 1)
    """Move of property prices."""
    spreads: float = param(0.01, "Adverse spreads", "bp", -0.02, 0.1)
    """Move of corporate spreads."""
    risk_premium: float = param(0.0, "Adverse risk premium", "%", 0, 1)
    """Share of risk premiums still earned afterwards."""

    @builtins.property
    def shock(self) -> Shock:
        moves = self.model_dump(include={"rates", "equity", "property", "spreads"})
        return Shock(name="Adverse scenario", **moves)


def _shares(default: tuple[float, ...], title: str) -> tuple[float, ...]:
    return param(default, title, "%", 0, 1, about=f"Shares of {title.lower()} to try.")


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
    outer: int = param(2000, "Outer paths", "count", 200, 20000)
    """Real-world paths of the first year."""
    inner: int = param(64, "Inner paths", "count", 16, 512)
    """Risk-neutral paths after each."""
    orsa_years: int = param(5, "ORSA years", "years", 1, 10)
    """Horizon of the coverage distribution."""
    orsa_paths: int = param(1000, "ORSA paths", "count", 200, 10000)
    """Real-world paths of the ORSA."""


class Hedge(Section):
    """Delta hedging of the death floor, in a Black-Scholes market."""

    years: int = param(10, "Years hedged", "years", 1, 30)
    """Deaths covered by the hedge."""
    trades_per_year: int = param(52, "Trades a year", "count", 1, 252)
    """Number of rebalancings a year."""
    cost: float = param(0.001, "Transaction cost", "bp", 0, 0.05)
    """Paid on the units traded."""
    volatility: float = param(0.16, "Volatility", "%", 0, 1)
    """Volatility of the units."""
    risk_free: float = param(0.03, "Risk-free rate", "%", -0.05, 0.2)
    """Flat and continuous."""
    drift: float = param(0.06, "Expected return", "%", -0.3, 0.3)
    """Continuous return of the units."""


class Life(Section):
    horizon: int = param(50, "Horizon", "years", 2, MAX_YEARS)
    """Years projected, after which all is paid out."""
    savings: tuple[SavingsPoint, ...] = param((), "Savings")
    """Savings model points."""
    annuities: tuple[AnnuityPoint, ...] = param((), "Annuities")
    """Annuity model points."""
    product: Product = param(Product(), "Product")
    """Terms and costs common to all policies."""
    behaviour: Behaviour = param(Behaviour(), "Behaviour")
    """Surrenders and switches."""
    mortality: Mortality = param(Mortality(), "Mortality")
    """Tables by age or by generation."""
    accounts: Accounts = param(Accounts(), "Accounts")
    """Opening equity and reserves."""
    assets: Assets = param(Assets(), "Assets")
    """Holdings and their target."""
    policy: CreditingPolicy = param(CreditingPolicy(), "Financial policy")
    """Realising gains and crediting."""
    valuation: Valuation = param(Valuation(), "Valuation")
    """Run-off and embedded value."""
    outlook: Outlook = param(Outlook(), "Outlook")
    """The central and adverse projections."""
    allocations: Allocations = param(Allocations(), "Allocations")
    """Those of the frontier."""
    nested: Nested = param(Nested(), "Nested simulation")
    """One-year SCR and ORSA."""
    hedge: Hedge = param(Hedge(), "Hedge")
    """Hedging of the death floor."""

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        count = len(self.savings) + len(self.annuities)
        if count > MAX_POINTS:
            raise ValueError(f"at most {MAX_POINTS:,} model points, not {count:,}")
        return self
