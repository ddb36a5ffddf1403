"""The management rules of the non-life fund, and the search for its frontier."""

from typing import Literal, Self

from pydantic import model_validator

from alm_engine.assets.by_class import Ceilings, Shares, Weights
from alm_engine.assets.classes import ClassKey
from alm_engine.assets.section import MAX_MATURITY
from alm_engine.section import Section, param

RiskMeasure = Literal["sd", "var", "tvar", "default_probability", "scr", "coverage"]
MAX_HORIZON = 50


class Caps(Section):
    notional: float = param(0.0, "Cap notional", "€m", 0, 1e12)
    """Amount covered by caps on the six-month rate; zero means no programme."""
    strike: float = param(0.04, "Cap strike", "%", -0.05, 0.3)
    """Rate above which the caps pay."""
    term: int = param(5, "Cap term", "years", 1, 20)
    """Each cap is renewed when it ends."""
    volatility: float = param(0.008, "Cap volatility", "bp", 0, 0.05)
    """Normal volatility at which caps are bought and valued."""


class Fund(Section):
    horizon: int = param(15, "Horizon", "years", 3, MAX_HORIZON)
    """Length of the projection."""
    discounting: Literal["cash_account", "fund_return"] = param("cash_account", "Discounting")
    """Whether dividends are discounted at the short rate or at the fund's own return."""
    cost_of_capital: float = param(0.0, "Cost of capital", "%", 0, 0.3)
    """Yearly charge on each path's Solvency II capital, taken off shareholder value."""
    tax_final_gains: bool = param(True, "Tax the final gains")
    """Whether gains still unrealised at the horizon count net of their tax."""
    bond_sales: Literal["lowest_gain_first", "pro_rata"] = param("lowest_gain_first", "Bond sales")
    """Which bonds of a maturity stratum are sold."""
    strata: tuple[float, ...] = param(
        (1.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0), "Maturity strata", "years", 0.5, MAX_MATURITY
    )
    """Maturities that divide the ladder into bands, each rebalanced to its share."""
    durations: tuple[float, ...] = param((), "Duration by year", "years", 0, 30)
    """Target bond duration in years 1, 2 and so on, the last holding afterwards; if empty, the
    company's bond duration."""
    glide: tuple[float, ...] = param((), "Glide path", "%", 0, 1)
    """How far the target weights have moved to the glide destination in years 1, 2 and so on, the
    last holding afterwards."""
    glide_to: Weights = param(Weights.model_validate({"bonds": 1.0}), "Glide destination")
    """The weights that the glide path leads to."""
    linker_issue_interval: int = param(2, "Linker issue interval", "years", 1, 20)
    """Time between new linker issues; purchases go to the latest."""
    capitalisation_reserve: bool = param(
        False, "Use the capitalisation reserve", french="réserve de capitalisation"
    )
    """Whether gains on bond sales go to the reserve, which today binds life insurers only."""
    caps: Caps = param(Caps(), "Interest-rate caps")
    """A programme held on top of the allocation."""

    @model_validator(mode="after")
    def _destination_stated(self) -> Self:
        if not self.glide_to.total:
            raise ValueError("the weights of glide_to must add up to 100%, not 0%")
        return self


class FrontierSearch(Section):
    classes: tuple[ClassKey, ...] = param(
        ("bonds", "linkers", "equity", "property"), "Asset classes"
    )
    """The classes that the allocations may hold; one that is not traded stays as held anyway."""
    step: float = param(0.05, "Grid step", "%", 0.01, 1)
    """Spacing of the weights that are swept."""
    refine: bool = param(False, "Refine to 1%")
    """Whether to search on to 1% weights around the efficient set."""
    minimum: Shares = param(Shares(), "Lowest weights")
    """Lower bound of each class."""
    maximum: Ceilings = param(Ceilings(), "Highest weights")
    """Upper bound of each class."""
    risk_measure: RiskMeasure = param("sd", "Risk measure")
    """The risk that the frontier and the appetite refer to."""
    confidence: float = param(0.99, "Confidence", "%", 0.5, 0.9999)
    """Level of the VaR and TVaR."""
    appetite: float = param(0.1, "Risk appetite", "%", 0, 2)
    """Risk accepted on top of the least possible, as a share of that allocation's mean value."""
    max_default_probability: float = param(0.005, "Default appetite", "%", 0, 1)
    """Default probability accepted when that is the risk measure."""
    min_coverage: float = param(0.0, "Lowest coverage", "%", 0, 10)
    """Opening own funds over SCR that an allocation must reach; zero means no constraint."""
    max_scr: float = param(0.0, "Highest SCR", "€m", 0, 1e12)
    """Opening SCR that an allocation must not exceed; zero means no constraint."""

    @model_validator(mode="after")
    def _feasible(self) -> Self:
        if not self.classes or len(set(self.classes)) < len(self.classes):
            raise ValueError("classes must name at least one asset class, each once")
        if abs(round(1 / self.step) * self.step - 1) > 1e-9:
            raise ValueError(f"step must divide 100%, as 0.05 or 0.1 do, not {self.step:g}")
        lowest, highest = dict(self.minimum), self.maximum
        for name in lowest:
            if lowest[name] > highest[name]:
                raise ValueError(f"the lowest weight of {name} is above its highest")
            if lowest[name] and name not in self.classes:
                raise ValueError(f"{name} has a lowest weight but is not among the classes")
        if sum(lowest.values()) > 1 + 1e-9:
            raise ValueError("the lowest weights add up to more than 100%")
        return self
