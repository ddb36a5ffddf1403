"""A report: views in chapters, and the assumptions behind them."""

from collections.abc import Sequence
from dataclasses import dataclass

from alm_engine.study.document import Study
from alm_engine.views.view import Given, Headline, Table, View, cautions_of
from alm_engine.views.wording import one_line, worded


@dataclass(frozen=True)
class Chapter:
    """`name` is ours, never the user's: it names a sheet."""

    name: str
    views: Sequence[View]
    compared: Sequence[Headline] = ()  # further figures, shown only against a baseline

    @property
    def headlines(self) -> list[Headline]:
        """Each once, though several views may open on it."""
        return list({each.key: each for view in self.views for each in view.headlines}.values())


@dataclass(frozen=True)
class Report:
    study: Study
    facts: Sequence[tuple[str, Given]]  # what it takes to get the same numbers again
    chapters: Sequence[Chapter]
    main_assumptions: Table
    limits: Sequence[str]
    assumptions: Table
    data: Sequence[Table]  # the study's lists of bonds, model points and the like

    @property
    def title(self) -> str:
        return one_line(self.study.name).strip() or "Untitled"

    @property
    def stamp(self) -> str:
        return " · ".join(f"{label}: {worded(value)}" for label, value in self.facts)

    @property
    def cautions(self) -> list[str]:
        return cautions_of(view for chapter in self.chapters for view in chapter.views)
