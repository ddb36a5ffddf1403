"""A report as a PowerPoint deck: one message to a slide, with native charts and tables."""

import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from alm_engine.reports.model import Report
from alm_engine.reports.native_charts import add_chart, height_needed
from alm_engine.reports.slides import (
    BOTTOM,
    INK,
    LEFT,
    NAVY,
    SOFT,
    TINT,
    TOP,
    WHITE,
    WIDTH,
    Slides,
    Words,
    add_run,
    add_text,
    box,
    fill,
    shortened,
)
from alm_engine.views.view import Headline, Row, Table, View
from alm_engine.views.wording import ERRORS, margin, worded

_MAX_ROWS, _MAX_COLUMNS = 18, 9  # to a slide, the header and the labels included
_MAX_CAUTIONS, _NOTE_WIDTH = 7, 150  # to a slide; characters to a line
_CARD, _NOTE_LINE, _GAP = 1.1, 0.22, 0.15  # inches
_TABLE_TOP, _SIDE = TOP - 0.2, 6.23  # _SIDE is where a slide's right half starts
_PLAIN_TABLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # PowerPoint's "No Style, No Grid"


def to_deck(report: Report) -> bytes:
    slides = Slides(f"{shortened(report.title, 40)} · {report.stamp} · {ERRORS}")
    cover = slides.cover(report.title, "Asset-liability management report")
    facts = [[Words(f"{label}: {worded(value)}", 14, TINT)] for label, value in report.facts]
    add_text(cover, box(0.9, 5.0, 11.5, 1.8), facts, gap=3)
    _overview(slides, report)
    _cautions(slides, report.cautions)
    for chapter in report.chapters:
        for view in chapter.views:
            _view(slides, chapter.name, view)
    _assumptions(slides, report)

    about = slides.deck.core_properties
    about.title, about.comments = shortened(report.title, 250), report.stamp
    about.author = about.last_modified_by = ""
    about.created = about.modified = datetime.now(UTC)
    content = io.BytesIO()
    slides.deck.save(content)
    return content.getvalue()


def _overview(slides: Slides, report: Report) -> None:
    if len(report.chapters) < 3:
        return
    slide = slides.add("Summary", "The main findings")
    height = min(1.1, (BOTTOM - _TABLE_TOP) / len(report.chapters))
    for position, chapter in enumerate(report.chapters):
        top, inner = _TABLE_TOP + position * height, height - 0.1
        name = Words(chapter.name, 18, NAVY, True)
        message = chapter.views[0].sentence
        finding = Words(message, 18 if len(message) <= 160 else 15, INK)
        add_text(slide, box(LEFT, top, 2.4, inner), [[name]], card=True)
        add_text(slide, box(LEFT + 2.4, top, WIDTH - 2.4, inner), [[finding]], card=True)


def _cautions(slides: Slides, cautions: Sequence[str]) -> None:
    for part in _even_parts(cautions, _MAX_CAUTIONS):
        lines = [[Words(caution, 16, INK)] for caution in part]
        slide = slides.add("Summary", "Cautions")
        add_text(slide, box(LEFT, _TABLE_TOP, WIDTH, BOTTOM - _TABLE_TOP), lines, gap=10)


def _view(slides: Slides, chapter: str, view: View) -> None:
    tables = [page for table in view.tables if not table.folded for page in _pages(table)]
    slide, top, note = slides.add(chapter, view.sentence), TOP, " ".join(view.notes)
    if view.headlines:
        _cards(slide, view.headlines)
        top += _CARD + _GAP
    bottom = BOTTOM - _NOTE_LINE * math.ceil(len(note) / _NOTE_WIDTH) - _GAP * bool(note)
    figures = [chart.draw() for chart in view.charts]
    notes, where = [[Words(note, 13, SOFT)]], box(LEFT, bottom, WIDTH, BOTTOM - bottom)
    if figures and (top == TOP or height_needed(figures[0]) <= bottom - top):
        add_chart(slide, figures.pop(0), box(LEFT, top, WIDTH, bottom - top))
    elif tables and not view.headlines:
        _table(slide, tables.pop(0), LEFT, WIDTH, bottom)
    else:
        notes = [[Words(each, 16, INK)] for each in view.notes]
        where = box(LEFT, top + _GAP, WIDTH, BOTTOM - top - _GAP)
    if note:
        add_text(slide, where, notes, gap=10 * (len(notes) > 1))
    for figure in figures:
        add_chart(slides.add(chapter, view.sentence), figure, box(LEFT, TOP, WIDTH, BOTTOM - TOP))
    for table in tables:
        _table(slides.add(chapter, table.title), table, LEFT, WIDTH)


