"""A company's own scenario set, as a Study holds it."""

from typing import Self

from pydantic import model_validator

from alm_engine.compute.streams import BLOCK_SIZE, MAX_SCENARIOS
from alm_engine.market.scenarios import Measure
from alm_engine.section import Section, param

MAX_IMPORTED_VALUES = 5_000_000


class ImportedScenarios(Section):
    name: str = param("", "Name")
    """The file that the set came from."""
    measure: Measure = param("real_world", "Measure")
    """Which projections the set drives."""
    scenarios: int = param(0, "Scenarios", "count", 0, MAX_SCENARIOS)
    """Paths in the set; 0 for none."""
    years: int = param(0, "Horizon", "years", 0, 150)
    """Last date of the set."""
    steps_per_year: int = param(1, "Steps a year", "count", 1, 12)
    """Dates a year."""
    group_size: int = param(1, "Dependent paths", "count", 1, BLOCK_SIZE)
    """Consecutive paths that depend on each other, such as 2 for antithetic pairs."""
    columns: tuple[str, ...] = param((), "Columns")
    """The series, named as in a scenario file."""
    values: str = param("", "Values")
    """Base 64 of little-endian doubles, by scenario, then date, then column."""

    def shape(self) -> tuple[int, int, int]:
        return self.scenarios, self.years * self.steps_per_year + 1, len(self.columns)

    def drives(self, measure: Measure) -> bool:
        return self.scenarios > 0 and self.measure == measure

    @model_validator(mode="after")
    def _whole(self) -> Self:
        scenarios, dates, columns = self.shape()
        count = scenarios * dates * columns
        if BLOCK_SIZE % self.group_size:
            raise ValueError(f"the number of dependent paths must divide {BLOCK_SIZE}")
        if scenarios and not self.years:
            raise ValueError("the set must last at least a year")
        if count > MAX_IMPORTED_VALUES:
            raise ValueError(f"at most {MAX_IMPORTED_VALUES:,} values, not {count:,}")
        if scenarios and len(self.values) != (count * 8 + 2) // 3 * 4:
            raise ValueError("the values do not match the size of the set; import the file again")
        return self
