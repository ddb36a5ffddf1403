"""Splits CSV and pasted text into cells, without a Python object for each."""

import codecs
import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from alm_engine.arrays import Ints
from alm_engine.errors import InputError
from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.limits import MAX_CELLS, refuse_more
from alm_engine.readers.table.record import Record
from alm_engine.readers.table.sheet import SPACES, refuse_oversize

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "none": "\n"}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Windows-1252",
    "cp1250": "Windows-1250 (central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1253": "Windows-1253 (Greek)",
    "mac-roman": "Mac Roman",
}
_LONE_NUMBER = re.compile(rb"[-+ \xc2\xa0\xe2\x80\xaf\d.]+(,\d+)?\W*")
_SAMPLE_BYTES = 200_000
_QUOTE, _NEWLINE = b'"\n'


def read_delimited(content: bytes, name: str, record: Record) -> CellGrid:
    if content.startswith(b"PAR1"):
        raise InputError(f"{name} is a Parquet file, which only scenarios may be. Save it as CSV.")
    text = _as_utf8(content, name, record).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    text = text.rstrip(b"\n\x1a") + b"\n"
    if re.match(rb"\s*<(\?xml|!doctype|html|table)", text[:200], re.IGNORECASE):
        raise InputError(f"{name} is a web page or XML, not a table. Save it as xlsx or CSV.")
    declared = re.match(rb'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared:
        # The line stays, blank, so that rows keep their numbers.
        text = text[declared.end() - 1 :]
    if text.startswith(b"```"):
        text = re.sub(rb"(?m)^```\w*$", b"", text)
    named = {character.encode(): key for key, character in SEPARATORS.items()}
    detected = named.get(declared[1]) if declared else _separator(text)
    reason = f"{name}: its commas may separate two columns, or be the decimal marks of one."
    separator = record.pick("separator", "Separator", SEPARATORS, detected, reason)

    refuse_oversize(name, text.count(b"\n"), 1)
    refuse_more(name, "cells", text.count(separator.encode()), MAX_CELLS)
    cells, row_starts = _split(text, separator)
    return CellGrid(name, "", cells, row_starts, record, separator=separator)


def _as_utf8(content: bytes, name: str, record: Record) -> bytes:
    marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    wide = marked or max(even, odd) > min(len(content), 2000) / 4
    detected = "utf-16" if wide else "utf-8" if _is_utf8(content) else "cp1252"
    encoding = record.choose("encoding", "Encoding", _ENCODINGS, detected)
    if encoding == "utf-16" and not marked:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        if not encoding == detected == "utf-8":
            content = content.decode(encoding).encode()
    except UnicodeError:
        raise InputError(
            f"{name} is not text in {encoding}. Save it as xlsx or as CSV in UTF-8."
        ) from None
    sample = content[:2000]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample)) > len(sample) / 50:
        raise InputError(f"{name} is neither text nor a workbook (xlsx, xls, ods).")
    return content.removeprefix(codecs.BOM_UTF8).replace(b"\0", b"")


def _is_utf8(content: bytes) -> bool:
    try:
        return content.isascii() or bool(content.decode())
    except UnicodeDecodeError:
        return False


def _separator(text: bytes) -> str | None:
    """A rarer separator wins over the comma, which also marks decimals and thousands."""
    sample = re.sub(rb'"[^"]{0,2000}"', b"q", text[:_SAMPLE_BYTES])
    lines = [line for line in sample.split(b"\n")[:500] if line.strip()]
    holding = Counter(
        key for line in lines for key, mark in SEPARATORS.items() if mark.encode() in line
    )
    for key in ("tab", "semicolon", "bar"):
        if holding[key] >= max(len(lines) / 2, 1):
            return key
    single = [_LONE_NUMBER.fullmatch(line[:60]) for line in lines]
    first = next((number for number, match in enumerate(single) if match), len(lines))
    if holding["comma"] and first < len(lines) and all(single[first:]):
        if first == 0:
            return None
        return "comma" if b"," in lines[first - 1] else "none"
    commonest = holding.most_common(1)
    return commonest[0][0] if commonest and commonest[0][1] > len(lines) / 5 else "none"


def _split(text: bytes, separator: str) -> tuple[pa.Array, Ints]:
    """The trimmed cells row after row, and the position at which each row starts."""
    characters = np.frombuffer(text, np.uint8)
    ends = np.flatnonzero((characters == ord(separator)) | (characters == _NEWLINE))
    quotes = _enclosing_quotes(text, separator)
    if len(quotes):
        ends = ends[np.searchsorted(quotes, ends) % 2 == 0]
    row_starts = np.append(0, np.flatnonzero(characters[ends] == _NEWLINE) + 1)
    offsets = np.append(0, ends + 1).astype(np.int32)
    cells = pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(text))
    cells = pc.utf8_trim(cells, SPACES + separator)
    if len(quotes):
        quoted = pc.and_(pc.starts_with(cells, '"'), pc.ends_with(cells, '"'))
        inner = pc.utf8_slice_codeunits(cells.filter(quoted), 1, -1)
        inner = pc.utf8_trim(pc.replace_substring(inner, '""', '"'), SPACES)
        cells = pc.replace_with_mask(cells, quoted, inner)
    return cells, row_starts


def _enclosing_quotes(text: bytes, separator: str) -> Ints:
    """Positions of the quotes that open and close fields; one inside a bare field is text."""
    characters = np.frombuffer(text, np.uint8)
    refuse_more("The file", "quoted cells", (text.count(b'"') + 1) // 2, MAX_CELLS)
    quotes = np.flatnonzero(characters == _QUOTE)
    borders = [ord(separator), _NEWLINE, _QUOTE]
    neighbours = np.append(characters[quotes[::2] - 1], characters[quotes[1::2] + 1])
    if len(quotes) % 2 == 0 and np.isin(neighbours, borders).all():
        return quotes
    border = re.escape(separator.encode()) + b"\n"
    field = re.compile(rb'(?<![^%b]) *+("(?:[^"]++|"")*+") *+(?=[%b])' % (border, border))
    spans = (position for match in field.finditer(text) for position in match.span(1))
    quotes = np.fromiter(spans, np.int64)
    quotes[1::2] -= 1
    return quotes
