"""Sheets of xlsx, xls and ods workbooks as grids."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from alm_engine.errors import InputError
from alm_engine.readers.table import limits
from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.record import Record
from alm_engine.readers.table.sheet import SPACES, column_letters

_ZIP = b"PK\x03\x04"
SIGNATURES = (_ZIP, b"\xd0\xcf\x11\xe0")
# Up to this size, unpacking every sheet costs less than starting the process again.
_SMALL_BYTES = 2**20


class Workbook:
    def __init__(self, content: bytes, name: str, record: Record) -> None:
        self._content, self._name, self._record = content, name, record
        self._sheets: dict[str, dict[str, Any]] = {}
        opened = self._unpack(None if self._unpacked_size() <= _SMALL_BYTES else [])
        limits.refuse_more(name, "sheets", len(opened["names"]), limits.MAX_SHEETS)
        # Empty sheets are dropped where they are known.
        self.names = [n for n in opened["names"] if self._sheets.get(n) != {"rows": []}]
        self.visible = [n for n in self.names if n not in opened["hidden"]] or self.names
        if not self.names:
            raise InputError(f"{name} is empty.")

    def grids(self, names: list[str]) -> list[CellGrid]:
        if missing := [name for name in names if name not in self._sheets]:
            self._unpack(missing)
        return [self._grid(name) for name in names]

    def _unpacked_size(self) -> int:
        if not self._content.startswith(_ZIP):
            return len(self._content)
        try:
            parts = zipfile.ZipFile(io.BytesIO(self._content)).filelist
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise InputError(f"{self._name} is damaged or cut short. Save it again.") from None
        size = sum(part.file_size for part in parts)
        if size > limits.MAX_UNPACKED_BYTES:
            raise InputError(
                f"{self._name} unpacks to {size // 2**20:,} MB, more than the limit of "
                f"{limits.MAX_UNPACKED_BYTES // 2**20} MB. Save the sheet you need as CSV."
            )
        return size

    def _unpack(self, sheets: list[str] | None) -> dict[str, Any]:
        request = [sheets, limits.MAX_WORKBOOK_CELLS, limits.WORKBOOK_MEMORY_BYTES]
        script = Path(__file__).with_name("unpack.py")
        try:
            output = subprocess.run(
                [sys.executable, "-P", str(script), json.dumps(request)],
                input=self._content,
                capture_output=True,
                check=True,
                timeout=limits.WORKBOOK_SECONDS,
            ).stdout
        except subprocess.SubprocessError:
            raise InputError(
                f"{self._name} cannot be opened: it is damaged, is not a workbook (xlsx, xls, "
                f"ods), or needs more than {limits.WORKBOOK_MEMORY_BYTES // 2**30} GB or "
                f"{limits.WORKBOOK_SECONDS} seconds. Save the sheet you need as CSV."
            ) from None
        opened: dict[str, Any] = json.loads(output)
        if "problem" in opened:
            raise InputError(f"{self._name} {opened['problem']}.")
        self._sheets |= opened["sheets"]
        return opened

    def _grid(self, name: str) -> CellGrid:
        sheet = self._sheets[name]
        if "rows" not in sheet:
            raise InputError(
                f"{self._name}, sheet '{name}' reaches column {column_letters(sheet['width'] - 1)} "
                f"and row {sheet['height']:,}, beyond the limit of {limits.MAX_WORKBOOK_CELLS:,} "
                "cells a workbook. Delete stray cells, or save the table as CSV."
            )
        values = [value for row in sheet["rows"] for value in row]
        stored = np.array([v if type(v) in (int, float) else np.nan for v in values], float)
        text = pc.utf8_trim(pa.array(map(_as_text, values), pa.string(), size=len(values)), SPACES)
        row_starts = np.cumsum([0, *map(len, sheet["rows"])])
        return CellGrid(self._name, name, text, row_starts, self._record, stored=stored)


def _as_text(value: str | float | bool) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)
