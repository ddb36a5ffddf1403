"""The parts of a Study that the life calculations read."""

from typing import Any, NamedTuple, Self

from alm_engine.assets.classes import AssetClasses
from alm_engine.compute.streams import Simulation
from alm_engine.life.section import Life
from alm_engine.market.curve import Curve
from alm_engine.market.section import Market
from alm_engine.solvency.extrapolation import regulatory_curve
from alm_engine.solvency.rules import Rules, rule_set
from alm_engine.solvency.section import Solvency

FUNDS = ("euro", "unit_linked")
FUND_LABELS = {"euro": "Euro fund", "unit_linked": "Unit-linked", "total": "Company"}
# They describe the non-life company's classes. The life fund's lines state their own.
UNREAD_SOLVENCY = ("type2_equity", "long_term_equity", "foreign_equity", "foreign_bonds")


def funds_of(holder: str) -> tuple[str, ...]:
    return FUNDS if holder == "total" else (holder,)


class Basis(NamedTuple):
    life: Life
    classes: AssetClasses
    market: Market
    solvency: Solvency
    simulation: Simulation
    tax_rate: float

    @property
    def rules(self) -> Rules:
        return rule_set(self.solvency.rules)

    @property
    def curve(self) -> Curve:
        """The curve at which liabilities are valued, extrapolated as the rule set wants."""
        return regulatory_curve(self.rules, self.solvency, self.market.curve)

    @property
    def valuation_year(self) -> int:
        """The year whose end is nearest to the valuation date."""
        date = self.market.valuation_date
        return date.year - (date.month <= 6)

    def with_life(self, **changes: Any) -> Self:
        return self._replace(life=self.life.model_copy(update=changes))

    def at_most(self, scenarios: int) -> Self:
        """The first scenarios of the same simulation."""
        count = min(scenarios, self.simulation.scenarios)
        return self._replace(simulation=Simulation(scenarios=count, seed=self.simulation.seed))
