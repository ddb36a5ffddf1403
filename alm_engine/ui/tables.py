"""Tables of results, and downloads."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd
import streamlit as st

from alm_engine.study.fields import SCALE, with_unit
from alm_engine.ui.text import text
from alm_engine.ui.workspace import workspace
from alm_engine.views.charts.data import to_csv
from alm_engine.views.view import Cell, Number, Table
from alm_engine.views.wording import worded

_DECIMALS = {"€m": 1, "%": 1, "years": 1, "€": 0, "bp": 0, "count": 0}
_INDENT = "\u2003"
_SMALL_AMOUNT = 30e6  # A table with nothing as large needs a second decimal to show differences.


def show_table(shown: Table) -> None:
    """Columns of one unit stay numbers, to sort and to download; the others become words."""
    if shown.statement:
        _show_statement(shown)
        return
    frame, places = _frame(shown)
    drawn = workspace().drawn
    key = f"table-{sum(name.startswith('table-') for name in drawn)}"
    drawn.add(key)
    with st.container(gap=None, horizontal_alignment="right"):
        st.dataframe(
            frame.assign(**{name: _ties_settled(frame[name], n) for name, n in places.items()}),
            column_config={
                name: st.column_config.NumberColumn(format=f"%,.{n}f") for name, n in places.items()
            },
            hide_index=True,
            height="content" if len(frame) <= 20 else "auto",
            placeholder="",
        )
        # Streamlit's own export is turned off, since it would let a name become a formula.
        st.download_button(
            ":small[:gray[CSV]]",
            lambda: to_csv([list(frame), *frame.itertuples(index=False)]).encode("utf-8-sig"),
            f"{workspace().page}-table.csv",
            "text/csv",
            key=key,
            on_click="ignore",
            type="tertiary",
        )


def _frame(shown: Table) -> tuple[pd.DataFrame, dict[str, int]]:
    """The columns in the units shown, and the decimals of those that hold figures."""
    columns: dict[str, Any] = {}
    places, titles = {}, set()
    usual = _DECIMALS | ({"€m": 2} if _is_small(shown) else {})
    for position, title in enumerate(shown.header):
        while title in titles:
            title += " "
        titles.add(title)
        cells = [row.cells[position] for row in shown.rows]
        figures = [cell for cell in cells if isinstance(cell, Number) and not cell.change]
        formats = {(cell.unit, cell.decimals) for cell in figures}
        if len(formats) != 1 or len(figures) + cells.count("") < len(cells):
            columns[title] = [
                _INDENT * (row.style == "detail" and not position) + worded(cell)
                for row, cell in zip(shown.rows, cells, strict=True)
            ]
            continue
        ((unit, given),) = formats
        parts = [(title, "value", usual.get(unit, 2) if given is None else given)]
        if any(cell.error for cell in figures):
            decimals = _DECIMALS.get(unit, 2) if given is None else given
            parts.append((f"± {title}", "error", decimals + 1))
        for words, part, decimals in parts:
            name = with_unit(words, unit)
            values = pd.Series([getattr(cell, part, None) for cell in cells]) * SCALE.get(unit, 1)
            if unit or pd.api.types.is_float_dtype(values):  # Bare whole numbers may be years.
                values = values.mask(values.round(decimals) == 0, 0.0)  # No "-0.0".
                places[name] = decimals
            columns[name] = values
    return pd.DataFrame(columns), places


def _amounts(cells: Iterable[Cell]) -> list[float]:
    return [cell.value for cell in cells if isinstance(cell, Number) and cell.unit == "€m"]


def _is_small(shown: Table) -> bool:
    return not any(abs(x) >= _SMALL_AMOUNT for row in shown.rows for x in _amounts(row.cells))


def _show_statement(shown: Table) -> None:
    """Amounts share one scale: thousands for a small company, so that they keep their digits."""
    unit, size, places = ("€k", 1e3, 0) if _is_small(shown) else ("€m", 1e6, 1)

    def written(cell: Cell, style: str) -> str:
        if isinstance(cell, Number) and cell.unit == "€m":
            cell = Number(cell.value / size, "", decimals=places)
        words = text(worded(cell))
        return words and {"total": "**{}**", "detail": ":gray[{}]"}.get(style, "{}").format(words)

    years = shown.header[1:]
    title = shown.title + f" ({unit})" * any(_amounts(row.cells) for row in shown.rows)
    lines = [[text(title), *years], [":--", *["--:"] * len(years)]]
    stored = [[shown.title, "Unit", *years]]
    for row in shown.rows:
        label, *cells = (written(cell, row.style) for cell in row.cells)
        lines.append(["&emsp;" * (row.style == "detail") + label, *cells])
        values: list[Any] = [getattr(cell, "value", cell) for cell in row.cells]
        stored.append([values[0], "euros" if _amounts(row.cells) else "fraction", *values[1:]])
    with st.container(key=f"statement-{shown.key}"):
        st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
        name = f"{workspace().page}-{shown.key}.csv"
        download("CSV", lambda: to_csv(stored).encode("utf-8-sig"), name, key=name)


def _ties_settled(column: pd.Series, places: int) -> list[float]:
    """The browser would round 413.25 up, where the headline above it rounds to even."""
    values = column.astype(float).tolist()
    return [round(x, places) if x * 10**places % 1 == 0.5 else x for x in values]


def download(
    label: str, data: bytes | Callable[[], str | bytes], file_name: str, key: str | None = None
) -> None:
    """A download button. A function is called only on a click, and cannot read the session."""
    st.download_button(
        label, data, file_name, key=key, on_click="ignore", icon=":material/download:"
    )
