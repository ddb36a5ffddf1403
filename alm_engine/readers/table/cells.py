"""A column, a row or a block of cells, read as text, numbers, rates, amounts or dates."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.errors import InputError
from alm_engine.readers.table import dates, numbers
from alm_engine.readers.table.dates import Periods
from alm_engine.readers.table.record import only
from alm_engine.readers.table.sheet import Sheet

SCALES = {"units": 1.0, "thousands": 1e3, "millions": 1e6}
# Far above any sum of money, and low enough that squares and sums stay finite.
LARGEST_NUMBER = 1e30
_MARKS = {"point": "point, as in 1,234.5", "comma": "comma, as in 1 234,5"}
_RATE_UNITS = {"fraction": 1.0, "percent": 100.0, "bp": 1e4}
_MAX_SPELLINGS = 200_000


@dataclass
class Cells:
    """Results have the shape of `rows`. A blank is an error unless `blanks` allows it."""

    grid: Sheet
    rows: Ints
    columns: Ints
    label: str = ""  # the header, with its unit if a row below gives one

    def __post_init__(self) -> None:
        self.flat, self.stored = self.grid.values_at(self.rows, self.columns)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, selection: Any) -> "Cells":
        return Cells(self.grid, self.rows[selection], self.columns[selection], self.label)

    def distinct(self) -> tuple["Cells", Ints]:
        """Of a row or column: the first cell of each spelling, and which of them each cell has."""
        codes = pc.dictionary_encode(self.flat).indices.to_numpy().astype(np.int64)
        return self[np.unique(codes, return_index=True)[1]], codes

    def text(self) -> NDArray[np.object_]:
        return np.asarray(self.flat.to_numpy(zero_copy_only=False)).reshape(self.rows.shape)

    @property
    def is_blank(self) -> Bools:
        """Empty, or a word for no value such as n/a."""
        return numbers.is_missing(self.flat).reshape(self.rows.shape)

    @property
    def is_number(self) -> Bools:
        bare, _ = numbers.undressed(self.flat)
        found = numbers.readable(bare, "point") | numbers.readable(bare, "comma")
        return found.reshape(self.rows.shape)

    @property
    def is_date(self) -> Bools:
        """A date or a period. A plain number counts only as 2025, 202512 or 20251231."""
        plain = numbers.matches(self.flat, r"^[-+]?[\d ]*[.,]?\d*$")
        dated = numbers.matches(self.flat, r"^((18|19|20|21)\d\d([.,]0+)?|(19|20)(\d{4}|\d{6}))$")
        spellings, codes = _distinct_dates(pc.if_else(plain & ~dated, "", self.flat))
        found = [bool(dates.period(text) or dates.period(text, False)) for text in spellings]
        return np.array(found, bool)[codes].reshape(self.rows.shape)

    @property
    def has_figure(self) -> Bools:
        """A digit other than zero."""
        return numbers.matches(self.flat, "[1-9]").reshape(self.rows.shape)

    def counts_from(self, first: int) -> bool:
        return self.text().tolist() == [str(first + n) for n in range(len(self))]

    def refuse(self, wrong: Bools, reason: str) -> None:
        """Raise for the first `wrong` cell, if any: "file, row 3, column B: '-5' <reason>."."""
        if count := int(wrong.sum()):
            more = f" (and {count - 1:,} more like it)" if count > 1 else ""
            raise InputError(f"{self._quoted(int(wrong.argmax()))} {reason}{more}.")

    def numbers(self, *, blanks: bool = False) -> Floats:
        """Blanks are NaN. A cell with % or bp gives a fraction."""
        values, divisor = self._numbers(blanks)
        return (values / divisor).reshape(self.rows.shape)

    def integers(self) -> Ints:
        values = self.numbers()
        self.refuse((values != np.round(values)) | (abs(values) > 2**53), "is not a whole number")
        return values.astype(np.int64)

    def amounts(
        self,
        key: str = "unit",
        label: str = "Amounts in",
        *,
        blanks: bool = False,
        stated: str = "",
    ) -> Floats:
        """Euros. The option `key` gives the unit, else k€ or M€ in the header or in `stated`."""
        values, divisor = self._numbers(blanks, money=True)
        self.refuse(divisor != 1, "is a rate, not an amount")
        said = numbers.stated_scale(f"{self.label} {stated}")
        detected = next(name for name, scale in SCALES.items() if scale == said)
        return values.reshape(self.rows.shape) * self.grid.record.pick(key, label, SCALES, detected)

    def rates(
        self,
        key: str = "rates",
        label: str = "Rates in",
        *,
        plausible: tuple[float, float] = (0.002, 0.3),
        blanks: bool = False,
    ) -> Floats:
        """Fractions. `plausible` bounds the largest absolute rate, as a fraction.

        Numbers with no sign of their unit are read in the one way, fraction or percent, that
        makes them plausible. If both or neither do, the option `key` must say.
        """
        values, divisor = self._numbers(blanks)
        unmarked = (divisor == 1) & (np.nan_to_num(values) != 0)
        if unmarked.any():
            largest = int(np.where(unmarked, abs(values), 0).argmax())
            size, (low, high) = abs(values[largest]), plausible
            fitting = [u for u in ("fraction", "percent") if low <= size / _RATE_UNITS[u] <= high]
            if re.search(r"(?i)(?<![a-z])(bps?|pb)\b|basis points", self.label):
                fitting = ["bp"]
            elif re.search(r"(?i)%|percent|pourcent|(?<![a-z])pct\b", self.label):
                # A workbook stores a cell shown as 3% as 0.03, whatever its header says.
                formatted = self.stored is not None and "fraction" in fitting
                fitting = fitting if formatted else ["percent"]
            reason = f"{self._quoted(largest)} may be a fraction or a percentage."
            detected = only(fitting)
            divisor[unmarked] = self.grid.record.pick(key, label, _RATE_UNITS, detected, reason)
        return (values / divisor).reshape(self.rows.shape)

    def dates(self, *, blanks: bool = False) -> NDArray[np.datetime64]:
        """Days; a longer period gives its last day, and a blank gives NaT."""
        return self.periods(blanks=blanks).end

    def periods(self, *, blanks: bool = False) -> Periods:
        missing = numbers.is_missing(self.flat)
        self.refuse(missing & (not blanks), "has no value")
        spellings, codes = _distinct_dates(self.flat)
        if len(codes) and codes.max() >= _MAX_SPELLINGS:
            raise InputError(f"{self._quoted(0)} starts a column that does not hold dates.")
        day_first = self._date_order(spellings, codes) == "day-first"
        found = [dates.period(text, day_first) for text in spellings]
        starts = np.array([item and item[0] for item in found], "datetime64[D]")[codes]
        self.refuse(np.isnat(starts) & ~missing, "is not a date or a period")
        frequency: dates.Frequency = next((item[1] for item in found if item), "day")
        other = np.array([bool(item and item[1] != frequency) for item in found], bool)
        self.refuse(other[codes], f"is not a {frequency}, as the first date is")
        if any(map(dates.SHORT_YEAR.fullmatch, spellings)):
            pivot = dates.CENTURY_PIVOT
            self.grid.record.warn(f"Two-digit years are read as 19{pivot} to 20{pivot - 1}.")
        return Periods(starts.reshape(self.rows.shape), frequency)

    def _date_order(self, spellings: list[str], codes: Ints) -> str:
        orders = dates.evident_orders(spellings)
        if not orders:
            return "day-first"
        if orders == {"either"}:
            elsewhere, _ = _distinct_dates(self.grid.typed_text)
            orders = dates.evident_orders(elsewhere)
        if orders <= {"either"}:
            orders = dates.monthly_orders(spellings)
        orders.discard("either")
        example = next(n for n, text in enumerate(spellings) if dates.evident_orders([text]))
        doubt = "is among dates in both orders" if orders else "may be day first or month first"
        reason = f"{self._quoted(int((codes == example).argmax()))} {doubt}."
        choices = {"day-first": "day first", "month-first": "month first"}
        return self.grid.record.choose("dates", "Dates", choices, only(orders), reason)

    def _numbers(self, blanks: bool, money: bool = False) -> tuple[Floats, Floats]:
        missing = numbers.is_missing(self.flat)
        self.refuse(missing & (not blanks), "has no value")
        bare, divisor = numbers.undressed(self.flat)
        if self.stored is not None:
            bare = pc.if_else(np.isnan(self.stored), bare, "")
        values = numbers.converted(bare, self._decimal_mark(bare, money))
        if self.stored is not None:
            values = np.where(np.isnan(self.stored), values, self.stored)
        self.refuse(np.isnan(values) & ~missing, "is not a number")
        self.refuse(abs(values) > LARGEST_NUMBER, "is too large")
        return values, divisor

    def _decimal_mark(self, bare: pa.Array, money: bool) -> str:
        """These cells decide; if they cannot, the rest of the sheet; then the separator."""
        marks = numbers.evident_marks(bare)
        if len(marks) == 2 and "decimal" not in self.grid.record.options:
            other = self.flat[marks["point"]].as_py()
            comma = self._quoted(marks["comma"])
            raise InputError(f"{comma} has a decimal comma, but '{other:.40}' a decimal point.")
        reason = ""
        if not marks:
            either = numbers.matches(bare, numbers.EITHER_MARK)
            if not either.any():
                if "decimal" in self.grid.record.options:
                    self.grid.record.choose("decimal", "Decimal mark", _MARKS, None)
                return "point"
            reason = f"{self._quoted(int(either.argmax()))} may have decimals or thousands."
            elsewhere, _ = numbers.undressed(self.grid.typed_text)
            marks = numbers.evident_marks(elsewhere)
            if not marks and self.grid.separator == ",":
                commas = numbers.matches(bare, ",").any()
                # Excel separates by commas only where they are not the decimal mark.
                if money or not commas:
                    marks = {"point": 0}
                if money and commas and "decimal" not in self.grid.record.options:
                    self.grid.record.warn("Commas inside amounts are read as thousands marks.")
        return self.grid.record.choose("decimal", "Decimal mark", _MARKS, only(marks), reason)

    def _quoted(self, position: int) -> str:
        place = self.grid.where(int(self.rows.flat[position]), int(self.columns.flat[position]))
        text = self.flat[position].as_py()
        named = f"{place} ({self.label:.40})" if self.label else place
        return f"{named}: {repr(text[:40]) if text else 'the cell'}"


def _distinct_dates(text: pa.Array) -> tuple[list[str], Ints]:
    """Each spelling once, without the time of day, and which of them each cell has."""
    distinct = pc.dictionary_encode(pc.replace_substring_regex(text, dates.TIME, ""))
    spellings = distinct.dictionary.slice(0, _MAX_SPELLINGS).to_pylist()
    return [*spellings, ""], np.minimum(distinct.indices.to_numpy(), _MAX_SPELLINGS)
