"""The company's own funds and holdings, shared by the frontier, the plan and the capital pages."""

from typing import Literal, Self, get_args

from pydantic import model_validator

from alm_engine.assets.bond import Bond
from alm_engine.section import Section, param

AssetClass = Literal[
    "bonds", "linkers", "equity", "property", "corporate", "corporate_bbb", "high_yield", "cash"
]
ASSET_CLASSES: tuple[AssetClass, ...] = get_args(AssetClass)
CORE_CLASSES = ASSET_CLASSES[:4]
CREDIT_RATINGS: dict[AssetClass, str] = {
    "corporate": "A",
    "corporate_bbb": "BBB",
    "high_yield": "BB",
}
MAX_MATURITY = 40
MAX_BONDS = 5000


def _share(title: str, what: str, french: str = "") -> float:
    return param(
        0.0, title, f"Share of market value in {what}.", unit="%", low=0, high=1, french=french
    )


class Shares(Section):
    """One fraction for each asset class."""

    bonds: float = _share("Government bonds", "fixed-rate government bonds", "OAT")
    linkers: float = _share("Linkers", "inflation-linked government bonds", "OATi")
    equity: float = _share("Equity", "listed shares", "actions")
    property: float = _share("Property", "property", "immobilier")
    corporate: float = _share("Corporate A", "corporate bonds rated A")
    corporate_bbb: float = _share("Corporate BBB", "corporate bonds rated BBB")
    high_yield: float = _share("High yield", "corporate bonds rated BB")
    cash: float = _share("Cash", "cash", "trésorerie")


CLASS_LABELS: dict[str, str] = {
    name: str(Shares.model_fields[name].title) for name in ASSET_CLASSES
}


class Weights(Shares):
    @model_validator(mode="after")
    def _fully_invested(self) -> Self:
        total = sum(dict(self).values())
        if abs(total - 1) > 1e-9:
            raise ValueError(f"the weights must add up to 100%, not {total * 100:.10g}%")
        return self


def _gain(title: str) -> float:
    description = "Market value over book value, less one, at the opening."
    return param(0.0, title, description, unit="%", low=-0.9, high=5, french="PMVL")


class UnrealisedGains(Section):
    bonds: float = _gain("Gain on government bonds")
    linkers: float = _gain("Gain on linkers")
    equity: float = _gain("Gain on equity")
    property: float = _gain("Gain on property")
    corporate: float = _gain("Gain on corporate A")
    corporate_bbb: float = _gain("Gain on corporate BBB")
    high_yield: float = _gain("Gain on high yield")


class Company(Section):
    """Opening assets at book value are equity, capitalisation reserve and provisions."""

    equity: float = param(
        235e6,
        "Opening equity",
        "Statutory shareholders' equity at the opening.",
        unit="€m",
        low=0,
        high=1e12,
        french="capitaux propres",
    )
    capitalisation_reserve: float = param(
        0.0,
        "Capitalisation reserve",
        "Opening reserve of gains on bond sales, held on top of equity.",
        unit="€m",
        low=0,
        high=1e12,
        french="réserve de capitalisation",
    )
    tax_rate: float = param(
        0.25, "Tax rate", "Corporate tax on the result.", unit="%", low=0, high=0.9, french="IS"
    )
    weights: Weights = param(
        Weights(bonds=0.8, linkers=0.05, equity=0.1, property=0.05),
        "Current allocation",
        "The allocation the company holds.",
    )
    held: Shares = param(
        Shares(),
        "Allocation in the opening accounts",
        "What was held before the current allocation was adopted, or all zeros if the same; the "
        "trade is made on the first day, and its gains count in the first year's result.",
    )
    unrealised_gains: UnrealisedGains = param(
        UnrealisedGains(), "Unrealised gains", "Opening gains by asset class.", french="PMVL"
    )
    bond_duration: float = param(
        4.0,
        "Bond duration",
        "Duration of the government bonds, held at the opening and targeted afterwards.",
        unit="years",
        low=0,
        high=30,
    )
    linker_duration: float = param(
        10.0,
        "Linker duration",
        "Maturity of the zero-coupon linker held at the opening, and of each new issue.",
        unit="years",
        low=0.5,
        high=MAX_MATURITY,
        french="OATi",
    )
    bonds: tuple[Bond, ...] = param(
        (),
        "Bond holdings",
        "Bonds line by line; they give the bond classes their maturities, gains and issuers, "
        "while the weights give their size.",
    )

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if len(self.bonds) > MAX_BONDS:
            raise ValueError(f"at most {MAX_BONDS:,} bonds, not {len(self.bonds):,}")
        held = sum(dict(self.held).values())
        if held and abs(held - 1) > 1e-9:
            raise ValueError(f"held must add up to 100% or be all zeros, not {held * 100:.10g}%")
        return self
