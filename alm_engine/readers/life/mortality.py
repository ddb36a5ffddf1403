"""Mortality tables: survivors or death rates, by age alone or by age and generation."""

import re
from pathlib import PurePath

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.life.tables import MAX_AGE, MAX_GENERATIONS, MortalityTable
from alm_engine.readers.life.columns import sex_of
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.record import simplified
from alm_engine.readers.table.table import Column, FileTable

AGE = Column("age", "Age", "x, ages")
VALUES = Column("values", "Survivors or death rates", "lx, survivors, survivants, qx, quotient")
_USES = {"savers": ("",), "annuitants": ("annuitant_",), "both": ("", "annuitant_")}
_PEOPLE = {"male": ["men"], "female": ["women"], "both": ["men", "women"], "unused": []}
_RADIX = 100_000.0


def generation_columns(table: FileTable) -> dict[int, int]:
    """Year of birth: position."""
    years = {int(text): n for n, text in enumerate(table.headers) if re.fullmatch(r"\d{4}", text)}
    return {year: n for year, n in years.items() if 1800 <= year <= 2200}


def sex_columns(table: FileTable) -> list[int]:
    return [n for n, text in enumerate(table.headers) if sex_of(text) and not text.isdecimal()]


def read_mortality(file: UserFile, tables: list[FileTable]) -> dict[str, MortalityTable]:
    """The tables by the field of `life.mortality` that they replace."""
    found: list[tuple[str | None, MortalityTable]] = []
    for table in tables:
        title = table.grid.sheet if len(tables) > 1 else PurePath(file.name).stem
        hint = sex_of(table.grid.sheet or "") or sex_of(title) or sex_of(" ".join(table.titles))
        if generations := generation_columns(table):
            positions = list(generations.values())
            found.append((hint, _table(table, title, positions, tuple(generations))))
        elif not table.has(VALUES) and (columns := sex_columns(table)):
            for n in columns:
                name = table.headers[n]
                found.append((sex_of(name), _table(table, name, [n])))
        else:
            position = table.position(VALUES, 1 if len(table.headers) == 2 else None)
            found.append((hint, _table(table, title, [position])))

    record = file.record
    usual = "annuitants" if found[0][1].generations else "savers"
    prefixes = record.pick("use", "Table of", _USES, usual)
    slots: dict[str, MortalityTable] = {}
    for hint, table_read in found:
        key = "sex" if len(found) == 1 else f"sex_{simplified(table_read.name)}"
        label = "Sex" if len(found) == 1 else f"Sex of {table_read.name}"
        reason = f"{file.name} does not say whether '{table_read.name}' is for men or women."
        people = record.pick(key, label, _PEOPLE, hint, reason)
        for slot in (prefix + who for prefix in prefixes for who in people):
            if slot in slots:
                raise InputError(f"{file.name} gives two tables for one sex; set one to unused.")
            slots[slot] = table_read
    return slots


def _table(
    table: FileTable, name: str, positions: list[int], generations: tuple[int, ...] = ()
) -> MortalityTable:
    if len(generations) > MAX_GENERATIONS:
        raise InputError(f"{table.grid.name} has more than {MAX_GENERATIONS} generations.")
    age_cells = table.require(AGE, 0)
    ages = age_cells.integers()
    age_cells.refuse((ages < 0) | (ages > MAX_AGE), f"is not an age from 0 to {MAX_AGE}")
    order = np.argsort(ages, kind="stable")
    steps = np.diff(ages[order], prepend=ages.min() - 1)
    age_cells[order].refuse(steps != 1, "repeats or skips an age")
    cells = table.block(positions)[order]
    values = cells.numbers(blanks=True)
    cells.refuse(values < 0, "is negative")
    known = ~np.isnan(values)
    inside = np.maximum.accumulate(known) & np.maximum.accumulate(known[::-1])[::-1]
    cells.refuse(inside & ~known, "is blank between two ages that have a value")
    survivors = _survivors(table, cells, values)[: MAX_AGE + 1 - ages.min()]
    if not survivors.any(axis=0).all():
        raise InputError(f"{table.grid.name}: a column of the table holds no survivor at any age.")
    return MortalityTable(
        name=name,
        first_age=int(ages.min()),
        generations=generations,
        survivors=tuple(map(tuple, survivors.T.tolist())),
    )


def _survivors(table: FileTable, cells: Cells, values: Floats) -> Floats:
    """(age, column) Survivors never rise with age, and death rates do."""
    filled = np.nan_to_num(values)
    started = np.maximum.accumulate(filled > 0)
    rises = np.vstack([np.zeros_like(started[:1]), (np.diff(filled, axis=0) > 0) & started[:-1]])
    detected = "survivors" if rises.mean() < 0.1 else "death rates" if filled.max() <= 1 else None
    forms = ("survivors", "death rates", "death rates per 1,000", "death rates per 100,000")
    reason = f"{table.grid.name}: the values rise with age, and are too large for probabilities."
    form = table.record.choose("form", "Values are", forms, detected, reason)
    if form == "survivors":
        cells.refuse(rises, "is more than the survivors of the age before")
        return filled
    rates = filled / (1, 1e3, 1e5)[forms.index(form) - 1]
    cells.refuse(rates > 1, "is a death rate above 100%")
    alive = _RADIX * np.cumprod(np.vstack([np.ones(rates.shape[1]), 1 - rates]), axis=0)
    known = ~np.isnan(values)
    return alive * (np.pad(known, ((0, 1), (0, 0))) | np.pad(known, ((1, 0), (0, 0))))
