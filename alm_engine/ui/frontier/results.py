"""The frontier's views as pages show them: previewed first, and with no more runs than needed."""

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.frontier import (
    coarse,
    frontier_is_ready,
    frontier_model,
    preview_frontier,
    run_frontier,
)
from alm_engine.arrays import Floats
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.views.board import board_view
from alm_engine.views.charts.fund import named_point
from alm_engine.views.frontier import frontier_view
from alm_engine.views.recommendation import recommendation_view
from alm_engine.views.view import View

frontier_of = ui.progressive(run_frontier, preview_frontier, frontier_is_ready)


def as_shown(study: Study) -> Study:
    """The study behind the frontier on screen, so that other figures match a preview."""
    return coarse(study) if ui.previewing() else study


def picked(study: Study) -> Floats | None:
    """The weights of the point clicked, as far as they can be reached. A baseline has none."""
    weights = named_point(ui.view("point"), study.asset_classes) if study is ui.study() else None
    return None if weights is None else frontier_model(study).reachable(weights)


def _selected(study: Study, frontier: Frontier) -> int | None:
    weights = picked(study)
    return None if weights is None else frontier.position(weights)


def recommendation(study: Study) -> View:
    """Only a comparison with a baseline needs each scenario's value."""
    frontier = frontier_of(study)
    paired, selected = ui.baseline() is not None, _selected(study, frontier)
    return recommendation_view(as_shown(study), frontier, paired=paired, selected=selected)


def cloud(study: Study) -> View:
    """A preview and a baseline go without the ties."""
    frontier = frontier_of(study)
    ties, selected = study is ui.study() and not ui.previewing(), _selected(study, frontier)
    return frontier_view(as_shown(study), frontier, ties=ties, selected=selected)


def board(study: Study) -> View:
    frontier = frontier_of(study)
    return board_view(as_shown(study), frontier, paired=ui.baseline() is not None)
