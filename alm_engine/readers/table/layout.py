"""Finds the tables of a sheet: their headers, their data and the rows that are neither."""

import re
from collections.abc import Callable

import numpy as np

from alm_engine.arrays import Bools, Ints
from alm_engine.errors import InputError
from alm_engine.readers.table import numbers
from alm_engine.readers.table.cells import LARGEST_NUMBER, Cells
from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.limits import MAX_TABLES, refuse_more
from alm_engine.readers.table.sheet import BLANK, MISSING, TEXT, VALUE

# How many of the labels that a reader looks for stand in a row.
Score = Callable[[list[str]], int]

HEADER_ROWS = 40
TOTAL = r"(?i)^(?:(?:grand|sous|sub)[- ]?)?(?:totals?|totaux|somme|sum|ensemble)\b"
_ADDED_CELLS = 2_000_000
_TOTALS = {"totals": "totals, left out", "data": "data"}
_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|(?:(?:en|in) )?(?:[km]? ?(?:€|eur|euros?)|€[km]|%|bps?|years?|ans|units?)"
)


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text[:60]))


def separate_tables(grid: CellGrid) -> list[Ints]:
    """The filled rows of each table. A blank row followed by a heading starts another table."""
    rows = grid.filled_rows
    if not len(rows):
        raise InputError(f"{grid.name} is empty.")
    has_values = (grid.kinds == VALUE).any(axis=1)[rows]
    seen = np.append(0, np.cumsum(has_values))
    after_gap = np.flatnonzero(np.diff(rows) > 1) + 1
    worded = (grid.kinds[rows[after_gap]] == TEXT).any(axis=1)
    starts = [0]
    for position in after_gap[worded][: 10 * MAX_TABLES]:
        heading = not has_values[position] or _counts_up(grid, rows[position])
        if heading and seen[starts[-1]] < seen[position] < seen[-1]:
            starts.append(int(position))
    refuse_more(grid.name, "tables", len(starts), MAX_TABLES)
    tables = np.split(rows, starts[1:])
    # Export details ("Date: …") above or below are not a table to choose from.
    longest = max(tables, key=len)
    return [table for table in tables if table is longest or not _is_metadata(grid, table)]


def find_header(grid: CellGrid, rows: Ints, score: Score) -> int | None:
    """The row that names the columns: the one with most known labels, else the fullest."""
    top = rows[:HEADER_ROWS]
    filled = (grid.kinds[top] != BLANK).sum(axis=1)
    labelling = _labelling(grid, rows)
    leads_data = np.append(~labelling[1:] & (np.diff(top) == 1), False)
    candidates: list[tuple[bool, int, bool, int, int, int]] = []
    for position in np.flatnonzero(labelling).tolist():
        texts = grid.row(top[position])
        known = score(texts)
        data_above = filled[:position][~labelling[:position]]
        # Below rows as full as itself, only a better header than any above will do.
        best = max((candidate[1] for candidate in candidates), default=0)
        if data_above.max(initial=0) < filled[position] or (known > best and len(data_above) < 10):
            covers = filled[position] >= np.median(filled[position:]) / 2
            labels = set(texts) - {""}
            units = all(map(is_unit, labels))
            if covers or (known and filled[position] > 1) or leads_data[position]:
                named = (grid.kinds[top[position]] == TEXT).sum()
                candidates.append((covers, known, not units, len(labels), named, top[position]))
    if not candidates:
        return None
    if not (grid.kinds[rows[:200]] == VALUE).any():
        return int(max(candidates, key=lambda candidate: (*candidate[:2], -candidate[-1]))[-1])
    return int(max(candidates)[-1])


def split_heading(grid: CellGrid, rows: Ints, header: int | None) -> tuple[Ints, Ints, Ints]:
    """The titles above the header, the details between it and the data, and the data."""
    if header is None:
        titles = int((grid.kinds[rows[:HEADER_ROWS]] == VALUE).any(axis=1).argmax())
        return rows[:titles], rows[:0], rows[titles:]
    below = rows[rows > header]
    valued = _value_columns(grid, below)
    count = 0
    for row in below[:HEADER_ROWS] if valued.any() else ():
        kinds, first = grid.kinds[row], int(valued.argmax())
        texts = [grid.text(row, int(column)) for column in np.flatnonzero(valued & (kinds == TEXT))]
        # A mistyped number must stay in the data, to be refused there.
        spoiled = any(re.search(r"\d|^#|^[-+]?inf", t, re.I) and not is_unit(t) for t in texts)
        leading = first == kinds.astype(bool).argmax() and grid.width > 1
        labelled = leading and kinds[first] == TEXT
        units = len(texts) > 1 or all(map(is_unit, texts)) or (kinds[valued] == MISSING).any()
        wordy = not (kinds == VALUE).any() and units and (bool(texts) or not kinds[first])
        dashes = (kinds == MISSING).sum() > 1 and (kinds <= MISSING).all()
        if spoiled or not (wordy or labelled or dashes):
            break
        count += 1
    return rows[rows < header], below[:count], below[count:]


def refuse_shifted_rows(grid: CellGrid, rows: Ints, header: int) -> None:
    """An unquoted separator pushes the rest of its row under the wrong headers."""
    beyond = np.flatnonzero(grid.kinds[rows, grid.row_lengths[header] :].any(axis=1))
    if len(beyond):
        raise InputError(
            f"{grid.where(int(rows[beyond[0]]))} has more cells than the header in row "
            f"{header + 1}. A separator inside a number or a name needs quotes around it."
        )


