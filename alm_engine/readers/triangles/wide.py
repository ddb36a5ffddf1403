"""Triangles laid out with a row for each origin and a column for each development period."""

import re
from functools import partial

import numpy as np

from alm_engine.errors import InputError
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.layout import adds_up, refuse_shifted_rows
from alm_engine.readers.table.sheet import TEXT, VALUE, column_letters
from alm_engine.readers.triangles.axes import counted, is_period
from alm_engine.readers.triangles.blocks import TriangleBlock, find_blocks, is_total, title_of
from alm_engine.readers.triangles.entries import (
    ORIGIN,
    PREMIUM,
    Candidate,
    Entries,
    premium_position,
)

# Larger sheets are lists, not triangles laid out for the eye.
MAX_SHEET_ROWS = 10_000
MAX_SHEET_CELLS = 500_000
_NAME = re.compile(r"[^\W\d][^\d]{3,}")


def wide_candidates(grid: CellGrid) -> list[Candidate]:
    if grid.height > MAX_SHEET_ROWS or grid.kinds.size > MAX_SHEET_CELLS:
        return []
    candidates = []
    for block in find_blocks(grid):
        if len(block.columns) < 2 or len(block.rows) < 2:
            continue
        origin = _origin_column(grid, block)
        block = block._replace(rows=_origin_rows(grid, block, origin))
        if _is_triangular(grid, block, origin):
            columns = [*block.columns, *list(block.sides)[:1]]
            title = title_of(grid, block, columns)
            place = f"{column_letters(min(columns))}{block.top + 1}"
            description = f"{title:.60} ({place})" if title else f"at {place}"
            read = partial(_entries, grid, block, origin, title)
            candidates.append(Candidate("wide", grid.sheet, description, read))
    return candidates


def _origin_column(grid: CellGrid, block: TriangleBlock) -> int | None:
    sides, headers = list(block.sides), list(block.sides.values())
    named, premium = ORIGIN.positions(headers), premium_position(headers)
    if named and grid.kinds[block.rows, sides[named[0]]].any():
        return sides[named[0]]
    best, best_score = None, 0.5
    for position, column in enumerate(block.sides):
        texts = [text for row in block.rows if (text := grid.text(row, column))]
        numbers = [number for text in texts if (number := counted(text)) is not None]
        even = np.mean(np.isin(abs(np.diff(numbers)), (1, 3, 6, 12))) if len(numbers) > 1 else 0
        dated = sum(map(is_period, texts)) / max(len(texts), 2)
        # Years are a better sign than a count, which may only number the rows.
        score = max(2 * dated * (dated > 0.5), float(even))
        if position != premium and score > best_score:
            best, best_score = column, score
    return best


def _origin_rows(grid: CellGrid, block: TriangleBlock, origin: int | None) -> list[int]:
    """The rows that belong to origins, less totals and workings."""
    first = block.columns[0]
    rows: list[int] = []
    for row in block.rows:
        if any(is_total(grid.text(row, column)) for column in (*block.sides, first)):
            if origin is None:
                break
            continue
        label = "" if origin is None else grid.text(row, origin)
        named = origin is None or counted(label) is not None or is_period(label)
        # A row that continues the staircase is kept, and its label refused later, by name.
        if named or _continues(grid, block, rows, row):
            rows.append(row)
    if origin is None and len(rows) > 2:
        kinds = grid.kinds[np.ix_(rows[-2:], block.columns)]
        longer = np.count_nonzero(kinds[1]) >= np.count_nonzero(kinds[0])
        if longer and adds_up(grid, np.array(rows[:-1]), rows[-1]):
            rows.pop()
    return rows


def _continues(grid: CellGrid, block: TriangleBlock, rows: list[int], row: int) -> bool:
    """Whether a row without an origin's label sits where an origin would."""
    filled = int((grid.kinds[row, block.columns] == VALUE).sum())
    if not rows:
        return filled > 0
    shorter = 0 < filled < grid.cells(rows[-1], block.columns).has_figure.sum()
    return row == rows[-1] + 1 and shorter and grid.kinds[row, block.columns[0]] == VALUE


def _is_triangular(grid: CellGrid, block: TriangleBlock, origin: int | None) -> bool:
    if len(block.rows) < 2:
        return False
    kinds = grid.kinds[np.ix_(block.rows, block.columns)]
    values = (kinds == VALUE).sum(axis=1)
    if values.sum() <= max((kinds == TEXT).sum(), 2):
        return False
    if origin is not None and block.labelled:
        return True
    texts = grid.cells(block.rows, block.columns).text()
    lengths = values - np.isin(texts, ("0", "0.0", "0,0", "0.00", "0,00")).sum(axis=1)
    staircase = max(lengths[0], lengths[-1]) >= 2 * min(lengths[0], lengths[-1])
    if origin is None:
        return bool(staircase)
    return len({grid.text(row, origin) for row in block.rows}) == len(block.rows)


