"""Spreadsheets in which text is never a formula, a link or markup."""

from typing import Any

from alm_engine.views.wording import one_line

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
        # Older XlsxWriters take this shape for rich text, and copy it into the file unescaped.
        pieces = (text[0], text[1], text[2:], *([style] if style else []))
        return int(sheet.write_rich_string(row, column, *pieces))
    return int(sheet.write_string(row, column, text, style))
