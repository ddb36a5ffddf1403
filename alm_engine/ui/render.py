"""Shows a view on a page, beside the baseline's."""

import re
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Any

import streamlit as st

from alm_engine.study.document import Study
from alm_engine.ui.chart import chart
from alm_engine.ui.comparing import for_baseline
from alm_engine.ui.headlines import headlines
from alm_engine.ui.tables import show_table
from alm_engine.ui.text import answer, heading, note, text, warn
from alm_engine.ui.workspace import study
from alm_engine.views.view import View

Viewed = Callable[[Study], View] | View
# Amounts and percentages, which a sentence shows in bold.
_FIGURE = re.compile(
    r"((?<!\w)[−+]?(?:€\d[\d,]*(?:\.\d+)?(?:bn|m|k)?|\d[\d,]*(?:\.\d+)?(?:%| bp| pt)))"
)


def emphasised(sentence: str) -> str:
    """Markdown for plain text, with its figures in bold."""
    parts = _FIGURE.split(" ".join(sentence.split()))
    # Word joiners let the stars open and close beside any punctuation.
    return "".join(
        f"**\u2060{text(part)}\u2060**" if n % 2 else " ".join(map(text, part.split(" ")))
        for n, part in enumerate(parts)
    )


class Shown:
    """The parts of a view, for a page to lay out. `show` gives the usual layout.

    Given as a function of the study, the view is compared with the baseline's. `pure` promises a
    module-level function that reads only the study and the page's choices, so that its last
    charts can be shown again without drawing them.
    """

    def __init__(self, view: Viewed, *, pure: bool = False) -> None:
        self._given, self._pure = view, pure
        self._views: dict[int, View] = {}
        self.view = self.of(study())

    def of(self, given: Study) -> View:
        if id(given) not in self._views:
            self._views[id(given)] = self._given(given) if callable(self._given) else self._given
        return self._views[id(given)]

    def opening(self, *, baseline: bool = True) -> None:
        """The sentence and the headline figures."""
        answer(emphasised(self.view.sentence))
        self.headlines(baseline=baseline)

    def headlines(self, *, baseline: bool = True) -> None:
        if self.view.headlines:
            earlier = for_baseline(self.of) if baseline and callable(self._given) else None
            headlines(self.view.headlines, earlier.headlines if earlier else ())

    def chart(self, key: str, *, baseline: bool = True, **options: Any) -> None:
        """`options` are those of `ui.chart`."""
        options.setdefault("height", self.view.chart(key).height)
        if baseline and callable(self._given):
            source = self._given if self._pure else None
            chart(lambda given: self.of(given).chart(key).draw(), key=key, source=source, **options)
        else:
            chart(self.view.chart(key).draw(), key=key, **options)

    def charts(self, cells: Sequence[Any], **options: Any) -> None:
        """The first charts, one in each of the columns or containers."""
        for cell, each in zip(cells, self.view.charts, strict=False):
            with cell:
                self.chart(each.key, **options)

    def table(self, key: str, *, titled: bool = True) -> None:
        table = self.view.table(key)
        if table.folded:
            with st.expander(text(table.title)):
                show_table(table)
            return
        if titled and table.title and not table.statement:
            heading(text(table.title))
        show_table(table)

    def cautions(self) -> None:
        if cautions := self.view.cautions:
            warn("  \n".join(map(text, cautions)))

    def notes(self) -> None:
        if self.view.notes:
            note(text(" ".join(self.view.notes)))


def begin(view: Viewed, *, widths: Sequence[int] = (1,), baseline: bool = True) -> Shown:
    """Down to the cautions, with a chart for each of the `widths`, side by side.

    `baseline` says whether the charts show it.
    """
    shown = Shown(view)
    shown.opening()
    shown.charts(st.columns(widths) if len(widths) > 1 else [nullcontext()], baseline=baseline)
    shown.cautions()
    return shown


def show(view: Viewed, *, widths: Sequence[int] = (1,), baseline: bool = True) -> None:
    """The whole view, opened as by `begin`."""
    shown = begin(view, widths=widths, baseline=baseline)
    for each in shown.view.charts[len(widths) :]:
        shown.chart(each.key, baseline=baseline)
    for table in shown.view.tables:
        shown.table(table.key)
    shown.notes()
