"""The company's own funds and holdings, shared by the frontier, the plan and the capital pages."""

from typing import Self

from pydantic import model_validator

from alm_engine.assets.bond import Bond
from alm_engine.assets.by_class import UnrealisedGains, Weights
from alm_engine.assets.classes import built_in
from alm_engine.section import Section, param

# TEMPORARY: what still reads these sees the built-in classes only. Use the study's table.
ASSET_CLASSES = tuple(built_in())
CLASS_LABELS = {key: row.label for key, row in built_in().items()}
CREDIT_RATINGS = {key: row.rating for key, row in built_in().items() if row.is_credit}
MAX_MATURITY = 40
MAX_BONDS = 5000


class Company(Section):
    """Opening assets at book value are equity, capitalisation reserve and provisions."""

    equity: float = param(
        0.0,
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
        Weights(),
        "Current allocation",
        "The allocation the company holds.",
    )
    held: Weights = param(
        Weights(),
        "Allocation in the opening accounts",
        "What was held before the current allocation was adopted, or all zeros if the same; the "
        "trade is made on the first day, and its gains count in the first year's result.",
    )
    unrealised_gains: UnrealisedGains = param(
        UnrealisedGains(),
        "Unrealised gains",
        "Market value over book value, less one, at the opening.",
        french="PMVL",
    )
    priced_at_shift: float = param(
        0.0,
        "Shift in the stated values",
        "The market.curve.shift at which the gains and market values are stated; any other "
        "reprices the assets.",
        unit="bp",
        low=-1,
        high=1,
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
        return self
