"""Shows a view on a page, beside the baseline's."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from alm_engine.study.document import Study
from alm_engine.ui.chart import chart
from alm_engine.ui.comparing import against
from alm_engine.ui.headlines import headlines
from alm_engine.ui.tables import show_table
from alm_engine.ui.text import answer, heading, note, text
from alm_engine.ui.workspace import study
from alm_engine.views.view import View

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
    """The parts of `view_of(study)`, for a page to lay out. `show` gives the usual layout.

    `pure` promises that `view_of` is a module-level function that reads only the study and the
    page's choices, so that its last charts can be shown again without drawing them.
    """

    def __init__(self, view_of: Callable[[Study], View], *, pure: bool = False) -> None:
        self.view_of, self._pure = view_of, pure
        self._views: dict[int, View] = {}
        self.view = self.of(study())

    def of(self, given: Study) -> View:
        if id(given) not in self._views:
            self._views[id(given)] = self.view_of(given)
        return self._views[id(given)]

    def opening(self) -> None:
        """The sentence and the headline figures."""
        answer(emphasised(self.view.sentence))
        if self.view.headlines:
            headlines(lambda given: self.of(given).headlines)

    def chart(self, key: str, *, baseline: bool = True, **options: Any) -> None:
        """`options` are those of `ui.chart`."""
        found = self.view.chart(key)
        figure = _Drawing(self.view_of, key, self) if baseline else found.draw()
        options = {"height": found.height, "pure": self._pure and baseline} | options
        chart(figure, key=key, **options)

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
            st.warning("  \n".join(map(text, cautions)), icon=":material/warning:")

    def notes(self) -> None:
        if self.view.notes:
            note(text(" ".join(self.view.notes)))


@dataclass(frozen=True)
class _Drawing:
    """Equal from one run of the page to the next, so that `chart` can remember its figure."""

    view_of: Callable[[Study], View]
    key: str
    shown: Shown = field(compare=False)

    def __call__(self, given: Study) -> go.Figure:
        return self.shown.of(given).chart(self.key).draw()


def show(view: Callable[[Study], View] | View, *, pure: bool = False) -> Shown:
    """The whole view. Given as a function of the study, it is compared with the baseline's."""
    if isinstance(view, View):
        with against(study()):
            return show(lambda _: view)
    shown = Shown(view, pure=pure)
    shown.opening()
    for position, each in enumerate(shown.view.charts):
        shown.chart(each.key)
        if not position:
            shown.cautions()
    if not shown.view.charts:
        shown.cautions()
    for table in shown.view.tables:
        shown.table(table.key)
    shown.notes()
    return shown
