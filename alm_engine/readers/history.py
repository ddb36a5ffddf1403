"""Dated series of prices, returns or rates, with the dates down a column or along the header."""

from dataclasses import replace
from typing import cast

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.errors import InputError, suggestion
from alm_engine.market.calibration.history import (
    History,
    Kind,
    maturity_of,
    period_numbers,
    spacing,
)
from alm_engine.market.calibration.periods import ADJECTIVES
from alm_engine.readers.table import numbers
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.record import says, simplified
from alm_engine.readers.table.sheet import column_letters
from alm_engine.readers.table.table import Column, FileTable

DATE = Column(
    "date",
    "Date",
    "date, dates, observation date, time period, période, period, mois, month, trimestre, "
    "quarter, jour, day, année, year",
)
KINDS: dict[Kind, str] = {
    "price": "price index, without income",
    "total_return": "total return index, income reinvested",
    "returns": "returns of each period",
    "rate": "interest rates or spreads",
}
MAX_DATES, MAX_SERIES = 50_000, 500
TEMPLATE = (
    "Date,Equity TR,Bonds TR\n2025-10-31,100,100\n2025-11-30,101.8,99.7\n2025-12-31,99.4,100.2\n"
)

_INSEE_FLAGS = ["(s)", "(o)", "(O)", "(u)", "(U)"]
_CLOSES = ("adjclose", "close", "cloture", "dernier", "last", "price")
_QUOTE_DETAILS = {"open", "high", "low", "volume", "vol", "ouverture", "plushaut", "plusbas"}
_TOTAL_RETURN = "tr|nr|gr|total return|net return|adj close|reinvestis?"
_PRICE = "pr|cpi|hicp|ipc|ipch|price index|indices? des prix"
_RATE = "rates?|taux|yields?|spreads?|euribor|eonia|ester"
_INDEX = (
    "close|cloture|dernier|last|cours|prix|prices?|index|indices?|nav|vl|liquidative"
    r"|equity|equities|actions?|cac ?\d*|\w*stoxx ?\d*|msci"
)
_SUMMARY = r"(?i)^(moyenne|mean|average|m[ée]dian|[ée]cart|st(an)?d|volatilit|min|max)"
# Returns are nearly uncorrelated from one period to the next, and levels nearly fully.
_RETURNS_BELOW, _LEVELS_ABOVE, _ENOUGH_TO_TELL = 0.6, 0.8, 24
_HIGHEST_PERCENT_RATE = 30


def read_history(file: UserFile, column: str | None = None, *, ask_income: bool = True) -> History:
    """Every numeric series, or just `column`, oldest first.

    The option `series` says what they are if unclear. Without `ask_income`, a market index that
    does not say whether it includes income is read as a price index, with a warning.
    """
    table, record = file.table(DATE), file.record
    when, names, cells = _along_header(table) or _down_column(table)
    if len(when) > MAX_DATES or len(names) > MAX_SERIES:
        raise InputError(
            f"{file.name} has {len(when):,} dates and {len(names):,} series; the limits are "
            f"{MAX_DATES:,} and {MAX_SERIES}."
        )
    if len(when) < 3:
        raise InputError(f"{file.name} has {len(when)} dates, too few for a history.")
    dates = when.dates()
    order = np.argsort(dates, kind="stable")
    when, cells, dates = when[order], cells[order], dates[order]
    when.refuse(np.append(False, dates[1:] == dates[:-1]), "repeats a date")

    # INSEE writes a flag such as (s), for withheld, in place of a figure.
    withheld = np.isin(cells.text(), _INSEE_FLAGS)
    if withheld.any():
        record.note(f"{withheld.sum()} withheld figures are read as blanks.")
        cells = Cells(table.grid, np.where(withheld, -1, cells.rows), cells.columns)
    repeats = [names[:position].count(name) for position, name in enumerate(names)]
    names = [f"{name} ({n + 1})" if n else name for name, n in zip(names, repeats, strict=True)]
    if (kept := _one_series(file, names, cells, column)) is not None:
        names, cells = [names[kept]], cells[:, [kept]]
    values = cells.numbers(blanks=True)
    if np.isnan(values).all():
        raise InputError(f"{file.name} has no figure for '{names[0]}'.")
    marked = any(text.endswith(("%", "bp")) for text in cells[:50].text().ravel())
    detected = _evident_kind(names, values, marked)
    wording = " ".join([*names, *table.titles, file.name])
    unsaid = not (detected or ask_income or marked or "series" in record.options)
    if unsaid and _is_market_index(wording, values):
        detected = "price"
        record.warn(
            "The file does not say whether income is included, so it is read as prices without "
            "income. If it is included, set the reading option series to total_return."
        )
    reason = f"{file.name} does not say whether it holds prices, total returns or rates."
    kind = cast(Kind, record.choose("series", "Series are", KINDS, detected, reason))
    if kind in ("returns", "rate"):
        plausible = (0.003, 1.5) if kind == "returns" else (0.0005, 0.2)
        # The unit in a header counts only if every series has it.
        unit = next((u for u in ("%", "bp") if all(u in name for name in names)), "")
        cells_in_unit = replace(cells, label=unit)
        values = cells_in_unit.rates("unit", "Values in", plausible=plausible, blanks=True)
    if kind == "returns":
        cells.refuse(values < -1, "is a loss of more than 100%")
    elif kind != "rate":
        cells.refuse(values <= 0, "is not a positive price")

    period = spacing(dates)
    history = History(tuple(names), dates, values, kind, period)
    repeated = np.append(False, np.diff(period_numbers(dates, period)) == 0)
    if kind == "returns":
        when.refuse(repeated, f"is a second return in one {period.replace('_', '-')}")
    elif repeated.any():
        record.note(f"Where a {period.replace('_', '-')} has several values, the last is used.")
        history = history.sampled(period)
    record.note(f"{len(names)} {ADJECTIVES[period]} series, from {dates[0]} to {dates[-1]}.")
    return history


