"""What a result says. Pages, the terminal and the reports only render it.

All text is plain, and numbers are in stored units. Keys are for code, and labels for people.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.section import Unit

if TYPE_CHECKING:
    import plotly.graph_objects as go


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
Style = Literal["", "total", "detail"]


class Row(NamedTuple):
    cells: Sequence[Cell]
    style: Style = ""
    key: str = ""


@dataclass(frozen=True)
class Table:
    """A `folded` table is further detail, which slides leave out and the others fold away.

    In a `statement` each row has one unit and the order of the rows matters, as in accounts.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Row]
    _: KW_ONLY
    key: str
    folded: bool = False
    statement: bool = False

    @classmethod
    def of_columns(
        cls, title: str, columns: Mapping[str, Any], unit: Unit = "", **more: Any
    ) -> Self:
        """A column is a sequence of cells, or an array of numbers in `unit`."""
        cells = [numbers(x, unit) if isinstance(x, np.ndarray) else x for x in columns.values()]
        return cls(title, list(columns), [Row(row) for row in zip(*cells, strict=True)], **more)

    def is_text(self, column: int) -> bool:
        return all(isinstance(row.cells[column], str) for row in self.rows)


def numbers(
    values: Any, unit: Unit, errors: Any = None, decimals: int | None = None
) -> list[Number]:
    """The cells of a row or a column."""
    values = np.asarray(values).tolist()
    errors = [None] * len(values) if errors is None else np.asarray(errors).tolist()
    return [Number(x, unit, error, decimals) for x, error in zip(values, errors, strict=True)]


def number_rows(
    labels: Iterable[str], values: Iterable[Any], unit: Unit, decimals: int | None = None
) -> list[Row]:
    rows = zip(labels, values, strict=True)
    return [Row([label, *numbers(row, unit, decimals=decimals)]) for label, row in rows]


class Listing(NamedTuple):
    """A table too long for anything but a sheet of its own. Columns are (title, unit, values)."""

    title: str
    columns: Sequence[tuple[str, Unit, Any]]


@dataclass(frozen=True)
class Headline:
    """A figure that a result opens on. It is compared with the baseline's of the same key.

    `error` is a standard error. `samples` (scenario,) are what the figure is the mean of, or the
    `statistic` of; with them a change from the baseline is tested on paired draws.
    """

    label: str
    value: float | str
    unit: Unit = ""
    _: KW_ONLY
    key: str
    error: float | None = None
    samples: Floats | None = None
    groups: Ints | None = None
    statistic: Callable[[Floats], float] | None = None
    better: Literal["higher", "lower"] | None = None
    help: str = ""
    note: str = ""
    decimals: int | None = None

    @property
    def cell(self) -> str | Number:
        if isinstance(self.value, str):
            return self.value
        error = None if self.error is None else float(self.error)
        return Number(float(self.value), self.unit, error, self.decimals)

    def sampled(self, samples: Floats, groups: Ints | None, quantile: float | None = None) -> Self:
        """With the samples of which the figure is the mean, or that `quantile`."""
        statistic = partial(np.quantile, q=quantile, method="inverted_cdf") if quantile else None
        return replace(self, samples=samples, groups=groups, statistic=statistic)


def headline(
    key: str, label: str, value: Any, unit: Unit = "€m", help: str = "", **more: Any
) -> Headline:
    """`value` is a word, a number, or an `Estimate` of one, which brings its error."""
    if isinstance(value, tuple):
        value, more["error"] = value
    value = value if isinstance(value, str) else float(value)
    return Headline(label, value, unit, help=help, key=key, **more)


gain, cost = partial(headline, better="higher"), partial(headline, better="lower")


class Chart(NamedTuple):
    """Drawn only by the renderers that show it."""

    key: str
    draw: Callable[[], "go.Figure"]
    height: int | None = None


@dataclass(frozen=True)
class View:
    """`notes` say how to read the result. `cautions` say why it may mislead: they are never left
    out, and they are the `warnings` of a command's JSON."""

    sentence: str
    headlines: Sequence[Headline] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    notes: Sequence[str] = ()
    cautions: Sequence[str] = ()
    listings: Sequence[Listing] = ()

    def chart(self, key: str) -> Chart:
        return {chart.key: chart for chart in self.charts}[key]

    def table(self, key: str) -> Table:
        return {table.key: table for table in self.tables}[key]


def cautions_of(views: Iterable[View]) -> list[str]:
    """Each once."""
    return list(dict.fromkeys(caution for view in views for caution in view.cautions))
