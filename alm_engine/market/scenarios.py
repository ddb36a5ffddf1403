"""The one type of scenario set that feeds every projection, whichever models made it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from alm_engine.arrays import Floats, Ints

Measure = Literal["real_world", "risk_neutral"]
MEASURE_LABELS: dict[Measure, str] = {"real_world": "Real-world", "risk_neutral": "Risk-neutral"}
# In the order of the credit quality steps 0 to 5.
RATINGS = ("AAA", "AA", "A", "BBB", "BB", "B")


class Grid(NamedTuple):
    """Dates and maturities, both spaced by one step."""

    years: int
    steps_per_year: int
    max_maturity: int

    @property
    def steps(self) -> int:
        return self.years * self.steps_per_year

    @property
    def maturities(self) -> int:
        return self.max_maturity * self.steps_per_year


@dataclass(frozen=True)
class ScenarioSet:
    """Paths of the market. The date axis has `steps + 1` entries and indices start at 1.

    The maturity axis has `maturities + 1` entries; entry k is k steps ahead, so entry 0 is 1.
    """

    grid: Grid
    measure: Measure
    groups: Ints  # (scenario,) sorted labels of independent replicates, unique across blocks
    discount: Floats  # (scenario, date, maturity) price of a nominal zero-coupon bond
    real_discount: Floats  # the same for a bond paying CPI(maturity) / CPI(date)
    cash: Floats  # (scenario, date) cash account; its inverse is the risk-neutral deflator
    cpi: Floats  # (scenario, date)
    cpi_variance: Floats  # (maturity,) of log CPI that far ahead, to price the deflation floor
    inflation_volatility: float  # of one year's inflation in the long run, to size basis risk
    expected_inflation: float  # long-run annual rate, at which provisions are inflated
    equity: Floats  # (scenario, date) total return
    property: Floats  # (scenario, date) total return
    dividend_yield: float  # continuous: the price index is the total return times exp(−yield·t)
    rent_yield: float
    spread: Floats  # (scenario, date, rating) continuous, of a zero-coupon of `credit_maturity`
    credit: Floats  # (scenario, date, rating) total return, after defaults, of rolling that bond
    credit_maturity: float
    # (scenario, date, rating) share lost in the step to that date: the index's growth is the price
    # return of its bond, at `spread` on both dates, times one less this.
    default_loss: Floats
