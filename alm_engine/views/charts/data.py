"""The numbers behind a chart, as a table and as CSV."""

import csv
import html
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

_TAG = re.compile(r"</?[a-z][^>]*>")
_FORMULA_STARTS = ("=", "+", "-", "@")


def chart_rows(figure: go.Figure) -> list[list[Any]]:
    """A header, then one row for each point: its series and its coordinates, in the axes' units."""
    axes = (figure.layout.xaxis, figure.layout.yaxis)
    titles = [plain_text(axis.title.text or name) for axis, name in zip(axes, "xy", strict=True)]
    return [["Series", *titles], *(row for trace in figure.data for row in _points(trace, figure))]


def to_csv(rows: Iterable[Sequence[Any]]) -> str:
    """Comma-separated text in which no spreadsheet finds a formula."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.12g}" if math.isfinite(value) else ""
    if isinstance(value, str):
        # Where the list separator is a semicolon, Excel starts a new cell after each one.
        guarded = re.sub(r";(?=[\s\"]*[=+\-@])", ";'", value)
        return f"'{guarded}" if value.lstrip().startswith(_FORMULA_STARTS) else guarded
    return value


def plain_text(text: Any) -> Any:
    if not isinstance(text, str):
        return text
    return html.unescape(_TAG.sub("", text.replace("<br>", " ")))


def _points(trace: Any, figure: go.Figure) -> Iterator[list[Any]]:
    meta = trace.meta if isinstance(trace.meta, dict) else {}
    name = plain_text(meta.get("series") or trace.name or "")
    for x, y in zip(_along(trace, figure, "x"), _along(trace, figure, "y"), strict=True):
        if x is not None or y is not None:
            yield [name, x, y]


def _along(trace: Any, figure: go.Figure, letter: str) -> list[Any]:
    """A trace's coordinates on one axis, by name where the axis names every position."""
    values = _listed(trace[letter])
    axis = figure.layout[f"{letter}axis"]
    if axis.ticktext is None or axis.tickvals is None:
        return values
    names = dict(zip(_listed(axis.tickvals), _listed(axis.ticktext), strict=False))
    return [names[value] for value in values] if set(values) <= set(names) else values


def _listed(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        return list(values.tolist())
    return [plain_text(value) for value in values]
