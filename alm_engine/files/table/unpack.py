"""Unpacks a workbook from standard input to JSON. Runs as a script, in a process of its own.

The workbook library builds each sheet as a dense array and aborts the process when memory runs
out, so a damaged or oversize workbook must not be opened inside the server.
"""

import contextlib
import datetime
import io
import json
import posixpath
import re
import sys
import zipfile
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,7})(\d{1,10})["']([^<>]*)>""")


def unpack(content: bytes, wanted: list[str] | None, max_cells: int) -> dict[str, Any]:
    """The sheets' names, and the cells of the `wanted` ones (all of them for None)."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    loaded = {}
    for name in names if wanted is None else wanted:
        loaded[name] = _sheet(book, content, name, max_cells)
        if "rows" in loaded[name]:
            max_cells -= sum(map(len, loaded[name]["rows"]))
    hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
    return {"names": names, "hidden": hidden, "sheets": loaded}


def _sheet(book: CalamineWorkbook, content: bytes, name: str, max_cells: int) -> dict[str, Any]:
    height, width, errors = _survey(_sheet_xml(content, name))
    if height * width <= max_cells:
        sheet = book.get_sheet_by_name(name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
    if height * width > max_cells:
        return {"height": height, "width": width}
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    # The library reads #DIV/0! and the like as blanks, which would hide them.
    for row, column, text in errors:
        if 0 <= row < height and column < width:
            rows[row][column] = text
    return {"rows": rows}


def _sheet_xml(content: bytes, name: str) -> bytes:
    """The part of an xlsx that holds the sheet; nothing for other formats."""
    with contextlib.suppress(KeyError, StopIteration, zipfile.BadZipFile, ElementTree.ParseError):
        archive = zipfile.ZipFile(io.BytesIO(content))
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        sheet = next(entry for entry in sheets if entry.get("name") == name)
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
        return archive.read(posixpath.join("xl", target).lstrip("/"))
    return b""


def _survey(xml: bytes) -> tuple[int, int, list[tuple[int, int, str]]]:
    """The height and width that the filled cells span, and the cells that hold errors."""
    height, columns, errors = 0, set(), []
    for match in _ADDRESS.finditer(xml):
        letters, row, rest = match.groups()
        if not rest.endswith(b"/"):
            height = max(height, int(row))
            columns.add(letters)
            if b't="e"' in rest:
                shown = re.search(rb"v>(#[A-Z/0_]+[!?]?)<", xml[match.end() : match.end() + 500])
                text = shown[1].decode() if shown else "#ERROR"
                errors.append((int(row) - 1, _column_number(letters) - 1, text))
    return height, max(map(_column_number, columns), default=0), errors


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _as_text(value: Any) -> str:
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def main() -> None:
    request = json.loads(sys.argv[1])
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has the cap.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (request["memory"], request["memory"]))
    try:
        result = unpack(sys.stdin.buffer.read(), request["sheets"], request["cells"])
    except PasswordError:
        result = {"problem": "is protected by a password. Save a copy without one"}
    sys.stdout.write(json.dumps(result, default=_as_text))


if __name__ == "__main__":
    main()
