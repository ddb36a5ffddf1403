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
from collections.abc import Iterator
from functools import cache
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum
from xlrd import XL_CELL_ERROR, Book, error_text_from_code, open_workbook

_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,7})(\d{1,10})["']([^<>]*)>""")
_ODS_ERROR = rb"#(?:DIV/0!|N/[AD]|N[AO]ME?\?|NU[A-Z]+!|NOMBRE!|REF!|VAL[A-Z]+!)|Err ?: ?\d{3}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OLE = b"\xd0\xcf\x11\xe0"

# Row, column and text.
ErrorCell = tuple[int, int, str]


def unpack(content: bytes, wanted: list[str] | None, max_cells: int) -> dict[str, Any]:
    """The sheets' names, and the cells of the `wanted` ones (all of them for None)."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    loaded = {}
    for name in names if wanted is None else wanted:
        loaded[name] = _sheet(book, content, name, max_cells)
        max_cells -= sum(map(len, loaded[name].get("rows", [])))
    hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
    return {"names": names, "hidden": hidden, "sheets": loaded}


def _sheet(book: CalamineWorkbook, content: bytes, name: str, max_cells: int) -> dict[str, Any]:
    height, width, errors = _survey(_sheet_xml(content, name))
    if height * width <= max_cells:
        sheet = book.get_sheet_by_name(name)
        find_errors = _xls_errors if content.startswith(_OLE) else _ods_errors
        errors += find_errors(content, name)
        ends = [sheet.end or (-1, -1), *((row, column) for row, column, _ in errors)]
        height, width = (max(axis) + 1 for axis in zip(*ends, strict=True))
    if height * width > max_cells:
        return {"height": height, "width": width}
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    # The library reads #DIV/0! and the like as blanks, which would hide them.
    if errors:
        rows += [[]] * (height - len(rows))
        rows = [row + [""] * (width - len(row)) for row in rows]
    for row, column, text in errors:
        if row >= 0:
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


def _survey(xml: bytes) -> tuple[int, int, list[ErrorCell]]:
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


def _ods_errors(content: bytes, name: str) -> Iterator[ErrorCell]:
    """The cells of an ods that show an error; nothing for other formats."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    xml = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if not re.search(_ODS_ERROR, xml):
        return
    row, inside = 0, False
    for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            inside = element.get(f"{_TABLE}name") == name
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            if inside:
                down, column = int(element.get(f"{_TABLE}number-rows-repeated", 1)), 0
                for cell in element:
                    across = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                    text = cell.findtext("{*}p", "")
                    if re.fullmatch(_ODS_ERROR, text.encode()):
                        shown = text if text.startswith("#") else "#ERROR"
                        for r in range(row, row + down):
                            yield from ((r, c, shown) for c in range(column, column + across))
                    column += across
                row += down
            element.clear()


def _xls_errors(content: bytes, name: str) -> Iterator[ErrorCell]:
    """The cells of an xls that hold an error."""
    sheet = _xls_book(content).sheet_by_name(name)
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == XL_CELL_ERROR:
                yield row, column, error_text_from_code.get(sheet.cell_value(row, column), "#ERROR")


@cache
def _xls_book(content: bytes) -> Book:
    # Remarks would go to standard output, which carries the result. Programs other than Excel
    # often write a container that is harmlessly out of form.
    return open_workbook(
        file_contents=content,
        logfile=sys.stderr,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _as_text(value: Any) -> str:
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def main() -> None:
    sheets, max_cells, memory = json.loads(sys.argv[1])
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has the cap.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    try:
        result = unpack(sys.stdin.buffer.read(), sheets, max_cells)
    except PasswordError:
        result = {"problem": "is protected by a password. Save a copy without one"}
    sys.stdout.write(json.dumps(result, default=_as_text))


if __name__ == "__main__":
    main()
