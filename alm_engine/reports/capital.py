"""The SCR, and who consumes it."""

from dataclasses import replace

from alm_engine.reports.model import Chapter
from alm_engine.study.document import Study
from alm_engine.views.capital import split_view
from alm_engine.views.plan import requirement_view


def capital_chapter(study: Study) -> Chapter:
    views = [requirement_view(study), split_view(study)]
    if study.capital.source == "plan":
        # Its headlines would be told from the modules' by nothing but their place.
        views.append(replace(split_view(study, "line_and_class"), headlines=()))
    return Chapter("Capital", views)
