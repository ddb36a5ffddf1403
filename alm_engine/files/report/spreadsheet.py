"""Spreadsheets in which text is never a formula, a link or markup."""

from typing import Any
from xml.sax.saxutils import escape

from alm_engine.files.report.model import one_line

_LONGEST_CELL = 32_000


def add_sheet(workbook: Any, name: str | None = None) -> Any:
    """An XlsxWriter sheet whose `write` stores every string as it is."""
    sheet = workbook.add_worksheet(name)
    sheet.add_write_handler(str, _write_text)
    return sheet


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> int:
    if not text:
        return int(sheet.write_blank(row, column, None, style))
    text = one_line(text)[:_LONGEST_CELL]
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes this shape for rich text, and copies it into the file unescaped.
        text = f"<r><t>{escape(text[: _LONGEST_CELL // 5])}</t></r>"
    return int(sheet.write_string(row, column, text, style))
