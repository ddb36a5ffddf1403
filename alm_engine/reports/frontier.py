"""The recommended allocation against the current one, and the frontier it comes from."""

from alm_engine.allocation.frontier import Frontier
from alm_engine.reports.model import Chapter
from alm_engine.study.document import Study
from alm_engine.views.frontier import composition_view, frontier_view
from alm_engine.views.recommendation import recommendation_view
from alm_engine.views.view import Headline


def recommendation_chapter(study: Study, frontier: Frontier) -> Chapter:
    weights = [
        Headline(study.asset_classes[name].label, share, "%", key=f"weight_{name}")
        for name, share in frontier.allocation(frontier.optimal).items()
    ]
    return Chapter("Recommendation", [recommendation_view(study, frontier)], compared=weights)


def frontier_chapter(study: Study, frontier: Frontier) -> Chapter:
    views = [frontier_view(study, frontier), composition_view(study, frontier, listing=True)]
    return Chapter("Frontier", views)
