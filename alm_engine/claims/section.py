"""The non-life liabilities of a Study."""

from itertools import count
from typing import Self

from pydantic import model_validator

from alm_engine.claims.line import Line
from alm_engine.claims.line_parts import ClaimsInflation, Reinsurance, Severity
from alm_engine.claims.segments import SEGMENTS, Segment
from alm_engine.section import Section, param

__all__ = [
    "SEGMENTS",
    "ClaimsInflation",
    "Liabilities",
    "Line",
    "Reinsurance",
    "Segment",
    "Severity",
]

MAX_LINES = 24

# Illustrative: a mid-size French company, from the shortest tail to the longest.
_GOING_CONCERN = Line(
    growth=(0.01,),
    lapse_rate=0.12,
    indexation="claims_inflation",
    unearned_share=0.3,
    claims_handling=0.05,
    prudence=0.05,
)
_DEMO_LINES = (
    _GOING_CONCERN.changed(
        name="Home",
        segment="fire_property",
        policies=400e3,
        frequency=0.06,
        dispersion=1.5,
        systematic_volatility=0.11,
        severity=Severity(mean=2750, variation=4),
        loading=0.6,
        expense_ratio=0.28,
        pattern=(0.62, 0.3, 0.06, 0.02),
        opening_reserves=32e6,
        reserve_volatility=0.09,
        inflation=ClaimsInflation(beta=1, correlation=0.8),
    ),
    _GOING_CONCERN.changed(
        name="Motor liability",
        segment="motor_liability",
        policies=550e3,
        frequency=0.04,
        dispersion=1.2,
        systematic_volatility=0.06,
        severity=Severity(mean=4400, variation=8),
        loading=0.45,
        expense_ratio=0.2,
        pattern=(0.36, 0.26, 0.12, 0.08, 0.06, 0.04, 0.03, 0.02, 0.02, 0.01),
        opening_reserves=190e6,
        reserve_volatility=0.06,
        inflation=ClaimsInflation(beta=1, correlation=0.7),
        reinsurance=Reinsurance(excess_priority=1e6, excess_limit=50e6, rating="AA"),
    ),
    _GOING_CONCERN.changed(
        name="General liability",
        segment="general_liability",
        policies=60e3,
        frequency=0.05,
        dispersion=2,
        systematic_volatility=0.1,
        severity=Severity(mean=11500, variation=6),
        loading=0.6,
        expense_ratio=0.24,
        pattern=(0.1, 0.16, 0.15, 0.13, 0.11, 0.09, 0.07, 0.06, 0.05, 0.04, 0.02, 0.02),
        opening_reserves=140e6,
        reserve_volatility=0.08,
        inflation=ClaimsInflation(beta=0.5, correlation=0.7, excess=0.01),
        reinsurance=Reinsurance(
            quota_share=0.2, commission=0.27, excess_priority=1e6, excess_limit=20e6
        ),
    ),
)


class Liabilities(Section):
    lines: tuple[Line, ...] = param(_DEMO_LINES, "Lines", "The lines of business.")
    correlation: float = param(
        0.3,
        "Correlation between lines",
        "Correlation of any two lines' systematic frequency, and of their reserve revisions.",
        unit="%",
        low=0,
        high=1,
    )
    booked_inflation: float = param(
        0.02,
        "Inflation in the opening reserves",
        "CPI inflation that the opening claims provisions allow for; a long-run rate above it is "
        "a loss of year 1.",
        unit="%",
        low=-0.05,
        high=0.2,
    )

    @model_validator(mode="after")
    def _distinct_lines(self) -> Self:
        if not 0 < len(self.lines) <= MAX_LINES:
            raise ValueError(f"there must be from 1 to {MAX_LINES} lines, not {len(self.lines)}")
        for what, labels in (("name", self.names), ("random stream", self.streams)):
            for position, label in enumerate(labels):
                if label in labels[:position]:
                    raise ValueError(f"two lines have the {what} '{label}'")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(line.name for line in self.lines)

    @property
    def streams(self) -> tuple[int, ...]:
        return tuple(line.stream or position for position, line in enumerate(self.lines, 1))

    @property
    def premium(self) -> float:
        return sum(line.premium for line in self.lines)

    def lines_without(self, position: int) -> tuple[Line, ...]:
        """The other lines, which keep their random draws."""
        pinned = [line.changed(stream=n) for line, n in zip(self.lines, self.streams, strict=True)]
        return (*pinned[:position], *pinned[position + 1 :])

    def lines_with(self, line: Line) -> tuple[Line, ...]:
        """The lines and one more, under a name and a random stream that are still free."""
        names = (line.name if n == 1 else f"{line.name[:75]} {n}" for n in count(1))
        name = next(name for name in names if name not in self.names)
        stream = next(n for n in count(1) if n not in self.streams)
        return (*self.lines, line.changed(name=name, stream=stream))
