"""The life company's holdings and the rules by which they are managed."""

from typing import Any, Literal, Self

from pydantic import model_validator

from alm_engine.assets.bond import Bond
from alm_engine.assets.by_class import Shares
from alm_engine.assets.classes import AssetClass, IndexMix
from alm_engine.assets.holding import MAX_HOLDINGS, Holding
from alm_engine.assets.section import MAX_BONDS
from alm_engine.section import Section, param

Rating = Literal["AAA", "AA", "A", "BBB", "BB", "B"]


class TargetAllocation(Shares):
    """Government bonds take the rest, so their share is checked if it is given and never stored."""

    @classmethod
    def _read(cls, values: dict[str, Any]) -> dict[str, Any]:
        others = {key: share for key, share in super()._read(values).items() if key != "bonds"}
        total = sum(x for x in others.values() if isinstance(x, int | float) and 0 <= x <= 1)
        if total > 1 + 1e-9:
            raise ValueError(f"the target shares add up to {total * 100:.10g}%, more than 100%")
        given = values.get("bonds", 1 - total)
        if not (isinstance(given, int | float) and abs(given + total - 1) <= 1e-6):
            raise ValueError(
                f"government bonds take the {(1 - total) * 100:.6g}% that the other classes "
                "leave. Leave out 'bonds', or change the others"
            )
        return others

    def __getitem__(self, key: str) -> float:
        return max(1 - self.total, 0.0) if key == "bonds" else super().__getitem__(key)


class UnitFund(Section):
    """The mix behind the units, restored each year."""

    equity: float = param(0.55, "Equity in units", "%", 0, 1)
    """Share of listed shares; bonds take the rest."""
    property: float = param(0.1, "Property in units", "%", 0, 1)
    """Share of property; bonds take the rest."""
    rating: Rating = param("A", "Rating in units")
    """Rating of the corporate bonds in the units."""

    @model_validator(mode="after")
    def _at_most_everything(self) -> Self:
        if self.equity + self.property > 1 + 1e-9:
            raise ValueError("equity and property in the units add up to more than 100%")
        return self

    def as_class(self) -> AssetClass:
        bonds = max(1 - self.equity - self.property, 0.0)
        mix = IndexMix(equity=self.equity, property=self.property, credit=bonds)
        return AssetClass(
            label="Units", model="mix", follows=mix, rating=self.rating, treatment="look_through"
        )


class Assets(Section):
    bonds: tuple[Bond, ...] = param((), "Bonds")
    """Bonds line by line."""
    bond_prices: Literal["curve", "market_values"] = param("curve", "Bond prices")
    """Price each bond from the curve and its spread, or take its stated market value."""
    holdings: tuple[Holding, ...] = param((), "Holdings")
    """Other assets line by line."""
    cash: float = param(0.0, "Cash", "€m", 0, 1e12, french="trésorerie")
    """Cash at the opening."""
    scale_to_liabilities: bool = param(False, "Scale to liabilities")
    """Resize all assets to match provisions and equity; otherwise equity is what they leave."""
    strategy: Literal["move_now", "move_gradually", "keep"] = param("keep", "Strategy")
    """Trade into the target before the valuation, move to it year by year, or keep today's mix."""
    target: TargetAllocation = param(TargetAllocation(), "Target allocation")
    """Shares of the euro fund's market value, by class; government bonds take the rest."""
    rebalancing: float = param(0.5, "Rebalancing speed", "%", 0, 1)
    """Share of the gap to the target closed each year."""
    reinvestment_maturity: int = param(10, "Reinvestment", "years", 1, 40)
    """Maturity of bonds bought, but for fixed-rate classes with a duration."""
    impairment_threshold: float = param(0.2, "Impairment threshold", "%", 0, 1, french="PDD")
    """Fall below cost that impairs a holding."""
    first_purchase_income: Shares = param(Shares(), "Income of new classes")
    """Income of a class that the fund buys while it holds none; 0 takes the class's own."""
    units: UnitFund = param(UnitFund(), "Unit-linked fund")
    """The assets behind the units."""

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        for name, limit in (("bonds", MAX_BONDS), ("holdings", MAX_HOLDINGS)):
            if len(getattr(self, name)) > limit:
                raise ValueError(f"at most {limit:,} {name}, not {len(getattr(self, name)):,}")
        for line in self.holdings:
            if line.kind in ("bonds", "linkers"):
                raise ValueError(f"the class '{line.kind}' is held bond by bond, not as a holding")
        return self

    @property
    def is_empty(self) -> bool:
        held = any(x.nominal for x in self.bonds) or any(x.market_value for x in self.holdings)
        return not (held or self.cash)

    @property
    def keeps_mix(self) -> bool:
        """A fund that starts empty has no mix to keep, and follows its target."""
        return self.strategy == "keep" and not self.is_empty

    @property
    def targeted(self) -> set[str]:
        """The classes that the target names or, where the mix is kept, that a line names."""
        if not self.keeps_mix:
            return {key for key, share in self.target if share}
        named = {bond.asset_class for bond in self.bonds if bond.nominal}
        return named - {""} | {line.kind for line in self.holdings if line.market_value}


class CreditingPolicy(Section):
    """How much income is shown, and how much of it is credited."""

    gain_bands: tuple[float, float] = param((0.05, 0.2), "Gain bands", "%", 0, 10, french="PMVL")
    """Unrealised gain over book value, on assets other than bonds, that opens each band."""
    gains_realised: tuple[float, float] = param((0.05, 0.25), "Gains realised", "%", 0, 1)
    """Share of the gain realised each year in those bands."""
    yield_corridor: float = param(0.002, "Book-yield corridor", "%", 0, 1, french="TRC")
    """Gains are steered to keep the book yield this close to last year's."""
    smoothing: float = param(0.5, "Rate smoothing", "%", 0, 1, french="taux cible")
    """Weight of last year's rate in the target rate; the rate savers expect has the rest."""
    legal_minimum: bool = param(True, "Legal profit share")
    """Share at least 85% of financial and 90% of technical profit."""
    reserve_ceiling: float = param(0.08, "PPB ceiling", "%", 0, 1)
    """Share of the provisions above which the PPB is credited at once."""
    reserve_years: int = param(8, "PPB limit", "years", 1, 15)
    """Years within which the PPB is credited."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.gain_bands[0] > self.gain_bands[1]:
            raise ValueError("the second gain band must not open below the first")
        return self