def _entries(grid: CellGrid, block: TriangleBlock, origin: int | None, title: str) -> Entries:
    rows, columns = (axis.ravel() for axis in np.meshgrid(block.rows, block.columns, indexing="ij"))
    header = [] if block.header is None else [block.header]
    if block.labelled:
        refuse_shifted_rows(grid, np.array(block.rows), header[0])
    unused = np.setdiff1d(grid.filled_rows, [*header, *block.rows])
    grid.record.leave_out(unused, "titles, totals or other tables")

    def side(column: int) -> Cells:
        return grid.cells(rows, column, block.sides[column])

    down = _row_order(grid, block, rows) if origin is None else side(origin)
    across = grid.cells(header[0], columns) if block.labelled else columns
    if isinstance(down, Cells) and isinstance(across, Cells):
        down, across = _oriented(grid, down, across)
    others = {column: text for column, text in block.sides.items() if column != origin}
    premium = _premium_column(grid, others)
    unused_sides = [column for column in others if column != premium]
    if header and block.columns[0] - 1 in unused_sides:
        _refuse_unlabelled_amounts(grid, block, header[0])
    if header and block.columns[-1] + 1 in unused_sides:
        _refuse_unlabelled_last_period(grid, block, header[0])
    groups = tuple(_filled_down(side(column)) for column in unused_sides)
    premiums = None if premium is None else side(premium)
    return Entries(title, down, across, Cells(grid, rows, columns), premiums, groups)


def _refuse_unlabelled_amounts(grid: CellGrid, block: TriangleBlock, header_row: int) -> None:
    """A first period whose label is blank or spoiled would otherwise pass for a side column."""
    column = block.columns[0] - 1
    header = grid.cells(header_row, column)
    named = _NAME.fullmatch(header.text()[0]) and not header.is_blank[0]
    if not named and (grid.kinds[block.rows, column] == VALUE).mean() >= 0.5:
        paid = grid.cells(block.rows, block.columns).has_figure
        header.refuse(np.array([not paid.any(axis=1).all()]), "is not a development period")


def _refuse_unlabelled_last_period(grid: CellGrid, block: TriangleBlock, header_row: int) -> None:
    """A column that carries the staircase on must not be dropped for its label, such as >48."""
    column = block.columns[-1] + 1
    header = grid.cells(header_row, column)
    before, own = grid.cells(block.rows, [column - 1, column]).has_figure.T
    own = own & (grid.kinds[block.rows, column] == VALUE)
    continues = 0 < own.sum() < before.sum() and not (own & ~before).any()
    named = _NAME.fullmatch(header.text()[0])
    header.refuse(np.array([continues and not named]), "is not a development period")


def _row_order(grid: CellGrid, block: TriangleBlock, rows: np.ndarray) -> np.ndarray:
    """Without labels, the longest row is the oldest origin."""
    ends = grid.cells([block.rows[0], block.rows[-1]], block.columns)
    first, last = (np.nan_to_num(ends.numbers(blanks=True)) != 0).sum(axis=1)
    if first < last:
        grid.record.note("The newest origin comes first.")
    return rows if first >= last else rows.max() - rows


def _oriented(grid: CellGrid, down: Cells, across: Cells) -> tuple[Cells, Cells]:
    """Origins, then developments: years across with counts down is a triangle on its side."""
    turned = is_period(across.text()[0]) and not is_period(down.text()[0])
    axes = {"rows": (down, across), "columns": (across, down)}
    return grid.record.pick("origins", "Origins in", axes, "columns" if turned else "rows")


def _premium_column(grid: CellGrid, headers: dict[int, str]) -> int | None:
    if not headers:
        if grid.record.options.get(PREMIUM.key, "none") != "none":
            raise InputError(f"{grid.name} has no column beside the triangle to take as premium.")
        return None
    found = premium_position(list(headers.values()))
    return PREMIUM.choose(grid, headers, [] if found is None else [found], required=False)


def _filled_down(cells: Cells) -> Cells:
    """A line's name is often written on its first row only."""
    positions = np.where(cells.is_blank, 0, np.arange(len(cells)))
    return cells[np.maximum.accumulate(positions)]
