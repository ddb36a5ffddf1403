"""The look of the deck: a 16:9 master with real titles and footers, and boxes of text."""

import copy
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Emu, Inches, Length, Pt

from alm_engine.views.wording import one_line

LEFT, WIDTH, TOP, BOTTOM = 0.6, 12.13, 1.45, 6.9  # inches
Box = tuple[Length, ...]  # left, top, width and height


class Words(NamedTuple):
    text: str
    size: float
    shade: RGBColor
    bold: bool = False


def box(left: float, top: float, width: float, height: float) -> Box:
    return tuple(Inches(size) for size in (left, top, width, height))


def colour(css: str, opacity: float = 1.0) -> RGBColor:
    """A hex or rgba() colour as it looks on a white slide."""
    if css.startswith("#"):
        channels: Sequence[float] = list(bytes.fromhex(css[1:]))
    else:
        *channels, alpha = map(float, re.findall(r"[\d.]+", css))
        opacity *= alpha
    return RGBColor(*(round(255 - opacity * (255 - channel)) for channel in channels))


NAVY, INK, SOFT = colour("#124a7a"), colour("#1c2733"), colour("#5d6877")
LINE, TINT, WHITE = colour("#dfe3e8"), colour("#eef3f8"), colour("#ffffff")

_BOXES = {
    PP_PLACEHOLDER.TITLE: (box(LEFT, 0.52, WIDTH, 0.9), 24, NAVY, "l", "t"),
    PP_PLACEHOLDER.CENTER_TITLE: (box(0.9, 1.1, 11.5, 1.9), 44, WHITE, "l", "b"),
    PP_PLACEHOLDER.SUBTITLE: (box(0.9, 3.1, 11.5, 0.7), 22, WHITE, "l", "t"),
    PP_PLACEHOLDER.BODY: (box(LEFT, TOP, WIDTH, BOTTOM - TOP), 18, INK, "l", "t"),
    PP_PLACEHOLDER.FOOTER: (box(LEFT, 7.0, 11.3, 0.3), 10, SOFT, "l", "ctr"),
    PP_PLACEHOLDER.SLIDE_NUMBER: (box(11.93, 7.0, 0.8, 0.3), 10, SOFT, "r", "ctr"),
}


class Slides:
    """A deck whose titles and footers are placeholders, so that a house template restyles them."""

    def __init__(self, footer: str) -> None:
        self.deck: Any = Presentation()
        self.footer = footer
        self.deck.slide_width, self.deck.slide_height = Emu(12_192_000), Emu(6_858_000)
        self.deck.element.sldSz.attrib.pop("type", None)
        layouts: Any = self.deck.slide_layouts
        self.cover_layout: Any = layouts.get_by_name("Title Slide")
        self.layout: Any = layouts.get_by_name("Title Only")
        for layout in list(layouts):
            if layout not in (self.cover_layout, self.layout):
                layouts.remove(layout)
        for template in (self.deck.slide_master, self.cover_layout, self.layout):
            for placeholder in list(template.placeholders):
                _restyle(placeholder)
        fill(self.cover_layout.background, NAVY)

    def cover(self, title: str, subtitle: str) -> Any:
        slide = self.deck.slides.add_slide(self.cover_layout)
        _set_title(slide, title, 40, 44)
        slide.placeholders[1].text = subtitle
        return slide

    def add(self, chapter: str, title: str) -> Any:
        slide = self.deck.slides.add_slide(self.layout)
        _set_title(slide, title, 150, 24)
        add_text(slide, box(LEFT, 0.26, WIDTH, 0.3), [[Words(chapter.upper(), 11, SOFT, True)]])
        for placeholder in self.layout.placeholders:
            kind = placeholder.placeholder_format.type
            if kind in (PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER):
                element = copy.deepcopy(placeholder.element)
                element.xpath(".//p:cNvPr")[0].set("id", str(len(slide.shapes) + 2))
                slide.shapes.title.element.getparent().append(element)
                if kind == PP_PLACEHOLDER.FOOTER:
                    slide.shapes[-1].text = self.footer
        return slide


def add_text(
    slide: Any,
    where: Box,
    paragraphs: Sequence[Sequence[Words]],
    gap: float = 0,
    card: bool = False,
) -> None:
    shape = slide.shapes.add_textbox(*where)
    frame = shape.text_frame
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_right = Inches(0.15 if card else 0)
    if card:
        fill(shape, TINT)
        frame.vertical_anchor = MSO_ANCHOR.MIDDLE
    for number, runs in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_after = PP_ALIGN.LEFT, Pt(gap)
        for words in runs:
            add_run(paragraph, words)


def add_run(paragraph: Any, words: Words) -> None:
    run = paragraph.add_run()
    run.text = one_line(words.text)
    run.font.size, run.font.bold, run.font.color.rgb = Pt(words.size), words.bold, words.shade


def fill(shape: Any, shade: RGBColor | None) -> None:
    if shade is None:
        shape.fill.background()
    else:
        shape.fill.solid()
        shape.fill.fore_color.rgb = shade


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def _set_title(slide: Any, title: str, fits: int, size: int) -> None:
    """A title longer than `fits` characters is set smaller."""
    slide.shapes.title.text = shortened(one_line(title), 2 * fits)
    if len(title) > fits:
        slide.shapes.title.text_frame.paragraphs[0].runs[0].font.size = Pt(round(0.7 * size))


def _restyle(placeholder: Any) -> None:
    element, kind = placeholder.element, placeholder.placeholder_format.type
    if kind not in _BOXES:
        element.getparent().remove(element)
        return
    where, size, shade, align, anchor = _BOXES[kind]
    placeholder.left, placeholder.top, placeholder.width, placeholder.height = where
    element.xpath(".//a:bodyPr")[0].attrib.update({"anchor": anchor, "lIns": "0", "rIns": "0"})
    bold = int(kind in (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE))
    element.xpath(".//a:lstStyle")[0][:] = [
        parse_xml(
            f'<a:lvl1pPr {nsdecls("a")} marL="0" indent="0" algn="{align}"><a:buNone/>'
            f'<a:defRPr sz="{size * 100}" b="{bold}"><a:solidFill><a:srgbClr val="{shade}"/>'
            "</a:solidFill></a:defRPr></a:lvl1pPr>"
        )
    ]
