"""The frontier, the recommended allocation, the coverage and the capital split on one screen."""

import plotly.graph_objects as go
import streamlit as st

from alm_engine.api.capital import consumption
from alm_engine.assets.opening import adoption
from alm_engine.capital.section import Capital
from alm_engine.solvency.aggregation import LABELS
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.frontier.shared import (
    frontier_figure,
    frontier_of,
    headline_figures,
    recommendation,
)
from alm_engine.units import money, percent
from alm_engine.views.charts import theme
from alm_engine.views.charts.frontier import allocations_chart


def board() -> None:
    ui.answer(recommendation(frontier_of(ui.study())))
    ui.headlines(board_figures)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        ui.chart(frontier_figure, key="frontier", height=450, pure=True)
    with right:
        ui.chart(_allocations, key="recommended-allocation", height=215, pure=True)
        ui.chart(_capital, key="capital-split", height=225, pure=True)


def board_figures(study: Study) -> list[ui.Headline]:
    """The recommended allocation's figures, then the coverage of the one held."""
    frontier = frontier_of(study)
    held = ui.Headline(
        "Coverage as invested",
        frontier.coverage[frontier.current],
        "%",
        better="higher",
        help="Eligible own funds over the SCR at the opening, with the current allocation.",
        note=f"target: {percent(study.policy.target_coverage, 0)}",
        decimals=0,
    )
    return [*headline_figures(study), held]


def _allocations(study: Study) -> go.Figure:
    frontier = frontier_of(study)
    shown = {"Recommended": frontier.optimal, "Current": frontier.current}
    return allocations_chart(
        {k: frontier.allocation(n) for k, n in shown.items()},
        study.asset_classes,
        "What the recommendation holds",
    )


def _capital(study: Study) -> go.Figure:
    frontier = frontier_of(study)
    changes = adoption(study.company, frontier.allocation(frontier.optimal))
    # The opening year of the company itself, whatever the capital page is set to show.
    split = consumption(study.with_values({**changes, "capital": Capital(year=0), "plan.years": 1}))
    shares = {key: amount for key, amount in split.by_key("shapley").items() if amount}
    figure = theme.figure(
        f"Who uses its {money(split.allocation.total)} of basic SCR",
        theme.axis("Shapley share", "€m"),
        theme.axis(type="category", autorange="reversed", showgrid=False),
        showlegend=False,
        margin={"t": 34, "r": 50},
    )
    return figure.add_bar(
        name="Shapley share",
        y=[LABELS[key] for key in shares],
        x=theme.shown(list(shares.values()), "€m"),
        orientation="h",
        marker_color=[theme.colour(key) for key in shares],
        text=[money(amount) for amount in shares.values()],
        textposition="auto",
        insidetextanchor="start",
        cliponaxis=False,
        hoverinfo="skip",
    )
