"""The life company's value and capital."""

from alm_engine.reports.model import Chapter
from alm_engine.study.document import Study
from alm_engine.views.life.capital import requirement_view
from alm_engine.views.life.value import company_view, value_view


def life_chapter(study: Study) -> Chapter:
    return Chapter("Life", [value_view(study), requirement_view(study), company_view(study)])
