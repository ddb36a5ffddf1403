"""The non-life liabilities of a Study."""

from itertools import count
from typing import Self

from pydantic import model_validator

from alm_engine.claims.line import Line
from alm_engine.section import Section, param

MAX_LINES = 24


class Liabilities(Section):
    lines: tuple[Line, ...] = param((), "Lines")
    """The lines of the non-life business, if any."""
    correlation: float = param(0.3, "Correlation between lines", "%", 0, 1)
    """Correlation of any two lines' systematic frequency, and of their reserve revisions."""
    booked_inflation: float = param(0.02, "Inflation in the opening reserves", "%", -0.05, 0.2)
    """CPI inflation that the opening claims provisions allow for; a long-run rate above it is a
    loss of year 1."""

    @model_validator(mode="after")
    def _distinct_lines(self) -> Self:
        if len(self.lines) > MAX_LINES:
            raise ValueError(f"there must be at most {MAX_LINES} lines, not {len(self.lines)}")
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
