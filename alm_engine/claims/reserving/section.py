"""A claims triangle and the choices made in projecting it."""

from typing import Literal, Self

from pydantic import model_validator

from alm_engine.section import Section, param

MAX_PERIODS = 240
MAX_AMOUNT = 1e15
MAX_TAIL_YEARS = 30
PERIOD_NAMES = {12: "year", 6: "half-year", 3: "quarter", 1: "month"}
Content = Literal["paid", "incurred", "other"]


class Triangle(Section):
    """Row `i` holds the cumulative amounts of development periods `missing[i]` onwards."""

    name: str = param("", "Name")
    """Where the triangle comes from."""
    content: Content = param("paid", "Content")
    """Only a triangle of payments gives a reserve and a payment pattern."""
    origins: tuple[str, ...] = param((), "Origins", french="survenance")
    """Label of each origin period, oldest first."""
    origin_months: int = param(12, "Origin period", "count", 1, 12)
    """Months in an origin period."""
    development_months: int = param(12, "Development period", "count", 1, 12)
    """Months between two columns."""
    first_age: int = param(12, "First age", "count", 1, 1200)
    """Months from the start of an origin period to its first column."""
    cumulative: tuple[tuple[float, ...], ...] = param(
        (), "Cumulative amounts", "€", -MAX_AMOUNT, MAX_AMOUNT, french="triangle cumulé"
    )
    """Known amounts of each origin, up to the latest."""
    missing: tuple[int, ...] = param((), "Missing early cells", "count", 0, MAX_PERIODS)
    """How many first columns each origin lacks; empty when none does."""
    premiums: tuple[float, ...] = param(
        (), "Premiums", "€", 0, MAX_AMOUNT, french="primes acquises"
    )
    """Earned premium of each origin; empty when unknown."""

    @property
    def starts(self) -> tuple[int, ...]:
        """The first known column of each origin."""
        return self.missing or (0,) * len(self.cumulative)

    @property
    def ends(self) -> tuple[int, ...]:
        """The latest known column of each origin."""
        return tuple(n + len(row) - 1 for n, row in zip(self.starts, self.cumulative, strict=True))

    @property
    def ages(self) -> tuple[int, ...]:
        """The age of each column, in months."""
        width = max(self.ends, default=-1) + 1
        return tuple(self.first_age + column * self.development_months for column in range(width))

    @model_validator(mode="after")
    def _is_a_triangle(self) -> Self:
        count = len(self.origins)
        if len(self.cumulative) != count or not all(self.cumulative):
            raise ValueError("each origin needs one row of cumulative amounts, not empty")
        if {len(self.missing), len(self.premiums)} - {0, count}:
            raise ValueError("missing and premiums must be empty or have an entry for each origin")
        if len(set(self.origins)) < count:
            raise ValueError("two origins have the same label")
        if not {self.origin_months, self.development_months} <= PERIOD_NAMES.keys():
            raise ValueError("periods must last 1, 3, 6 or 12 months")
        if max(count, len(self.ages)) > MAX_PERIODS:
            raise ValueError(f"a triangle has at most {MAX_PERIODS} origins and as many columns")
        if count and min(count, len(self.ages)) < 2:
            raise ValueError("a triangle needs at least two origins and two development periods")
        return self


class Reserving(Section):
    """Without a triangle, the line's pattern and reserves are as typed."""

    triangle: Triangle = param(Triangle(), "Triangle")
    """The claims history."""
    method: Literal["chain_ladder", "bornhuetter_ferguson", "cape_cod"] = param(
        "chain_ladder", "Method"
    )
    """Cape Cod is Bornhuetter-Ferguson with the loss ratio that the triangle itself shows."""
    loss_ratio: float = param(0.75, "Prior loss ratio", "%", 0, 10, french="S/P a priori")
    """Ultimate claims over premium that Bornhuetter-Ferguson expects of every origin."""
    excluded: tuple[tuple[int, int], ...] = param(
        (), "Excluded link ratios", "count", 0, MAX_PERIODS, french="coefficients de passage exclus"
    )
    """Origin and starting column, both from 0, of each ratio left out of the factors."""
    recent_origins: int = param(0, "Latest ratios only", "count", 0, MAX_PERIODS)
    """Each factor uses this many of its latest link ratios; 0 uses all."""
    tail: Literal["none", "given", "exponential"] = param("none", "Tail", french="facteur de queue")
    """Development after the last column: none, a given factor, or the factors' decay continued."""
    tail_factor: float = param(1.05, "Tail factor", "×", 1, 5)
    """Ultimate over the last column, when given."""
    tail_years: int = param(10, "Tail length", "years", 1, MAX_TAIL_YEARS)
    """Years after the last column over which the tail is paid."""
    past_inflation: float = param(0.0, "Past inflation", "%", -0.1, 0.3, french="inflation passée")
    """Yearly claims inflation within the triangle, taken out when it is applied to a line because
    the projection adds its own."""

    @property
    def has_triangle(self) -> bool:
        return bool(self.triangle.origins)

    @model_validator(mode="after")
    def _fits_the_triangle(self) -> Self:
        starts, ends = self.triangle.starts, self.triangle.ends
        for origin, column in self.excluded:
            if origin >= len(starts) or not starts[origin] <= column < ends[origin]:
                raise ValueError(f"the triangle has no link ratio [{origin}, {column}] to exclude")
        if self.has_triangle and self.method != "chain_ladder" and not any(self.triangle.premiums):
            raise ValueError("Bornhuetter-Ferguson and Cape Cod need the premium of each origin")
        return self
