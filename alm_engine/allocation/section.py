"""The asset-only allocation problem of a Study."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Literal, Self, get_args

from pydantic import model_validator

from alm_engine.assets.classes import ClassKey
from alm_engine.market.calibration.periods import Period
from alm_engine.section import Section, param

RiskMeasure = Literal[
    "volatility", "gaussian_var", "historical_var", "cornish_fisher_var", "tvar", "wang"
]
RISK_MEASURES: tuple[RiskMeasure, ...] = get_args(RiskMeasure)
MEASURE_LABELS: dict[str, str] = {
    "volatility": "Volatility",
    "gaussian_var": "Gaussian VaR",
    "historical_var": "Historical VaR",
    "cornish_fisher_var": "Cornish-Fisher VaR",
    "tvar": "TVaR",
    "wang": "Wang transform",
}
MAX_CLASSES = 30
MAX_OBSERVATIONS = 20_000


class Bounded(Section):
    minimum: float = param(0.0, "Minimum", "%", 0, 1)
    """Least weight allowed."""
    maximum: float = param(1.0, "Maximum", "%", 0, 1)
    """Greatest weight allowed."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.minimum > self.maximum:
            raise ValueError(
                f"the minimum of {self.minimum * 100:g}% is above the maximum of "
                f"{self.maximum * 100:g}%"
            )
        return self


class Group(Bounded):
    name: str = param(..., "Group")
    """The bounds hold for the sum of the classes with this group."""


class Member(Bounded):
    group: str = param("", "Group")
    """Name of the group whose bounds the class counts towards."""


class GeneratedClass(Member):
    asset_class: ClassKey = param(..., "Class")
    """Asset class of the scenario generator."""


class SourceClass(Member):
    name: str = param(..., "Class")
    """Name of the class."""
    weight: float = param(0.0, "Today", "%", 0, 1)
    """Share of today's market value."""
    alm_class: ClassKey = param("equity", "ALM class")
    """What the class is in the projections and in the market SCR."""
    alm_share: float = param(1.0, "ALM share", "%", 0, 1)
    """Part of the class that goes to its ALM class."""
    alm_rest: ClassKey = param("bonds", "Rest")
    """ALM class of the remainder of a mixed fund."""
    unlisted: bool = param(False, "Type 2")
    """Its equity takes the type 2 shock in the market SCR, as if unlisted."""


class TypedClass(SourceClass):
    mean: float = param(0.0, "Mean", "%", -0.5, 1)
    """Expected return of one period."""
    volatility: float = param(0.1, "Volatility", "%", 0, 1)
    """Standard deviation of that return."""
    skewness: float = param(0.0, "Skewness", "", -4, 4)
    """Negative for a long tail of losses."""
    kurtosis: float = param(0.0, "Kurtosis", "", -1, 30)
    """In excess of the normal law's."""


def _check_holdings(classes: Sequence[SourceClass]) -> None:
    if not 2 <= len(classes) <= MAX_CLASSES:
        raise ValueError(f"there must be 2 to {MAX_CLASSES} classes, not {len(classes)}")
    _check_names([item.name for item in classes], "class")
    total = sum(item.weight for item in classes)
    if abs(total - 1) > 1e-9:
        raise ValueError(f"today's weights must add up to 100%, not {total * 100:.10g}%")


def _check_names(names: Sequence[str], what: str) -> None:
    for position, name in enumerate(names):
        if not name.strip():
            raise ValueError(f"every {what} needs a name")
        if name in names[:position]:
            raise ValueError(f"the {what} '{name}' appears twice")


