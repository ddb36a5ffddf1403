"""A report as an Excel workbook. Cells hold euros and fractions, unrounded, with number formats."""

import io
import math
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, partial
from typing import Any

import numpy as np
import xlsxwriter

from alm_engine.reports.model import Report
from alm_engine.reports.spreadsheet import add_sheet
from alm_engine.section import Unit
from alm_engine.units import NOT_AVAILABLE
from alm_engine.views.view import Cell, Given, Listing, Number, Row, Table
from alm_engine.views.wording import ERRORS, worded

_EUROS = '"€"#,##0;-"€"#,##0'
_FORMATS = {
    "€m": _EUROS,
    "€": _EUROS,
    "%": "0.00%",
    "bp": "0.00%",
    "count": "#,##0",
    "years": '0.0" years"',
    "×": '0.00"×"',
}
_LONGEST_LIST = 2000
_NAVY, _GREY = "#124a7a", "#5d6877"
_HEADER = {"bold": True, "font_color": "white", "bg_color": _NAVY, "text_wrap": True}
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "total": {"bold": True, "bg_color": "#eef3f8"},
    "detail": {"font_color": _GREY},
}


def to_workbook(report: Report) -> bytes:
    content = io.BytesIO()
    # Rows go to a temporary file as they are written: a frontier may have 200,000.
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as workbook:
        workbook.set_properties({"title": report.title, "comments": report.stamp})
        style = cache(lambda **properties: workbook.add_format(properties))
        sheet = partial(_Sheet, workbook, style, report)
        _summary(sheet("Summary", (44, 30, 16)), report)
        for chapter in report.chapters:
            if views := [view for view in chapter.views if view.tables]:
                page = sheet(chapter.name, (64, 22) if chapter.name == "Changes" else (44, 16))
                for view in views:
                    for table in view.tables:
                        page.table(table)
                    if view.notes:
                        page.paragraph(" ".join(view.notes), font_color=_GREY)
                        page.row += 1
            for listing in (each for view in chapter.views for each in view.listings):
                sheet(listing.title, (17,)).listing(listing)
        sheet("Assumptions", (50, 34, 46, 30, 13)).table(report.assumptions, filtered=True)
        if report.data:
            page = sheet("Data", (34, 15))
            for table in report.data:
                page.table(table)
    return content.getvalue()


def _summary(sheet: "_Sheet", report: Report) -> None:
    sheet.table(Table("The run", ["", ""], [Row(fact) for fact in report.facts], key="run"))
    for chapter in report.chapters:
        sheet.heading(chapter.name)
        for view in chapter.views:
            sheet.paragraph(view.sentence)
            if view.notes and not view.tables:  # the others' notes follow their tables
                sheet.paragraph(" ".join(view.notes), font_color=_GREY)
        if rows := [Row([each.label, each.cell]) for each in chapter.headlines]:
            sheet.table(Table("", ["Figure", "Value"], rows, key="headlines"))
        else:
            sheet.row += 1
    sheet.table(report.main_assumptions)
    caveats = {
        "Cautions": report.cautions,
        "Not covered by the SCR, or not confirmed": report.limits,
    }
    for heading, lines in caveats.items():
        if lines:
            sheet.heading(heading)
            for line in lines:
                sheet.paragraph(line)
            sheet.row += 1
    sheet.heading("Notes")
    for note in (*report.study.notes.splitlines(), f"Amounts are in euros. {ERRORS}"):
        sheet.paragraph(note)


