"""Columns of a table read into the fields of a section, one section a row."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

import numpy as np

from alm_engine.arrays import Bools, Floats
from alm_engine.errors import InputError
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.record import only, simplified, words
from alm_engine.readers.table.table import Column, FileTable
from alm_engine.section import Section

Row = TypeVar("Row", bound=Section)

_MEN = {"m", "h", "1", "male", "man", "men", "males", "homme", "hommes", "masculin"}
_WOMEN = {"f", "w", "2", "female", "woman", "women", "females", "femme", "femmes", "feminin"}
_MOST_LABELS = 30
SEXES = ("male", "female")


class Rows(Generic[Row]):
    """Gathers the fields of every row. A column's key is its field; a blank keeps the default."""

    def __init__(self, table: FileTable, section: type[Row], limit: int) -> None:
        if len(table) > limit:
            raise InputError(
                f"{table.grid.name} has {len(table):,} rows, and the limit is {limit:,}. "
                "Group similar rows."
            )
        self.table, self.section, self.record = table, section, table.record
        self.fields: dict[str, Any] = {}

    def keep(self, name: str, cells: Cells, values: Floats) -> None:
        """Refuses the first cell whose value is outside the field's bounds."""
        shown = self.section.display(name)
        assert shown.low is not None and shown.high is not None
        style = ".0%" if shown.unit == "%" else ",g"
        title = str(self.section.model_fields[name].title).lower()
        wrong = (values < shown.low) | (values > shown.high)
        cells.refuse(wrong, f"puts the {title} outside {shown.low:{style}} to {shown.high:{style}}")
        self.fields[name] = values

    def amount(
        self, column: Column, *, required: bool = False, times: Floats | float = 1.0
    ) -> None:
        if (cells := self.table.find(column, required=required)) is not None:
            unit = f"{column.key}_unit", f"{column.label} in"
            self.keep(column.key, cells, cells.amounts(*unit, blanks=not required) * times)

    def rate(
        self, column: Column, plausible: tuple[float, float], *, required: bool = False
    ) -> None:
        if (cells := self.table.find(column, required=required)) is not None:
            unit = f"{column.key}_unit", f"{column.label} in"
            values = cells.rates(*unit, plausible=plausible, blanks=not required)
            self.keep(column.key, cells, values)

    def number(self, column: Column, *, required: bool = False) -> None:
        if (cells := self.table.find(column, required=required)) is not None:
            values = cells.numbers(blanks=not required)
            if self.section.model_fields[column.key].annotation is int:
                if (np.nan_to_num(values) % 1).any():
                    self.record.note(f"{column.label}: rounded to whole years.")
                values = np.floor(values + 0.5)
            self.keep(column.key, cells, values)

    def fill(self, name: str, fallback: Floats, warning: str) -> Bools:
        """Takes `fallback` where the field is blank, and tells which rows had a value."""
        values = self.fields.get(name, np.full(len(self.table), np.nan))
        known = ~np.isnan(values)
        self.fields[name] = np.where(known, values, fallback)
        if not known.all():
            self.record.warn(warning)
        return known

    def text(self, column: Column) -> None:
        if (cells := self.table.find(column)) is not None:
            self.fields[column.key] = np.where(cells.is_blank, np.array(None), cells.text())

    def labels(
        self,
        column: Column,
        choices: Mapping[str, Any],
        meaning: Callable[[str], str | None],
        usual: str | None = None,
    ) -> None:
        """Each spelling is given its `meaning`, or asked about. With no column, all are `usual`."""
        cells = self.table.find(column)
        if cells is None:
            if usual:
                self._same_for_all(column, choices, usual)
            return
        texts = np.where(cells.is_blank, "", cells.text())
        spellings = list(dict.fromkeys(filter(None, texts)))
        unknown = [text for text in spellings if meaning(text) is None]
        if len(unknown) > _MOST_LABELS:
            cells.refuse(texts == unknown[0], f"is not one of: {', '.join(choices)}")
        answers: dict[str, Any] = {"": None}
        for text in spellings:
            answer = meaning(text)
            if answer is None or (len(spellings) <= _MOST_LABELS and column.key != "rating"):
                key, label = f"{column.key}_{simplified(text)}", f"{column.label} '{text:.40}'"
                reason = f"{cells.grid.name}: the meaning of {label} is not known."
                answer = self.record.choose(key, label, list(choices), answer, reason)
            answers[text] = choices[answer]
        self.fields[column.key] = np.array([answers[text] for text in texts], object)

    def _same_for_all(self, column: Column, choices: Mapping[str, Any], usual: str) -> None:
        key, label = f"all_{column.key}", f"{column.label}, all rows"
        answer = self.record.choose(key, label, list(choices), usual)
        self.record.warn(f"No column gives '{column.label}': every row is read as {answer}.")
        self.fields[column.key] = np.full(len(self.table), choices[answer], object)

    def built(self) -> tuple[Row, ...]:
        columns = {name: np.asarray(values).tolist() for name, values in self.fields.items()}
        return tuple(
            self.section.model_validate(
                {n: v[row] for n, v in columns.items() if v[row] is not None and v[row] == v[row]}
            )
            for row in range(len(self.table))
        )


def sex_of(text: str) -> str | None:
    """From a word, an INSEE code or the name of a French table such as TH00-02 or freTF0002."""
    if simplified(text) in _MEN | _WOMEN:
        return SEXES[simplified(text) in _WOMEN]
    found = set()
    for word in words(text):
        stem = word.rstrip("0123456789")
        if stem in ("th", "tgh") or (len(word) > 1 and word in _MEN):
            found.add("male")
        if stem in ("tf", "tgf") or (len(word) > 1 and word in _WOMEN):
            found.add("female")
    return only(found)


def keyword(text: str, meanings: Mapping[str, str]) -> str | None:
    """The first meaning with a keyword in `text`; one of under five letters must be a word."""
    whole, parts = simplified(text), words(text)
    for meaning, keywords in meanings.items():
        if any(key in whole if len(key) > 4 else key in parts for key in keywords.split()):
            return meaning
    return None
