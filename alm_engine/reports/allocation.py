"""The asset-only allocation: today's portfolio and the three picked on the frontier."""

from alm_engine.reports.model import Chapter
from alm_engine.study.document import Study
from alm_engine.views.picks import picks_view


def allocation_chapter(study: Study) -> Chapter:
    return Chapter("Asset allocation", [picks_view(study)])
