"""The one way in for users' tables: CSV, xlsx, xls, ods and pasted cells."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Self

from alm_engine.errors import InputError
from alm_engine.readers.table.delimited import read_delimited
from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.limits import MAX_FILE_BYTES
from alm_engine.readers.table.record import Record, only, simplified
from alm_engine.readers.table.table import Column, FileTable
from alm_engine.readers.table.workbook import SIGNATURES, Workbook

Options = Mapping[str, str]
PASTED = "Pasted cells"


class UserFile:
    """A file with the user's reading options. `record` says what readers made of it.

    The content decides the format, not the name.
    """

    def __init__(self, content: bytes, name: str, options: Options | None = None) -> None:
        _refuse_oversize(len(content), name)
        self.name, self.content = name, content
        self.record = Record({key: str(value) for key, value in (options or {}).items()})
        self.last_grid: CellGrid | None = None  # what a preview shows
        self._grids: dict[str, CellGrid] = {}

    @classmethod
    def open(cls, path: str | Path, options: Options | None = None) -> Self:
        try:
            _refuse_oversize(Path(path).stat().st_size, Path(path).name)
            with Path(path).open("rb") as stream:
                # A pipe has no size to check beforehand.
                content = stream.read(-1 if Path(path).is_file() else MAX_FILE_BYTES + 1)
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None
        return cls(content, Path(path).name, options)

    @classmethod
    def pasted(cls, text: str, options: Options | None = None) -> Self:
        _refuse_oversize(len(text), PASTED)
        return cls(text.encode(errors="replace"), PASTED, options)

    @property
    def sheet_names(self) -> list[str]:
        """Empty for text."""
        return self._workbook.names if self._workbook else []

    def grid(self, *preferred: str) -> CellGrid:
        """The sheet of the option `sheet`, else the first of `preferred`, else the only one."""
        if not self._workbook:
            return self.sheet("")
        names, visible = self._workbook.names, self._workbook.visible
        found = [n for wish in preferred for n in names if simplified(n) == simplified(wish)]
        detected = found[0] if found else only(visible)
        reason = f"{self.name} has {len(names)} sheets."
        return self.sheet(self.record.choose("sheet", "Sheet", names, detected, reason))

    def grids(self) -> list[CellGrid]:
        """Every visible sheet, or just that of the option `sheet`."""
        if not self._workbook or "sheet" in self.record.options:
            return [self.grid()]
        return self._workbook.grids(self._workbook.visible)

    def sheet(self, name: str) -> CellGrid:
        """One of `sheet_names`, whatever the options say."""
        if name not in self._grids:
            if not self._workbook:
                self._grids[name] = read_delimited(self.content, self.name, self.record)
            elif name in self._workbook.names:
                self._grids[name] = self._workbook.grids([name])[0]
            else:
                raise InputError(f"{self.name} has no sheet '{name}'.")
        self.last_grid = self._grids[name]
        return self.last_grid

    def table(self, *expected: Column) -> FileTable:
        """The table of the sheet. The `expected` columns help to find it and its header."""
        return FileTable(self.grid(), expected)

    @cached_property
    def _workbook(self) -> Workbook | None:
        if not self.content:
            raise InputError(f"{self.name} is empty.")
        if not self.content.startswith(SIGNATURES):
            return None
        return Workbook(self.content, self.name, self.record)


def _refuse_oversize(size: int, name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
