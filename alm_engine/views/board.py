"""The recommendation as a board sees it: with today's coverage, and who uses its capital."""

from dataclasses import replace
from functools import partial

import plotly.graph_objects as go

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.capital import consumption
from alm_engine.assets.opening import adoption
from alm_engine.capital.section import Capital
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views.charts.fund import capital_split_chart
from alm_engine.views.recommendation import allocation_bars, recommendation_view
from alm_engine.views.view import Chart, View, gain


def board_view(study: Study, frontier: Frontier, *, paired: bool) -> View:
    view = recommendation_view(study, frontier, paired=paired)
    coverage = frontier.coverage[frontier.current]
    meaning = "Eligible own funds over the SCR at the opening, with the current allocation."
    note = f"target: {percent(study.policy.target_coverage, 0)}"
    held = gain(
        "current_coverage", "Coverage as invested", coverage, "%", meaning, note=note, decimals=0
    )
    charts = [
        allocation_bars(frontier, ("optimal", "current"), "What the recommendation holds", 215),
        Chart("capital-split", partial(_capital_split, study, frontier), 225),
    ]
    return replace(view, headlines=[*view.headlines, held], charts=charts)


def _capital_split(study: Study, frontier: Frontier) -> go.Figure:
    changes = adoption(study.company, frontier.allocation(frontier.optimal))
    # The opening year of the company itself, whatever the capital page is set to show.
    split = consumption(study.with_values({**changes, "capital": Capital(year=0), "plan.years": 1}))
    return capital_split_chart(split.by_key("shapley"), split.allocation.total)
