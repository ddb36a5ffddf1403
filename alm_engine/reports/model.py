"""What a report says, whatever its format. All text is plain, and numbers are in stored units."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import plotly.graph_objects as go

from alm_engine.arrays import Floats, Ints
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.study.fields import in_words, rounded

ERRORS = "± is one Monte Carlo standard error."
_NOT_XML = re.compile(r"[\x00-\x1f\x7f\ufffe\uffff]")


class Number(NamedTuple):
    """A result, with its standard error if it is simulated."""

    value: float
    unit: Unit
    error: float | None = None
    decimals: int | None = None
    change: bool = False  # written with its sign, and in points if the unit is %


class Given(NamedTuple):
    """An assumption, of any type that a Study holds."""

    value: Any
    unit: Unit = ""


Cell = str | Number | Given


class Row(NamedTuple):
    cells: Sequence[Cell]
    style: Literal["", "total", "detail"] = ""


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Row]

    def is_text(self, column: int) -> bool:
        return all(isinstance(row.cells[column], str) for row in self.rows)


class Listing(NamedTuple):
    """A table too long for anything but a sheet of its own. Columns are (title, unit, values)."""

    title: str
    columns: Sequence[tuple[str, Unit, Any]]


class KeyFigure(NamedTuple):
    """`samples` (scenario,) are what it is the mean of, to test a change on paired draws."""

    label: str
    number: Number
    note: str = ""
    samples: Floats | None = None
    groups: Ints | None = None


@dataclass(frozen=True)
class Topic:
    """One message and its evidence. Slides leave out the `details`."""

    message: str
    chart: go.Figure | None = None
    figures: Sequence[KeyFigure] = ()
    note: str = ""
    tables: Sequence[Table] = ()
    details: Sequence[Table] = ()


@dataclass(frozen=True)
class Chapter:
    """`name` is ours, never the user's: it names a sheet."""

    name: str
    topics: Sequence[Topic]
    listings: Sequence[Listing] = ()
    compared: Sequence[KeyFigure] = ()  # further figures, shown only against a baseline

    @property
    def figures(self) -> Iterator[KeyFigure]:
        return (figure for topic in self.topics for figure in topic.figures)


@dataclass(frozen=True)
class Report:
    study: Study
    facts: Sequence[tuple[str, Given]]  # what it takes to get the same numbers again
    chapters: Sequence[Chapter]
    main_assumptions: Table
    limits: Sequence[str]
    assumptions: Table
    data: Sequence[Table]  # the study's lists of bonds, model points and the like

    @property
    def title(self) -> str:
        return one_line(self.study.name).strip() or "Untitled"

    @property
    def stamp(self) -> str:
        return " · ".join(f"{label}: {worded(value)}" for label, value in self.facts)


def worded(cell: Cell) -> str:
    if isinstance(cell, Number):
        text = rounded(cell.value, cell.unit, cell.decimals)
        if cell.change:
            moved = cell.value > 0 and any(digit in text for digit in "123456789")
            text = ("+" if moved else "") + text.replace("%", " pt")
        return f"{text} {margin(cell)}".rstrip()
    return one_line(cell if isinstance(cell, str) else in_words(cell.value, cell.unit))


def margin(number: Number) -> str:
    """The error as it follows a value. A small one must not read as nil."""
    if not number.error:
        return ""
    if number.unit == "%":
        return f"± {number.error * 100:.2f} pt" if number.error >= 5e-5 else "± <0.01 pt"
    return f"± {rounded(number.error, number.unit, number.decimals)}"


def one_line(text: str) -> str:
    """Control characters become spaces: XML has no way to write most of them."""
    return _NOT_XML.sub(" ", text)
