"""The text of a sheet, at the rows and columns that a spreadsheet shows (here from 0)."""

from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.errors import InputError
from alm_engine.readers.table import dates, limits, numbers
from alm_engine.readers.table.record import Record

SPACES = " \t\n\r\u00a0\u202f\u2009\u200b\u3000\ufeff"
# What a cell looks like. MISSING is a word for no value, such as n/a; VALUE, a number or a date.
BLANK, MISSING, TEXT, VALUE = range(4)
SEARCHED_CELLS = 50_000


class Sheet:
    """`cells` holds the trimmed text row after row; `stored`, a workbook's own numbers or NaN."""

    def __init__(
        self,
        file: str,
        sheet: str,
        cells: pa.Array,
        row_starts: Ints,
        record: Record,
        *,
        separator: str = "",
        stored: Floats | None = None,
    ) -> None:
        self.sheet, self.record, self.separator = sheet, record, separator
        self.name = f"{file}, sheet '{sheet}'" if sheet else file
        self.row_lengths: Ints = np.diff(row_starts)
        self.height, self.width = len(self.row_lengths), int(self.row_lengths.max(initial=0))
        refuse_oversize(self.name, self.height, self.width)
        # One more cell, blank, stands for all those beyond the end of a row.
        self._cells = pa.concat_arrays([cells, pa.array([""])])
        self._stored = None if stored is None else np.append(stored, np.nan)
        self._row_starts = row_starts

    def values_at(self, rows: Ints, columns: Ints) -> tuple[pa.Array, Floats | None]:
        """The text and stored numbers at pairs of positions, flat. Blank outside the sheet."""
        inside = (rows >= 0) & (rows < self.height) & (columns >= 0)
        safe = np.where(inside, rows, 0)
        if self.height:
            inside &= columns < self.row_lengths[safe]
        positions = np.where(inside, self._row_starts[safe] + columns, len(self._cells) - 1).ravel()
        stored = None if self._stored is None else self._stored[positions]
        return self._cells.take(positions), stored

    def text(self, row: int, column: int) -> str:
        if 0 <= row < self.height and 0 <= column < self.row_lengths[row]:
            return str(self._cells[int(self._row_starts[row] + column)].as_py())
        return ""

    def row(self, row: int) -> list[str]:
        """The text of one row, `width` long."""
        start, length = int(self._row_starts[row]), int(self.row_lengths[row])
        return [*self._cells.slice(start, length).to_pylist(), *[""] * (self.width - length)]

    def row_text(self, row: int) -> str:
        return " ".join(filter(None, self.row(row)))

    def where(self, row: int, column: int | None = None) -> str:
        """The start of a message about a row or a cell."""
        place = f"{self.name}, row {row + 1}"
        return place if column is None else f"{place}, column {column_letters(column)}"

    @cached_property
    def kinds(self) -> NDArray[np.uint8]:
        """(row, column): BLANK, MISSING, TEXT or VALUE."""
        kinds = np.zeros((self.height, self.width), np.uint8)
        kinds[np.arange(self.width) < self.row_lengths[:, None]] = _kinds(self._cells)[:-1]
        return kinds

    @property
    def filled_rows(self) -> Ints:
        return np.flatnonzero(self.kinds.any(axis=1))

    def filled_columns(self, rows: ArrayLike) -> Bools:
        """(column,): whether any of `rows` has something there."""
        return np.asarray(self.kinds[np.asarray(rows, np.int64)].any(axis=0))

    @cached_property
    def typed_text(self) -> pa.Array:
        """The first cells held as text, from which the sheet's habits of spelling show."""
        sample = self._cells.slice(0, SEARCHED_CELLS)
        if self._stored is None:
            return sample
        return sample.filter(np.isnan(self._stored[:SEARCHED_CELLS]))


def column_letters(column: int) -> str:
    """A for 0, AA for 26."""
    higher, last = divmod(int(column), 26)
    return (column_letters(higher - 1) if higher else "") + chr(65 + last)


def refuse_oversize(name: str, height: int, width: int) -> None:
    for size, limit, what in (
        (height, limits.MAX_ROWS, "rows"),
        (width, limits.MAX_COLUMNS, "columns"),
        (height * width, limits.MAX_CELLS, "cells (rows × columns)"),
    ):
        if size > limit:
            raise InputError(f"{name} has {size:,} {what}, more than the limit of {limit:,}.")


def _kinds(cells: pa.Array) -> NDArray[np.uint8]:
    offsets = np.frombuffer(cells.buffers()[1], np.int32)[: len(cells) + 1]
    filled = offsets[1:] > offsets[:-1]
    kinds = np.where(filled, np.uint8(VALUE), np.uint8(BLANK))
    if not filled.any():
        return kinds
    # Most cells of a large file start and end with a digit, and need no closer look.
    characters = np.frombuffer(cells.buffers()[2], np.uint8)
    first, last = (characters.take(at, mode="clip") for at in (offsets[:-1], offsets[1:] - 1))
    doubtful = filled & ((first - 48 > 9) | (last - 48 > 9))
    spelled = cells.filter(doubtful)
    value = numbers.matches(spelled, f"(?i)^(?:{numbers.LOOKS_LIKE}|{dates.LOOKS_LIKE})$")
    kinds[doubtful] = np.where(value, VALUE, np.where(numbers.is_missing(spelled), MISSING, TEXT))
    return kinds
