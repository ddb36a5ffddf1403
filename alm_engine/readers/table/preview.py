"""The part of a sheet that shows what a reader did with it."""

import numpy as np

from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.sheet import column_letters

_ROWS, _COLUMNS, _LETTERS = 25, 30, 60


def preview(grid: CellGrid) -> dict[str, list[str]]:
    """Columns of text: the first rows, the first used and left out, and the last rows."""
    left_out = grid.record.left_out
    filled = grid.filled_rows
    kept = np.setdiff1d(filled, np.concatenate([[], *left_out.values()]), assume_unique=True)
    parts = [kept[:_ROWS], kept[-3:], *(rows[:4] for rows in left_out.values())]
    rows = np.intersect1d(np.concatenate(parts), filled).astype(np.int64)
    columns = np.flatnonzero(grid.kinds[rows].any(axis=0))[:_COLUMNS]
    reasons = np.full(len(rows), "", object)
    for reason, unused in left_out.items():
        reasons[np.isin(rows, unused)] = reason
    shown = {"Row": [str(row + 1) for row in rows]}
    if any(reasons):
        shown["Left out"] = reasons.tolist()
    for column in columns:
        texts = grid.cells(rows, column).text()
        shown[column_letters(column)] = [text[:_LETTERS] for text in texts]
    return shown