def _cards(slide: Any, figures: Sequence[Headline]) -> None:
    width = (WIDTH + _GAP) / len(figures)
    large, small = (24, 13) if len(figures) <= 5 else (18, 11)
    for position, figure in enumerate(figures):
        value = Words(worded(figure.cell, with_error=False), large, NAVY, True)
        lines = [
            [Words(figure.label, small, SOFT)],
            [value, Words(f" {margin(figure.cell)}", small, SOFT)],
        ]
        if figure.note:
            lines.append([Words(figure.note, small, SOFT)])
        add_text(slide, box(LEFT + position * width, TOP, width - _GAP, _CARD), lines, card=True)


def _assumptions(slides: Slides, report: Report) -> None:
    table = report.main_assumptions
    rows_to_a_slide = 2 * (_MAX_ROWS - 1)
    for start in range(0, len(table.rows), rows_to_a_slide):
        rows = table.rows[start : start + rows_to_a_slide]
        slide, half = slides.add("Basis", table.title), math.ceil(len(rows) / 2)
        for side, part in enumerate((rows[:half], rows[half:])):
            if part:
                # The shorter half ends sooner, so that the rows of both are level.
                bottom = _TABLE_TOP + (BOTTOM - _TABLE_TOP) * (len(part) + 1) / (half + 1)
                _table(slide, replace(table, rows=part), LEFT + side * _SIDE, WIDTH - _SIDE, bottom)
    slide = slides.add("Basis", "Sources and limits")
    columns = {
        "About this study": [
            shortened(report.study.notes, 1100),
            "The web page and the workbook of this report list every assumption.",
        ],
        "Not covered by the SCR, or not confirmed": report.limits,
    }
    for side, (heading, lines) in enumerate(columns.items()):
        paragraphs = [[Words(heading, 16, NAVY, True)]]
        paragraphs += [[Words(line, 14, INK)] for line in lines if line]
        add_text(
            slide, box(LEFT + side * _SIDE, TOP, WIDTH - _SIDE, BOTTOM - TOP), paragraphs, gap=7
        )


def _pages(table: Table) -> Iterator[Table]:
    """Parts of even size that each fit a slide, with the header and the labels repeated."""
    wordy = any(sum(len(worded(cell)) for cell in row.cells) > 125 for row in table.rows)
    title = table.title
    for columns in _even_parts(range(1, len(table.header)), _MAX_COLUMNS - 1):
        for rows in _even_parts(table.rows, _MAX_ROWS // 2 if wordy else _MAX_ROWS - 1):
            kept = (0, *columns)
            cut = [row._replace(cells=[row.cells[n] for n in kept]) for row in rows]
            yield Table(title, [table.header[n] for n in kept], cut, key=table.key)
            title = f"{table.title} (continued)"


def _even_parts(items: Sequence[Any], most: int) -> list[Sequence[Any]]:
    size = math.ceil(len(items) / math.ceil(len(items) / most)) if items else 1
    return [items[start : start + size] for start in range(0, len(items), size)]


def _table(slide: Any, table: Table, left: float, width: float, bottom: float = BOTTOM) -> None:
    rows = [Row(table.header), *table.rows]
    texts = [[shortened(worded(cell), 120) for cell in row.cells] for row in rows]
    height = min(0.44, (bottom - _TABLE_TOP) / len(rows))
    size = 14 if height >= 0.36 else 12
    place = box(left, _TABLE_TOP, width, height * len(rows))
    grid = slide.shapes.add_table(len(rows), len(table.header), *place).table
    grid._tbl.xpath("a:tblPr/a:tableStyleId")[0].text = _PLAIN_TABLE
    needs = [min(max(map(len, column)), 60) + 5 for column in zip(*texts, strict=True)]
    for column, need in zip(grid.columns, needs, strict=True):
        column.width = Inches(width * need / sum(needs))
    for number, (row, words) in enumerate(zip(rows, texts, strict=True)):
        strong = not number or row.style == "total"
        for column, text in enumerate(words):
            cell = grid.cell(number, column)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            cell.margin_top = cell.margin_bottom = Inches(0.02)
            if row.style == "detail" and not column:
                cell.margin_left = Inches(0.3)
            if number % 2 == 0:
                fill(cell, TINT if number else NAVY)
            paragraph = cell.text_frame.paragraphs[0]
            paragraph.alignment = PP_ALIGN.LEFT if table.is_text(column) else PP_ALIGN.RIGHT
            paragraph.font.size = Pt(size)
            # An empty cell would take the default 18 points, and stretch its row.
            add_run(paragraph, Words(text or " ", size, INK if number else WHITE, strong))
