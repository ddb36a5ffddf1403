"""The views that each part of a report lists."""

from collections.abc import Callable
from dataclasses import replace

from alm_engine.api.frontier import run_frontier
from alm_engine.assets.opening import adoption
from alm_engine.reports.model import Chapter
from alm_engine.reports.parts import Part
from alm_engine.study.document import Study
from alm_engine.views.capital import split_view
from alm_engine.views.frontier import composition_view, frontier_view
from alm_engine.views.life.capital import requirement_view as life_requirement_view
from alm_engine.views.life.value import company_view, value_view
from alm_engine.views.picks import picks_view
from alm_engine.views.plan import accounts_view, coverage_view, requirement_view
from alm_engine.views.recommendation import recommendation_view
from alm_engine.views.stresses import stresses_view
from alm_engine.views.view import Headline


def _non_life(study: Study) -> list[Chapter]:
    frontier = run_frontier(study)
    best = frontier.allocation(frontier.optimal)
    weights = [
        Headline(study.asset_classes[name].label, share, "%", key=f"weight_{name}")
        for name, share in best.items()
    ]
    efficient = [frontier_view(study, frontier), composition_view(study, frontier, listing=True)]
    changes = adoption(study.company, best)
    recommended = None if frontier.optimal == frontier.current else study.with_values(changes)
    return [
        Chapter("Recommendation", [recommendation_view(study, frontier)], compared=weights),
        Chapter("Frontier", efficient),
        _plan(study, recommended),
        _capital(study),
    ]


def _plan(study: Study, recommended: Study | None) -> Chapter:
    accounts = accounts_view(study)
    views = [
        coverage_view(study, recommended),
        *([stresses_view(study)] if study.plan.stresses else []),
        replace(accounts, tables=[replace(table, folded=True) for table in accounts.tables]),
    ]
    return Chapter("Plan", views)


def _capital(study: Study) -> Chapter:
    views = [requirement_view(study), split_view(study)]
    if study.capital.source == "plan":
        # Its headlines would be told from the modules' by nothing but their place.
        views.append(replace(split_view(study, "line_and_class"), headlines=()))
    return Chapter("Capital", views)


def _life(study: Study) -> list[Chapter]:
    return [Chapter("Life", [value_view(study), life_requirement_view(study), company_view(study)])]


CHAPTERS: dict[Part, Callable[[Study], list[Chapter]]] = {
    "non_life": _non_life,
    "life": _life,
    "allocation": lambda study: [Chapter("Asset allocation", [picks_view(study)])],
}
