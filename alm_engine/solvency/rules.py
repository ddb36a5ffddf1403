"""The parameters of the standard formula. Each rule set is a file in `rule_sets/`."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict

from alm_engine.arrays import Floats
from alm_engine.errors import InputError, suggestion
from alm_engine.solvency.section import RULE_SETS

Row = tuple[float, ...]
Matrix = tuple[Row, ...]


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class ByMaturity(_Table):
    years: Row
    values: Row

    def at(self, maturities: ArrayLike) -> Floats:
        return np.interp(np.asarray(maturities, float), self.years, self.values)


class Tail(_Table):
    last_liquid_before: float
    liquid: Row
    weights: Row
    convergence: float
    ultimate_forward_rate: float
    ultimate_shift: float

    @property
    def knots(self) -> Floats:
        return np.array([self.last_liquid_before, *self.liquid])


class InterestRules(_Table):
    up: ByMaturity
    down: ByMaturity
    up_shift: ByMaturity
    down_shift: ByMaturity
    floor: ByMaturity
    least_rise: float
    least_fall: float
    stops_at_zero: bool
    tail: Tail | None = None


class EquityRules(_Table):
    type1: float
    type2: float
    long_term: float
    infrastructure: float
    infrastructure_adjustment: float
    infrastructure_corporate: float
    infrastructure_corporate_adjustment: float
    corridor: float
    correlation: float


class MarketRules(_Table):
    property: float
    currency: float
    direction: Literal["interest", "total"]
    up: Matrix
    down: Matrix


class SpreadTable(_Table):
    base: Matrix
    slope: Matrix


class SpreadRules(_Table):
    band_starts: Row
    longest_duration: Row
    corporate: SpreadTable
    covered: SpreadTable
    sovereign: SpreadTable


class ConcentrationRules(_Table):
    threshold: Row
    factor: Row
    sovereign: Row
    covered_threshold: float
    property_threshold: float
    property_factor: float


class DefaultRules(_Table):
    probability: Row
    unrated_bank: float
    low_band: float
    high_band: float
    reinsurance_loss: float
    mitigation_share: float
    cash_loss: float
    receivables: float
    overdue: float
    correlation: float


class SegmentRules(_Table):
    premium: float
    reserve: float
    non_proportional: float = 1.0
    regional: bool = True
    health: bool = False


class PremiumReserveRules(_Table):
    lognormal: bool
    non_proportional_needs_cover: bool
    lapse: float
    health_correlation: float
    correlation: Matrix
    segments: dict[str, SegmentRules]


class LifeRules(_Table):
    """Sizes of the shocks, all positive: mortality rises by 15% and falls by 20%."""

    mortality: float
    longevity: float
    expense: float
    expense_inflation: float
    lapse_up: float
    lapse_down: float
    lapse_down_limit: float
    mass_lapse: float
    catastrophe: float


class Correlations(_Table):
    modules: Matrix
    life: Matrix
    health: Matrix
    non_life: Matrix


class OperationalRules(_Table):
    cap: float
    growth: float
    life_premium: float
    non_life_premium: float
    life_provisions: float
    non_life_provisions: float
    unit_linked_expenses: float


class RiskMarginRules(_Table):
    cost_of_capital: float
    taper: float
    least_weight: float


class MinimumRules(_Table):
    lower: float
    upper: float
    floor: float
    liability_floor: float
    life_floor: float
    liability_segments: tuple[str, ...]
    guaranteed: float
    discretionary: float
    unit_linked: float
    other_life: float
    capital_at_risk: float
    segments: dict[str, tuple[float, float]]


class TierLimits(NamedTuple):
    restricted_tier1: float
    tier2_and_3: float
    tier3: float
    mcr_tier2: float


class Rules(_Table):
    """Swap one block with `rules.model_copy(update={"interest": other.interest})`."""

    title: str
    unconfirmed: dict[str, str]
    intangible_shock: float
    interest: InterestRules
    equity: EquityRules
    market: MarketRules
    spread: SpreadRules
    concentration: ConcentrationRules
    default: DefaultRules
    premium_reserve: PremiumReserveRules
    life: LifeRules
    correlations: Correlations
    operational: OperationalRules
    risk_margin: RiskMarginRules
    mcr: MinimumRules
    tiers: TierLimits


NOT_COVERED = (
    "Natural and man-made catastrophe perils.",
    "Securitisations, credit derivatives, mortgages and collateral.",
    "The matching adjustment and transitional measures.",
    "Concentration in equity, property and bonds that are not listed by issuer.",
    "Premiums of contracts longer than a year, and undertaking-specific parameters.",
)


@cache
def rule_set(name: str) -> Rules:
    if name not in RULE_SETS:
        raise InputError(f"There is no rule set '{name}'. {suggestion(name, RULE_SETS)}")
    return Rules.model_validate(_values(name))


def _values(name: str) -> dict[str, Any]:
    path = Path(__file__).with_name("rule_sets") / f"{name}.toml"
    values = tomllib.loads(path.read_text(encoding="utf-8"))
    base = values.pop("based_on", None)
    return _overlaid(_values(base), values) if base else values


def _overlaid(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: _overlaid(base.get(key), value) for key, value in changes.items()}