def without_trimmings(grid: CellGrid, body: Ints, header: int | None) -> Ints:
    """The data, less repeated headers, notes below it and totals; the record lists them."""
    kinds = grid.kinds[body]
    valued = _value_columns(grid, body)
    keep = np.ones(len(body), bool)

    def drop(positions: Ints | list[int], reason: str) -> None:
        keep[positions] = False
        grid.record.leave_out(body[positions], reason)

    has_values = (kinds == VALUE).any(axis=1)
    if valued.any():
        last = len(body) - int(has_values[::-1].argmax())
        alone = (kinds[last:] == TEXT).sum(axis=1) == 1
        apart = valued.sum() > 1 or kinds[0].astype(bool).sum() > 1
        apart = apart or (last < len(body) and body[last] > body[last - 1] + 1)
        drop(last + np.flatnonzero(alone & apart), "notes")
    if header is not None:
        labels = grid.row(header)
        alike = np.flatnonzero((kinds == grid.kinds[header]).all(axis=1))[:MAX_TABLES]
        drop([int(n) for n in alike if grid.row(body[n]) == labels], "header repeated")
    drop(_totals(grid, body, keep, valued), "totals")
    return body[keep]


def _totals(grid: CellGrid, body: Ints, kept: Bools, valued: Bools) -> list[int]:
    """Rows labelled as totals or that add up those above. An issuer may be called Total."""
    kinds = grid.kinds[body]
    worded = np.flatnonzero((kinds == TEXT).any(axis=1) & kept)
    columns = (kinds[worded] == TEXT).argmax(axis=1)
    labels = Cells(grid, body[worded], columns)
    named = numbers.matches(labels.flat, TOTAL)
    worded, columns = worded[named], columns[named]
    bare = numbers.matches(labels[named].flat, rf"{TOTAL}(?: g[ée]n[ée]ral)?\W*$")
    usual = np.median(np.count_nonzero(kinds[:1000], axis=1)) if len(body) else 0
    sparse = np.count_nonzero(kinds[worded], axis=1) < usual
    evident = valued[columns] | (bare & sparse)
    totals = worded[evident].tolist()

    def sums_those_above(position: int) -> bool:
        above = np.setdiff1d(np.flatnonzero(kept[:position]), totals, assume_unique=True)
        group = above[above > max((n for n in totals if n < position), default=-1)]
        return any(adds_up(grid, body[rows], int(body[position])) for rows in (group, above))

    # Only a row that looks unlike the others, or the last, is worth adding up for.
    last = int(np.flatnonzero(kept)[-1]) if kept.any() else -1
    suspects = ~evident & (bare | sparse | (worded == last))
    for number in np.flatnonzero(suspects):
        position = int(worded[number])
        affordable = suspects.sum() * len(body) <= _ADDED_CELLS or position == last
        if affordable and sums_those_above(position):
            totals.append(position)
        elif bare[number]:
            reason = f"{grid.where(body[position])} is called a total, but may be data."
            if grid.record.choose("totals", "Rows called Total", _TOTALS, None, reason) == "totals":
                totals.append(position)
    unlabelled = last >= 2 and kinds[last, kinds[0].astype(bool).argmax()] == BLANK
    if unlabelled and last not in totals and sums_those_above(last):
        totals.append(last)
    return totals


def adds_up(grid: CellGrid, rows: Ints, total: int) -> bool:
    """Whether some number of the row `total` is the sum of those of `rows`."""
    for column in np.flatnonzero(grid.kinds[total] == VALUE)[:20]:
        bare, _ = numbers.undressed(grid.cells(np.append(rows, total), column).flat)
        for mark in ("point", "comma"):
            values = numbers.converted(bare, mark)
            values[abs(values) > LARGEST_NUMBER] = np.nan
            several = np.count_nonzero(np.nan_to_num(values[:-1])) > 1
            if several and np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-5, atol=0):
                return True
    return False


def _value_columns(grid: CellGrid, rows: Ints) -> Bools:
    kinds = grid.kinds[rows[:500]]
    values = (kinds == VALUE).sum(axis=0)
    # Labels above the first value are the heading, however short the table.
    later = np.cumsum(kinds == VALUE, axis=0, dtype=np.int16) > 0
    return (values > 0) & (values >= ((kinds == TEXT) & later).sum(axis=0))


def _labelling(grid: CellGrid, rows: Ints) -> Bools:
    """Which of the first rows hold labels where the columns hold values."""
    valued = _value_columns(grid, rows)
    top = rows[:HEADER_ROWS]
    kinds = grid.kinds[top]
    texts, values = ((kinds[:, valued] == kind).sum(axis=1) for kind in (TEXT, VALUE))
    labelling = (kinds == TEXT).any(axis=1) & (texts >= values)
    if valued.any():
        labelling |= kinds[:, valued.argmax()] == TEXT
    for position in np.flatnonzero(~labelling)[:1]:
        labelling[position] = _counts_up(grid, top[position])
    return labelling


def _counts_up(grid: CellGrid, row: int) -> bool:
    """Whether a row is a label or a blank, then evenly rising whole numbers or periods."""
    columns = np.flatnonzero(grid.kinds[row] == VALUE)
    if len(columns) < 3 or columns[0] == grid.kinds[row : row + 5].any(axis=0).argmax():
        return False
    cells = grid.cells(row, columns)
    if not all(text.isdecimal() and len(text) < 9 for text in cells.text()):
        return bool(cells.is_date.all())
    steps = np.diff([int(text) for text in cells.text()])
    return bool(steps[0] > 0 and (steps == steps[0]).all())


def _is_metadata(grid: CellGrid, rows: Ints) -> bool:
    kinds = grid.kinds[rows[:HEADER_ROWS]]
    filled = (kinds != BLANK).sum(axis=1)
    labelled = kinds[np.arange(len(kinds)), kinds.astype(bool).argmax(axis=1)] == TEXT
    return len(rows) <= 12 and bool(labelled.all() and filled.max() <= 2)
