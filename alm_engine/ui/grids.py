"""Editable tables for the Study's lists: plain lists, matrices, and lists of sections."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from alm_engine.study.fields import Field, declared, describe, stored, typed, with_unit
from alm_engine.ui.edits import edit, explain_refusal, tooltip
from alm_engine.ui.workspace import study, workspace

MAX_CELLS = 100_000
_DTYPES = {float: "float64", int: "Int64", bool: "boolean"}
Row = dict[str, Any]


@dataclass(frozen=True)
class EditedList:
    """A list laid out as rows of cells, with the way back from edited rows to its value."""

    columns: dict[str, Field]
    rows: list[Row]
    value: Callable[[list[Row]], list[Any]]
    resizable: bool = True
    mirrored: bool = False


def grid(key: str, rows: Sequence[str] = (), columns: Sequence[str] = ()) -> None:
    """Edit a list, a matrix or a list of sections.

    `rows` labels the rows and fixes their number. `columns` are the fields to show of sections.
    """
    space, value = workspace(), study().value(key)
    space.drawn.add(key)
    sheet = _sheet(key, columns, rows)
    if sheet is None or len(sheet.rows) * len(sheet.columns) > MAX_CELLS:
        st.caption(f"{len(value):,} entries, set by an import or in the study file.")
        return
    name = f"grid:{key}"
    # An editor holds its edits as differences, so other values need another editor.
    widget = space.unique(f"{name}:{hash(value)}")

    def changed() -> None:
        edit(name, {key: sheet.value(edited_rows(sheet, st.session_state[widget]))})

    series, settings = {}, {}
    if rows or not describe(study(), key).entry.is_section:
        labels = [*rows, *map(str, range(len(rows) + 1, len(value) + 1))]
        series["#"] = pd.Series(labels[: len(value)], dtype="string")
        settings["#"] = st.column_config.TextColumn("", disabled=True, pinned=True)
    for column, about in sheet.columns.items():
        cells = [_cell(row.get(column), about) for row in sheet.rows]
        series[column] = pd.Series(cells, dtype=_DTYPES.get(about.annotation, "string"))
        settings[column] = _column(about)
    st.data_editor(
        pd.DataFrame(series),
        key=widget,
        on_change=changed,
        column_config=settings,
        hide_index=True,
        num_rows="dynamic" if sheet.resizable and not rows else "fixed",
        placeholder="",
    )
    explain_refusal(name)


def edited_rows(sheet: EditedList, state: Mapping[str, Any]) -> list[Row]:
    """The rows after an editor's changes. Cells left alone keep all their digits."""

    def entered(cells: Mapping[str, Any]) -> Row:
        known = {name: cell for name, cell in cells.items() if name in sheet.columns}
        return {name: _value(cell, sheet.columns[name]) for name, cell in known.items()}

    rows = [dict(row) for row in sheet.rows]
    for position, cells in state["edited_rows"].items():
        for name, value in entered(cells).items():
            rows[int(position)][name] = value
            if sheet.mirrored:
                rows[int(name)][str(position)] = value
    kept = [row for position, row in enumerate(rows) if position not in state["deleted_rows"]]
    added = [entered(cells) for cells in state["added_rows"]]
    return kept + [row for row in added if any(cell is not None for cell in row.values())]


def _sheet(key: str, columns: Sequence[str], labels: Sequence[str]) -> EditedList | None:
    entry, items = describe(study(), key).entry, study().value(key)
    if entry.is_section:
        return _sections(items, entry, columns)
    if entry.is_list:
        return _matrix(items, entry.entry, labels)

    def value(rows: list[Row]) -> list[Any]:
        return _without_blank_end([row.get(key) for row in rows])

    return EditedList({key: replace(entry, title="Value")}, [{key: x} for x in items], value)


def _sections(items: Sequence[Any], entry: Field, names: Sequence[str]) -> EditedList:
    section = entry.annotation
    every = {name: declared(section, name, entry.classes) for name in section.model_fields}
    plain = [name for name, about in every.items() if not (about.is_list or about.is_section)]

    def value(rows: list[Row]) -> list[Row]:
        # A blank cell in a new row takes its field's default.
        return [{name: x for name, x in row.items() if x is not None} for row in rows]

    return EditedList({name: every[name] for name in names or plain}, [*map(dict, items)], value)


def _matrix(matrix: Sequence[Any], cell: Field, labels: Sequence[str]) -> EditedList | None:
    if cell.is_list or cell.is_section or not matrix:
        return None
    mirrored = matrix == tuple(zip(*matrix, strict=False))
    columns = {
        str(n): replace(cell, title=labels[n] if mirrored and n < len(labels) else str(n + 1))
        for n in range(max(map(len, matrix)))
    }

    def value(rows: list[Row]) -> list[list[Any]]:
        return [_without_blank_end([row.get(name) for name in columns]) for row in rows]

    rows = [dict(zip(columns, row, strict=False)) for row in matrix]
    return EditedList(columns, rows, value, False, mirrored)


def _without_blank_end(cells: list[Any]) -> list[Any]:
    while cells and cells[-1] is None:
        cells.pop()
    return cells


def _cell(value: Any, about: Field) -> Any:
    return typed(value, about.unit) if about.annotation is float and value is not None else value


def _value(cell: Any, about: Field) -> Any:
    if about.options:
        return next((option for option in about.options if str(option) == cell), cell)
    return stored(cell, about.unit) if about.annotation is float and cell is not None else cell


def _column(about: Field) -> Any:
    title, hint = with_unit(about.title, about.unit), tooltip(about)
    if about.options:
        options = [str(option) for option in about.options]
        return st.column_config.SelectboxColumn(
            title, help=hint, options=options, format_func=about.label
        )
    if about.annotation in (float, int):
        return st.column_config.NumberColumn(title, help=hint, format="%g", alignment="left")
    return st.column_config.Column(title, help=hint)