def _one_series(file: UserFile, names: list[str], cells: Cells, column: str | None) -> int | None:
    """The series to keep alone: the one named, or a choice where an index has other kinds by it."""
    if column is not None:
        if column not in names:
            raise InputError(f"There is no series '{column}'. {suggestion(column, names)}")
        return names.index(column)
    if len(names) < 2 or ("series" in file.record.options and "column" not in file.record.options):
        return None
    levels, others = [], []
    for name, values in zip(names, cells.numbers(blanks=True).T, strict=True):
        if _index_like(values) and not says(name, _RATE):
            levels.append(name)
        if not (values > _HIGHEST_PERCENT_RATE).any() and ((values < 0).any() or says(name, _RATE)):
            others.append(name)
    if levels and others and not all(map(maturity_of, names)):
        reason = (
            f"{file.name} mixes kinds of series: '{levels[0]}' looks like an index, and "
            f"'{others[0]}' like returns or rates."
        )
    elif "column" in file.record.options:
        reason = ""
    else:
        return None
    return names.index(file.record.choose("column", "Series", names, None, reason))


def _index_like(values: Floats) -> bool:
    return bool((values > _HIGHEST_PERCENT_RATE).any() and not (values <= 0).any())


def _is_market_index(wording: str, values: Floats) -> bool:
    """Spreads in basis points are of the same size, so the words must speak of an index."""
    excluded = says(wording, rf"{_RATE}|bps?|pb|oas|cds|vol\w*")
    return _index_like(values) and says(wording, _INDEX) and not excluded


def _along_header(table: FileTable) -> tuple[Cells, list[str], Cells] | None:
    """The dates, the names and the `(date, series)` cells, where each row is a series."""
    headers = table.header_cells()
    dated = np.flatnonzero(headers.is_date)
    if len(dated) < max(len(headers) / 2, 3) or table.column(0).is_date.all():
        return None
    table.leave_out(table.block(dated.tolist()).is_number.sum(axis=1) == 0, "no figures")
    names = table.column(0).text() if dated[0] > 0 else [f"Row {row + 1}" for row in table.rows]
    block = table.block(dated.tolist())
    return headers[dated], list(names), Cells(table.grid, block.rows.T, block.columns.T)


def _down_column(table: FileTable) -> tuple[Cells, list[str], Cells]:
    columns = range(len(table.headers))
    if len(columns) > 2 * MAX_SERIES:
        raise InputError(f"{table.grid.name} has more than the limit of {MAX_SERIES} series.")
    first = next((n for n in columns if table.column(n)[:50].is_date.mean() > 0.8), None)
    position = table.position(DATE, first)
    summaries = numbers.matches(table.column(position).flat, _SUMMARY)
    table.leave_out(summaries, "statistics")
    # Flags and comments have no numbers; a series with a mistyped cell is refused later.
    series = [n for n in columns if n != position and _is_series(table.column(n), n < position)]
    plain = {n: simplified(table.headers[n]) for n in series}
    adjusted, raw = ([n for n in series if plain[n] == name] for name in ("adjclose", "close"))
    # Quote sites adjust no index for dividends: its adjusted close is just the close again.
    if adjusted and raw and table.column(adjusted[0]).flat.equals(table.column(raw[0]).flat):
        series.remove(adjusted[0])
    close = next((n for name in _CLOSES for n in series if plain[n] == name), None)
    if close is not None and _QUOTE_DETAILS.intersection(plain.values()):
        series = [close]
    if not series:
        raise InputError(f"{table.grid.name} has dates but no column of numbers.")
    if others := [table.headers[n] for n in columns if n != position and n not in series]:
        table.record.note(f"Columns not used: {', '.join(name or 'unnamed' for name in others)}.")
    table.leave_out((~table.block(series).is_blank).sum(axis=1) == 0, "no figures")
    names = [table.column(n).label or f"Column {column_letters(table.columns[n])}" for n in series]
    return table.column(position), names, table.block(series)


def _is_series(cells: Cells, before_dates: bool) -> bool:
    numbers_the_rows = before_dates and (cells.counts_from(0) or cells.counts_from(1))
    return bool(cells.is_number.sum() > (~cells.is_blank).sum() / 2) and not numbers_the_rows


def _evident_kind(names: list[str], values: Floats, marked: bool) -> Kind | None:
    """What the figures and the headers together leave no doubt about."""

    def all_say(pattern: str) -> bool:
        return all(says(name, pattern) for name in names)

    columns = [column[np.isfinite(column)] for column in values.T]
    varying = [c - c.mean() for c in columns if len(c) >= _ENOUGH_TO_TELL and np.ptp(c) > 0]
    persistence = np.median([c[1:] @ c[:-1] / (c @ c) for c in varying]) if varying else np.nan
    least, most = np.nanmin(values), np.nanmax(values)
    if least < 0 and persistence < _RETURNS_BELOW:
        return "returns"
    index_like = least > 0 and most > _HIGHEST_PERCENT_RATE and not marked
    if index_like and (all_say(_TOTAL_RETURN) or all_say(_PRICE)):
        return "total_return" if all_say(_TOTAL_RETURN) else "price"
    curve = len(names) > 1 and all(maturity_of(name) for name in names)
    in_points = all_say(_RATE) and all_say("bps?")
    persistent = (all_say(_RATE) or least < 0) and persistence > _LEVELS_ABOVE and not index_like
    return "rate" if curve or in_points or persistent else None
