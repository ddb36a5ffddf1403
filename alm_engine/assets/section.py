"""The company's own funds and holdings, shared by the frontier, the plan and the capital pages."""

from typing import Self

from pydantic import model_validator

from alm_engine.assets.bond import Bond
from alm_engine.assets.by_class import UnrealisedGains, Weights
from alm_engine.section import Section, param

MAX_MATURITY = 40
MAX_BONDS = 5000


class Company(Section):
    """Opening assets at book value are equity, capitalisation reserve and provisions."""

    equity: float = param(0.0, "Opening equity", "€m", 0, 1e12, french="capitaux propres")
    """Statutory shareholders' equity at the opening."""
    capitalisation_reserve: float = param(
        0.0, "Capitalisation reserve", "€m", 0, 1e12, french="réserve de capitalisation"
    )
    """Opening reserve of gains on bond sales, held on top of equity."""
    tax_rate: float = param(0.25, "Tax rate", "%", 0, 0.9, french="IS")
    """Corporate tax on the result."""
    weights: Weights = param(Weights(), "Current allocation")
    """The allocation the company holds."""
    held: Weights = param(Weights(), "Allocation in the opening accounts")
    """What was held before the current allocation was adopted, or all zeros if the same; the trade
    is made on the first day, and its gains count in the first year's result."""
    unrealised_gains: UnrealisedGains = param(UnrealisedGains(), "Unrealised gains", french="PMVL")
    """Market value over book value, less one, at the opening."""
    priced_at_shift: float = param(0.0, "Shift in the stated values", "bp", -1, 1)
    """The market.curve.shift at which the gains and market values are stated; any other reprices
    the assets."""
    bond_duration: float = param(4.0, "Bond duration", "years", 0, 30)
    """Duration of the government bonds, held at the opening and targeted afterwards."""
    linker_duration: float = param(
        10.0, "Linker duration", "years", 0.5, MAX_MATURITY, french="OATi"
    )
    """Maturity of the zero-coupon linker held at the opening, and of each new issue."""
    bonds: tuple[Bond, ...] = param((), "Bond holdings")
    """Bonds line by line; they give the bond classes their maturities, gains and issuers, while the
    weights give their size."""

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if len(self.bonds) > MAX_BONDS:
            raise ValueError(f"at most {MAX_BONDS:,} bonds, not {len(self.bonds):,}")
        return self
