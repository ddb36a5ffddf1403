"""A sheet from which readers take cells."""

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Ints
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
        return self.cells_at(down, across, label)

    def cells_at(self, rows: Ints, columns: Ints, label: str = "") -> Cells:
        """The cells at pairs of positions."""
        return Cells.at(self, rows, columns, label)

    def find(self, *labels: str) -> list[tuple[int, int]]:
        """Row and column of the cells that hold a label, whatever its case, accents and spacing."""
        wanted = {simplified(label) for label in labels}
        rows, columns = (axis[:SEARCHED_CELLS] for axis in np.nonzero(self.kinds == TEXT))
        found = zip(
            rows.tolist(), columns.tolist(), self.cells_at(rows, columns).text(), strict=True
        )
        return [(row, column) for row, column, text in found if simplified(text) in wanted]
