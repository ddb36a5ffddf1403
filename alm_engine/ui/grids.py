"""Editable tables for the Study's lists: numbers side by side, matrices, and lists of sections."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from alm_engine.study.fields import Field, declared, describe, stored, typed, with_unit
from alm_engine.ui.edits import edit, explain_refusal, tooltip
from alm_engine.ui.workspace import study, workspace

MAX_CELLS = 100_000
Row = dict[str, Any]


@dataclass(frozen=True)
class EditedList:
    """Lists laid out as rows of cells, with the way back from edited rows to changed keys."""

    columns: dict[str, Field]
    titles: dict[str, str]
    rows: list[Row]
    changes: Callable[[list[Row]], dict[str, Any]]
    resizable: bool = True
    mirrored: bool = False


def grid(
    *keys: str,
    rows: Sequence[str] | None = None,
    columns: Sequence[str] | None = None,
    first: int = 1,
) -> None:
    """Edit one matrix, one list of sections, or several lists of the same length.

    `rows` labels the rows and fixes their number; otherwise they count from `first`. `columns`
    holds the fields to show of a list of sections, and otherwise the columns' titles.
    """
    space = workspace()
    space.drawn.update(keys)
    sheet = _sheet(keys, columns, rows)
    if sheet is None or len(sheet.rows) * len(sheet.columns) > MAX_CELLS:
        count = len(study().value(keys[0]))
        st.caption(f"{count:,} entries, set by an import or in the study file.")
        return
    name = "grid:" + "+".join(keys)
    # An editor holds its edits as differences, so other values need another editor.
    widget = f"{name}:{hash(tuple(study().value(key) for key in keys))}"
    while widget in space.drawn:
        widget += "'"
    space.drawn.add(widget)

    def changed() -> None:
        edit(name, sheet.changes(edited_rows(sheet, st.session_state[widget])))

    resizable = sheet.resizable and rows is None
    frame = pd.DataFrame(
        {
            column: pd.Series([_cell(row.get(column), about) for row in sheet.rows], dtype=kind)
            for column, about in sheet.columns.items()
            for kind in [_dtype(about)]
        }
    )
    settings = {key: _column(sheet.titles[key], about) for key, about in sheet.columns.items()}
    if not describe(study(), keys[0]).entry.is_section or rows is not None:
        labels = [*(rows or ()), *map(str, range(first + len(rows or ()), first + len(frame)))]
        frame.insert(0, "#", pd.Series(labels[: len(frame)], dtype="string"))
        settings["#"] = st.column_config.TextColumn("", disabled=True, pinned=True)
    st.data_editor(
        frame,
        key=widget,
        on_change=changed,
        column_config=settings,
        hide_index=True,
        num_rows="dynamic" if resizable else "fixed",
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


def _sheet(
    keys: Sequence[str], columns: Sequence[str] | None, labels: Sequence[str] | None
) -> EditedList | None:
    entry = describe(study(), keys[0]).entry
    if entry.is_section:
        return _sections(keys[0], entry, columns)
    if entry.is_list:
        return _matrix(keys[0], entry.entry, columns, labels)
    about = {key: describe(study(), key).entry for key in keys}
    titles = dict(zip(keys, columns or [field.title for field in about.values()], strict=True))
    lists = {key: study().value(key) for key in keys}
    rows = [
        {key: values[position] for key, values in lists.items() if position < len(values)}
        for position in range(max(map(len, lists.values())))
    ]

    def changes(rows: list[Row]) -> dict[str, Any]:
        return {key: _without_blank_end([row.get(key) for row in rows]) for key in keys}

    return EditedList(about, titles, rows, changes)


def _sections(key: str, entry: Field, names: Sequence[str] | None) -> EditedList:
    every = {
        name: declared(entry.annotation, name, entry.classes)
        for name in entry.annotation.model_fields
    }
    plain = [name for name, about in every.items() if not (about.is_list or about.is_section)]
    columns = {name: every[name] for name in names or plain}

    def changes(rows: list[Row]) -> dict[str, Any]:
        # A blank cell in a new row takes its field's default.
        return {key: [{k: v for k, v in row.items() if v is not None} for row in rows]}

    titles = {name: about.title for name, about in columns.items()}
    return EditedList(columns, titles, [dict(item) for item in study().value(key)], changes)


def _matrix(
    key: str, cell: Field, titles: Sequence[str] | None, labels: Sequence[str] | None
) -> EditedList | None:
    matrix = study().value(key)
    if cell.is_list or cell.is_section or not matrix:
        return None
    names = [str(position) for position in range(max(map(len, matrix)))]
    mirrored = matrix == tuple(zip(*matrix, strict=False))
    given = titles or (labels if mirrored else None) or ()
    headers = {name: given[n] if n < len(given) else str(n + 1) for n, name in enumerate(names)}

    def changes(rows: list[Row]) -> dict[str, Any]:
        return {key: [_without_blank_end([row.get(name) for name in names]) for row in rows]}

    rows = [dict(zip(names, row, strict=False)) for row in matrix]
    return EditedList(dict.fromkeys(names, cell), headers, rows, changes, False, mirrored)


def _without_blank_end(cells: list[Any]) -> list[Any]:
    while cells and cells[-1] is None:
        cells.pop()
    return cells


def _dtype(about: Field) -> str:
    return {float: "float64", int: "Int64", bool: "boolean"}.get(about.annotation, "string")


def _cell(value: Any, about: Field) -> Any:
    return typed(value, about.unit) if about.annotation is float and value is not None else value


def _value(cell: Any, about: Field) -> Any:
    if about.options:
        return next((option for option in about.options if str(option) == cell), cell)
    return stored(cell, about.unit) if about.annotation is float and cell is not None else cell


def _column(title: str, about: Field) -> Any:
    title, hint = with_unit(title, about.unit), tooltip(about)
    if about.options:
        options = [str(option) for option in about.options]
        return st.column_config.SelectboxColumn(
            title,
            help=hint,
            options=options,
            format_func=about.label,
        )
    if about.annotation in (float, int):
        return st.column_config.NumberColumn(title, help=hint, format="%g", alignment="left")
    return st.column_config.Column(title, help=hint)
