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
import struct
import sys
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,7})(\d{1,10})["']([^<>]*)>""")
_ODS_ERROR = rb"#(?:DIV/0!|N/[AD]|N[AO]ME?\?|NU[A-Z]+!|NOMBRE!|REF!|VAL[A-Z]+!)|Err ?: ?\d{3}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OLE = b"\xd0\xcf\x11\xe0"
# Record types and error codes of Microsoft's [MS-XLS].
_FORMULA, _EOF, _BOUND_SHEET, _BOOL_ERR = 0x06, 0x0A, 0x85, 0x205
_XLS_ERRORS = {7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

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
        if "rows" in loaded[name]:
            max_cells -= sum(map(len, loaded[name]["rows"]))
    hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
    return {"names": names, "hidden": hidden, "sheets": loaded}


def _sheet(book: CalamineWorkbook, content: bytes, name: str, max_cells: int) -> dict[str, Any]:
    height, width, errors = _survey(_sheet_xml(content, name))
    if height * width <= max_cells:
        sheet = book.get_sheet_by_name(name)
        if content.startswith(_OLE):
            errors += _xls_errors(content, book.sheet_names.index(name))
        else:
            errors += _ods_errors(content, name)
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


def _xls_errors(content: bytes, position: int) -> Iterator[ErrorCell]:
    """The cells that hold an error in the sheet at `position` of an xls."""
    stream = _workbook_stream(content)

    def records(start: int) -> Iterator[tuple[int, bytes]]:
        while start + 4 <= len(stream):
            kind, size = struct.unpack_from("<HH", stream, start)
            if kind == _EOF:
                return
            yield kind, stream[start + 4 : start + 4 + size]
            start += 4 + size

    sheets = [data[:4] for kind, data in records(0) if kind == _BOUND_SHEET]
    for kind, data in records(int.from_bytes(sheets[position], "little")):
        computed = kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff"
        if computed or (kind == _BOOL_ERR and data[7] == 1):
            row, column = struct.unpack_from("<HH", data)
            yield row, column, _XLS_ERRORS.get(data[8 if computed else 6], "#ERROR")


def _workbook_stream(content: bytes) -> bytes:
    """An xls is a small file system ([MS-CFB]), whose files are chains of sectors."""

    def numbers(data: bytes) -> list[int]:
        return list(struct.unpack(f"<{len(data) // 4}i", data[: len(data) // 4 * 4]))

    def chain(store: bytes, size: int, following: list[int], sector: int) -> bytes:
        parts: list[bytes] = []
        while 0 <= sector < len(following) and len(parts) < len(following):
            parts.append(store[sector * size : (sector + 1) * size])
            sector = following[sector]
        return b"".join(parts)

    size = 1 << content[30]
    body, header = content[size:], numbers(content[:512])
    index, more = header[19:], header[17]
    for _ in range(min(header[18], len(body) // size)):
        *listed, more = numbers(body[more * size : (more + 1) * size])
        index += listed
    table = numbers(b"".join(body[n * size : (n + 1) * size] for n in index if n >= 0))
    directory = chain(body, size, table, header[12])
    entries = [directory[start : start + 128] for start in range(0, len(directory), 128)]
    names = [e[:64].decode("utf-16-le", "replace").partition("\0")[0].casefold() for e in entries]
    first, length = numbers(entries[names.index("workbook" if "workbook" in names else "book")])[
        29:31
    ]
    if length >= header[14]:
        return chain(body, size, table, first)
    # Short files lie in sectors of 64 bytes, inside the root's own chain.
    small = chain(body, size, table, numbers(entries[0])[29])
    return chain(small, 64, numbers(chain(body, size, table, header[15])), first)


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
