"""Finds where a sheet holds triangles laid out in rows and columns."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Bools
from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.layout import TOTAL
from alm_engine.readers.table.limits import MAX_TABLES, refuse_more
from alm_engine.readers.table.numbers import LOOKS_LIKE
from alm_engine.readers.table.sheet import BLANK, TEXT, VALUE
from alm_engine.readers.triangles.axes import counted, is_period
from alm_engine.readers.triangles.entries import ORIGIN, premium_position

_AMOUNT = re.compile(LOOKS_LIKE, re.IGNORECASE)
_OPENINGS = ([0, 1, 2], [1, 2, 3], [3, 6, 9], [12, 24, 36])
_SUMMARY = r"(?i)total|ultim|r[ée]serve|psap|ibnr|latest|diagonal"


class TriangleBlock(NamedTuple):
    """`rows` may still hold totals and workings."""

    header: int | None
    labelled: bool  # whether the header numbers the development periods
    rows: list[int]
    columns: list[int]  # of amounts
    sides: dict[int, str]  # the columns of origins, premiums and the like, with their headers

    @property
    def top(self) -> int:
        return self.rows[0] if self.header is None else self.header


def find_blocks(grid: CellGrid) -> list[TriangleBlock]:
    headers: list[tuple[int, list[int]]] = []
    for row in np.flatnonzero(np.count_nonzero(grid.kinds, axis=1) > 1).tolist():
        headers += [(row, run) for run in _development_runs(grid, row)]
        refuse_more(grid.name, "tables", len(headers), MAX_TABLES)
    if not headers:
        unlabelled = list(islice(_unlabelled_blocks(grid), MAX_TABLES + 1))
        refuse_more(grid.name, "tables", len(unlabelled), MAX_TABLES)
        return unlabelled
    blocks = []
    for row, run in headers:
        following = (
            r for r, other in headers if r > row and other[0] <= run[-1] >= run[0] <= other[-1]
        )
        rows = _rows_below(grid, row, next(following, grid.height), run)
        beside = {column for r, other in headers if r == row for column in other}
        sides = {n: grid.text(row, n) for n in _sides(grid, [row, *rows], run, beside)}
        blocks.append(TriangleBlock(row, True, rows, run, sides))
    return blocks


def title_of(grid: CellGrid, block: TriangleBlock, columns: list[int]) -> str:
    """The words just above a block and in its corner."""
    span = slice(min(columns), max(columns) + 1)
    found: list[str] = []
    for row in range(block.top - 1, max(block.top - 5, -1), -1):
        texts = [text for text in grid.row(row)[span] if text]
        valued = (grid.kinds[row, span] == VALUE).any()
        if valued and _is_detail(grid, row):
            continue
        if valued or len(texts) > 3 or (found and not texts):
            break
        found[:0] = texts
    corner = next(iter(block.sides.values()), "")
    if not ORIGIN.positions([corner]) or re.search(r"[(\[€]", corner):
        found.append(corner)
    return " · ".join(" ".join(text.split()) for text in found if text)


def is_total(text: str) -> bool:
    return bool(re.match(TOTAL, text))


def _development_runs(grid: CellGrid, row: int) -> Iterator[list[int]]:
    """Adjacent cells that count development periods, such as 1, 2, 3 or 12, 24, 36 or years."""
    texts, kinds = grid.row(row), grid.kinds[row]
    numbers = [counted(text) if text else None for text in texts]
    plausible = [
        bool(text) and ((number is not None and 0 <= number < 2200) or is_period(text))
        for text, number in zip(texts, numbers, strict=True)
    ]
    for run in _runs(np.array(plausible)):
        if len(run) > 2:
            named = kinds[run[0]] == TEXT and kinds[run[1]] == VALUE
            # A corner such as "Auto 2025" or the valuation date.
            if named or (numbers[run[0]] is None and [numbers[c] for c in run[1:4]] in _OPENINGS):
                run = run[1:]
        neighbours = [c for c in (run[0] - 1, run[-1] + 1) if 0 <= c < grid.width]
        if len(run) < 2 or any(_AMOUNT.fullmatch(texts[column][:60]) for column in neighbours):
            continue
        labels = [texts[column] for column in run]
        counts = [number for column in run if (number := numbers[column]) is not None]
        dated = all(map(is_period, labels)) and len(set(labels)) == len(labels)
        plain = len(counts) == len(run) and not (dated and len(set(counts)) < len(counts))
        if _counts_periods(counts) if plain else dated:
            worded = (kinds[run] == TEXT).all() or (kinds[neighbours] == TEXT).any()
            if len(run) > 2 or (worded and not is_total(texts[max(run[0] - 1, 0)])):
                yield run


def _counts_periods(numbers: list[int]) -> bool:
    """Mostly even steps are enough: a missing column is reported later, not taken for data."""
    steps = np.diff(numbers if numbers[0] < numbers[-1] else numbers[::-1])
    step, first = int(steps.min()), min(numbers)
    starts_well = first <= 2 * step or (step == 1 and first >= 1900)
    return step in (1, 3, 6, 12) and starts_well and bool((steps == step).mean() > 0.5)


def _runs(mask: Bools) -> list[list[int]]:
    positions = np.flatnonzero(mask)
    parts = np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1)
    return [part.tolist() for part in parts if len(part)]


def _rows_below(grid: CellGrid, header: int, stop: int, columns: list[int]) -> list[int]:
    """Filled rows, down to the next heading."""
    span = slice(max(columns[0] - 1, 0), columns[-1] + 1)
    rows: list[int] = []
    filled = header + 1 + np.flatnonzero(grid.kinds[header + 1 : stop, span].any(axis=1))
    for row in filled.tolist():
        if not _is_wording(grid, row, span):
            rows.append(row)
        elif rows:
            break
    return rows


def _is_wording(grid: CellGrid, row: int, span: slice) -> bool:
    """A title or a note. A lone cell such as "about 120" is rather a spoiled number."""
    kinds = grid.kinds[row, span]
    if (kinds == VALUE).any() or not (kinds == TEXT).any():
        return False
    texts = [text for text in grid.row(row)[span] if text]
    attached = row > 0 and (grid.kinds[row - 1, span] == VALUE).any()
    return not (attached and re.search(r"^#|^\S*\s?[\d., ]+\S*$|^-?inf", texts[0][:60], re.I))


def _sides(grid: CellGrid, rows: list[int], columns: list[int], taken: set[int]) -> list[int]:
    """The filled columns that touch the amounts, those on the left first."""
    filled = grid.filled_columns(rows)
    filled[list(taken)] = False
    left, right = columns[0], columns[-1] + 1
    while left > 0 and filled[left - 1]:
        left -= 1
    while right < grid.width and filled[right]:
        right += 1
    # A spacer column may stand between the origins and the amounts.
    if left == columns[0] and left > 1 and filled[left - 2] and not taken - set(columns):
        left -= 2
    if right in taken:
        right -= 1
    return [c for c in (*range(left, columns[0]), *range(columns[-1] + 1, right)) if filled[c]]


def _unlabelled_blocks(grid: CellGrid) -> Iterator[TriangleBlock]:
    """Staircases of numbers. A blank row inside one does not end it."""
    groups: list[list[int]] = [[]]
    for row in grid.filled_rows.tolist():
        kinds = grid.kinds[row]
        if _is_wording(grid, row, slice(None)) or (not groups[-1] and _is_detail(grid, row)):
            groups.append([])
            continue
        if groups[-1] and row > groups[-1][-1] + 1:
            ends = grid.cells([groups[-1][0], groups[-1][-1], row], range(grid.width))
            first, last, own_length = ends.has_figure.sum(axis=1)
            if first > last < own_length and not is_total(grid.text(row, int(kinds.argmax()))):
                groups.append([])
        groups[-1].append(row)
    for rows in filter(None, groups):
        for columns in _runs(grid.filled_columns(rows)):
            own = [row for row in rows if grid.kinds[row, columns].any()]
            above = np.flatnonzero(grid.kinds[: own[0], columns].any(axis=1))
            texts = (grid.kinds[above[-1:, None], columns] == TEXT).sum()
            header = int(above[-1]) if texts >= len(columns) - 1 > 1 else None
            sides = _unlabelled_sides(grid, header, own, columns)
            yield TriangleBlock(header, False, own, [c for c in columns if c not in sides], sides)


def _is_detail(grid: CellGrid, row: int) -> bool:
    """A line such as "Exported on | 2025-12-31" above the numbers."""
    kinds = grid.kinds[row][grid.kinds[row] != BLANK]
    first = grid.text(row, int(grid.kinds[row].astype(bool).argmax()))
    return len(kinds) == 2 and kinds[0] == TEXT and counted(first) is None


def _unlabelled_sides(
    grid: CellGrid, header: int | None, rows: list[int], columns: list[int]
) -> dict[int, str]:
    labels = [grid.text(-1 if header is None else header, column) for column in columns]
    premium = premium_position(labels)
    sides: dict[int, str] = {}
    for position, column in enumerate(columns):
        texts = [text for row in rows if (text := grid.text(row, column)) and not is_total(text)]
        numbers = [number for text in texts if (number := counted(text)) is not None]
        worded = (grid.kinds[rows, column] == TEXT).mean() > 0.5
        stepping = len(numbers) > 1 and np.mean(abs(np.diff(numbers)) == 1) > 0.6
        # First payments may happen to count up; origins are years or count from 0 or 1.
        stepping = stepping and (min(numbers) <= 1 or 1900 <= min(numbers) <= 2200)
        dated = len(numbers) < len(texts) and np.mean([is_period(text) for text in texts]) > 0.6
        named = bool(ORIGIN.positions([labels[position]]) or re.search(_SUMMARY, labels[position]))
        like_origins = position == len(sides) and (worded or dated or (stepping and not sides))
        if named or position == premium or like_origins:
            sides[column] = labels[position]
    return sides
