"""Coverage over the plan, its stresses and its accounts."""

from dataclasses import replace

from alm_engine.allocation.frontier import Frontier
from alm_engine.assets.opening import adoption
from alm_engine.reports.model import Chapter
from alm_engine.study.document import Study
from alm_engine.views.plan import accounts_view, coverage_view
from alm_engine.views.stresses import stresses_view


def plan_chapter(study: Study, frontier: Frontier) -> Chapter:
    changes = adoption(study.company, frontier.allocation(frontier.optimal))
    recommended = None if frontier.optimal == frontier.current else study.with_values(changes)
    accounts = accounts_view(study)
    views = [
        coverage_view(study, recommended),
        *([stresses_view(study)] if study.plan.stresses else []),
        replace(accounts, tables=[replace(table, folded=True) for table in accounts.tables]),
    ]
    return Chapter("Plan", views)