class _Sheet:
    """Written from top to bottom. The last of `widths` holds for all further columns."""

    def __init__(
        self, workbook: Any, style: Callable, report: Report, name: str, widths: Sequence[float]
    ) -> None:
        self.style, self.cells = style, add_sheet(workbook, name)
        self.widths = [*widths, *[widths[-1]] * 60]
        for column, width in enumerate(self.widths):
            self.cells.set_column(column, column, width)
        self.cells.hide_gridlines(2)
        self.cells.set_landscape()
        self.cells.set_paper(9)
        self.cells.fit_to_pages(1, 0)
        self.cells.set_footer("&L&A&RPage &P")
        self.cells.write(0, 0, report.title, self.style(bold=True, font_size=16, font_color=_NAVY))
        self.cells.write(1, 0, report.stamp, self.style(font_color=_GREY))
        self.row = 3

    def heading(self, text: str) -> None:
        self.cells.write(self.row, 0, text, self.style(bold=True, font_size=12, font_color=_NAVY))
        self.row += 1

    def paragraph(self, text: str, **properties: Any) -> None:
        style = self.style(text_wrap=True, valign="top", **properties)
        # Excel does not fit the height of merged cells by itself.
        lines = max(math.ceil(len(text) / sum(self.widths[:5])), 1)
        self.cells.set_row(self.row, min(15 * lines, 400))
        self.cells.merge_range(self.row, 0, self.row, 4, "", style)
        self.cells.write(self.row, 0, text, style)
        self.row += 1

    def table(self, table: Table, filtered: bool = False) -> None:
        """A column of simulated figures is followed by one of their standard errors."""
        if table.title:
            self.heading(table.title)
        columns = range(len(table.header))
        simulated = [any(_error(row.cells[n]) is not None for row in table.rows) for n in columns]
        titles = []
        for n, title in enumerate(table.header):
            titles += [(title, table.is_text(n)), *[("± standard error", False)] * simulated[n]]
        if any(table.header):
            self._header(titles, len(table.rows) if filtered else None)
        for row in table.rows:
            look, column = _STYLES[row.style] | {"bottom": 1, "bottom_color": "#dfe3e8"}, 0
            for cell, has_error in zip(row.cells, simulated, strict=True):
                indent = {"indent": 1} if row.style == "detail" and not column else {}
                self._cell(column, cell, look | indent)
                if has_error:
                    error = _error(cell)
                    shown = "" if error is None else Number(error, cell.unit)  # type: ignore[union-attr]
                    self._cell(column + 1, shown, look | {"font_color": _GREY, "bold": False})
                column += 1 + has_error
            self.row += 1
        self.row += 1

    def listing(self, listing: Listing) -> None:
        columns = [np.asarray(values) for _, _, values in listing.columns]
        titles = [
            (title, values.dtype.kind == "U")
            for (title, _, _), values in zip(listing.columns, columns, strict=True)
        ]
        self._header(titles, len(columns[0]), lines=2)
        styles = [
            self.style(num_format=_FORMATS.get(unit, "General"), align="left" if text else "right")
            for (_, unit, _), (_, text) in zip(listing.columns, titles, strict=True)
        ]
        for values in zip(*columns, strict=True):
            for column, (value, style) in enumerate(zip(values, styles, strict=True)):
                self.cells.write(self.row, column, _storable(value.item()), style)
            self.row += 1

    def _header(self, titles: Sequence[tuple[str, bool]], rows: int | None, lines: int = 1) -> None:
        """With the number of `rows` below it, the header stays in view and filters them."""
        if lines > 1:
            self.cells.set_row(self.row, 15 * lines)
        for column, (title, is_text) in enumerate(titles):
            style = self.style(**_HEADER, valign="top", align="left" if is_text else "right")
            self.cells.write(self.row, column, title, style)
        if rows is not None:
            self.cells.autofilter(self.row, 0, self.row + rows, len(titles) - 1)
            self.cells.freeze_panes(self.row + 1, 0)
            self.cells.repeat_rows(self.row)
            self.cells.print_area(0, 0, self.row + rows, max(len(titles) - 1, 7))
        self.row += 1

    def _cell(self, column: int, cell: Cell, look: dict[str, Any]) -> None:
        if isinstance(cell, str):
            wrap = {"text_wrap": True} if len(cell) > self.widths[column] else {}
            padded = {"indent": 1} if column else {}
            self.cells.write(self.row, column, cell, self.style(**(look | wrap | padded)))
            return
        values = cell.value if isinstance(cell.value, tuple) else (cell.value,)
        if not 0 < len(values) <= _LONGEST_LIST or isinstance(values[0], tuple):
            values = (worded(cell),)
        # A list runs to the right, which is free: only a table's last column holds lists.
        for offset, value in enumerate(values):
            shape = _number_format(value, cell.unit, isinstance(cell, Given))
            long = isinstance(value, str) and len(value) > self.widths[column]
            style = self.style(**look, num_format=shape, align="right", text_wrap=long)
            self.cells.write(self.row, column + offset, _storable(value), style)


def _error(cell: Cell) -> float | None:
    return cell.error if isinstance(cell, Number) else None


def _storable(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else NOT_AVAILABLE
    return value


def _number_format(value: Any, unit: Unit, exact: bool) -> str:
    """An `exact` number is an assumption, whose format must not hide its last digits."""
    if isinstance(value, date):
        return "yyyy-mm-dd"
    if isinstance(value, bool | str):
        return "General"
    if exact and unit in ("%", "bp"):
        return "0.00##%"
    if exact and unit in ("years", "×"):
        return f'General"{" years" if unit == "years" else unit}"'
    if exact and abs(value) < 1000 and value != round(value):
        return '"€"#,##0.00' if unit in ("€", "€m") else "General"
    return _FORMATS.get(unit, "General")
