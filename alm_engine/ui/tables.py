"""Tables of results, and downloads."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from alm_engine.section import Unit
from alm_engine.study.fields import SCALE, with_unit
from alm_engine.ui.text import text
from alm_engine.ui.workspace import workspace
from alm_engine.views.charts.data import to_csv
from alm_engine.views.view import Cell, Number, Table
from alm_engine.views.wording import worded

_DECIMALS = {"€m": 1, "%": 1, "years": 1, "€": 0, "bp": 0, "count": 0}
_INDENT = "\u2003"
_SMALL_AMOUNT = 30e6  # A table with nothing as large needs a second decimal to show differences.


def table(
    data: pd.DataFrame | Mapping[str, Any],
    units: Mapping[str, Unit] | None = None,
    decimals: Mapping[str, int] | None = None,
    height: int | None = None,
) -> None:
    """Columns in stored units, shown in the units given. Text is never read as Markdown."""
    frame = pd.DataFrame(data).copy()
    settings = {}
    titles = {}
    places_of = {}
    amounts = [name for name in frame.columns if (units or {}).get(name) == "€m"]
    small = not any((pd.to_numeric(frame[name]).abs() >= _SMALL_AMOUNT).any() for name in amounts)
    usual = _DECIMALS | ({"€m": 2} if small else {})
    for name in frame.columns:
        unit = (units or {}).get(name, "")
        titles[name] = with_unit(str(name), unit)
        if unit or pd.api.types.is_float_dtype(frame[name]):
            places = (decimals or {}).get(name, usual.get(unit, 2))
            scaled = pd.to_numeric(frame[name]) * SCALE.get(unit, 1)
            frame[name] = scaled.mask(scaled.round(places) == 0, 0.0)  # No "-0.0".
            settings[titles[name]] = st.column_config.NumberColumn(format=f"%,.{places}f")
            places_of[titles[name]] = places
    frame = frame.rename(columns=titles)
    labelled = not pd.api.types.is_integer_dtype(frame.index)
    drawn = workspace().drawn
    key = f"table-{sum(name.startswith('table-') for name in drawn)}"
    drawn.add(key)
    whole = frame.reset_index() if labelled else frame
    with st.container(gap=None, horizontal_alignment="right"):
        st.dataframe(
            _ties_settled(frame, places_of),
            column_config=settings,
            hide_index=not labelled,
            height=height or ("content" if len(frame) <= 20 else "auto"),
            placeholder="",
        )
        # Streamlit's own export is turned off, since it would let a name become a formula.
        st.download_button(
            ":small[:gray[CSV]]",
            lambda: to_csv([list(whole), *whole.itertuples(index=False)]).encode("utf-8-sig"),
            f"{workspace().page}-table.csv",
            "text/csv",
            key=key,
            on_click="ignore",
            type="tertiary",
        )


def show_table(shown: Table) -> None:
    """Columns of one unit stay numbers, to sort and to download; the others become words."""
    if shown.statement:
        _show_statement(shown)
        return
    columns: dict[str, Any] = {}
    units: dict[str, Unit] = {}
    decimals: dict[str, int] = {}
    for position, title in enumerate(shown.header):
        while title in columns:
            title += " "
        cells = [row.cells[position] for row in shown.rows]
        figures = [cell for cell in cells if isinstance(cell, Number) and not cell.change]
        formats = {(cell.unit, cell.decimals) for cell in figures}
        if len(formats) != 1 or len(figures) + cells.count("") < len(cells):
            columns[title] = [
                _INDENT * (row.style == "detail" and not position) + worded(cell)
                for row, cell in zip(shown.rows, cells, strict=True)
            ]
            continue
        ((unit, places),) = formats
        parts = {title: "value"}
        if any(cell.error for cell in figures):
            parts[f"± {title}"] = "error"
        for name, part in parts.items():
            columns[name], units[name] = [getattr(cell, part, None) for cell in cells], unit
            if places is not None or part == "error":
                decimals[name] = (_DECIMALS.get(unit, 2) if places is None else places) + (
                    part == "error"
                )
    table(columns, units, decimals)


def _show_statement(shown: Table) -> None:
    """Amounts share one scale: thousands for a small company, so that they keep their digits."""
    numbers = [cell for row in shown.rows for cell in row.cells if isinstance(cell, Number)]
    amounts = [abs(cell.value) for cell in numbers if cell.unit == "€m"]
    small = max(amounts, default=0) < _SMALL_AMOUNT
    unit, size, places = ("€k", 1e3, 0) if small else ("€m", 1e6, 1)

    def written(cell: Cell, style: str) -> str:
        if isinstance(cell, Number) and cell.unit == "€m":
            cell = Number(cell.value / size, "", decimals=places)
        words = text(worded(cell))
        return words and {"total": "**{}**", "detail": ":gray[{}]"}.get(style, "{}").format(words)

    years = shown.header[1:]
    lines = [
        [text(shown.title + f" ({unit})" * bool(amounts)), *years],
        [":--", *["--:"] * len(years)],
    ]
    stored = [[shown.title, "Unit", *years]]
    for row in shown.rows:
        label, *cells = (written(cell, row.style) for cell in row.cells)
        lines.append(["&emsp;" * (row.style == "detail") + label, *cells])
        in_euros = any(isinstance(cell, Number) and cell.unit == "€m" for cell in row.cells)
        values: list[Any] = [getattr(cell, "value", cell) for cell in row.cells]
        stored.append([values[0], "euros" if in_euros else "fraction", *values[1:]])
    with st.container(key=f"statement-{shown.key}"):
        st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
        name = f"{workspace().page}-{shown.key}.csv"
        download("CSV", lambda: to_csv(stored).encode("utf-8-sig"), name, key=name)


def _ties_settled(frame: pd.DataFrame, places_of: Mapping[str, int]) -> pd.DataFrame:
    """The browser would round 413.25 up, where the headline above it rounds to even."""
    settled = frame.copy()
    for name, places in places_of.items():
        settled[name] = [
            round(x, places) if x * 10**places % 1 == 0.5 else x
            for x in frame[name].astype(float).tolist()
        ]
    return settled


def download(
    label: str,
    data: str | bytes | Callable[[], str | bytes],
    file_name: str,
    *,
    key: str | None = None,
) -> None:
    """A download button. A function is called only on a click, and cannot read the session."""
    st.download_button(
        label, data, file_name, key=key, on_click="ignore", icon=":material/download:"
    )
