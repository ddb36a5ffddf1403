"""A sheet from which readers take cells."""

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.record import simplified
from alm_engine.readers.table.sheet import SEARCHED_CELLS, TEXT, Sheet


class CellGrid(Sheet):
    def cells(self, rows: ArrayLike, columns: ArrayLike, label: str = "") -> Cells:
        """Each of `rows` in each of `columns`; a single row or column gives one dimension."""
        down, across = np.asarray(rows, np.int64), np.asarray(columns, np.int64)
        if down.ndim and across.ndim:
            down = down[:, None]
        down, across = np.broadcast_arrays(np.atleast_1d(down), across)
        return Cells(self, down, across, label)

    def find(self, label: str) -> list[tuple[int, int]]:
        """Row and column of the cells that hold a label, whatever its case, accents and spacing."""
        rows, columns = (axis[:SEARCHED_CELLS] for axis in np.nonzero(self.kinds == TEXT))
        wanted = simplified(label)
        found = [simplified(text) == wanted for text in Cells(self, rows, columns).text()]
        return list(zip(rows[found].tolist(), columns[found].tolist(), strict=True))
