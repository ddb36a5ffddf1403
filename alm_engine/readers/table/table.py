"""A table with named columns, found by their French or English headers."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple, cast

import numpy as np

from alm_engine.arrays import Bools, Ints
from alm_engine.errors import InputError
from alm_engine.readers.table import layout
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.record import simplified
from alm_engine.readers.table.sheet import TEXT, column_letters

NONE = "none"
_UNIT_SUFFIX = re.compile(
    r"(?i)\s*[(\[].*|[ _](?:(?:en|in)[ _])?(?:[km]?(?:€|eur|euros?)|€[km]|%|pct|bps?)$"
)


class Column(NamedTuple):
    """A column that a reader looks for. The option `key` maps it to a header or a letter.

    `synonyms` are separated by commas and come best first, after which `key` and `label` count
    too. Case, accents, spaces, punctuation and a unit after the name are ignored.
    """

    key: str
    label: str
    synonyms: str = ""

    def positions(self, headers: Sequence[str]) -> list[int]:
        """The headers that match the best synonym present."""
        whole = [simplified(header) for header in headers]
        short = [simplified(_UNIT_SUFFIX.sub("", header[:300])) for header in headers]
        for name in map(simplified, (*self.synonyms.split(","), self.key, self.label)):
            for spellings in (whole, short):
                if name and name in spellings:
                    return [position for position, text in enumerate(spellings) if text == name]
        return []

    def choose(
        self, grid: CellGrid, headers: dict[int, str], found: list[int], required: bool
    ) -> int | None:
        """Which of the grid's columns in `headers`: the option's, else the one `found`."""
        numbers = {column_letters(number): number for number in headers}
        choices = {letter: headers[n] or f"column {letter}" for letter, n in numbers.items()}
        detected = list(numbers)[found[0]] if len(found) == 1 else None
        if not required:
            choices[NONE] = "none"
            detected = detected if found else NONE
        problem = "several columns could hold" if found else "no header names"
        reason = f"{grid.name}: {problem} '{self.label}'."
        return numbers.get(grid.record.choose(self.key, self.label, choices, detected, reason))


class FileTable:
    """`rows` and `columns` are positions in `grid`; `headers` has an entry for each column."""

    def __init__(self, grid: CellGrid, expected: Collection[Column]) -> None:
        self.grid, self.record = grid, grid.record

        def score(texts: list[str]) -> int:
            return sum(bool(column.positions(texts)) for column in expected)

        rows = self._chosen_rows(score)
        self.header_row = self._chosen_header(rows, score)
        titles, self.detail_rows, body = layout.split_heading(grid, rows, self.header_row)
        self.titles = [grid.row_text(row) for row in titles]
        self.record.leave_out(titles, "titles")
        self.record.leave_out(self.detail_rows, "units or details below the header")
        self.rows: Ints = layout.without_trimmings(grid, body, self.header_row)
        if not len(self.rows):
            raise InputError(f"{grid.name} has no rows of data below its header.")
        self.record.rows_used = len(self.rows)
        labels = self._labels(titles)
        filled = grid.filled_columns(self.rows)
        self.columns = [n for n, label in enumerate(labels) if label or filled[n]]
        self.headers = [labels[column] for column in self.columns]

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, position: int) -> Cells:
        """The data under `headers[position]`."""
        column = self.columns[position]
        units = [self.grid.text(row, column) for row in self.detail_rows[:1]]
        label = " ".join([self.headers[position], *filter(layout.is_unit, units)]).strip()
        return self.grid.cells(self.rows, column, label)

    def block(self, positions: Sequence[int]) -> Cells:
        """(row, position): several columns that share one unit."""
        return self.grid.cells(self.rows, [self.columns[position] for position in positions])

    def header_cells(self) -> Cells:
        """The headers as cells, for those that are years, maturities or periods."""
        return self.grid.cells(-1 if self.header_row is None else self.header_row, self.columns)

    def has(self, column: Column) -> bool:
        """Whether a header or an option names the column. Asks and records nothing."""
        given = self.record.options.get(column.key)
        return bool(column.positions(self.headers)) if given is None else given != NONE

    def peek(self, column: Column) -> Cells | None:
        """The first column whose header names it, whatever the options. Records nothing."""
        found = column.positions(self.headers)
        return self.column(found[0]) if found else None

    def require(self, column: Column, default: int | None = None) -> Cells:
        return self.column(self.position(column, default))

    def find(
        self, column: Column, default: int | None = None, *, required: bool = False
    ) -> Cells | None:
        position = self.position_if_any(column, default, required)
        return None if position is None else self.column(position)

    def position(self, column: Column, default: int | None = None) -> int:
        """By option, else by header, else `default`; failing that, asks."""
        return cast(int, self.position_if_any(column, default, required=True))

    def position_if_any(
        self, column: Column, default: int | None = None, required: bool = False
    ) -> int | None:
        found = column.positions(self.headers) or ([] if default is None else [default])
        headers = dict(zip(self.columns, self.headers, strict=True))
        number = column.choose(self.grid, headers, found, required)
        return None if number is None else self.columns.index(number)

    def leave_out(self, unwanted: Bools, reason: str) -> None:
        """Drop rows and record why. Columns taken earlier keep them."""
        self.record.leave_out(self.rows[unwanted], reason)
        self.rows = self.rows[~unwanted]
        self.record.rows_used = len(self.rows)
        if not len(self.rows):
            raise InputError(f"{self.grid.name} has no row left to use ({reason}).")

    def _chosen_rows(self, score: layout.Score) -> Ints:
        grid, tables = self.grid, layout.separate_tables(self.grid)
        chosen = tables[0]
        if len(tables) > 1:
            choices, scores = {}, []
            for number, rows in enumerate(tables, 1):
                start = grid.row_text(rows[0])
                choices[str(number)] = f"rows {rows[0] + 1} to {rows[-1] + 1}: {start:.50}"
                scores.append(max(score(grid.row(row)) for row in rows[:5]))
            best = str(np.argmax(scores) + 1) if scores.count(max(scores)) == 1 else None
            reason = f"{grid.name} holds {len(tables)} tables."
            chosen = tables[int(self.record.choose("table", "Table", choices, best, reason)) - 1]
        others = np.setdiff1d(grid.filled_rows, chosen, assume_unique=True)
        self.record.leave_out(others, "outside the table")
        return chosen

    def _chosen_header(self, rows: Ints, score: layout.Score) -> int | None:
        found = layout.find_header(self.grid, rows, score)
        choices = {str(row + 1): f"row {row + 1}" for row in rows[: layout.HEADER_ROWS]}
        detected = NONE if found is None else str(found + 1)
        answer = self.record.choose("header", "Header", choices | {NONE: "none"}, detected)
        return None if answer == NONE else int(answer) - 1

    def _labels(self, titles: Ints) -> list[str]:
        grid, header = self.grid, self.header_row
        if header is None:
            return [""] * grid.width
        labels = grid.row(header)
        if grid.width == grid.row_lengths[header] + 1:
            numbered = grid.cells(self.rows[:50], 0).counts_from(1)
            if numbered and grid.kinds[self.rows, -1].all():
                return ["", *labels[:-1]]  # R writes no header above its row names.
        layout.refuse_shifted_rows(grid, self.rows, header)
        # A header of several rows may name a column higher up; a lone title names none.
        row = header - 1
        while row in titles and np.count_nonzero(grid.kinds[row]) > 1:
            for column in np.flatnonzero(grid.kinds[row] == TEXT):
                labels[column] = labels[column] or grid.text(row, int(column))
            row -= 1
        return [" ".join(label.split()) for label in labels]