class Typed(Section):
    period: Period = param("year", "Quoted per")
    """Period of the means and volatilities typed."""
    classes: tuple[TypedClass, ...] = param((), "Classes")
    """Holdings, bounds and moments of each class."""
    correlations: tuple[tuple[float, ...], ...] = param((), "Correlations", "", -1, 1)
    """One row and one column for each class, in their order."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.classes:
            _check_holdings(self.classes)
        size, matrix = len(self.classes), self.correlations
        if len(matrix) != size or any(len(row) != size for row in matrix):
            raise ValueError(f"{size} classes need a {size} × {size} table of correlations")
        for i, first in enumerate(self.classes):
            if matrix[i][i] != 1:
                raise ValueError(f"the correlation of '{first.name}' with itself must be 1")
            for j, second in enumerate(self.classes[:i]):
                if abs(matrix[i][j] - matrix[j][i]) > 1e-12:
                    raise ValueError(
                        f"the correlation of '{first.name}' and '{second.name}' is given as both "
                        f"{matrix[i][j]:g} and {matrix[j][i]:g}"
                    )
        return self


class ReturnHistory(Section):
    origin: str = param("", "Origin")
    """Where the returns come from."""
    period: Period = param("month", "Recorded per")
    """Period that each stored return covers."""
    classes: tuple[SourceClass, ...] = param((), "Classes")
    """Holdings and bounds of each class."""
    dates: tuple[str, ...] = param((), "Dates")
    """A day in each period, as YYYY-MM-DD, rising."""
    returns: tuple[tuple[float, ...], ...] = param((), "Returns", "%", -1, 100)
    """Total returns: a row a date, a column a class."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.classes:
            _check_holdings(self.classes)
        if len(self.dates) > MAX_OBSERVATIONS:
            raise ValueError(f"at most {MAX_OBSERVATIONS:,} dates, not {len(self.dates):,}")
        if len(self.returns) != len(self.dates) or any(
            len(row) != len(self.classes) for row in self.returns
        ):
            raise ValueError("the returns need one row for each date and one column for each class")
        for text in self.dates:
            if date.fromisoformat(text).isoformat() != text:
                raise ValueError(f"dates are written YYYY-MM-DD, not '{text}'")
        if any(earlier >= later for earlier, later in pairwise(self.dates)):
            raise ValueError("the dates must rise")
        return self


class PickProjection(Section):
    projection: Literal["non_life", "life"] = param("non_life", "Projection")
    """The ALM model that receives the allocations."""
    allocations: Literal["picks", "efficient"] = param("picks", "Send")
    """The three picks, or the whole efficient set."""
    years: int = param(10, "Years compared", "years", 1, 30)
    """Length of the comparison."""
    adverse_share: float = param(0.05, "Adverse scenarios", "%", 0.005, 0.5)
    """Share of the scenarios, the worst for today's allocation, that make the adverse case."""


class Portfolio(Section):
    source: Literal["scenarios", "typed", "history"] = param("scenarios", "Returns from")
    """The scenario generator, typed moments or a history."""
    period: Period = param("year", "Return period")
    """Period over which risk and return are measured."""
    measure: RiskMeasure = param("cornish_fisher_var", "Risk measure")
    """How risk is measured."""
    confidence: float = param(0.995, "Confidence", "%", 0.8, 0.9999)
    """Level of every measure but volatility."""
    turnover: float = param(0.16, "Turnover limit", "%", 0, 2, french="capacité de déformation")
    """Most that purchases and sales may add up to, as a share of assets; 200% sets no limit."""
    scr_cap: float = param(1.0, "Market SCR cap", "%", 0, 1, french="SCR marché")
    """Greatest market SCR of the assets alone, as a share of their value; 100% sets no cap."""
    step: float = param(0.01, "Grid step", "%", 0.005, 0.5)
    """Weights move from today's by this step."""
    max_allocations: int = param(1_000_000, "Largest grid", "count", 0, 3_000_000)
    """A solver takes over from the grid above this many allocations; 0 always uses the solver."""
    risk_free: float = param(0.0, "Risk-free return", "%", -0.05, 0.2)
    """Return of one period taken from the mean in the return-to-volatility ratio."""
    draws: int = param(4096, "Generator draws", "count", 128, MAX_OBSERVATIONS)
    """Scrambled Sobol paths of one period; an imported set uses the study's scenarios instead."""
    resamples: int = param(30, "Resamples", "count", 10, 500)
    """Histories drawn to measure estimation risk."""
    estimation_years: int = param(20, "Years of evidence", "years", 3, 100)
    """Length of history that typed or generated assumptions are taken to rest on."""
    groups: tuple[Group, ...] = param((), "Group bounds")
    """Bounds on sums of classes."""
    generated: tuple[GeneratedClass, ...] = param(
        tuple(
            GeneratedClass.model_validate({"asset_class": name})
            for name in ("bonds", "linkers", "equity", "property", "corporate", "cash")
        ),
        "Generator classes",
    )
    """Classes to consider, besides those the company holds; today's weights are the company's."""
    typed: Typed = param(Typed(), "Typed assumptions")
    """Moments and correlations by class."""
    history: ReturnHistory = param(ReturnHistory(), "History")
    """Imported returns by class."""
    handover: PickProjection = param(PickProjection(), "Hand-over")
    """How the ALM model tests the allocations."""

    @model_validator(mode="after")
    def _named_once(self) -> Self:
        if len(self.groups) > MAX_CLASSES:
            raise ValueError(f"at most {MAX_CLASSES} groups, not {len(self.groups)}")
        _check_names([group.name for group in self.groups], "group")
        _check_names([item.asset_class for item in self.generated], "class")
        return self
