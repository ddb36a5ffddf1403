"""Dated series of prices, returns or rates, with the dates down a column or along the header."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.files.table.cells import Cells
from alm_engine.files.table.file import UserFile
from alm_engine.files.table.grid import column_letters
from alm_engine.files.table.record import simplified, words
from alm_engine.files.table.table import Column, Table
from alm_engine.market.calibration.history import (
    History,
    Kind,
    maturity_of,
    period_numbers,
    spacing,
)
from alm_engine.market.calibration.periods import ADJECTIVES

DATE = Column(
    "date",
    "Date",
    ("date", "dates", "observation date", "time period", "période", "period", "mois", "month",
     "trimestre", "quarter", "jour", "day", "année", "year"),
)  # fmt: skip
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
_CLOSES = ("adjclose", "close", "cloture", "dernier", "last")
_QUOTE_DETAILS = {"open", "high", "low", "volume", "vol", "ouverture", "plushaut", "plusbas"}
_TOTAL_RETURN = re.compile(r"\b(tr|nr|gr|total return|net return|adj close|reinvestis?)\b")
_PRICE = re.compile(r"\b(pr|cpi|hicp|ipc|ipch|price index|indices? des prix)\b")
_RATE = re.compile(r"\b(rates?|taux|yields?|spreads?|euribor|eonia|ester)\b")
# Returns are nearly uncorrelated from one period to the next, and levels nearly fully.
_RETURNS_BELOW, _LEVELS_ABOVE, _ENOUGH_TO_TELL = 0.6, 0.8, 24
_HIGHEST_PERCENT_RATE = 30


def read_history(file: UserFile) -> History:
    """Every numeric series, oldest first. The option `series` says what they are if unclear."""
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
        cells = table.grid.cells_at(np.where(withheld, -1, cells.rows), cells.columns)
    values = cells.numbers(blanks=True)
    marked = any(text.endswith(("%", "bp")) for text in cells[:50].text().ravel())
    detected = _evident_kind(names, values, marked)
    reason = f"{file.name} does not say whether it holds prices, total returns or rates."
    answer = record.choose("series", "Series are", KINDS, detected, reason)
    kind = next(name for name in KINDS if name == answer)
    if kind in ("returns", "rate"):
        plausible = (0.003, 1.5) if kind == "returns" else (0.0005, 0.2)
        # The unit in a header counts only if every series has it.
        unit = next((u for u in ("%", "bp") if all(u in name for name in names)), "")
        values = replace(cells, label=unit).rates(
            "unit", "Values in", plausible=plausible, blanks=True
        )
    if kind == "returns":
        cells.refuse(values < -1, "is a loss of more than 100%")
    elif kind != "rate":
        cells.refuse(values <= 0, "is not a positive price")

    period = spacing(dates)
    history = History(_distinct(names), dates, values, kind, period)
    repeated = np.append(False, np.diff(period_numbers(dates, period)) == 0)
    if kind == "returns":
        when.refuse(repeated, f"is a second return in one {period.replace('_', '-')}")
    elif repeated.any():
        record.note(f"Where a {period.replace('_', '-')} has several values, the last is used.")
        history = history.sampled(period)
    record.note(f"{len(names)} {ADJECTIVES[period]} series, from {dates[0]} to {dates[-1]}.")
    return history


def _along_header(table: Table) -> tuple[Cells, list[str], Cells] | None:
    """The dates, the names and the `(date, series)` cells, where each row is a series."""
    headers = table.header_cells()
    dated = np.flatnonzero(headers.is_date)
    if len(dated) < max(len(headers) / 2, 3) or table.column(0).is_date.all():
        return None
    table.leave_out(table.block(dated.tolist()).is_number.sum(axis=1) == 0, "no figures")
    labelled = dated[0] > 0
    names = table.column(0).text() if labelled else [f"Row {row + 1}" for row in table.rows]
    block = table.block(dated.tolist())
    return headers[dated], list(names), table.grid.cells_at(block.rows.T, block.columns.T)


def _down_column(table: Table) -> tuple[Cells, list[str], Cells]:
    columns = range(len(table.headers))
    if len(columns) > 2 * MAX_SERIES:
        raise InputError(f"{table.grid.name} has more than the limit of {MAX_SERIES} series.")
    first = next((n for n in columns if table.column(n)[:50].is_date.mean() > 0.8), None)
    position = table.position(DATE, first, required=True)
    assert position is not None
    # Flags and comments have no numbers; a series with a mistyped cell is refused later.
    series = [n for n in columns if n != position and _is_series(table.column(n))]
    plain = {n: simplified(table.headers[n]) for n in series}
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


def _is_series(cells: Cells) -> bool:
    return bool(cells.is_number.sum() > (~cells.is_blank).sum() / 2)


def _evident_kind(names: list[str], values: Floats, marked: bool) -> Kind | None:
    """What the figures and the headers together leave no doubt about."""

    def all_say(pattern: re.Pattern[str]) -> bool:
        return all(pattern.search(" ".join(words(name))) for name in names)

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
    if curve or ((all_say(_RATE) or least < 0) and persistence > _LEVELS_ABOVE and not index_like):
        return "rate"
    return None


def _distinct(names: list[str]) -> tuple[str, ...]:
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return tuple(distinct)
